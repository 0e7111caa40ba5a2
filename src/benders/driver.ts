// The phases of every solve: a first schedule, the relaxation for a bound, rounding for a good schedule, and branching.

import type { LpStatus } from '../engine/simplex/types.ts';
import type { Goal } from '../model/commitment/formulation.ts';
import type { Grid } from '../model/grid.ts';
import { withSetAside } from '../model/grid.ts';
import type { MasterPoint } from '../model/network/state-check.ts';
import type { Commitment, Unsecurable } from '../model/schedule.ts';
import { COST_TANGENT_GAP_SHARE } from '../model/tolerances.ts';
import { mergedOutages } from '../security/unsecurable/describe.ts';
import { proveByCones } from './bound/cone-bound.ts';
import { Stopped } from './clock.ts';
import type { MasterCut } from './cuts/master-cut.ts';
import { DEFAULT_STRATEGY } from './cuts/strategies/index.ts';
import type { CutStrategy } from './cuts/strategy.ts';
import type { GivenUp } from './giving-up.ts';
import { cutsWithout, joinedPairs, measure, pairsToGiveUp } from './giving-up.ts';
import { heuristicsOf } from './heuristics/heuristics.ts';
import { tryCommitment } from './heuristics/simplex-dive.ts';
import { Loop, type Setting } from './loop.ts';
import { Master } from './master/master.ts';
import { ConvexPasses } from './passes/convex-passes.ts';
import { RepairPasses } from './passes/repair-passes.ts';
import { HeldUp } from './passes/stubborn-pairs.ts';
import { FirstOrderRelaxation } from './relaxations/first-order-relaxation.ts';
import type { Relaxation } from './relaxations/relaxation.ts';
import { simplexRelaxation } from './relaxations/simplex-relaxation.ts';
import { type SearchEnd, searchByWholeMips, searchTree } from './search.ts';
import { SETTINGS } from './settings.ts';
import { proveBound } from './valid-bound.ts';

/** Why a solve ended. */
export type Ending = SearchEnd | Stopped['reason'];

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

/** From no basis, which is nearer to the relaxation's than a whole commitment's is. Its cuts serve either method. */
async function simplexIsQuick(loop: Loop): Promise<boolean> {
  const { master, plan } = loop;
  if (plan.simplexTrialWork === 0 || loop.isWithinGap) return false;
  loop.phase = 'relaxation';
  master.forgetBasis();
  if ((await master.withinWork(plan.simplexTrialWork, () => simplexRelaxation(loop).settle())) === 'optimal')
    return true;
  master.roundsCuts = false;
  return false;
}

async function closeGap(loop: Loop, start: Commitment | undefined): Promise<SearchEnd> {
  if (await simplexIsQuick(loop)) loop.mayUseFirstOrder = false;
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

async function withinEffort<Result>(step: () => Promise<Result>): Promise<Result | 'effort'> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof Stopped && error.reason === 'effort') return 'effort';
    throw error;
  }
}

export function loopFor(grid: Grid, goal: Goal, strategy: CutStrategy, setting: Setting): Loop {
  const master = new Master(grid, goal, setting.tracker.clock, COST_TANGENT_GAP_SHARE * setting.gap, strategy);
  return new Loop(master, setting, (loop) => new (loop.plan.passes === 'convex' ? ConvexPasses : RepairPasses)(loop));
}

/** Where the cuts were local, a bound has yet to be proven. */
async function prove(loop: Loop, ending: Ending): Promise<Ending> {
  if (loop.grid.network.exact) {
    await proveByCones(loop);
    return ending;
  }
  if (!(loop.cutter.hasLocalCuts && loop.hasValidCuts && loop.incumbent && loop.master.goal === 'cost')) return ending;
  await proveBound(loop);
  return loop.isWithinGap && ending !== 'stalled' ? ending : 'stalled';
}

/** One solve. It starts a new loop whenever it sets more aside, or turns to unserved load. */
class Driver {
  loop: Loop;
  private surveyed: readonly Unsecurable[];
  private givenUp: [GivenUp, Unsecurable][] = [];
  private heldUp: HeldUp | null = null;

  constructor(
    private readonly whole: Grid,
    private readonly strategy: CutStrategy,
    private readonly setting: Setting,
    private readonly survey: Survey,
  ) {
    this.surveyed = typeof survey === 'function' ? [] : survey;
    this.loop = this.newLoop('cost');
  }

  ended(ending: Ending): Optimised {
    const unsecurable = this.setAside();
    const own = typeof this.survey === 'function' ? unsecurable : unsecurable.slice(this.survey.length);
    return { loop: this.loop, ending, unsecurable, hasChosen: own.some(({ conflictsWith }) => conflictsWith) };
  }

