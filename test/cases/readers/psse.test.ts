import { describe, expect, test } from 'vitest';
import { loadCase } from '../../../src/cases/load-case.ts';
import { readCaseText } from '../../../src/cases/readers/read-case.ts';
import { powerFlow } from '../../../src/model/network/ac/power-flow.ts';
import { hasSharedData, sharedPath } from '../../support/shared-data.ts';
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
    { id: '3', baseKv: 115, ...limits, voltagePu: 1, angleDeg: -4, loadMw: 80, loadMvar: 20, shuntMw: 0.5, shuntMvar: 18, minShuntMvar: -6, maxShuntMvar: 6 },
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
  expect(plain.warned).toMatch(/Impedance correction.*: 2-3-1\./);
});

test.each(['four-bus-34.raw', 'four-bus-35.raw'])('%s is the same network', (name) => {
  expect(network(textFixture(name)())).toEqual(network(plain));
});

describe('versions before 33', () => {
  const shunt = "3,1,0,1,1.05,0.95,0,100.0,'',6.0,2,6.0\n";
  const earlyShunt = shunt.replace('1,0,1,', '1,');
  const noLimits = [',1.08,0.94,1.08,0.90', '', ',1.10,0.90,1.10,0.90', ''];
  const version = (number, ...edits) => read(...noLimits, '100.00, 33, 0, 1, 60.00 /', `100.00${number}`, ...edits);
  // Version 30 has its shunts in the bus data, and its switched shunts after the DC lines.
  // biome-ignore format: pairs
  const as30 = [
    '3,1,1,1,1.02,0.0', '3,0,0,1,1,1.02,0.0,1',
    '2,1,1,1,1.01,-2.0', '2,0,0,1,1,1.01,-2.0,1',
    '1,1,1,1,1.00,-4.0', '1,0.5,12.0,1,1,1.00,-4.0,1',
    "3,'1 ',1,0.5,12.0\n0 / END OF FIXED SHUNT DATA, BEGIN GENERATOR DATA\n", '',
    `${shunt}0 / END OF SWITCHED SHUNT DATA, BEGIN GNE DATA\n`, '',
    'BEGIN IMPEDANCE CORRECTION DATA\n', `\n${earlyShunt}0\n`,
  ];

  test.each([
    [', 32 /', []],
    [', 31 /', [shunt, earlyShunt]],
    [', 30 /', as30],
    [' / PSS/E-30.3 ', as30],
  ])('%j is the same network', (number, edits) =>
    expect(network(version(number, ...edits))).toEqual(network(read(...noLimits))),
  );
});

describe('quirks of real files', () => {
  test.each(["'1'' DROP'", "'END'''", "'ENDS''"])('the name %s', (name) =>
    expect(network(read("'CITY'", name))).toEqual(network(plain)),
  );

  test('a whole case that is marked as changes', () => {
    const { buses, warned } = read('0, 100.00', '1, 100.00');
    expect([buses, warned]).toEqual([plain.buses, expect.stringContaining('was read as a whole case')]);
  });

  test('repeated ids are numbered', () => {
    const { branches, warned } = adding('BRANCH', "1,2,'1',0.0,0.1\n2,3,'1',0.0,0.1");
    expect(branches.map(({ id }) => id)).toEqual(['1-2-1', '1-2-1#2', '2-3-1', '2-3-1#2']);
    expect(warned).toContain('numbered: "1-2-1#2", "2-3-1#2"');
    const { dcLines } = read(
      ...['BEGIN TWO-TERMINAL DC DATA', "\n'DC',1,10,100,500\n1,2\n3,2"],
      ...['BEGIN VSC DC LINE DATA', "\n'DC',1,10\n3,2,1,100\n1,1,1,500"],
    );
    expect(dcLines.map(({ id }) => id)).toEqual(['DC', 'DC#2']);
  });

  test('voltage limits that are placeholders, and an emergency ceiling that is none', () => {
    const { buses, warned } = read('1.10,0.90,1.10,0.90', '9.999,0,9.999,0', '1.08,0.90', '1.12,0.90');
    expect([buses[1], warned]).toEqual([plain.buses[1], expect.stringContaining('read as 0.9 to 1.1 p.u.: 2.')]);
    expect(buses[0].emergencyMaxVoltagePu).toBe(1.12);
  });

  test('transformer codes and ratios of 0', () => {
    const { branches, warned } = read("'1 ',1,1,1,0.0,0.0,2", "'1 ',0,0,0,0.0,0.0,2", '\n1.0,0.0\n', '\n0.0,0.0\n');
    expect([branches, warned]).toEqual([plain.branches, expect.stringContaining('read as their defaults: 2-3-1')]);
  });

  test('a transformer that looks like a line keeps its rating', () => {
    expect(adding('TRANSFORMER', "1,2,0,'T'\n0,0.1\n1\n1").branches[2].dynamicRating).toBe(false);
  });
});

