import { describe, expect, test } from 'vitest';
import { readCaseText } from '../../../src/cases/readers/read-case.ts';
import { fixtureText, textFixture } from './fixture.ts';

const read = textFixture('four-bus-33.raw');
const read34 = textFixture('four-bus-34.raw');
const plain = read();
const adding = (section, records, reader = read) =>
  reader(`0 / END OF ${section} DATA`, `${records}\n0 / END OF ${section} DATA`);
const near = (values) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 7)]));
const network = ({ buses, branches, units, warnings }) => ({ buses, branches, units, warnings });

test('a network is one period, whose units need costs', () => {
  expect(plain).toMatchObject({ needsCosts: true, periods: 1, baseMva: 100 });
  const limits = { minVoltagePu: 0.9, maxVoltagePu: 1.1 };
  // biome-ignore format: one to a line
  expect(plain.buses).toEqual([
    { id: '1', baseKv: 230, minVoltagePu: 0.94, maxVoltagePu: 1.08, emergencyMinVoltagePu: 0.9, slack: true, voltagePu: 1.02 },
    { id: '2', baseKv: 230, ...limits, voltagePu: 1.01, angleDeg: -2 },
    { id: '3', baseKv: 115, ...limits, voltagePu: 1, angleDeg: -4, loadMw: 80, loadMvar: 20, shuntMw: 0.5, shuntMvar: 18 },
    { id: '4', baseKv: 13.8, ...limits, voltagePu: 1 },
  ]);
  expect(plain.branches).toEqual([
    { id: '1-2-1', from: '1', to: '2', rPu: 0.01, xPu: 0.1, bPu: 0.02, ratingMva: 150, emergencyRatingMva: 180 },
    { id: '2-3-1', from: '2', to: '3', rPu: 0.003, xPu: 0.04, bPu: 0, tap: 1.05, ratingMva: 200 },
  ]);
  expect(plain.units).toMatchObject([
    {
      id: '1-G1',
      minMw: 20,
      maxMw: 140,
      minMvar: -40,
      maxMvar: 60,
      initialMw: 50,
      voltageSetpointPu: 1.02,
      mustRun: true,
    },
  ]);
  expect(plain.assumed).toMatch(
    /Units out of service were left out: 2-1\..*Branches out of service were left out: 1-2-2\./s,
  );
  expect(plain.warned).toMatch(/Impedance correction.*: 2-3-1\.\nSwitched shunts stay at their initial step: 3-1\./);
});

test.each(['four-bus-34.raw', 'four-bus-35.raw'])('%s is the same network', (name) => {
  expect(network(textFixture(name)())).toEqual(network(plain));
});

describe('layout', () => {
  test('blanks between values', () => {
    expect(network(readCaseText(fixtureText('four-bus-33.raw').replaceAll(',', ' '), 'x').case)).toEqual(
      network(plain.case),
    );
  });

  test('an empty value takes its default', () => {
    expect(network(read("3,'1 ',1,1,1,80.0,20.0,0.0,0.0,0.0,0.0,1,1,0", '3,,,,,8.0D1,20'))).toEqual(network(plain));
  });

  test('version 34 with no system-wide data and no switching devices', () => {
    const settings =
      'GENERAL, THRSHZ=0.0001\nRATING, 1, "RATE1", "NORMAL"\n0 / END OF SYSTEM-WIDE DATA, BEGIN BUS DATA\n';
    const switches = 'BEGIN SYSTEM SWITCHING DEVICE DATA\n0 / END OF SYSTEM SWITCHING DEVICE DATA, ';
    expect(network(read34(settings, '', switches, ''))).toEqual(network(plain));
  });

  test('Q ends the data early', () => {
    expect(adding('BRANCH', 'Q').branches).toEqual([plain.branches[0]]);
  });
});

