// The phases of every solve: a first schedule, the relaxation for a bound, rounding for a good schedule, and branching.

import type { LpStatus } from '../engine/simplex/types.ts';
import type { Goal } from '../model/commitment/formulation.ts';
import type { Grid } from '../model/grid.ts';
import { withSetAside } from '../model/grid.ts';
import type { Commitment, Unsecurable } from '../model/schedule.ts';
import { COST_TANGENT_GAP_SHARE } from '../model/tolerances.ts';
import { proveByCones } from './bound/cone-bound.ts';
import { Stopped } from './clock.ts';
import { DEFAULT_STRATEGY } from './cuts/strategies/index.ts';
import type { CutStrategy } from './cuts/strategy.ts';
import { heuristicsOf } from './heuristics/heuristics.ts';
import { Loop, type Setting } from './loop.ts';
import { Master } from './master/master.ts';
import { ConvexPasses } from './passes/convex-passes.ts';
import { RepairPasses } from './passes/repair-passes.ts';
import { FirstOrderRelaxation } from './relaxations/first-order-relaxation.ts';
import type { Relaxation } from './relaxations/relaxation.ts';
import { simplexRelaxation } from './relaxations/simplex-relaxation.ts';
import { type SearchEnd, searchByWholeMips, searchTree } from './search.ts';
import { SETTINGS } from './settings.ts';
import { proveBound } from './valid-bound.ts';

/** Why a solve ended. */
export type Ending = SearchEnd | Stopped['reason'] | 'effort';

export interface Optimised {
  readonly loop: Loop;
  readonly ending: Ending;
  readonly unsecurable: readonly Unsecurable[];
  /** Whether the solve chose by itself which outages of a conflict to give up. */
  readonly hasChosen: boolean;
}

/** The outages to set aside, or the search for them. */
export type Survey = readonly Unsecurable[] | (() => Promise<Unsecurable[]>);

/** The cuts that a dive finds raise the bound and lead the next one elsewhere, so the two take turns while that pays. */
async function relaxAndRound(loop: Loop, relaxation: Relaxation, start: Commitment | undefined): Promise<LpStatus> {
  let status: LpStatus = 'optimal';
  for (let before = Infinity; !loop.isWithinGap; ) {
    loop.phase = 'relaxation';
    status = await relaxation.settle();
    if (status !== 'optimal') break;
    loop.phase = 'rounding';
    await heuristicsOf(loop, 'rounding')({ start, relaxation });
    const left = loop.bestCost - loop.lowerBound;
    if (!relaxation.repeats || !(left < (1 - SETTINGS.payingShare) * before)) break;
    before = left;
  }
  relaxation.handOver();
  return status;
}

async function closeGap(loop: Loop, start: Commitment | undefined): Promise<SearchEnd> {
  const method = loop.plan.relaxation;
  loop.mayUseFirstOrder = method === 'first-order';
  await heuristicsOf(loop, 'beforeRelaxation')({ start });
  const relaxation = method === 'first-order' ? new FirstOrderRelaxation(loop) : simplexRelaxation(loop);
  const status = method && (await relaxAndRound(loop, relaxation, start));
  if (loop.isWithinGap) return 'gap';
  if (method === 'first-order' && !loop.incumbent) {
    // Only the simplex method can prove that there is no schedule.
    loop.mayUseFirstOrder = false;
    return closeGap(loop, undefined);
  }
  if (method === 'simplex' && status !== 'optimal') return status === 'infeasible' ? 'exhausted' : 'stalled';
  loop.phase = 'search';
  await heuristicsOf(loop, 'beforeTree')({ relaxed: relaxation.values });
  if (loop.isWithinGap) return 'gap';
  return method ? searchTree(loop) : searchByWholeMips(loop);
}

/** Solves the incumbent's dispatch again, where bought reserves have left it dear or its prices can be made exact. */
async function polish(loop: Loop): Promise<void> {
  const { master, incumbent } = loop;
  if (!incumbent || master.goal !== 'cost') return;
  // Close tangents slow every pass, so most cuts are found before them.
  if (incumbent.buying === 'at-once') await loop.secure(incumbent.values, 'when-cheap', Infinity);
  const isCurved = loop.grid.source.units.some(({ cost }) => 'quadratic' in cost && cost.quadratic > 0);
  if (!loop.plan.exactPrices || (incumbent.buying === 'never' && !isCurved)) return;
  master.costPrecision = SETTINGS.securing.pricePrecision;
  await loop.secure(incumbent.values, 'never', Infinity);
}

export function loopFor(grid: Grid, goal: Goal, strategy: CutStrategy, setting: Setting): Loop {
  const master = new Master(grid, goal, setting.tracker.clock, COST_TANGENT_GAP_SHARE * setting.gap, strategy);
  return new Loop(master, setting, (loop) => new (loop.plan.passes === 'convex' ? ConvexPasses : RepairPasses)(loop));
}

/** The cheapest secure schedule, or where there is none, the same search with unserved load allowed at a high price. */
export async function optimise(
  whole: Grid,
  strategy: CutStrategy,
  setting: Setting,
  survey: Survey,
  start?: Commitment,
): Promise<Optimised> {
  let unsecurable = typeof survey === 'function' ? [] : survey;
  let loop = loopFor(withSetAside(whole, unsecurable), 'cost', strategy, setting);
  const ended = (ending: Ending): Optimised => {
    const hasChosen = typeof survey === 'function' && unsecurable.some(({ conflictsWith }) => conflictsWith);
    return { loop, ending, unsecurable, hasChosen };
  };
  const open = (): Promise<void> => heuristicsOf(loop, 'opening')({});
  try {
    const surveysFirst = typeof survey === 'function' && loop.plan.surveysFirst;
    if (!surveysFirst) await open();
    // One secure schedule shows that every outage can be survived.
    if (typeof survey === 'function' && !loop.incumbent) {
      unsecurable = await setting.tracker.timed('subproblemSeconds', survey);
      if (unsecurable.length > 0) loop = loopFor(withSetAside(whole, unsecurable), 'cost', strategy, setting);
      if (unsecurable.length > 0 || surveysFirst) await open();
    }
    let ending = await closeGap(loop, start);
    // Local cuts may have removed every schedule, so there a search that gave up says as much as one that ended.
    const foundNone = !loop.incumbent && (ending === 'exhausted' || (ending === 'stalled' && !whole.network.convex));
    if (foundNone && loop.hasValidCuts) {
      loop = loopFor(loop.grid, 'unserved', DEFAULT_STRATEGY, setting);
      await open();
      ending = await closeGap(loop, start);
    }
    await polish(loop);
    if (whole.network.exact) {
      await proveByCones(loop);
      return ended(ending);
    }
    if (!(loop.cutter.hasLocalCuts && loop.hasValidCuts && loop.incumbent && loop.master.goal === 'cost'))
      return ended(ending);
    await proveBound(loop);
    ending = loop.isWithinGap ? ending : 'stalled';
    return ended(ending === 'stalled' && loop.incumbent && setting.effort === 'limited' ? 'effort' : ending);
  } catch (error) {
    if (error instanceof Stopped) return ended(error.reason);
    throw error;
  }
}
