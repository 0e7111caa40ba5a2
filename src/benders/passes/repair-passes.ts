import type { LpStatus } from '../../engine/simplex/types.ts';
import type { Grid } from '../../model/grid.ts';
import { sumOf } from '../../model/lists.ts';
import type { StateOutcome, StateTask } from '../../model/network/state-check.ts';
import { Stopped } from '../clock.ts';
import type { CheckOptions, Loop } from '../loop.ts';
import { SETTINGS } from '../settings.ts';
import { type Balanced, BaseDispatch } from './base-dispatch.ts';
import type { Buying, PassEnd, Passes } from './passes.ts';
import { dropStaleCuts } from './stale-cuts.ts';
import { StubbornPairs } from './stubborn-pairs.ts';

const { repairing } = SETTINGS;

/** What one pass found. */
interface Finding {
  readonly balanced: Balanced;
  /** By state, where all were checked. */
  readonly outcomes: StateOutcome[] | null;
  /** Whether it can be made secure within the allowance. */
  readonly close: boolean;
  /** Whether the master's solution breaks any new cut. */
  readonly learned: boolean;
}

/** What the reserve that these states lack costs, at the least. Infinite where reserve cannot secure one of them. */
function repairCost(outcomes: readonly StateOutcome[]): number {
  const dearest = new Map<number, number>();
  for (const { violations, undecided } of outcomes) {
    if (undecided.length > 0) return Infinity;
    for (const { period, repairCost: cost = Infinity } of violations)
      dearest.set(period, Math.max(cost, dearest.get(period) ?? 0));
  }
  return sumOf([...dearest.values()]);
}

/** From counts that are the same on any number of workers. The base case takes a search in every period. */
function workOf({ periods, branches }: Grid, tasks: readonly StateTask[], outcomes: readonly StateOutcome[]): number {
  const asked = new Map(tasks.map((task) => [task.state, task.periods?.length ?? periods]));
  const flows = sumOf(outcomes.map(({ state }) => asked.get(state) ?? 0));
  const searches = periods + sumOf(outcomes.map(({ violations, undecided }) => violations.length + undecided.length));
  return branches.count * (repairing.flowWork * flows + repairing.searchWork * searches);
}

/**
 * Under the exact equations the master only closes in on a curved set from outside. So each pass repairs its solution:
 * it moves the MW until they balance true losses, and buys the reserve that contingencies lack. The cuts, which are
 * local, teach the master what that costs.
 */
export class RepairPasses implements Passes {
  private readonly dispatch: BaseDispatch;
  /** Under the commitment in hand. */
  private stubborn = new StubbornPairs();
  private purges = 0;
  private hasSwept = false;

  constructor(private readonly loop: Loop) {
    this.dispatch = new BaseDispatch(loop.master);
  }

  async checkWatched(): Promise<boolean> {
    return (await this.examine('watched', 0)).learned;
  }

  async pass(): Promise<PassEnd> {
    const { outcomes, close, learned } = await this.examine('all-if-close', repairing.closeGapShare * this.loop.gap);
    this.hasSwept ||= outcomes !== null;
    if (outcomes && (close || !learned)) return 'clean';
    return this.hasSwept ? 'swept' : 'watched';
  }

  async secure(cutoff: number, buying: Buying): Promise<LpStatus> {
    const { loop } = this;
    const { master } = loop;
    const measuring = master.goal === 'unserved';
    let found = false;
    this.stubborn = new StubbornPairs();
    for (let passes = 1; passes <= repairing.mostPasses; passes++) {
      const status = await loop.solveMaster(found ? Infinity : cutoff, true);
      if (status !== 'optimal') return found ? 'optimal' : status;
      const isPatient = passes <= repairing.patientPasses && buying !== 'at-once';
      const share = isPatient ? (repairing.closeGapShare * loop.gap) / 2 : Infinity;
      const { balanced, outcomes, learned } = await this.examine(measuring ? 'all' : 'all-if-close', share, true);
      if (outcomes && (measuring || Number.isFinite(repairCost(outcomes)))) {
        found = true;
        // Among equals the later one has the better prices, from a master with more cuts.
        const cost = loop.submit(balanced.values, outcomes, buying, master.costTolerance(loop.grid.periods));
        if (cost - master.objective <= share * Math.abs(cost)) break;
      }
      if (!loop.incumbent && loop.plan.givesUp && loop.work > SETTINGS.givingUp.patientWork)
        this.stubborn.throwIfAny(balanced.point);
      if (!learned) break;
    }
    return found ? 'optimal' : 'unknown';
  }

  /** Checks the base case, then the watched states, then all, for as long as repairs add less than `share` to the cost. */
  private async examine(reach: 'watched' | 'all-if-close' | 'all', share: number, witnesses = false): Promise<Finding> {
    const { master, tracker, watchlist, incumbent, work, workLimit } = this.loop;
    if (incumbent && work > workLimit) throw new Stopped('effort');
    const balanced = await tracker.timed('subproblemSeconds', () => this.dispatch.balance());
    const base = balanced.outcome;
    watchlist.note(base);
    if (this.purges < repairing.mostPurges && dropStaleCuts(master, balanced)) this.purges++;
    let learned = await this.offer([base]);
    const added = master.costOf(balanced.values) - master.objective;
    const buying = share === Infinity;
    const isWithin = (outages: StateOutcome[], allowed: number): boolean => {
      const cost = added + repairCost([base, ...outages]);
      return Number.isFinite(cost) && cost <= allowed * (Math.abs(master.objective) || 1);
    };
    if (reach !== 'all') {
      const isFarOff = learned && !isWithin([], Math.max(share, repairing.unbalancedShare));
      const tasks = isFarOff ? [] : watchlist.tasks().slice(1);
      const watched =
        isFarOff || tasks.length > 0 ? await this.checkOutages(balanced, tasks, { buying, whole: true }) : null;
      learned = (await this.offer(watched ?? [])) || learned;
      if (reach === 'watched' || (watched && learned && !isWithin(watched, share)))
        return { balanced, outcomes: null, close: false, learned };
    }
    const everyOutage = watchlist.everything().slice(1);
    for (let whole = false; ; whole = true) {
      const outages = await this.checkOutages(balanced, everyOutage, { witnesses, buying, whole });
      learned = (await this.offer(outages)) || learned;
      if (outages.length === everyOutage.length)
        return { balanced, outcomes: [base, ...outages], close: isWithin(outages, share), learned };
      if (learned) return { balanced, outcomes: null, close: false, learned };
    }
  }

  private async offer(outcomes: readonly StateOutcome[]): Promise<boolean> {
    return outcomes.length > 0 && (await this.loop.cutter.offer(outcomes, this.loop.tracker.passes)) > 0;
  }

  private async checkOutages(
    { point, outcome }: Balanced,
    tasks: StateTask[],
    options: CheckOptions,
  ): Promise<StateOutcome[]> {
    const { loop } = this;
    const outcomes = tasks.length === 0 ? [] : await loop.sweep(point, tasks, options);
    for (const each of outcomes) loop.watchlist.note(each);
    loop.tracker.countPass([outcome, ...outcomes]);
    loop.tracker.checkWork += workOf(loop.grid, tasks, outcomes);
    if (options.buying) this.stubborn.note(loop.grid, tasks, outcomes);
    loop.report();
    return outcomes;
  }
}