describe('equipment', () => {
  test('loads of constant current and admittance, summed at their bus', () => {
    const { buses } = adding('LOAD', "3,'2',1,1,1,1,1,4,2,10,-5\n3,'3',0,1,1,500,500");
    expect(buses[2]).toMatchObject({ loadMw: 95, loadMvar: 28 });
  });

  test('distributed generation', () => {
    const { buses } = adding(
      'LOAD',
      "4,'1',1,1,1,10,3,0,0,0,0,1,1,0,4,1,1\n4,'2',1,1,1,0,0,0,0,0,0,1,1,0,9,9,0",
      read34,
    );
    expect(buses[3]).toMatchObject({ loadMw: 6, loadMvar: 2 });
  });

  test('line shunts', () => {
    const { buses } = adding('BRANCH', "1,2,'3',0,0.1,0,0,0,0,0.01,-0.25,0,-0.5");
    expect(buses.slice(0, 2)).toMatchObject([{ shuntMw: 1, shuntMvar: -25 }, { shuntMvar: -50 }]);
  });

  test('switching devices, closed and open', () => {
    const rates = `90${',0'.repeat(11)}`;
    const { branches } = adding('SYSTEM SWITCHING DEVICE', `1,2,'@1',0,${rates},1\n1,2,'@2',0,${rates},0`, read34);
    expect(branches).toHaveLength(3);
    expect(branches[1]).toMatchObject({ id: '1-2-@1', xPu: 0.0001, ratingMva: 90, dynamicRating: false });
  });

  test('an isolated bus takes its load and transformer with it', () => {
    const { buses, branches } = read('115.0,1', '115.0,4');
    expect([buses, branches].map((list) => list.map(({ id }) => id))).toEqual([['1', '2', '4'], ['1-2-1']]);
  });

  test('a unit with default limits that regulates another bus', () => {
    const { units, warned } = adding('GENERATOR', "2,'B',10,0,,,1.04,3");
    expect(units[1]).toMatchObject({ id: '2-B', minMw: 0, maxMw: 9999, voltageSetpointPu: 1.01 });
    expect(warned).toContain('Remote voltage control');
  });

  // 100 MW at 500 kV is 200 A, which loses 0.4 MW in 10 Ω.
  test.each([
    ['TWO-TERMINAL DC', "'DC',1,10,100,500\n1,2\n3,2", { from: '1', to: '3', minMw: 100, maxMw: 100 }],
    ['TWO-TERMINAL DC', "'DC',1,10,-100,500\n1,2\n3,2", { from: '1', to: '3', minMw: 100.4, maxMw: 100.4 }],
    ['TWO-TERMINAL DC', "'DC',2,10,200,500\n1,2\n3,2", { from: '1', to: '3', minMw: 100.4, maxMw: 100.4 }],
    ['VSC DC LINE', "'DC',1,10\n3,2,1,100\n1,1,1,500", { from: '1', to: '3', minMw: 100.4, maxMw: 100.4 }],
    ['VSC DC LINE', "'DC',1,10\n1,1,1,500\n3,2,1,-100", { from: '3', to: '1', minMw: 100, maxMw: 100 }],
  ])('%s %j', (section, records, expected) => {
    expect(adding(section, records).dcLines).toEqual([{ id: 'DC', lossMw: expect.closeTo(0.4, 9), ...expected }]);
  });

  test('blocked DC lines', () => {
    expect(adding('TWO-TERMINAL DC', "'DC',0,10,100,500\n1,2\n3,2").dcLines).toBeUndefined();
    expect(network(adding('MULTI-TERMINAL DC', "'M',1,1,1,0\n1,2\n1,1\n1,2"))).toEqual(network(plain));
  });
});

