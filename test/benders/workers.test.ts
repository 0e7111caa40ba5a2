import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { generateCase } from '../../bench/generator/generate-case.ts';
import { solve } from '../../src/api/index.ts';
import { solveWith } from '../../src/api/solve-with.ts';
import { bundledCase } from '../../src/cases/bundled.ts';
import { modelOptionsOf } from '../../src/model/check-options.ts';
import { poolExecutor } from '../../src/security/executors/pool.ts';
import { scratchFolder } from '../support/cli.ts';

const fiveBus = bundledCase('five-bus');

test.each(['dc', 'lpac'])('0, 1 and 2 workers give the same %s schedule', async (network) => {
  const [inline, ...pooled] = [0, 1, 2].map((workers) =>
    solve(fiveBus, { network, workers, gap: network === 'dc' ? 0.025 : 0.005 }),
  );
  for (const solution of pooled) expect((await solution).schedule).toEqual((await inline).schedule);
  expect((await inline).schedule.status).toBe('optimal');
});

test('a strategy that changes its own point in place gets the same answers from 0 and 2 workers', async () => {
  const source = generateCase({ seed: 3, buses: 12, periods: 3, contingencies: 6, congestion: 1 });
  const answersWith = async (workers) => {
    const answers = [];
    let mean = null;
    const cuts = async ({ point, subproblems, solveAt }) => {
      mean ??= structuredClone(point);
      mean.forEach((period, at) => {
        for (const key of ['on', 'mw', 'upMw', 'downMw'])
          period[key].set(period[key].map((value, unit) => (value + point[at][key][unit]) / 2));
      });
      answers.push(await solveAt(mean));
      return subproblems.flatMap(({ duals }) => duals.flatMap((dual) => dual.cuts));
    };
    await solve(source, { network: 'dc', workers, gap: 0.05, cuts: { name: 'mean', valid: true, cuts } });
    return answers;
  };
  const inline = await answersWith(0);
  expect(inline.length).toBeGreaterThan(1);
  expect(await answersWith(2)).toEqual(inline);
});

/** A pool whose threads end themselves at a batch where `dies(batchNumber, hand)` holds, counting over all threads. */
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
       const fatal = (${dies})(statSync(${JSON.stringify(log)}).size, batch);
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

test('a state whose memory kills its thread is checked again from cold', async () => {
  const { executor, deaths } = mortalPool('(_, hand) => hand.parcels.some(Boolean)');
  const pool = executor({ source: fiveBus, options: modelOptionsOf(fiveBus, { network: 'ac' }) });
  const byUnit = (of) => Float64Array.from(fiveBus.units, of);
  const [on, mw, reserveMw] = [byUnit(() => 1), byUnit(({ maxMw }) => maxMw / 2), byUnit(({ maxMw }) => maxMw / 4)];
  const period = { on, mw, upMw: reserveMw, downMw: reserveMw, otherMw: null, overloadMva: null };
  const batch = {
    point: Array(fiveBus.periods).fill(period),
    tasks: [{ state: 1, periods: null }],
    settings: { screening: true, witnesses: true, slack: 'unserved' },
  };
  const cold = await pool.check(batch);
  expect(await pool.check(batch)).toEqual(cold);
  expect(deaths()).toBe(1);
  await pool.close();
  await expect(pool.check(batch)).rejects.toThrow('closed');
});

test('workers that cannot start end the solve with the cause', async () => {
  const executor = (subject) => poolExecutor(subject, 2, pathToFileURL(join(scratchFolder(), 'absent.mjs')));
  await expect(solveWith(fiveBus, { network: 'dc' }, executor)).rejects.toThrow(/failed 3 times.*absent\.mjs/s);
});