  async run(start: Commitment | undefined): Promise<Ending> {
    let ending = await this.search(() => this.openAndSurvey(), start);
    for (let round = 0; this.foundNone(ending) && round < SETTINGS.givingUp.mostRounds; round++) {
      const { loop, heldUp } = this;
      if (!(loop.plan.givesUp && (await this.giveUp()))) break;
      ending = await this.search(() => this.open(heldUp?.point), start);
    }
    if (this.foundNone(ending)) {
      this.givenUp = [];
      this.loop = this.newLoop('unserved');
      ending = await this.search(() => this.open(), start);
    }
    const { loop } = this;
    loop.workLimit = Math.max(loop.work, loop.workLimit) + SETTINGS.repairing.polishingShare * loop.workLimit;
    await withinEffort(() => polish(loop));
    await this.fitRemedies();
    ending = await prove(loop, ending);
    return ending === 'stalled' && loop.incumbent && this.setting.effort === 'limited' ? 'effort' : ending;
  }

  private async search(open: () => Promise<void>, start: Commitment | undefined): Promise<Ending> {
    this.heldUp = null;
    try {
      return await withinEffort(() => open().then(() => closeGap(this.loop, start)));
    } catch (error) {
      if (!(error instanceof HeldUp)) throw error;
      this.heldUp = error;
      return 'stalled';
    }
  }

  private setAside(): Unsecurable[] {
    return [...this.surveyed, ...this.givenUp.map(([, outage]) => outage)];
  }

  private newLoop(goal: Goal, cuts: readonly MasterCut[] = []): Loop {
    const loop = loopFor(
      withSetAside(this.whole, this.setAside()),
      goal,
      goal === 'cost' ? this.strategy : DEFAULT_STRATEGY,
      this.setting,
    );
    loop.master.pool.add(cuts);
    return loop;
  }

  /** A commitment that was held up has had its cuts, and another would need its own. */
  private async open(heldUp?: MasterPoint): Promise<void> {
    const { loop } = this;
    const { units } = loop.master.formulation;
    const on = new Set(units.flatMap((unit, index) => unit.on.filter((_, period) => heldUp?.[period].on[index])));
    loop.phase = heldUp ? 'rounding' : loop.phase;
    if (!(heldUp && (await tryCommitment(loop, (column) => on.has(column), 'at-once'))))
      await heuristicsOf(loop, 'opening')({});
  }

  private async openAndSurvey(): Promise<void> {
    const { survey } = this;
    const surveysFirst = typeof survey === 'function' && this.loop.plan.surveysFirst;
    if (!surveysFirst) await this.open();
    // One secure schedule shows that every outage can be survived.
    if (typeof survey !== 'function' || this.loop.incumbent) return;
    this.surveyed = await this.setting.tracker.timed('subproblemSeconds', survey);
    if (this.surveyed.length > 0) this.loop = this.newLoop('cost');
    if (this.surveyed.length > 0 || surveysFirst) await this.open();
  }

  /** Local cuts may have removed every schedule, so there a search that gave up says as much as one that ended. */
  private foundNone(ending: Ending): boolean {
    const { incumbent, hasValidCuts, grid } = this.loop;
    return !incumbent && hasValidCuts && (ending === 'exhausted' || (ending === 'stalled' && !grid.network.convex));
  }

  /** False where no outage's cuts are at fault. A pair that only a local cut accused loses that cut, and is kept. */
  private async giveUp(): Promise<boolean> {
    const { master, cutter, watchlist } = this.loop;
    const elastic = this.newLoop('unserved', cutsWithout(master, []));
    const accused = this.heldUp?.pairs ?? (await pairsToGiveUp(elastic));
    if (accused.length === 0) return false;
    for (const [pair, outage] of await measure(elastic, this.heldUp?.point ?? elastic.master.point, accused)) {
      const earlier = this.givenUp.find(([{ state }]) => state === pair.state);
      if (earlier) Object.assign(earlier, [joinedPairs(earlier[0], pair), mergedOutages(earlier[1], outage)]);
      else this.givenUp.push([pair, outage]);
    }
    this.loop = this.newLoop('cost', cutsWithout(master, accused));
    this.loop.cutter.hasLocalCuts = cutter.hasLocalCuts;
    this.loop.watchlist.inherit(watchlist);
    return true;
  }

  /** A remedy for what was given up is to hold with the schedule's own commitment. */
  private async fitRemedies(): Promise<void> {
    const { loop, givenUp } = this;
    const fitted = loop.incumbent
      ? await measure(
          loop,
          loop.incumbent.point,
          givenUp.map(([pair]) => pair),
        )
      : [];
    for (const [{ state }, { remedy, additions }] of fitted)
      for (const [pair, outage] of givenUp) if (pair.state === state) Object.assign(outage, { remedy, additions });
  }
}

/** The cheapest secure schedule, or where there is none, the same search with unserved load allowed at a high price. */
export async function optimise(
  whole: Grid,
  strategy: CutStrategy,
  setting: Setting,
  survey: Survey,
  start?: Commitment,
): Promise<Optimised> {
  const driver = new Driver(whole, strategy, setting, survey);
  try {
    return driver.ended(await driver.run(start));
  } catch (error) {
    if (error instanceof Stopped) return driver.ended(error.reason);
    throw error;
  }
}
