import type { Effort } from './api.ts';
import type { Master } from './master/master.ts';
import type { Buying } from './passes/passes.ts';
import { SETTINGS } from './settings.ts';

export type HeuristicName = 'round-up' | 'start' | 'dive' | 'drop-runs' | 'windows';
export type Stage = 'opening' | 'beforeRelaxation' | 'rounding' | 'beforeTree' | 'inTree';

/** What the caller asked for. */
export interface PlanRequest {
  readonly gap: number;
  readonly effort?: Effort;
  readonly screening: boolean;
  readonly heuristics: boolean;
}

export interface Plan {
  /** `convex` passes cut until the states hold. `repairing` ones also move the dispatch onto the exact equations. */
  readonly passes: 'convex' | 'repairing';
  /** Whether unsecurable outages are looked for before any schedule, as in a list that nobody has weeded. */
  readonly surveysFirst: boolean;
  /** Whether, with no schedule, it gives up a few more outages before it looks for the least unserved load. */
  readonly givesUp: boolean;
  /** With none, each pass solves a whole MIP. */
  readonly relaxation: 'simplex' | 'first-order' | null;
  /** The work within which the simplex method may show that it needs no first-order method. */
  readonly simplexTrialWork: number;
  readonly settling: { readonly gapShare: number; readonly passes: number; readonly mostPasses: number };
  readonly sweepsAreCheap: boolean;
  /** Whether the relaxation gains the roundings of its cuts. */
  readonly roundsCuts: boolean;
  readonly buying: Buying;
  /** By stage: the heuristics that run, each with the work that one call may take of the master's LP. */
  readonly heuristics: Readonly<Record<Stage, Partial<Record<HeuristicName, number>>>>;
  readonly windowPeriods: number;
  /** Windows end at this gap, or after this many rounds. */
  readonly windowLimits: { readonly gap: number; readonly rounds: number };
  readonly tree: {
    /** For the relaxation that it starts from. */
    readonly rootWork: number;
    readonly workWithSchedule: number;
    readonly workWithoutSchedule: number;
    readonly passesWithoutSchedule: number;
  };
  /** Whether the last dispatch is solved again until its prices are exact. */
  readonly exactPrices: boolean;
}

function isCrowded({ grid, formulation, pool, cutsAdded }: Master): boolean {
  const { pooledPerUsed, crowdedCutsPerPeriod, mediumEntries } = SETTINGS.plan;
  const crowded = Math.max(pool.cuts.length / pooledPerUsed, cutsAdded) > crowdedCutsPerPeriod * grid.periods;
  return crowded && formulation.problem.entryValue.length > mediumEntries && !grid.network.reactive;
}

function firstWindowPeriods({ grid, freeChoiceCount }: Master): number {
  const { leastChoices, firstHours } = SETTINGS.windows;
  return freeChoiceCount < leastChoices
    ? grid.periods
    : Math.min(3 * firstHours, Math.ceil(firstHours / grid.periodHours));
}

/** How to solve this master, as far as its cuts have shown what it is like. */
export function planFor(master: Master, request: PlanRequest, mayUseFirstOrder: boolean): Plan {
  const { grid, strategy, formulation, goal } = master;
  const { convex, reactive } = grid.network;
  const { plan, settling, tree } = SETTINGS;
  const entries = formulation.problem.entryValue.length;
  const wholeMips = convex && strategy.loop === 'mip-per-pass';
  // Roundings of cuts are only as valid as the cuts, and know nothing of the pieces of the heat balance.
  const aided = request.heuristics && strategy.valid && !formulation.piecewiseHeat;
  const crowded = isCrowded(master);
  const limited = request.effort === 'limited' ? SETTINGS.limited : null;
  const isLarge = entries > (limited ?? plan).largeEntries;
  // With no commitment to choose, the periods hardly touch.
  const isHard = aided && convex && !wholeMips && master.freeChoiceCount > 0 && (crowded || isLarge);
  const firstOrder = mayUseFirstOrder && isHard;
  const skipsTree = limited !== null && entries > plan.mediumEntries;
  const work = Math.max(plan.heuristicWork, plan.heuristicWorkPerEntry * entries);
  const guidingWork = Math.min(tree.mostGuidingWork, tree.guidingWorkTimesGap / request.gap) - master.lp.work;
  const limitedWork = skipsTree ? 0 : (limited?.treeWork ?? Infinity);
  const hasChoices = formulation.choices.length > 0;
  const windowPeriods = firstWindowPeriods(master);
  const flows = grid.states.length * grid.periods * grid.branches.count;
  const givesUp =
    goal === 'cost' &&
    grid.states.length > 1 &&
    flows > SETTINGS.givingUp.leastFlows &&
    grid.source.unservedLoadCost === undefined;
  const localPasses = givesUp ? SETTINGS.givingUp.passesWithoutSchedule : tree.passesWithoutSchedule.guiding;
  return {
    passes: convex ? 'convex' : 'repairing',
    surveysFirst: grid.source.contingencies?.[0]?.islands === 'trip',
    givesUp,
    relaxation: wholeMips ? null : firstOrder ? 'first-order' : 'simplex',
    simplexTrialWork: limited && firstOrder && !isLarge ? plan.trialWorkFactor * master.lp.work : 0,
    settling: convex ? settling.bounding : settling.guiding,
    sweepsAreCheap: grid.states.length === 1 || (!reactive && request.screening && flows < plan.cheapSweepFlows),
    roundsCuts: aided && convex && goal === 'cost',
    buying: aided || !convex ? 'when-cheap' : 'never',
    heuristics: {
      opening: aided && !firstOrder && (convex || hasChoices) ? { 'round-up': work } : {},
      beforeRelaxation: firstOrder ? { start: work } : {},
      rounding: firstOrder ? { dive: work } : { start: work, dive: work },
      // The tree's exact relaxation may be out of reach, so here they come first.
      beforeTree: isHard || skipsTree ? { 'drop-runs': SETTINGS.dropRuns.largeMasterWork, windows: work } : {},
      inTree: windowPeriods <= (2 / 3) * grid.periods ? { 'drop-runs': work, windows: work } : {},
    },
    windowPeriods,
    windowLimits: { gap: limited?.windowGap ?? 0, rounds: limited?.windowRounds ?? Infinity },
    tree: {
      rootWork: firstOrder && crowded ? tree.firstMilestone : tree.mostWork,
      workWithSchedule: Math.min(limitedWork, convex ? tree.mostWork : hasChoices ? guidingWork : 0),
      workWithoutSchedule: givesUp && !convex ? SETTINGS.givingUp.work : work,
      passesWithoutSchedule: convex ? tree.passesWithoutSchedule.bounding : localPasses,
    },
    exactPrices: !reactive && !isHard,
  };
}
