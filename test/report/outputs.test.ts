import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { solve } from '../../src/api/index.ts';
import { writeScheduleFolder } from '../../src/cli/outputs/schedule-folder.ts';
import { scheduleSummary } from '../../src/cli/terminal/schedule-summary.ts';
import { bindingOutagesTable } from '../../src/cli/wording/tables.ts';
import { scratchFolder } from '../support/cli.ts';
import { fiveBusEvening } from '../support/five-bus-evening.ts';
import { twoBusCase } from '../support/two-bus.ts';

async function tablesOf(caseData) {
  const folder = scratchFolder();
  writeScheduleFolder(folder, caseData, await solve(caseData, { workers: 0 }));
  return (name) => parse(readFileSync(join(folder, name)), { columns: true });
}

describe('the CSV tables', () => {
  it("give a branch's ends, limits, loading and worst outage after the released columns", async () => {
    const caseData = twoBusCase();
    caseData.branches[1].emergencyRatingMva = 125;
    const rows = (await tablesOf(caseData))('branches.csv');
    expect(Object.keys(rows[0]).slice(0, 4)).toEqual(['branch', 'period', 'mw', 'temperatureC']);
    expect(rows[1]).toMatchObject({ branch: 'north', worstContingency: '', worstTemperatureC: '' });
    const { from, to, worstContingency, ...figures } = rows[3];
    expect([from, to, worstContingency]).toEqual(['west', 'east', 'north out']);
    const expected = { limitMva: 60, loading: 50 / 60, worstMva: 100, emergencyLimitMva: 125, worstLoading: 50 / 60 };
    for (const [column, value] of Object.entries(expected)) expect(Number(figures[column])).toBeCloseTo(value, 4);
  });

  it.each([
    ['2024-12-31T23:30-05:00', ['2024-12-31T23:30:00-05:00', '2025-01-01T00:00:00-05:00']],
    ['2024-02-28T23:45:00.000Z', ['2024-02-28T23:45:00Z', '2024-02-29T00:15:00Z']],
  ])('end with the time of each period from %s', async (start, times) => {
    const table = await tablesOf(twoBusCase({ start, periodMinutes: 30 }));
    for (const name of ['units.csv', 'branches.csv', 'prices.csv', 'reserve-prices.csv']) {
      const rows = table(name).slice(0, 2);
      expect(Object.keys(rows[0]).slice(-2)).toEqual(['time', 'localTime']);
      expect(rows.map(({ time }) => time)).toEqual(times);
      expect(rows[1].localTime).toBe(times[1].slice(0, 19).replace('T', ' '));
    }
  });
});

describe('the summary', () => {
  it('names what limits an outage, and no voltage under dc', () => {
    const outages = [
      { id: 'a', periods: [0], branches: ['L4'], limits: ['up reserve', 'branch L4'] },
      { id: 'b', periods: [0], branches: ['L1'] },
      { id: 'c', periods: [0], branches: [] },
    ];
    const limits = (network) => bindingOutagesTable(outages, network, 60).rows.map((row) => row[2]);
    expect(limits('dc')).toEqual(['up reserve, branch L4', 'L1', 'reserve']);
    expect(limits('ac')[2]).toBe('reserve or voltage');
  });

  it.each([
    [60, 1],
    [10, 3],
    [15, 8],
  ])('takes no assumed start for a peak, in periods of %i minutes, %i of them', async (periodMinutes, periods) => {
    const evening = fiveBusEvening();
    const caseData = {
      ...evening,
      periods,
      periodMinutes,
      buses: evening.buses.map((bus) => ({ ...bus, loadMw: bus.loadMw && 40, loadMvar: 0 })),
      branches: evening.branches.map((branch) => ({ ...branch, initialTemperatureC: undefined })),
    };
    const { schedule } = await solve(caseData, { network: 'dc', workers: 0 });
    // The air is at 35 °C, the sun adds about 10 K, and 120 MW a few more. The lines start at 80 °C.
    expect(schedule.peakTemperatureC).toBeLessThan(60);
    expect(schedule.hottestLines).toHaveLength(6);
    expect(schedule.hottestLines[0].temperatureC).toBeCloseTo(schedule.peakTemperatureC, 2);
    expect(scheduleSummary(caseData, schedule).join('\n')).not.toMatch(/80\.0 °C +80\.0 °C/);
  });
});
