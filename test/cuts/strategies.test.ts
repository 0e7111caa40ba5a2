import { describe, expect, test } from 'vitest';
import { bundledCase, solve } from '../../src/api/core.ts';
import { STRATEGY_NAMES, strategyOf } from '../../src/benders/cuts/strategies/index.ts';
import { fiveBusEvening } from '../support/five-bus-evening.ts';
import { hasSharedData, referenceRows } from '../support/shared-data.ts';

const VALID = STRATEGY_NAMES.filter((name) => strategyOf(name).valid);
const RATINGS = ['static', 'ampacity', 'heat-balance'];

/** Each strategy meets both networks and all three ratings. HEATLINE_ALL_ROWS=1 runs every row with every strategy. */
function rowsFor(rows, turn) {
  if (process.env.HEATLINE_ALL_ROWS) return rows;
  return RATINGS.flatMap((rating, at) => {
    const [name, network] = [
      ['five-bus', 'dc'],
      ['five-bus-100c', 'dc'],
      ['five-bus', 'lpac'],
    ][(at + turn) % 3];
    const fitting = rows.filter((row) => row.case === name && row.network === network && row.rating === rating);
    return fitting[turn % fitting.length];
  });
}

test('all but the paper’s are valid', () => {
  expect(VALID).toEqual(['single', 'multi', 'shared', 'pareto', 'in-out', 'deepest', 'rows']);
});

describe.skipIf(!hasSharedData)('the five-bus rows of schedules.csv', () => {
  const rows = referenceRows('schedules.csv').filter((row) => row.case.startsWith('five-bus'));
  const runs = hasSharedData ? VALID.flatMap((cuts, turn) => rowsFor(rows, turn).map((row) => ({ ...row, cuts }))) : [];

  test.each(runs)('$cuts: $case $network $rating, step $thermal_step, margin $ampacity_margin', async (row) => {
    const [gap, tolerance] = row.network === 'dc' ? [1e-3, 5e-5] : [4e-3, 1e-3];
    const { schedule } = await solve(bundledCase(row.case), {
      network: row.network,
      rating: row.rating,
      thermalStepMinutes: Number(row.thermal_step),
      ampacityMarginK: Number(row.ampacity_margin),
      cuts: row.cuts,
      gap,
    });
    expect(schedule.status).toBe('optimal');
    expect(schedule.gap).toBeLessThanOrEqual(gap);
    expect(schedule.cost).toBeGreaterThanOrEqual(Number(row.lower_bound) * (1 - tolerance));
    expect(schedule.lowerBound).toBeLessThanOrEqual(Number(row.best_cost) * (1 + tolerance));
  });
});

describe.each(STRATEGY_NAMES)('%s', (cuts) => {
  test('finds a schedule that the audit passes under ac', async () => {
    const { schedule, audit } = await solve(fiveBusEvening(), { network: 'ac', cuts });
    expect([schedule.lowerBound !== null, audit.secure]).toEqual([strategyOf(cuts).valid, true]);
  });

  test.each(['dc', 'lpac', 'ac'])('ends under %s where no schedule is secure', async (network) => {
    const { schedule, certificate } = await solve(fiveBusEvening(1.6), { network, cuts, gap: 0.05, setAside: [] });
    expect(schedule.status).toBe(VALID.includes(cuts) ? 'insecure' : 'unknown');
    expect(certificate).toBeNull();
  });
});

test.each(VALID)('%s removes no secure schedule', async (cuts) => {
  const options = { network: 'dc', gap: 1e-5 };
  const checkCuts = (await solve(fiveBusEvening(), options)).schedule;
  const { schedule } = await solve(fiveBusEvening(), { ...options, cuts, checkCuts });
  expect(schedule.invalidCuts).toEqual([]);
  expect(schedule.cost / checkCuts.cost).toBeCloseTo(1, 4);
});

describe.each(['dc', 'lpac', 'ac'])('under %s', (network) => {
  const copies = ({ subproblems }) =>
    subproblems.flatMap(({ duals }) => duals.flatMap(({ cuts }) => cuts.map((cut) => ({ ...cut }))));
  const run = async (options) => {
    const { schedule, history } = await solve(fiveBusEvening(), { network, ...options });
    const passes = history.map(({ seconds, masterSeconds, subproblemSeconds, ...counts }) => counts);
    return { passes, schedule: { ...schedule, options: null } };
  };

  test("a user's strategy that returns the default's cuts makes the same passes and the same schedule", async () => {
    expect(await run({ cuts: { name: 'mine', valid: true, cuts: copies } })).toEqual(await run({}));
  });

  test('a strategy gets a first schedule before the relaxation, but not in the plain loop', async () => {
    const firstPhase = async (heuristics) => (await run({ cuts: 'multi', heuristics })).passes[0].phase;
    expect([await firstPhase(true), await firstPhase(false)]).toEqual(['rounding', 'relaxation']);
  });
});

test('the paper’s cuts give a secure schedule and no bound, and do remove the optimum', async () => {
  const source = bundledCase('five-bus');
  const checkCuts = (await solve(source, { network: 'dc' })).schedule;
  const { schedule, history } = await solve(source, { network: 'dc', cuts: 'paper', checkCuts });
  expect([schedule.status, schedule.lowerBound, schedule.gap]).toEqual(['feasible', null, null]);
  expect(history.filter(({ lowerBound }) => lowerBound !== null)).toEqual([]);
  expect(schedule.invalidCuts.length).toBeGreaterThan(0);
});