describe('transformers', () => {
  // 200 MVA with 0.6% resistance and 8% reactance, tapped at 241.5 and 112.7 kV: ratios of 1.05 and 0.98.
  const ratios = [
    [1, '1.05,0', '0.98,0'],
    [2, '241.5,0', '112.7,0'],
    [3, '1,241.5', '1.127,100'],
  ];
  const impedances = [
    [1, '0.003,0.04,200'],
    [2, '0.006,0.08,200'],
    [3, '1200000,0.0802246845,200'],
  ];

  test.each(ratios.flatMap((ratio) => impedances.map((impedance) => [ratio[0], impedance[0], ratio, impedance])))(
    'CW %i and CZ %i',
    (cw, cz, [, first, second], [, impedance]) => {
      const { branches } = adding('TRANSFORMER', `1,3,0,'1',${cw},${cz}\n${impedance}\n${first},30\n${second}`);
      expect(branches[2]).toMatchObject(near({ tap: 1.07142857, rPu: 0.0028812, xPu: 0.038416, phaseShiftDeg: 30 }));
    },
  );

  // 0.5% of 200 MVA is 1 MVA, of which 600 kW is loss.
  test.each([
    ['1,0.006,-0.008', 0, 1],
    ['2,600000,0.005', 0, 1],
    ['2,600000,0.005', 460, 0.25],
  ])('CM %s at a nominal %i kV', (magnetising, nominalKv, share) => {
    const { buses } = adding('TRANSFORMER', `1,3,0,'1',1,1,${magnetising}\n0,0.1,200\n1,${nominalKv}\n1`);
    expect(buses[0]).toMatchObject(near({ shuntMw: 0.6 * share, shuntMvar: -0.8 * share }));
  });

  const threeWindings = (status) =>
    adding(
      'TRANSFORMER',
      `1,3,4,'T',2,2,1,0,0,2,'',${status}\n0.004,0.2,200,0.002,0.08,50,0.003,0.15,50,1.01,-3\n234.6,0,0,200\n115,0,0,150\n13.8,0,30,50`,
    );

  test('three windings become a star', () => {
    // On 100 MVA the pairs have 0.1, 0.16 and 0.3 p.u.
    const { buses, branches } = threeWindings(1);
    expect(buses[4]).toMatchObject({ id: '1-3-4-T', voltagePu: 1.01, angleDeg: -3 });
    expect(branches.slice(2)).toMatchObject([
      { id: '1-3-4-T-w1', from: '1', to: '1-3-4-T', ...near({ rPu: 0.002, xPu: 0.12, tap: 1.02, ratingMva: 200 }) },
      { id: '1-3-4-T-w2', from: '3', to: '1-3-4-T', ...near({ rPu: 0, xPu: -0.02, tap: 1, ratingMva: 150 }) },
      { id: '1-3-4-T-w3', from: '4', to: '1-3-4-T', ...near({ rPu: 0.004, xPu: 0.18, phaseShiftDeg: 30 }) },
    ]);
  });

  test.each([
    [0, []],
    [2, ['1', '4']],
    [3, ['1', '3']],
    [4, ['3', '4']],
  ])('status %i leaves the windings at %j', (status, ends) => {
    const { branches } = threeWindings(status);
    expect(branches.slice(2).map(({ from }) => from)).toEqual(ends);
  });
});

// biome-ignore format: a table
test.each([
  ['100.00, 33', '100.00, 30', 'line 1, column 12: REV: unknown format version 30'],
  ['100.00, 33, 0, 1, 60.00', '100.00', 'the file names no format version'],
  ['0, 100.00', '1, 100.00', 'IC: this file holds changes to another case'],
  ["'CITY',", "'CITY,", 'line 6, column 3: a closing quote is missing'],
  ['80.0,20.0', '80.0,2O.0', 'line 9, column 19: QL: must be a number, but is "2O.0"'],
  ["4,'WORKS'", "3,'WORKS'", 'line 7, column 1: I: duplicate bus 3'],
  ["2,'1 ',30.0", "2,'\u001b[2J',30.0", 'ID: must be a short printable id'],
  ['1,-2,', '1,-9,', 'line 16, column 3: J: unknown bus 9'],
  ['140.0,20.0', '140.0,200.0', 'line 13, column 75: units[0] ("1-G1").minMw: minMw (200) is above maxMw (140)'],
  ["'1 ',1,1,1,0.0,0.0,2", "'1 ',1,4,1,0.0,0.0,2", 'CZ: must be one of 1, 2, 3, but is 4'],
  ['BEGIN MULTI-TERMINAL DC DATA', "\n'M',2,2,1,1", 'multi-terminal DC lines in service are not supported'],
  ['BEGIN FACTS DEVICE DATA', "\n'F',1,2,1", 'FACTS devices in series with a line are not supported'],
  ['BEGIN INDUCTION MACHINE DATA', "\n3,'1',1", 'induction machine: not supported'],
])('a fault is named: %j as %j', (old, replacement, message) => {
  expect(() => read(old, replacement)).toThrow(message);
});

test('a file that is cut short is refused', () => {
  const text = fixtureText('four-bus-33.raw');
  const upTo = (marker) => () => readCaseText(text.slice(0, text.indexOf(marker)), 'cut.raw');
  expect(upTo("1,2,'2 '")).toThrow('the file ends before its branch data does');
  expect(upTo('1.05,0.0')).toThrow('the file ends in the middle of a record');
});
