import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { solve } from '../../src/api/core.ts';
import { solvedRun, writeReport } from '../../src/cli/report/index.ts';
import { hottestStage } from '../response/replay.ts';
import { fiveBusNoon } from '../response/support.ts';
import { hasChromium } from '../support/browser.ts';
import { scratchFolder } from '../support/cli.ts';
import { cellsOf, legendOf, sharedPage } from './support.ts';

describe.skipIf(!hasChromium)("a report's response section", () => {
  const open = sharedPage();
  const caseData = fiveBusNoon();
  let solution: Awaited<ReturnType<typeof solve>>;
  const only = (key: string, id: string) =>
    key === 'contingencies'
      ? { ...caseData, contingencies: caseData.contingencies.filter((each) => each.id === id) }
      : {
          ...caseData,
          branches: caseData.branches.map((each) => (each.id === id ? each : { ...each, conductor: undefined })),
        };

  function report() {
    const file = join(scratchFolder(), 'noon.html');
    writeReport(file, { command: 'solve', caseData, runs: [solvedRun(caseData, solution)] });
    return file;
  }

  beforeAll(async () => {
    solution = await solve(caseData, { network: 'dc' });
  });

  it('opens at the exposure, and follows the outage and the onset that are chosen', async () => {
    const page = await open(report());
    const peakC = async () => Number((await legendOf(page, 'onset-peaks')).highest);
    const { temperatureC, onsetMinute } = solution.schedule.exposure;
    expect(await page.textContent('#exposure')).toContain('Solve with --response 15 to prevent that');
    expect(Number(await page.inputValue('#onset'))).toBe(onsetMinute);
    expect(await peakC()).toBeCloseTo(temperatureC, 0);
    expect(await legendOf(page, 'onset-temperature')).toMatchObject({
      limit: '80.0',
      outage: (await peakC()).toFixed(1),
    });

    await page.selectOption('#onset-outage', { label: 'L6' });
    const hottest = hottestStage(only('contingencies', 'L6'), solution, 15);
    await page.selectOption('#onset-line', { label: hottest.id });
    expect(await peakC()).toBeCloseTo(hottest.temperatureC, 0);
    await page.fill('#onset', '0');
    expect(await page.textContent('#onset-summary')).toMatch(/^Outage L6 at 00:00 takes .* from 50.0 °C to at most/);
    expect(await peakC()).toBeLessThan(hottest.temperatureC - 1);
  });

  it('gives the whole minutes for which each line stays within its limit', async () => {
    const page = await open(report(), 390);
    const rows = await cellsOf(page, 'minutes-in-hand');
    const least = Math.min(
      ...rows
        .find(([id]) => id === 'L2')
        .slice(1)
        .filter(Boolean)
        .map(Number),
    );
    const excessAfter = (minutes) => hottestStage(only('branches', 'L2'), solution, minutes).excessK;
    expect([rows.length, excessAfter(least) < 0.2, excessAfter(least + 1) > 0.2]).toEqual([6, true, true]);
    await page.click('#minutes-in-hand tr:has-text("L2") td >> nth=1');
    expect(await page.textContent('#onset-summary')).toMatch(/^Outage L1 at 01:\d\d takes L2/);
  });
});
