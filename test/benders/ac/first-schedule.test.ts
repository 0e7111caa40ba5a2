import { expect, test } from 'vitest';
import { solveWith } from '../../../src/api/solve-with.ts';
import { HeldUp, StubbornPairs } from '../../../src/benders/passes/stubborn-pairs.ts';
import { SETTINGS } from '../../../src/benders/settings.ts';
import { createChecker } from '../../../src/security/checker.ts';
import { inlineExecutor } from '../../../src/security/executors/inline.ts';
import { AC_OPTIONS, bus, fiveBus, gridOf, line, smallCase, unit } from '../../model/network/ac/cases.ts';

// With no Mvar at B, one line carries at most 0.995·sin(acos 0.995)/0.2 = 49.7 MW, so 30.3 MW must move to B. Each MW
// that moves spares only a tenth of a Mvar.
const reserves = { reserveUpCost: 1, reserveDownCost: 1 };
const sagging = () =>
  smallCase(
    [bus('A', { maxVoltagePu: 1 }), bus('B', { loadMw: 80, minVoltagePu: 0.995 })],
    ['one', 'two'].map((id) => line('A', 'B', { id, xPu: 0.2 })),
    [
      unit('far', 'A', reserves),
      unit('near', 'B', { ...reserves, minMvar: 0, maxMvar: 0, cost: { quadratic: 0, linear: 50, fixed: 0 } }),
    ],
    { contingencies: [{ id: 'one', branches: ['one'] }] },
  );

test('a voltage that takes much redispatch is repaired when reserve is being bought', () => {
  const none = new Float64Array(2);
  const point = [
    { on: none.map(() => 1), mw: Float64Array.of(80, 0), upMw: none, downMw: none, otherMw: null, overloadMva: null },
  ];
  const check = (buying) =>
    createChecker({ source: sagging(), options: AC_OPTIONS }).check(
      point,
      { state: 1, periods: null },
      { screening: true, witnesses: true, slack: 'worst-limit', buying },
    );
  expect(check(false).violations).toMatchObject([{ repairCost: undefined }]);
  const { violations, witnesses } = check(true);
  expect(witnesses[0].unservedMvar).toBeNull();
  expect(witnesses[0].unitMw[1]).toBeGreaterThan(29.8);
  expect(violations[0].repairCost).toBeCloseTo(2 * witnesses[0].unitMw[1], 1);
});

test('the reserve that such a schedule ends with is the least', async () => {
  const { schedule } = await solveWith(sagging(), { gap: 1e-3 }, inlineExecutor);
  expect(Math.abs(schedule.cost - (800 + 2 * 30.3))).toBeLessThan(1.5);
});

test('a pair holds the search up once it has been beyond repair in four checks in a row', () => {
  const [grid, stubborn] = [gridOf(sagging()), new StubbornPairs()];
  const note = (periods, ...violations) => stubborn.note(grid, [{ state: 1, periods }], [{ state: 1, violations }]);
  const [beyond, repaired] = [{ period: 0 }, { period: 0, repairCost: 5 }];
  for (const violation of [beyond, beyond, beyond, repaired, beyond, beyond, beyond]) note([0], violation);
  note([1]);
  expect(() => stubborn.throwIfAny([])).not.toThrow();
  note(null, beyond);
  expect(() => stubborn.throwIfAny([])).toThrow(
    new HeldUp([], [{ state: 1, periods: [0], rivals: [], isStubborn: true }]),
  );
});

test('a search that has spent its work keeps its schedule, proves a bound, and says so', async () => {
  const { workTimesGap } = SETTINGS.repairing;
  SETTINGS.repairing.workTimesGap = 1;
  try {
    const { schedule, audit, ending } = await solveWith(fiveBus(), { gap: 1e-4 }, inlineExecutor);
    expect([ending, schedule.status, audit.violations]).toEqual(['effort', 'feasible', []]);
    expect(schedule.statement).toContain('The limit on effort was reached');
    expect(schedule.lowerBound).toBeGreaterThan(9000);
  } finally {
    SETTINGS.repairing.workTimesGap = workTimesGap;
  }
});
