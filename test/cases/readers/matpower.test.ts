import { describe, expect, test } from 'vitest';
import { readCaseText } from '../../../src/cases/readers/read-case.ts';
import { fixtureText, textFixture } from './fixture.ts';

const read = textFixture('three-bus.m');
const END = '80 2400;\n];\n';
const withCode = (code) => read(END, `${END}${code}\n`);
const withBranch = (row) => read('1 2 0.01 0.1 0.02 100 0 0 0 0 1 -360 360', row);
const withCosts = (rows) => withCode(`mpc.gencost = [${rows}];`);
const plain = read().case;

test('a case is one period with its units held on, and keeps what a power flow needs', () => {
  expect(read()).toMatchObject({ needsCosts: false, warnings: [], periods: 1, baseMva: 100 });
  const limits = { baseKv: 230, minVoltagePu: 0.9, maxVoltagePu: 1.1 };
  expect(plain.buses).toEqual([
    { id: '1', ...limits, slack: true, voltagePu: 1.02 },
    { id: '2', ...limits, voltagePu: 1, angleDeg: -1.5 },
    { id: '7', ...limits, voltagePu: 1, loadMw: 90, loadMvar: 30 },
  ]);
  expect(plain.branches[1]).toEqual({ id: 'L2', from: '1', to: '7', rPu: 0.02, xPu: 0.2, bPu: 0.04, ratingMva: 100 });
  // biome-ignore format: by topic
  expect(plain.units[0]).toEqual({
    id: 'G1', bus: '1', minMw: 10, maxMw: 120, minMvar: -50, maxMvar: 50,
    cost: { quadratic: 0.01, linear: 20, fixed: 100 }, startupCosts: [{ afterHours: 0, cost: 500 }], shutdownCost: 40,
    mustRun: true, minUpHours: 1, minDownHours: 1, initialHours: 24,
    initialMw: 60, initialMvar: 5, voltageSetpointPu: 1.02,
  });
  expect(plain.units[1].cost).toEqual({ mw: [0, 40, 80], perHour: [0, 1000, 2400] });
});

describe('syntax', () => {
  test.each([
    ['commas', '7 1 90 30', '7,1, 90 ,30'],
    ['a continuation line', '7 1 90 30', '7 1 ... the load\n 90 30'],
    ['a continuation right after a number', '7 1 90 30', '7 1...\n 90 30'],
    ['a comment within a table', '0.9;\n 7', "0.9; % it's ] here\n%9 1 0\n 7"],
    ['a block comment', 'mpc.gen =', '%{\nmpc.baseMVA = 1;\n %{\n %}\n]\n%}\nmpc.gen ='],
    ['rows with no semicolon', '0.9;\n 7', '0.9\n 7'],
    ['rows on one line', '0.9;\n 7', '0.9; 7'],
    ['other spellings of numbers', '90 30 0 0 1 1 0', '9D1 +.3e+2 0. -0 1 1 0'],
    ['arithmetic in a table', '90 30', '100 - 10 sqrt(3600)/2'],
    ['a no-break space', '90 30', '90\u00a030'],
    ['names in a cell array', END, `${END}mpc.bus_name = {\n'A % }';\n'O''Hare'; "x"\n};`],
    ['a closing end', END, `${END}end\n`],
    ['code after a return', END, `${END}return;\ndisp(1)`],
    ['no function line', 'function mpc = three_bus', ''],
  ])('%s', (_, old, replacement) => {
    expect(read(old, replacement).case).toEqual(plain);
  });

  test('another name for the struct', () => {
    expect(readCaseText(fixtureText('three-bus.m').replaceAll('mpc', 'net'), 'three-bus.m').case).toEqual(plain);
  });

  test('format 1, with bare tables and no angle limits', () => {
    const text = fixtureText('three-bus.m')
      .replace('mpc = ', '[baseMVA, bus, gen, branch, areas, gencost] = ')
      .replace("mpc.version = '2';", '')
      .replaceAll('mpc.', '')
      .replaceAll(' -360 360', '');
    expect(readCaseText(text, 'three-bus.m').case).toEqual(plain);
  });
});

