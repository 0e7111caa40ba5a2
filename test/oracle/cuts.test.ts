// The secure schedules are the oracle's optima, which lie on the limits. The cuts are the solver's, at schedules
// near those that are not secure.
import fc from 'fast-check';
import { describe } from 'vitest';
import { buildGrid } from '../../src/model/grid.ts';
import { cutValue } from '../../src/model/network/cut-value.ts';
import type { DualCut, MasterPoint } from '../../src/model/network/state-check.ts';
import type { Decisions } from '../../src/model/schedule.ts';
import { createChecker } from '../../src/security/checker.ts';
import { itHolds } from '../model/error-bounds/support.ts';
import { solveExtensive } from './extensive.ts';
import { Dice, randomCase } from './random-case.ts';

/** The oracle meets its own tangents to within about this. */
const ORACLE_SLACK_MW = 0.005;

function masterPoint({ units }: Decisions, periods: number): MasterPoint {
  return Array.from({ length: periods }, (_, period) => {
    const of = (key: 'on' | 'mw' | 'reserveUpMw' | 'reserveDownMw') =>
      Float64Array.from(units, (unit) => Math.max(0, unit[key][period]));
    return {
      on: of('on'),
      mw: of('mw'),
      upMw: of('reserveUpMw'),
      downMw: of('reserveDownMw'),
      otherMw: null,
      overloadMva: null,
    };
  });
}

/** Less reserve, and output moved from one unit to another, which may have been off. */
function disturbed(secure: MasterPoint, dice: Dice): MasterPoint {
  const size = dice.pick([0.02, 0.2, 0.8]);
  return secure.map((point) => {
    const [mw, on] = [point.mw.slice(), point.on.slice()];
    const [from, to] = [dice.pick([...mw.keys()]), dice.pick([...mw.keys()])];
    const movedMw = size * dice.next() * mw[from];
    mw[from] -= movedMw;
    mw[to] += movedMw;
    on[to] = Math.max(on[to], size);
    const shrunk = (values: Float64Array) => values.map((value) => value * (1 - size * dice.next()));
    return { ...point, on, mw, upMw: shrunk(point.upMw), downMw: shrunk(point.downMw) };
  });
}

function securedCase(seed: number) {
  const { grid: given, options } = randomCase(seed);
  const { renewables, storage, flexibleLoads, dcLines, unservedLoadCost, ...source } = given;
  for (const branch of source.branches) delete branch.overloadCost;
  const optimum = solveExtensive(source, options);
  if (!optimum) throw new Error(`seed ${seed} has no secure schedule`);
  return { source, options, grid: buildGrid(source, options), secure: masterPoint(optimum.decisions, source.periods) };
}

const secured = new Map<number, ReturnType<typeof securedCase>>();

function cutsAt([seed, diceSeed, slack]: [number, number, 'worst-limit' | 'unserved']) {
  const subject = secured.get(seed) ?? securedCase(seed);
  secured.set(seed, subject);
  const { grid, secure, source, options } = subject;
  const checker = createChecker({ source, options });
  const point = disturbed(secure, new Dice(diceSeed));
  const settings = { screening: true, witnesses: false, slack };
  const own = grid.states.flatMap(({ index }) => checker.check(point, { state: index, periods: null }, settings).cuts);
  const inPeriod = (cut: DualCut, period: number): DualCut => ({ ...cut, prices: [{ ...cut.prices[0], period }] });
  const cuts = own
    .filter(({ bounds }) => bounds === 'slack')
    .flatMap((cut) => (cut.shareable ? secure.map((_, period) => inPeriod(cut, period)) : [cut]));
  return { grid, secure, point, cuts };
}

describe.each([
  ['dc', [7, 9, 37, 49, 64, 84]],
  ['lpac', [2, 8, 11, 23, 41, 62]],
])('under %s', (_, seeds) => {
  const inputs = fc.tuple(
    fc.constantFrom(...seeds),
    fc.nat(),
    fc.constantFrom('worst-limit' as const, 'unserved' as const),
  );
  const atSecure = (raisedShare: number) => (input: Parameters<typeof cutsAt>[0]) => {
    const { grid, secure, point, cuts } = cutsAt(input);
    const raisedMw = (cut: DualCut) => raisedShare * Math.max(0, cutValue(grid, cut, point));
    return cuts.map((cut) => ({ error: cutValue(grid, cut, secure) + raisedMw(cut), bound: 0 }));
  };
  itHolds('no cut removes a secure schedule', { inputs, runs: 60, slack: ORACLE_SLACK_MW }, atSecure(0), {
    'when each cut is made 1% deeper': atSecure(0.01),
  });
});
