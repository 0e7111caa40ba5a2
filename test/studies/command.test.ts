import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { study } from '../../src/api/index.ts';
import { writeStudyReport } from '../../src/cli/report/index.ts';
import { loadDays } from '../../src/cli/study-case.ts';
import { sliceCase } from '../../src/model/slice.ts';
import { cellsOf, legendOf, sharedPage } from '../report/support.ts';
import { hasChromium } from '../support/browser.ts';
import { CLI, heatline, scratchFolder } from '../support/cli.ts';
import { freePort, hasRedis, startRedis, startWorker, until } from '../support/redis.ts';
import { saveCase, twoBusCase } from '../support/two-bus.ts';
import { longCase, PER_DAY } from './support.ts';

const QUICK = { workers: 0, thermalStepMinutes: 60, ratings: ['static', 'heat-balance'], gap: 0.02 };

test('a study on a thread that is killed resumes to the same costs', async () => {
  const [source, out] = [longCase(4), scratchFolder()];
  const flags = ['--days', '4', '--ratings', 'static,heat-balance', '--thermal-step', '60', '--gap', '0.02'];
  const args = ['study', saveCase(out, source), ...flags, '--out', out, '--workers', '1', '--json'];
  const child = spawn(process.execPath, [CLI, ...args], { stdio: 'ignore' });
  const closed = once(child, 'close');
  await until(() => existsSync(join(out, 'static', '2024-01-31.json')));
  child.kill('SIGKILL');
  await closed;
  const { code, stdout } = heatline(...args);
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toEqual(await study(source, QUICK));
});

test('the look-ahead is as long as the files allow', () => {
  const folder = scratchFolder();
  const snapshot = twoBusCase({ periods: 1 });
  snapshot.buses[1].loadMw = 100;
  const load = join(folder, 'load.csv');
  const stamp = (hour) => new Date(Date.UTC(2024, 0, 1, hour)).toISOString().slice(0, 16);
  writeFileSync(
    load,
    ['time,load_mw', ...Array.from({ length: 53 }, (_, hour) => `${stamp(hour)},${50 + hour}`)].join('\n'),
  );
  const periodsFor = (hours) =>
    loadDays(saveCase(folder, snapshot), { load, date: '2024-01-01' }, hours, 12).case.periods;
  expect([periodsFor(24), periodsFor(48)]).toEqual([36, 53]);
  expect(() => periodsFor(72)).toThrow('load.csv');
});

test.skipIf(!hasRedis)('whole days go to a worker on the queue, which leaves no key behind', async () => {
  const port = await freePort();
  const [server, queue] = [await startRedis(port), `redis://127.0.0.1:${port}`];
  const [worker, redis] = [await startWorker(queue), new Redis(port, '127.0.0.1')];
  onTestFinished(async () => {
    redis.disconnect();
    await Promise.all([worker.stop(), server.stop()]);
  });
  const options = { ...QUICK, runs: 2 };
  expect(await study(longCase(4), { ...options, queue })).toEqual(await study(longCase(4), options));
  expect(worker.output()).toContain('a day of Two towns under heat-balance');
  expect(await redis.keys('*')).toEqual([]);
});

describe.skipIf(!hasChromium)("a study's report in Chromium", () => {
  const open = sharedPage();

  test("shows the study's own figures, at desktop and phone widths", async () => {
    const [source, path] = [longCase(4), join(scratchFolder(), 'study.html')];
    const name = '</script><b id="injected">';
    source.branches[1].id = name;
    const result = await study(source, { ...QUICK, sensorTrials: 1, trialDays: 1 });
    writeStudyReport(path, { caseData: sliceCase(source, 0, PER_DAY), study: result });
    const whole = (value) => Math.round(value).toLocaleString('en-US');
    const { days, saving } = result.ratings[1];
    const page = await open(path);
    expect(await page.textContent('#headline')).toContain(`heat-balance costs ${whole(saving.amount)} `);
    expect((await cellsOf(page, 'months')).map((row) => [row[0], row[2]])).toEqual([
      ['2024-01', whole(days[0].saving.amount + days[1].saving.amount)],
      ['2024-02', whole(days[2].saving.amount + days[3].saving.amount)],
    ]);
    await page.press('#saving-by-part', 'End');
    expect(await legendOf(page, 'saving-by-part')).toEqual({
      Day: '2024-02-02',
      'heat-balance': whole(days[3].saving.amount),
    });
    await page.press('#equipped-curve', 'End');
    expect(await legendOf(page, 'equipped-curve')).toMatchObject({ Lines: '2', saving: whole(saving.amount) });
    await page.fill('#find-line', name);
    expect(await page.textContent('#found-line')).toContain(
      `saving of heat-balance ${whole(result.lines.find(({ id }) => id === name).saving)};`,
    );
    expect(await page.$('#injected')).toBeNull();
    expect(await page.locator('.chart canvas').count()).toBe(5);
    await open(path, 390);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
  });
});
