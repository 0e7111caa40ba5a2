import { describe, expect, test } from 'vitest';
import { loadCase } from '../../../src/cases/load-case.ts';
import { parseNumber } from '../../../src/cases/tables/numbers.ts';
import { csv, load, network, plainWeather, range, save, two } from './support.ts';

const loadsOf = (table, options, grid) => load({ load: table }, options, grid).buses.map(({ loadMw }) => loadMw);

test.each([
  ['1,234.5', 'point', 1234.5],
  ['1.234,5', 'comma', 1234.5],
  ['1\u00a0234,5', 'comma', 1234.5],
  ["1'234.5", 'point', 1234.5],
  ['−1,5E+2', 'comma', -150],
  ['0,123', 'point', Number.NaN],
  ['0x10', 'point', Number.NaN],
  ['1e999', 'point', Number.NaN],
])('%s with a decimal %s', (text, mark, expected) => expect(parseNumber(text, mark)).toBe(expected));

describe('a network of one period', () => {
  test('stays as it is by itself', () => expect(load({})).toMatchObject({ ...network(), said: '' }));

  test('becomes a day with the stated shape and free units', () => {
    const { periods, buses, units, said } = load({ weather: plainWeather() });
    expect([periods, buses[1].loadMw[3], buses[1].loadMw[16], buses[1].loadMvar[3]]).toEqual([24, 60, 100, 12]);
    expect(units.map((unit) => [unit.mustRun, unit.minUpHours, unit.initialHours, unit.reserveUpCost])).toEqual([
      [undefined, 8, 24, 0.4],
      [undefined, 1, 24, 1],
    ]);
    expect(said).toMatch(/150 MW is the day's peak.*67 63/);
  });

  test('starts at a time of day', () => {
    const { buses, stations } = load({ weather: plainWeather() }, { date: '2024-07-10 16:00', hours: 3 });
    expect([buses[1].loadMw, stations[0].airTemperatureC[0]]).toEqual([[100, 100, 98], 26.5]);
  });
});

describe('--load', () => {
  test.each([
    ['totals', 'hour,load_mw\n0,75\n1,300'],
    ['hours from 1', 'Hour,Demand (MW)\n1,75\n2,300'],
    ['gigawatts', 'time,load (GW)\n00:00,0.075\n01:00,0.3'],
    ['a shape', 'hour;factor\n0;0,5\n1;2'],
    ['percentages', 'hour,load\n0,50%\n1,200%'],
    ['one column', 'Our forecast\nload\n0,5\n2'],
    ['a title that looks like a heading', 'Load\nhour,region\n0,75\n1,300'],
    ['a row of units', 'hour,load\n,GW\n0,0.075\n1,0.3'],
    ['a remark at the end', 'hour,mw\n0,75\n1,300\nSource: ours'],
    ['a column for each bus', 'hour,2,Bus 3 (MW),total\n0,50,25,75\n1,200,100,300'],
    ['a row for each bus and hour', 'bus,hour,mw\n2,0,50\n2,1,200\n3.0,1,100\n3,0,25'],
    [
      'one bus, which the other follows',
      'hour,bus_2\n0,50\n1,200',
      [
        [50, 200],
        [12.5, 50],
      ],
    ],
  ])(
    '%s',
    (_, table, expected = [
      [50, 200],
      [25, 100],
    ]) => expect(loadsOf(table).slice(1, 3)).toEqual(expected),
  );

  test('a bus keeps its power factor, or takes the Mvar given', () => {
    expect(load({ load: 'hour,2\n0,50\n1,200' }).buses[1].loadMvar).toEqual([10, 40]);
    expect(load({ load: 'hour,bus,mw,mvar\n0,2,50,7\n1,2,60,8' }).buses[1].loadMvar).toEqual([7, 8]);
  });

  test('quarter hours become the periods of a network, and are averaged for a case', () => {
    const table = csv('time,factor', 96, (row) => `${two(row >> 2)}:${two(15 * (row % 4))},${row % 2 ? 0.4 : 0.6}`);
    expect(load({ load: table })).toMatchObject({ periods: 96, periodMinutes: 15 });
    const { buses } = loadCase('five-bus', { load: save('load.csv', table) }).case;
    // Half of the case's peak of 783 MW.
    expect(buses.reduce((sum, { loadMw }) => sum + (loadMw?.[5] ?? 0), 0)).toBeCloseTo(391.5, 4);
  });

  test('--date picks a day from a long file of hour-ending stamps', () => {
    const table = csv(
      'Hour Ending,MW',
      240,
      (row) => `07/${two(5 + Math.floor(row / 24))}/2024 ${two((row % 24) + 1)}:00,${1.5 * (row + 1)}`,
    );
    expect(loadsOf(table, { date: '07-06' })[1]).toEqual(range(24).map((hour) => 25 + hour));
    expect(() => loadsOf(table)).toThrow(/240 hours.*--date or --hours/);
    expect(() => loadsOf(table, { date: '08-01' })).toThrow(/no rows for 08-01/);
  });

  test('8,760 numbered hours are a year', () => {
    expect(
      loadsOf(
        csv('hour,mw', 8760, (row) => `${row + 1},${1.5 * row}`),
        { date: '02-01' },
      )[1][0],
    ).toBe(744);
  });

  test("its date chooses the weather's day", () => {
    const { stations } = load({ weather: plainWeather(), load: 'time,mw\n2024-07-10 05:00,90\n2024-07-10 06:00,95' });
    expect(stations[0].airTemperatureC).toEqual([15.5, 16.5, 17.5]);
  });

  test('1,234 is settled by other cells or by the flag', () => {
    expect(loadsOf('hour,2\n0,"1,234"\n1,"1,300.5"')[1]).toEqual([1234, 1300.5]);
    expect(loadsOf('hour;2\n0;1.234\n1;7,5')[1]).toEqual([1234, 7.5]);
    expect(() => loadsOf('hour;2\n0;1,234\n1;7')).toThrow(/line 2, column 2.*1234 or 1.234.*--decimal-mark/);
    expect(loadsOf('hour;2\n0;1,234\n1;7', { decimalMark: 'comma' })[1]).toEqual([1.234, 7]);
  });

  test.each([
    ['an unknown bus', 'hour,2,9\n0,1,1', /column 3.*no bus "9"/],
    ['a column of no bus', 'hour,2,North\n0,1,1', /column 3.*no bus "North"/],
    ['an empty cell', 'hour,2,3\n0,1,1\n1,,1', /line 3: the load of bus "2"/],
    ['a missing hour', 'hour,mw\n0,1\n1,1\n2,1\n4,1', /line 4.*from hour 3/],
    ['a repeated hour', 'hour,mw\n0,1\n1,1\n1,2\n2,1', /line 4: this time already has a row/],
    ['a negative total', 'hour,mw\n0,-9999', /line 2, column 2.*at least 0/],
    ['no header', '0,1\n1,1', /no header row/],
    ['too many rows', `hour,mw\n${'\n'.repeat(1_000_001)}`, /limit of 1000000 rows/],
  ])('refuses %s', (_, table, message) => expect(() => loadsOf(table)).toThrow(message));
});

describe('--units', () => {
  test('what it gives outranks the defaults', () => {
    const units =
      'Unit,Cost ($/MWh),Start-up cost,Min up (h),Ramp (MW/h),Must run,Fuel\ng1,"$31.50",900,1,60,yes,gas\n';
    const loaded = load({ units }, { hours: 4 });
    expect(loaded.units[0]).toMatchObject({
      ...{ cost: { linear: 31.5 }, startupCosts: [{ afterHours: 0, cost: 900 }], mustRun: true },
      ...{ minUpHours: 1, minDownHours: 8, rampUpMwPerHour: 60, rampDownMwPerHour: 60 },
    });
    expect(loaded.warnings).toEqual([expect.stringContaining('not used: "Fuel"')]);
  });

  test('N/A leaves a value as it is, and another code page is named', () => {
    const { units, warnings } = load({ units: Buffer.from('id,cost,\xc8\xec\xff\xff\nG1,N/A', 'latin1') });
    expect(units[0].cost.linear).toBe(20);
    expect(warnings.join()).toMatch(/save it as UTF-8.*"N\/A" on line 2/);
  });

  test('PSS/E machines and circuits are named as in their file', () => {
    const grid = network();
    grid.units = ['1', 'W2'].map((machine) => ({ ...grid.units[0], id: `4-${machine}` }));
    grid.branches.push(...['2', '1'].map((circuit) => ({ ...grid.branches[2], id: `1-3-${circuit}` })));
    const tables = { units: "bus,id,cost\n4,'w2 ',7\n4,1,9", lines: 'from,to,ckt,terminal_limit\n3,1,1,55' };
    const { units, branches } = load(tables, {}, grid);
    expect(units.map(({ cost }) => cost.linear)).toEqual([9, 7]);
    expect(branches.filter(({ terminalLimitMva }) => terminalLimitMva).map(({ id }) => id)).toEqual(['1-3-1']);
  });

  test('a bus stands for its units, and one that starts off has no output', () => {
    const { units } = load({ units: 'bus,initial_hours\n3,-5' }, { hours: 4 });
    expect(units[1]).toMatchObject({ initialHours: -5, initialMw: 0 });
  });

  test.each([
    ['an unknown unit', 'id,cost\nG9,1', /line 2, column 1.*no unit "G9".*"G1", "G2"/],
    ['a unit twice', 'id,cost\nG1,1\nG1,2', /line 3.*on line 2/],
    ['a minimum above the maximum', 'id,min_mw\nG2,50', /line 2.*minimum of 50 MW and a maximum of 40/],
    ['a column twice', 'id,cost,Cost\nG1,1,2', /column 3.*repeats column 2/],
  ])('refuses %s', (_, units, message) => expect(() => load({ units })).toThrow(message));
});
