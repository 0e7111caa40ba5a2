import { describe, expect, test } from 'vitest';
import { solve } from '../../../src/api/index.ts';
import { sortFiles } from '../../../src/cases/assembly/sort-files.ts';
import { csv, load, network, plainWeather, save } from './support.ts';

const FOUR_HOURS = { hours: 4 };
const solved = async ({ warnings, said, ...caseData }) =>
  (await solve(caseData, { network: 'dc', rating: 'static', workers: 0 })).schedule;

describe('outages and deratings', () => {
  const dated = { hours: 4, date: '2024-07-10 06:00', utcOffset: 2 };

  test.each([
    ['1,3', [true, false, false, true]],
    ['1.5,2.5', [true, false, false, true]],
    ['2,', [true, true, false, false]],
    ['07:00,09:00', [true, false, false, true]],
    ['09:00,02:00', [true, true, true, false]],
    ['2024-07-09 12:00,2024-07-10 07:00', [false, true, true, true]],
    ['2024-07-10T05:00Z,2024-07-10T06:00Z', [true, false, true, true]],
    ['2024-07-10,2024-07-10', [false, false, false, false]],
    ['2024-07-11,2024-07-12', undefined],
  ])('a line that is out for %s', (hours, expected) =>
    expect(load({ lines: `id,outage_start,outage_end\nB,${hours}` }, dated).branches[1].inService).toEqual(expected),
  );

  test('ratings for some hours lie over those for all, in any order, and the least holds', () => {
    const lines = `id,start_hour,end_hour,rating,short_term_rating,monitored,in_service
      A,1,3,50%
      A,2,4,80,300
      A,,,200
      B,,,,130%,no
      C,,,,,,no`;
    const [a, b, c] = load({ lines }, FOUR_HOURS).branches;
    expect(a).toMatchObject({ ratingMva: [200, 100, 80, 80], shortTermRatingMva: [220, 220, 300, 300] });
    expect([b.shortTermRatingMva, b.monitored, c.inService]).toEqual([156, false, false]);
  });

  test("beside an outage, a row's other values hold throughout", () => {
    const lines = 'id,rating,outage_start,outage_end\nA,90,0,1\nA,,3,4';
    expect(load({ lines }, FOUR_HOURS).branches[0]).toMatchObject({
      ratingMva: 90,
      inService: [false, true, true, false],
    });
  });

  test('the schedule keeps to them', async () => {
    const units = `id,start_hour,end_hour,available_mw,in_service,must_run
      G1,1,2,20%
      G2,,,,,yes
      G2,2,3,,no
      G2,3,4,5`;
    const tables = { units, load: csv('hour,mw', 4, (hour) => `${hour},110`), lines: 'id,out_from,out_to\nA,0,1' };
    const schedule = await solved(load(tables));
    const near = (values) => values.map((value) => expect.closeTo(value, 5));
    expect(schedule.units.map(({ mw }) => mw)).toEqual([near([100, 80, 110, 110]), near([10, 30, 0, 0])]);
  });

  test('import tells whose outages they are', () => {
    const [lines, units] = ['line', 'unit'].map((noun) => save('file.csv', `${noun},outage_start,outage_end\nA,1,2`));
    expect(sortFiles([units, 'five-bus', lines], {}).options).toMatchObject({ lines, units });
  });

  test.each([
    ['id,outage_start,outage_end\nA,3,1', /line 2, column 3.*after the start/],
    ['id,outage_start,outage_end\nA,soon,1', /line 2, column 2.*not an hour or a time/],
    ['id,outage_start,outage_end\nA,2024-07-10,2024-07-11', /no date. Give --date/],
    ['id,outage_start,outage_end\nA,07/10/2024,', /--date-order/],
    ['id,start_hour,end_hour,rating\nA,1,2', /line 2.*no status or limit/],
    ['id,start_hour,end_hour,rating\nC,1,2,50', /no rating for the other hours/],
  ])('refuses %j', (lines, message) => expect(() => load({ lines }, FOUR_HOURS)).toThrow(message));
});

