import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { csv, network, save } from '../cases/inputs/support.ts';
import { heatline } from '../support/cli.ts';

const weather = (wind = 2) =>
  save(
    'weather.csv',
    csv(
      'time,temp_c,wind_ms',
      420,
      (hour) => `${new Date(Date.UTC(2024, 6, 10, hour)).toISOString().slice(0, 16)}-05:00,25,${wind}`,
    ),
  );

test('240 hours of normal and emergency ratings, as a table and as a TROLIE proposal', () => {
  const args = ['rate', save('grid.json', JSON.stringify(network())), '--weather', weather(), '--hours', '240'];
  const rows = parse(heatline(...args, '--durations', '240,15').stdout, { columns: true, cast: true });
  const last = rows[239];
  expect(last).toMatchObject({ branch: 'A', from: 1, to: 2, time: '2024-07-19T23:00-05:00' });
  expect(last.emergency_15_min_mva).toBeGreaterThan(last.emergency_240_min_mva);
  expect((last.emergency_15_min_a * Math.sqrt(3) * 138) / 1000).toBeCloseTo(last.emergency_15_min_mva, 1);

  const proposal = JSON.parse(heatline(...args, '--format', 'trolie', '--provider', 'ACME').stdout);
  expect(proposal['proposal-header']).toEqual({
    source: { provider: 'ACME', 'last-updated': expect.stringMatching(/^\d{4}-.*Z$/) },
    begins: '2024-07-10T00:00:00-05:00',
    'default-emergency-durations': [
      { name: 'lte', 'duration-minutes': 240 },
      { name: 'ste', 'duration-minutes': 15 },
    ],
    'power-system-resources': ['A', 'B', 'T'].map((id) => ({ 'resource-id': id })),
  });
  expect(proposal.ratings[0].periods.at(-1)).toEqual({
    'period-start': '2024-07-19T23:00:00-05:00',
    'period-end': '2024-07-20T00:00:00-05:00',
    'continuous-operating-limit': { mva: last.ampacity_mva },
    'emergency-operating-limits': [
      { 'duration-name': 'lte', limit: { mva: last.emergency_240_min_mva } },
      { 'duration-name': 'ste', limit: { mva: last.emergency_15_min_mva } },
    ],
  });
});

test('a forecast that always had twice the wind is rated on half of it', () => {
  const file = save('calibration.json', '');
  expect(heatline('calibrate', weather(2), weather(1), '-o', file).stdout).toMatch(/held back[\s\S]*5% +ampacity/);
  const rate = (...args) =>
    JSON.parse(heatline('rate', '--conductor', 'drake', '--hours', '1', '--json', ...args).stdout).ratings[0];
  const lowered = rate('--weather', weather(2), '--calibration', file, '--risk', '5%');
  expect(lowered.ampacityA).toBeCloseTo(rate('--weather', weather(1)).ampacityA, 1);
});
