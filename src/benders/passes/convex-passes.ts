import type { LpStatus } from '../../engine/simplex/types.ts';
import { isSecureOutcome, type StateOutcome } from '../../model/network/state-check.ts';
import type { Loop } from '../loop.ts';
import { SETTINGS } from '../settings.ts';
import type { Buying, PassEnd, Passes } from './passes.ts';

const { securing } = SETTINGS;

const isDecided = (outcomes: readonly StateOutcome[]): boolean =>
  outcomes.every(({ undecided }) => undecided.length === 0);

/** A check that measures unserved load has witnesses for a violated state too. */
const isWitnessed = (outcome: StateOutcome): boolean => outcome.witnesses !== null && isSecureOutcome(outcome);

/** Where the secure points form a convex set: each violated state gives a cut, and the master's solution moves by cuts alone. */
export class ConvexPasses implements Passes {
  constructor(private readonly loop: Loop) {}

  async checkWatched(): Promise<boolean> {
    const { loop } = this;
    return !(loop.plan.sweepsAreCheap && loop.hasSwept) && (await loop.check(loop.watchlist.tasks())).broken > 0;
  }

  async pass(sweep: boolean): Promise<PassEnd> {
    if (!sweep && (await this.checkWatched())) return 'watched';
    if ((await this.loop.checkAll()).broken === 0) return 'clean';
    return sweep ? 'swept' : 'watched';
  }

  async secure(cutoff: number, buying: Buying): Promise<LpStatus> {
    const { master, gap } = this.loop;
    if (master.goal === 'unserved') return this.measureUnserved(cutoff);
    master.setMargin(buying === 'at-once' ? securing.firstMargin : securing.marginGapShare * gap);
    try {
      return await (buying === 'at-once' ? this.secureByBuying(cutoff) : this.secureByCuts(cutoff, buying));
    } finally {
      master.setMargin(0);
    }
  }

  /** Where the margin is in the way, it goes. */
  private async solveWithinMargin(cutoff: number, exactCosts: boolean): Promise<LpStatus> {
    const status = await this.loop.solveMaster(cutoff, exactCosts);
    if (status !== 'infeasible' && status !== 'cutoff') return status;
    this.loop.master.setMargin(0);
    return this.loop.solveMaster(cutoff, exactCosts);
  }

  /** Every state's outcome, where those without a witness may buy reserve. Null where that does not secure them all. */
  private async withReservesBought(known: readonly StateOutcome[]): Promise<StateOutcome[] | null> {
    const { loop } = this;
    if (known.some((outcome) => !isSecureOutcome(outcome) && !loop.grid.states[outcome.state].redispatch)) return null;
    const secure = known.filter(isWitnessed);
    const done = new Set(secure.map(({ state }) => state));
    const tasks = loop.watchlist.everything().filter(({ state }) => !done.has(state));
    const bought = tasks.length > 0 ? (await loop.check(tasks, { witnesses: true, buying: true })).outcomes : [];
    if (bought.length < tasks.length || !bought.every(isWitnessed)) return null;
    return [...secure, ...bought].sort((a, b) => a.state - b.state);
  }

  /** Only the base case needs cuts on the dispatch. With all reserves on offer, an outage asks only for the right units. */
  private async secureByBuying(cutoff: number): Promise<LpStatus> {
    const { loop } = this;
    for (let passes = 0, rows = -1; passes < SETTINGS.passes.most; passes++) {
      const status = await this.solveWithinMargin(cutoff, false);
      if (status !== 'optimal') return status;
      if (loop.master.rowsAdded === rows) break;
      rows = loop.master.rowsAdded;
      const base = await loop.check([{ state: 0, periods: null }], { witnesses: true });
      const outcomes = await this.withReservesBought(base.outcomes);
      if (!outcomes) continue;
      loop.submit(loop.master.values, outcomes, 'at-once');
      return status;
    }
    return 'unknown';
  }

  private async secureByCuts(cutoff: number, buying: Buying): Promise<LpStatus> {
    const { loop } = this;
    let found = false;
    let before = -Infinity;
    for (let passes = 1, nextPurchase = 0; passes <= SETTINGS.passes.most; passes++) {
      const status = await this.solveWithinMargin(cutoff, true);
      if (status !== 'optimal') return found ? 'optimal' : status;
      const { objective, values } = loop.master;
      const provenGap = Number.isFinite(loop.lowerBound) ? objective - loop.lowerBound : 0;
      const allowance = securing.buyingGapShare * Math.max(loop.gap * Math.abs(objective), provenGap);
      const buys = buying === 'when-cheap' && passes >= nextPurchase && objective - before < allowance;
      before = objective;
      if (!buys && (await this.checkWatched())) continue;
      const { outcomes, broken } = await loop.checkAll({ witnesses: true, whole: buys });
      if (broken === 0 && isDecided(outcomes)) {
        loop.submit(values, outcomes, 'never');
        return status;
      }
      // With more reserve on offer a state is another problem, on which the method may not fail.
      const bought = (buys || broken === 0) && (await this.withReservesBought(outcomes));
      found ||= Boolean(bought);
      if (bought && (loop.submit(values, bought, 'when-cheap') - objective <= allowance || loop.isWithinGap)) break;
      if (broken === 0) break;
      if (bought) nextPurchase = passes + securing.passesBetweenPurchases;
    }
    return found ? 'optimal' : 'unknown';
  }

  /** Where load may go unserved every dispatch is a solution, once its slacks are measured. */
  private async measureUnserved(cutoff: number): Promise<LpStatus> {
    const { loop } = this;
    for (let passes = 1; ; passes++) {
      const status = await loop.solveMaster(passes === 1 ? cutoff : Infinity, true);
      if (status !== 'optimal') return status;
      const { outcomes, broken } = await loop.checkAll({ witnesses: true });
      if (!isDecided(outcomes)) return 'unknown';
      const cost = loop.submit(loop.master.values, outcomes, 'never');
      const close = cost - loop.master.objective <= securing.marginGapShare * loop.gap * Math.abs(cost);
      if (broken === 0 || close || passes === securing.mostMeasuringPasses) return status;
    }
  }
}
