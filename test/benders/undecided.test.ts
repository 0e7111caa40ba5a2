import { describe, expect, test } from 'vitest';
import { solveWith } from '../../src/api/solve-with.ts';
import { Simplex } from '../../src/engine/simplex/simplex.ts';
import { createChecker } from '../../src/security/checker.ts';
import { inlineExecutor } from '../../src/security/executors/inline.ts';
import { fiveBusEvening } from '../support/five-bus-evening.ts';

const source = fiveBusEvening();
const [STATE, PERIOD] = [3, 1];

/** Checks as ever, but for one state's outcomes. */
const tampering = (change) => (subject, pause) => {
  const { check, close } = inlineExecutor(subject, pause);
  return {
    close,
    check: async (batch) =>
      (await check(batch)).map((outcome) => (outcome.state === STATE ? change(outcome) : outcome)),
  };
};

describe.each(['dc', 'lpac', 'ac'])('under %s', (network) => {
  test('a state whose method keeps failing ends the solve as unknown, by name, and is not called violated', async () => {
    const undecided = [{ period: PERIOD, why: 'it failed' }];
    const garbled = (witness) => ({ ...witness, angleRad: witness.angleRad?.map(() => 0) });
    const failing = tampering((outcome) => ({
      ...outcome,
      violations: outcome.violations.filter(({ period }) => period !== PERIOD),
      undecided,
      witnesses: outcome.witnesses?.map((witness, period) => (period === PERIOD ? garbled(witness) : witness)) ?? null,
    }));
    const { schedule, certificate } = await solveWith(source, { network, gap: 0.05 }, failing);
    expect([schedule.status, schedule.violations, certificate]).toEqual(['unknown', [], null]);
    expect(schedule.undecided).toEqual([
      { contingency: source.contingencies[STATE - 1].id, periods: [PERIOD], reason: 'it failed' },
    ]);
  });

  test('a time limit leaves the states unchecked, and says so', async () => {
    const { schedule } = await solveWith(source, { network, timeLimitSeconds: 0 }, inlineExecutor);
    expect(schedule.status).toBe('unknown');
    expect(schedule.undecided).toHaveLength(1 + source.contingencies.length);
  });
});

test('a violation that no cut removes is undecided', async () => {
  const stuck = tampering((outcome) => ({
    ...outcome,
    violations: [{ period: PERIOD, slackMw: 1 }],
    cuts: [],
    witnesses: null,
  }));
  const { schedule } = await solveWith(source, { network: 'dc', gap: 0.05 }, stuck);
  expect(schedule).toMatchObject({
    status: 'unknown',
    undecided: [{ periods: [PERIOD], reason: expect.stringContaining('no cut') }],
  });
});

test('an LP that fails leaves its periods undecided', () => {
  const options = { network: 'dc', rating: 'static', thermalStepMinutes: 5, ampacityMarginK: 0, radiation: 'linear' };
  const byUnit = (value) => new Float64Array(source.units.length).fill(value);
  const decisions = {
    on: byUnit(1),
    mw: byUnit(100),
    upMw: byUnit(0),
    downMw: byUnit(0),
    otherMw: null,
    overloadMva: null,
  };
  const { solve } = Simplex.prototype;
  Simplex.prototype.solve = () => 'unknown';
  try {
    const settings = { screening: false, witnesses: true, slack: 'worst-limit' };
    const outcome = createChecker({ source, options }).check(
      [decisions, decisions, decisions],
      { state: STATE, periods: null },
      settings,
    );
    expect(outcome).toMatchObject({ violations: [], cuts: [], witnesses: null });
    expect(outcome.undecided.map(({ period }) => period)).toEqual([0, 1, 2]);
  } finally {
    Simplex.prototype.solve = solve;
  }
});