describe('load by area', () => {
  const inAreas = () => {
    const caseData = network();
    caseData.buses[0].loadMw = 25;
    for (const [at, area] of ['1', '1', '7', '7'].entries()) caseData.buses[at].area = area;
    return caseData;
  };

  test.each([
    'hour,Area 1,area_7 (kW)\n0,250,10000\n1,125,20000',
    'hour,1,7\n0,250,10\n1,125,20',
    'hour,area,mw\n0,1,250\n0,7,10\n1,1,125\n1,7,20',
  ])('%j', (table) => {
    const { buses } = load({ load: table }, {}, inAreas());
    expect(buses.map(({ loadMw }) => loadMw)).toEqual([[50, 25], [200, 100], [10, 20], undefined]);
    expect(buses[1].loadMvar).toEqual([40, 20]);
  });

  test('an unknown area is refused', () =>
    expect(() => load({ load: 'hour,area 1,area 9\n0,1,1' }, {}, inAreas())).toThrow(/column 3.*no area "area 9"/));
});

describe('--renewables', () => {
  test.each([
    ['hour,wind@2,bus 3,remarks\n0,5,0,calm\n1,7,1', ['wind@2', 'renewable@3']],
    ['hour,wind@2 (kW),3 (MWh)\n0,5000,0\n1,7000,1', ['wind@2', 'renewable@3']],
    ['hour,plant,bus,mw\n0,Hill,2,5\n0,Roof,3,0\n1,Hill,2,7\n1,Roof,3,1', ['Hill', 'Roof']],
  ])('%j', (renewables, [first, second]) =>
    expect(load({ renewables }).renewables).toEqual([
      { id: first, bus: '2', maxMw: [5, 7] },
      { id: second, bus: '3', maxMw: [0, 1] },
    ]),
  );

  test.each(['G2\n0,20\n1,40', 'G2\n0,0.5\n1,1', 'G2 (%)\n0,50\n1,100'])('a unit becomes a plant: %j', (rest) => {
    const caseData = { ...network(), contingencies: [{ id: 'out', units: ['G2'] }] };
    expect(load({ renewables: `hour,${rest}` }, {}, caseData)).toMatchObject({
      units: [{ id: 'G1' }],
      renewables: [{ id: 'G2', bus: '3', maxMw: [20, 40], cost: 50 }],
      contingencies: [{ units: [], renewables: ['G2'] }],
    });
  });

  test("it follows the load's dates, and what cannot be used is curtailed", async () => {
    const renewables = csv('time,wind@2', 8, (row) => `2024-07-10 0${4 + (row >> 1)}:${3 * (row % 2)}0,${20 * row}`);
    const caseData = load({ renewables, load: 'time,mw\n2024-07-10 05:00,60\n2024-07-10 06:00,60' });
    expect(caseData.renewables[0].maxMw).toEqual([50, 90]);
    expect((await solved(caseData)).renewables[0].curtailedMw).toEqual([0, 30].map((mw) => expect.closeTo(mw, 5)));
  });

  test.each([
    ['hour,wind\n0,1', /column 2.*no plant, unit or bus "wind"/],
    ['hour,G2,3\n0,,1', /line 2: the output of "G2"/],
    ['hour,2\n0,-1', /line 2, column 2.*at least 0/],
    ['hour,2 (%)\n0,50', /line 2, column 2.*"%" cannot be converted/],
    ['hour,2,3\n0,1,1\n1,,1', /line 3: the output of "renewable@2"/],
    ['hour,id,bus,mw\n0,W,2,1\n1,W,3,1', /line 3.*"W" is at bus "2"/],
  ])('refuses %j', (renewables, message) => expect(() => load({ renewables })).toThrow(message));
});

test.each([
  [{}, { decimalMark: 'comma' }, /--decimal-mark has no effect/],
  [{ lines: 'id,bundle\nT,2', weather: plainWeather() }, {}, /no effect/],
])('what has no effect says so: %#', (tables, options, message) =>
  expect(load(tables, options).warnings.join()).toMatch(message),
);