describe('code after the tables', () => {
  test('converts ohms and kilowatts', () => {
    const { buses, branches } = withCode(`
      [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
         VA, BASE_KV] = idx_bus;
      [~, ~, R, X] = idx_brch;
      volts = mpc.bus(1, BASE_KV) * 1e3;
      mpc.branch(:, [R X]) = mpc.branch(:, [R X]) / (volts^2 / (mpc.baseMVA * 1e6));
      mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;`);
    expect(buses[2]).toMatchObject({ loadMw: 0.09, loadMvar: 0.03 });
    expect(branches[0].xPu).toBeCloseTo(0.1 / 529, 15);
  });

  test('idx_brch returns the angle limits after the flows, and idx_gen the ramps after the multipliers', () => {
    const skip = (count) => '~, '.repeat(count);
    const { buses } = withCode(`[${skip(17)}A] = idx_brch; [${skip(14)}B] = idx_gen; mpc.bus(3, 3:4) = [A B];`);
    expect(buses[2]).toMatchObject({ loadMw: 12, loadMvar: 11 });
  });

  test.each([
    ['mpc.bus(end, PD) = -2^2 + 2^-1 * 4;', -2],
    ['mpc.bus(3, PD) = 2^3^2;', 64],
    ['mpc.bus(:, PD) = mpc.bus(:, PD) .* [0; 0; 2];', 180],
    ['pf = 0.6; mpc.bus(:, PD) = mpc.bus(:, PD) * sin(acos(pf));', 72],
    ['fixed = 0;\nif fixed\n for k = 1:3, x(end) = f(k); end\n mpc.bus(3, PD) = 1;\nend', 90],
    ['if 0, mpc.bus(3, PD) = 1; else mpc.bus(3, PD) = 2; end; mpc.bus(3, PD) = mpc.bus(3, PD) * 3;', 6],
    ['if true\n mpc.bus(3, PD) = 1;\nelse\n mpc.bus(3, PD) = 2;\nend\nmpc.bus(3, PD) = mpc.bus(3, PD) * 3;', 3],
  ])('%s', (code, loadMw) => {
    expect(withCode(`define_constants;\n${code}`).buses[2].loadMw).toBeCloseTo(loadMw, 10);
  });

  test('a changed copy leaves the table as it was', () => {
    expect(withCode('copy = mpc.bus; copy(3, 3) = 1;').case).toEqual(plain);
  });

  test.each([
    ["system('ls');", 'line 23, column 1: cannot read the statement that begins "system"'],
    ['mpc = scale_load(2, mpc);', 'line 23, column 7: cannot read "scale_load"'],
    ['for k = 1:3\nend', 'the statement that begins "for"'],
    ['x = mpc.bus * mpc.bus;', '"*" between tables'],
    ["x = mpc.bus';", 'expected the end of the statement'],
    ['mpc.bus(9, 1) = 1;', 'there is no row 9: the table has 3'],
    ['mpc.bus(2, :) = [];', 'two sides differ in size'],
    ['x = 1:1e12;', 'over the limit'],
    [`x = [1 1];${'x = [x x];'.repeat(60)}`, 'over the limit'],
    [`x = ${'('.repeat(9999)}`, 'nested deeper than the limit'],
  ])('refuses other code %#', (code, message) => {
    expect(() => withCode(code)).toThrow(message);
  });
});

describe('buses', () => {
  test('baseKV 0', () => {
    const { buses, assumed } = read('0 230 1 1.1', '0 0 1 1.1');
    expect(buses[0].baseKv).toBe(1);
    expect(assumed).toContain('no base voltage were given 1 kV, as a placeholder: 1.');
  });

  test('conductance and susceptance', () => {
    expect(read('90 30 0 0', '90 30 2 -8').buses[2]).toMatchObject({ shuntMw: 2, shuntMvar: -8 });
  });

  test('an isolated bus takes its unit and branches with it', () => {
    const { buses, units, branches, assumed } = read(' 2 2 0', ' 2 4 0');
    expect([buses, units, branches].map((list) => list.map(({ id }) => id))).toEqual([['1', '7'], ['G1'], ['L2']]);
    expect(assumed).toMatch(/Isolated buses.*: 2\./);
  });

  test('a unit at a PQ bus holds no voltage', () => {
    expect(read(' 2 2 0', ' 2 1 0').units[1].voltageSetpointPu).toBeUndefined();
  });
});

