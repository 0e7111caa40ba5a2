import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { poolExecutor } from '../../src/benders/executors/pool.ts';
import { solveWith } from '../../src/benders/solve.ts';
import { bundledCase } from '../../src/cases/bundled.ts';
import { solve } from '../../src/index.ts';
import { scratchFolder } from '../support/cli.ts';

const fiveBus = bundledCase('five-bus');

test.each(['dc', 'lpac'])('0, 1 and 2 workers give the same %s schedule', async (network) => {
  const [inline, ...pooled] = [0, 1, 2].map((workers) =>
    solve(fiveBus, { network, workers, gap: network === 'dc' ? 0.025 : 0.005 }),
  );
  for (const solution of pooled) expect((await solution).schedule).toEqual((await inline).schedule);
  expect((await inline).schedule.status).toBe('optimal');
});

/** A pool whose threads end themselves at a batch where `dies(batchNumber)` holds, counting over all threads. */
function mortalPool(dies: string) {
  const folder = scratchFolder();
  const log = join(folder, 'batches');
  const worker = join(folder, 'worker.mjs');
  writeFileSync(log, '');
  writeFileSync(
    worker,
    `import { appendFileSync, statSync } from 'node:fs';
     import check from ${JSON.stringify(pathToFileURL(resolve('dist/worker.js')).href)};
     export default (batch) => {
       if (!batch) return check(batch);
       const fatal = (${dies})(statSync(${JSON.stringify(log)}).size);
       appendFileSync(${JSON.stringify(log)}, fatal ? 'x' : '.');
       return fatal ? process.exit(1) : check(batch);
     };`,
  );
  return {
    executor: (subject) => poolExecutor(subject, 2, pathToFileURL(worker)),
    deaths: () => readFileSync(log, 'utf8').split('x').length - 1,
  };
}

test('a worker that dies is replaced, and the result holds', async () => {
  const { executor, deaths } = mortalPool('(batch) => batch === 0 || batch === 6');
  const options = { network: 'dc', gap: 0.025 };
  const { schedule, audit } = await solveWith(fiveBus, options, executor);
  expect(deaths()).toBeGreaterThan(0);
  expect(audit.secure).toBe(true);
  expect(schedule.status).toBe('optimal');
  expect(schedule.cost).toBeGreaterThanOrEqual((await solve(fiveBus, { ...options, workers: 0 })).schedule.lowerBound);
});

test('workers that keep dying end the solve with an error, not a schedule', async () => {
  const { executor } = mortalPool('(batch) => batch > 2');
  await expect(solveWith(fiveBus, { network: 'dc' }, executor)).rejects.toThrow(/worker thread failed 3 times/);
});

test('workers that cannot start end the solve with the cause', async () => {
  const executor = (subject) => poolExecutor(subject, 2, pathToFileURL(join(scratchFolder(), 'absent.mjs')));
  await expect(solveWith(fiveBus, { network: 'dc' }, executor)).rejects.toThrow(/failed 3 times.*absent\.mjs/s);
});
