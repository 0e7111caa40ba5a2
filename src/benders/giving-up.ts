// An outage that free units survive may still be beyond real ones, with their minimum outputs and times, or beside
// the other outages. On a large case the search for the least unserved load would be slow and prove no cost, so the
// cuts that are known decide which few pairs to give up.

import type { MasterPoint } from '../model/network/state-check.ts';
import { withAllReserves } from '../model/network/state-check.ts';
import type { Unsecurable } from '../model/schedule.ts';
import { describeOutage, heldByMinimums, shedMwIn } from '../security/unsecurable/describe.ts';
import type { MasterCut } from './cuts/master-cut.ts';
import type { Loop } from './loop.ts';
import { branchAndBound } from './master/branch-and-bound.ts';
import { integerMaster } from './master/integer-master.ts';
import type { Master } from './master/master.ts';
import { cutsPricedByUnserved, shadowsOf } from './master/shadows.ts';
import { SETTINGS } from './settings.ts';

/** A state, the periods in which it is given up, and the states that are secured in its place. */
export interface GivenUp {
  readonly state: number;
  readonly periods: readonly number[];
  readonly rivals: readonly number[];
  /** Whether it failed under one commitment, where the others' cuts rule out every one. */
  readonly isStubborn?: boolean;
}

export function joinedPairs(one: GivenUp, other: GivenUp): GivenUp {
  return {
    state: one.state,
    periods: [...one.periods, ...other.periods],
    rivals: [...new Set([...one.rivals, ...other.rivals])],
  };
}

function slackPairs({ grid, formulation, values, cutToleranceMw }: Master): number[][] {
  return grid.states.map(({ index }) =>
    [...formulation.unserved[index].keys()].filter(
      (period) => values[formulation.unserved[index][period]] > 2 * cutToleranceMw,
    ),
  );
}

/** Leaves the master at the whole commitment with the least slack that it finds. */
async function commitWholly(elastic: Loop): Promise<void> {
  const { master, tracker } = elastic;
  const { problem, lazyColumns, basis } = integerMaster(master, []);
  let best: Float64Array | null = null;
  await branchAndBound(tracker, problem, { gap: SETTINGS.givingUp.gap, lazyColumns, basis }, (event) => {
    if (event.work > SETTINGS.givingUp.work) return null;
    const rows = event.kind === 'candidate' ? master.rowsBrokenBy(event.values) : [];
    if (event.kind === 'candidate' && (rows.length === 0 || !best)) best = event.values.slice();
    return { rows };
  });
  if (!best) return;
  master.fixChoices(best);
  await elastic.solveMaster();
}

/** What these pairs lack at a point, with every reserve on offer. Those that turn out to lack nothing are left out. */
export async function measure(
  loop: Loop,
  point: MasterPoint,
  pairs: readonly GivenUp[],
): Promise<[GivenUp, Unsecurable][]> {
  const found = await measureAt(loop, withAllReserves(loop.grid, point), pairs);
  // At the edge of the tolerance two searches may disagree, and the same pairs would hold the solve up again.
  return found.length === 0 && pairs.some(({ isStubborn }) => isStubborn) ? measureAt(loop, point, pairs) : found;
}

async function measureAt(loop: Loop, point: MasterPoint, pairs: readonly GivenUp[]): Promise<[GivenUp, Unsecurable][]> {
  const { grid } = loop;
  const tasks = pairs.map(({ state, periods }) => ({
    state,
    periods: null,
    setAside: grid.states[state].setAside.filter((period) => !periods.includes(period)),
  }));
  const outcomes = tasks.length > 0 ? await loop.run(point, tasks, { witnesses: true }, 'unserved') : [];
  return pairs.flatMap((pair, index): [GivenUp, Unsecurable][] => {
    const outcome = outcomes[index];
    const periods = pair.periods.filter((period) => outcome.violations.some((each) => each.period === period));
    if (periods.length === 0) return [];
    const measured = new Map(periods.map((period) => [period, { outcome, shedMw: shedMwIn(outcome, period) }]));
    const conflictsWith = pair.rivals.map((rival) => grid.states[rival].id ?? '');
    const found = describeOutage(grid, outcome, measured, null);
    const outage = { ...(pair.isStubborn ? found : heldByMinimums(found)), proven: false };
    return [[{ ...pair, periods }, conflictsWith.length > 0 ? { ...outage, conflictsWith } : outage]];
  });
}

/** The pairs whose cuts no commitment meets. `elastic` has those cuts and allows slack. None where the base case fails. */
export async function pairsToGiveUp(elastic: Loop): Promise<GivenUp[]> {
  const { master, grid } = elastic;
  if ((await elastic.solveMaster()) !== 'optimal') return [];
  if (slackPairs(master).flat().length === 0) await commitWholly(elastic);
  const [ofBase, ...ofOutages] = slackPairs(master);
  if (ofBase.length > 0) return [];
  const priced = cutsPricedByUnserved(master.formulation, shadowsOf(master)).filter(({ state }) => state > 0);
  return ofOutages.flatMap((periods, index) => {
    const others = priced.filter((cut) =>
      cut.terms.some(({ period }) => periods.includes(period) && !ofOutages[cut.state - 1].includes(period)),
    );
    const rivals = new Set(
      others.map((cut) => cut.state).filter((state) => grid.states[state].id !== grid.states[index + 1].id),
    );
    return periods.length > 0 ? { state: index + 1, periods, rivals: [...rivals] } : [];
  });
}

/** The cuts that say nothing of these pairs. */
export function cutsWithout({ pool }: Master, pairs: readonly GivenUp[]): MasterCut[] {
  const touches = (cut: MasterCut): boolean =>
    (cut.parts ?? [cut]).some(({ state, terms }) =>
      pairs.some((pair) => pair.state === state && terms.some(({ period }) => pair.periods.includes(period))),
    );
  return pool.cuts.map(({ cut }) => cut).filter((cut) => !cut.explicit && !touches(cut));
}