describe('branches', () => {
  const { ratingMva: _, ...unrated } = plain.branches[0];

  test.each([
    ['rateA 0', '0 0 0 0 0 1 -360 360', {}],
    ['rateA Inf', 'Inf 0 0 0 0 1 -360 360', {}],
    ['rateC', '100 110 120 0 0 1 -360 360', { ratingMva: 100, emergencyRatingMva: 120 }],
    ['rateB alone', '100 110 0 0 0 1 -360 360', { ratingMva: 100, emergencyRatingMva: 110 }],
    ['rateC below rateA', '100 0 90 0 0 1 -360 360', { ratingMva: 100 }],
    ['a phase shifter', '0 0 0 0.98 -3 1 -360 360', { tap: 0.98, phaseShiftDeg: -3 }],
    ['angle limits', '0 0 0 0 0 1 -30 20', { minAngleDeg: -30, maxAngleDeg: 20 }],
    ['one angle limit', '0 0 0 0 0 1 -Inf 20', { maxAngleDeg: 20 }],
    ['one angle limit of 0', '0 0 0 0 0 1 0 20', { minAngleDeg: 0, maxAngleDeg: 20 }],
    ['two angle limits of 0', '0 0 0 0 0 1 0 0', {}],
  ])('%s', (_, rest, expected) => {
    expect(withBranch(`1 2 0.01 0.1 0.02 ${rest}`).branches[0]).toEqual({ ...unrated, ...expected });
  });

  test('a negative reactance, in parallel with another branch', () => {
    const { branches } = withBranch('1 7 0 -0.05 0 0 0 0 0 0 1 0 0');
    expect(branches.slice(0, 2)).toMatchObject([
      { id: 'L1', to: '7', xPu: -0.05 },
      { id: 'L2', to: '7' },
    ]);
  });

  test('one out of service is left out, and the others keep their row numbers', () => {
    const { branches, assumed } = withBranch('1 2 0 0 0 0 0 0 0 0 0 0 0');
    expect(branches.map(({ id }) => id)).toEqual(['L2', 'L3']);
    expect(assumed).toContain('Branches out of service were left out: L1.');
  });

  test('DC lines', () => {
    const rows = '1 7 0 0 0 0 0 1 1 0 9 0 0 0 0 0 0; 2 7 1 0 0 0 0 1 1 -10 40 -Inf Inf 0 0 1 0.02';
    const { dcLines, warned } = withCode(`mpc.dcline = [${rows}];`);
    expect(dcLines).toEqual([{ id: 'DC2', from: '2', to: '7', minMw: -10, maxMw: 40, lossMw: 1, lossFraction: 0.02 }]);
    expect(warned).toContain('DC line terminals are not modelled: DC2');
  });
});