test.each([
  ['steps of both signs', "1,0,1,1.05,0.95,0,100.0,'',5.0,2,-10.0,3,5.0", [17, -25, 10]],
  ['a solved value beyond the steps', "2,0,1,1.05,0.95,0,100.0,'',8.0,1,6.0", [20, -8, 0]],
  ['a lock', "0,0,1,1.05,0.95,0,100.0,'',6.0,2,6.0", [18, undefined, undefined]],
])('a switched shunt with %s', (_, record, expected) => {
  const { shuntMvar, minShuntMvar, maxShuntMvar } = read("1,0,1,1.05,0.95,0,100.0,'',6.0,2,6.0", record).buses[2];
  expect([shuntMvar, minShuntMvar, maxShuntMvar]).toEqual(expected);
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
  // At no load it draws 1 MVA at 230 kV, of which 600 kW is loss. At a nominal 241.5 kV both are 1.05² times that.
  const ratios = [
    [1, '1.05,241.5', '0.98,0'],
    [2, '241.5,241.5', '112.7,0'],
    [3, '1,241.5', '1.127,100'],
  ];
  const impedances = [
    [1, '0.003,0.04,200'],
    [2, '0.006,0.08,200'],
    [3, '1200000,0.0802246845,200'],
  ];
  const admittances = [
    [1, '0.006,-0.008'],
    [2, '661500,0.0055125'],
  ];

  test.each(ratios.flatMap((cw) => impedances.flatMap((cz) => admittances.map((cm) => [cw, cz, cm]))))(
    'CW %j, CZ %j and CM %j',
    ([cw, first, second], [cz, impedance], [cm, admittance]) => {
      const record = `1,3,0,'1',${cw},${cz},${cm},${admittance}\n${impedance}\n${first},30\n${second}`;
      const { buses, branches } = adding('TRANSFORMER', record);
      expect(branches[2]).toMatchObject(near({ tap: 1.07142857, rPu: 0.0028812, xPu: 0.038416, phaseShiftDeg: 30 }));
      expect(buses[0]).toMatchObject(near({ shuntMw: 0.6, shuntMvar: -0.8 }));
    },
  );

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
  ['100.00, 33', '100.00, 29', 'line 1, column 12: REV: unknown format version 29'],
  ['100.00, 33, 0, 1, 60.00', '100.00', 'the file names no format version'],
  ['80.0,20.0,0.0,0.0,0.0,0.0', '80,0,20,0,0,0,0,0,0,0,0,0', 'line 9, column 34: the values of this line seem to be out of place'],
  ['80.0,20.0,0.0,0.0,0.0,0.0,1,1,0', '80,5,20,5', 'line 9, column 14: the values of this line'],
  ['80.0,20.0,0.0,0.0,0.0,0.0,1,1,0', '80,5,20,5,0,0,0,0,1', 'line 9, column 14: the values of this line'],
  ['80.0,20.0', '80,5,0.0', 'line 9, column 14: the values of this line'],
  ["3,'1 ',1,0.5,12.0", "3,'1 ',1,0,5,12,0", 'line 11, column 14: the values of this line'],
  ['BEGIN TWO-TERMINAL DC DATA', "\n'DC',1,20,500,1\n1\n2", 'RDC: a link of 500 MW cannot lose 5000000 MW'],
  ['BEGIN TWO-TERMINAL DC DATA', "\n'DC',1,-2,500,500\n1\n2", 'RDC: a link of 500 MW cannot lose -2 MW'],
  ['1.05,0.0,0.0,200.0', '241.5,0.0,0.0,200.0', 'WINDV: under CW 1, 241.5 is 242 times'],
  ["'1 ',1,1,1,0.0,0.0,2", "'1 ',2,1,1,0.0,0.0,2", 'WINDV: under CW 2, 1.05 is 0.00457 times'],
  ["'1 ',1,1,1,0.0,0.0,2", "'1 ',1,1,2,-5.0,0.0,2", 'MAG1: a no-load loss cannot be negative'],
  ["'1 ',1,1,1,0.0,0.0,2", "'1 ',1,1,2,5.0,2.0,2", 'MAG2: an exciting current of 2 p.u.'],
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

describe.skipIf(!hasSharedData)('public files', () => {
  const open = (...path) => loadCase(sharedPath(...path), {}, { costs: false }).case;
  const voltages = ({ buses }) => buses.map(({ voltagePu }) => voltagePu);

  test.each(['ieee118-illinois', 'illinois200', 'texas2000-v32'])('%s gives its own solved voltages', (name) => {
    const solved = open('data', 'psse', `${name}.raw`);
    const found = voltages(powerFlow(solved));
    expect(Math.max(...voltages(solved).map((own, bus) => Math.abs(own - found[bus])))).toBeLessThan(0.002);
  });

  test('go-500, which holds no solution, loads', () =>
    expect(open('data', 'psse', 'go-500.raw').buses).toHaveLength(500));

  test('a small file of version 32', () => {
    const expected = [1.02, 0.96299, 0.95335].map((value) => expect.closeTo(value, 5));
    expect(voltages(powerFlow(open('faults', 'files', 'version-32.raw')))).toEqual(expected);
  });
});