describe('units and costs', () => {
  test('a unit out of service takes its cost row with it', () => {
    expect(read('100 1 120', '100 0 120').units).toEqual([plain.units[1]]);
  });

  test('infinite limits, and a negative minimum', () => {
    const { units, assumed } = read('50 -50 1.02 100 1 120 10', 'Inf -Inf 1.02 100 1 Inf -25');
    expect(units[0]).toMatchObject({ minMvar: -1000, maxMvar: 1000, minMw: -25, maxMw: 1000 });
    expect(assumed).toContain('Infinite limits were set to ±1000 MW or Mvar: G1.');
  });

  test('a dispatchable load', () => {
    const { units, warned } = read(
      '30 0 40 -40 1.01 100 1 80 0',
      '-30 -6 0 -6 1 100 1 0 -30',
      '3 0 0 40 1000 80 2400',
      '2 -30 -1500 0 0 0 0',
    );
    expect(units[1]).toMatchObject({ minMw: -30, maxMw: 0, cost: { mw: [-30, 0], perHour: [-1500, 0] } });
    expect(warned).toContain('constant power factor');
  });

  test('polynomials of other lengths', () => {
    expect(withCosts('2 0 0 2 14 3 0 0; 2 0 0 4 0 1 2 3').units.map(({ cost }) => cost)).toEqual([
      { quadratic: 0, linear: 14, fixed: 3 },
      { quadratic: 1, linear: 2, fixed: 3 },
    ]);
  });

  test('a curve that is convex but for rounding', () => {
    const { units, assumed } = read('40 1000 80 2400', '40 1200.001 80 2400');
    expect(units[1].cost).toEqual({ mw: [0, 80], perHour: [0, 2400] });
    expect(assumed).toContain('convex hull: G2.');
  });

  test.each([
    ['2 0 0 3 0.2 0 0 0 0 0', { reactiveQuadraticCost: 0.2 }],
    ['1 0 0 3 -50 100 0 0 50 100', { reactiveCost: 2 }],
    ['1 0 0 3 -50 50 0 0 50 100', undefined],
    ['1 0 0 2 0 0 50 100 0 0', undefined],
    ['2 0 0 2 3 0 0 0 0 0', undefined],
  ])('the reactive cost %s', (row, expected) => {
    const { units, warned } = read('80 2400;\n', `80 2400;\n${row};\n2 0 0 1 0 0 0 0 0 0;\n`);
    expect(units[0]).toEqual({ ...plain.units[0], ...expected });
    expect(warned.includes('Reactive costs')).toBe(expected === undefined);
  });

  test('no costs', () => {
    expect(withCosts('').needsCosts).toBe(true);
  });

  test('what is not modelled is named', () => {
    const { warned } = withCode(`mpc.reserves.req = 10; mpc.areas = [1 1];
      mpc.gen = [1 0 0 9 0 1 100 1 90 0 0 90 0 9 0 5 0 0 0 0 0; 2 0 0 9 0 1 100 1 90 0 0 0 0 0 0 0 0 0 20 0 0];`);
    expect(warned).toMatch(/left out: "reserves"\.\nCapability curves.*: G1\.\nRamp rates.*: G2\./);
  });
});

// biome-ignore format: a table
test.each([
  ['7 1 90 30', '7 1 90', 'line 8, column 2: this row has 12 values, but the rows above it have 13'],
  ['7 1 90 30', '7 1 90 3O', 'line 8, column 10: expected a space or a comma after the number'],
  ['7 1 90 30', '7 1 NaN 30', 'line 8, column 6: bus row 3, PD: must be a number'],
  ['7 1 90 30', '2 1 90 30', 'line 8, column 2: bus row 3, BUS_I: duplicate bus 2'],
  [' 2 30 0', ' 3 30 0', 'line 12, column 2: gen row 2, GEN_BUS: unknown bus 3'],
  ['120 10', '120 130', 'line 11, column 31: units[0] ("G1").minMw: minMw (130) is above maxMw (120)'],
  ['0.02 0.2 0.04', '0.00 0 0.04', 'line 16, column 11: branches[1] ("L2").xPu: the reactance is zero'],
  ['40 1000', '40 2000', 'line 21, column 10: units[1] ("G2").cost.perHour[2]: the cost is not convex'],
  ['3 0.01 20 100 0', '4 1 0.01 20 100', 'gencost row 1, NCOST: a polynomial cost of a degree above 2'],
  ['1 0 0 3 0', '1 0 0 4 0', 'calls for 8 values after it, but the row has 6'],
  [' 1 0 0 3 0 0 40 1000 80 2400;', '', 'gencost has 1 rows'],
  ["'2'", "'3'", 'line 3, column 1: unknown format version'],
  ['mpc.baseMVA = 100;', '', 'needs mpc.baseMVA'],
  [END, '80 2400;\n', 'line 19, column 15: this table has no closing "]"'],
  [END, `${END}mpc.A = [1 0];`, 'mpc.A holds user-defined constraints'],
  [END, `${END}mpc.dclinecost = [2 0 0 2 5 0];`, 'costs on DC lines are not supported'],
])('a fault is named: %j as %j', (old, replacement, message) => {
  expect(() => read(old, replacement)).toThrow(message);
});
