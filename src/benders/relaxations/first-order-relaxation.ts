// The relaxation and the rounding of a master that is too large, or too full of cuts, for the simplex method.
// Only the dispatch of a whole commitment is solved exactly, which is quick, since its periods hardly touch.
import type { SparseRow } from '../../engine/problem.ts';
import type { PooledCut } from '../cuts/pool.ts';
import { tryCommitment } from '../heuristics/round-up.ts';
import type { Loop } from '../loop.ts';
import type { Care } from '../passes/convex-passes.ts';
import { wholeCommitment } from '../heuristics/whole-commitment.ts';
import { RoughMaster } from './first-order-master.ts';

/** Precisions, as shares of the gap. A gap under the least counts as that: the exact phases close the rest. */
const LEAST_GAP = 0.002;
const PASS_PRECISION = 0.25;
const BOUND_PRECISION = 0.02;
const ROUNDS_PER_PASS = 4;
const POLISHING_ROUNDS = 6;
/** The relaxation has settled once a sweep raises the bound by less than this share of the gap. */
const SETTLED_GAP_SHARE = 0.08;
/** Under `lpac` a sweep waits until the watched states raise it by less than this share. */
const SWEEPING_GAP_SHARE = 0.2;
const MOST_PASSES = 80;
/** An error that stays above this for so many passes means that there is no solution, or none that it can find. */
const LOST_ERROR = 0.02;
const MOST_LOST_PASSES = 4;
/** The first schedule waits for the cuts of this many sweeps. */
const FIRST_SCHEDULE_SWEEPS = 2;
/** A commitment under this is taken for the method's noise. It falls with each schedule that fails. */
const FIRST_SLIVER = 0.01;
const DIVE_SLIVER = 0.03;
const MOST_ATTEMPTS = 5;
/** Each round of the dive commits this share of the fractional choices, and a few more. */
const BATCH_SHARE = 0.15;
const BATCH_EXTRA = 3;

/** It relaxes and dives again for as long as that closes this share of what is left of the gap. */
const PAYING_SHARE = 0.1;

/** The relaxation's solution, and the rows that bind it. */
interface Relaxed {
  readonly values: Float64Array;
  readonly cuts: PooledCut[];
  readonly roundings: SparseRow[];
}

export class RoughPhases {
  private readonly rough: RoughMaster;
  private readonly gap: number;

  constructor(private readonly loop: Loop) {
    this.rough = new RoughMaster(loop.master);
    this.gap = Math.max(LEAST_GAP, loop.gap);
  }

  /** Returns the relaxation's solution. Leaves the rows that bound the relaxation in the master, for the exact phases to start from. */
  async run(): Promise<Float64Array> {
    const { loop, rough } = this;
    let relaxed: Relaxed | undefined;
    // The cuts that a dive finds raise the bound, and lead the next one elsewhere.
    for (let paid = true; paid && !loop.isWithinGap; ) {
      const before = relaxed ? loop.bestCost - loop.lowerBound : Number.POSITIVE_INFINITY;
      rough.release();
      loop.phase = 'relaxation';
      if (!(await this.relax())) break;
      const roundings = rough.binding('commitment').map(({ row }) => row);
      relaxed = { values: rough.values, cuts: this.bindingCuts(), roundings };
      loop.phase = 'rounding';
      if (!loop.isWithinGap) await this.dive();
      paid = loop.bestCost - loop.lowerBound < (1 - PAYING_SHARE) * before;
    }
    if (relaxed) loop.master.takeRows(relaxed.cuts, relaxed.roundings);
    return relaxed?.values ?? rough.values;
  }

  private bindingCuts(): PooledCut[] {
    return this.rough.binding('security').flatMap(({ pooled }) => pooled ?? []);
  }

  private solve(rounds: number): Promise<void> {
    return this.loop.tracker.timed('masterSeconds', () => this.rough.solve(PASS_PRECISION * this.gap, rounds));
  }

  /** False where the method found no solution. */
  private async relax(): Promise<boolean> {
    const { loop, rough } = this;
    const gainSince = (bound: number): number => (rough.bound - bound) / (this.gap * Math.abs(rough.bound));
    let before = Number.NEGATIVE_INFINITY;
    // A sweep that stops early goes on in the next pass. A turn is as many as it takes to come round.
    let turn = { bound: before, unheard: loop.grid.states.length };
    let firstScheduleDue = FIRST_SCHEDULE_SWEEPS;
    for (let passes = 0, sweeps = 0, lost = 0; passes < MOST_PASSES; passes++) {
      await this.solve(ROUNDS_PER_PASS);
      lost = rough.error < LOST_ERROR ? 0 : lost + 1;
      if (lost === 0) loop.raiseBound(rough.bound);
      if (lost === MOST_LOST_PASSES) return false;
      const settled = turn.unheard <= 0 && gainSince(turn.bound) < SETTLED_GAP_SHARE;
      if (turn.unheard <= 0 || sweeps === 0) turn = { bound: rough.bound, unheard: loop.grid.states.length };
      const sweeping = loop.grid.options.network === 'dc' ? passes > 0 : gainSince(before) < SWEEPING_GAP_SHARE;
      before = rough.bound;
      if (!loop.incumbent && (settled || sweeps >= firstScheduleDue)) {
        firstScheduleDue *= 3;
        await this.firstSchedule();
        if (loop.isWithinGap) return true;
        await this.solve(1);
      }
      if (settled || loop.isWithinGap) break;
      const { outcomes } = await (sweeping ? loop.sweep({}) : loop.check(loop.watchlist.tasks(), {}));
      if (!sweeping) continue;
      sweeps++;
      turn.unheard -= outcomes.length;
    }
    await loop.tracker.timed('masterSeconds', () =>
      rough.polish(BOUND_PRECISION * this.gap, POLISHING_ROUNDS, loop.boundNeeded),
    );
    loop.raiseBound(rough.bound);
    return true;
  }

  private commitAbove(threshold: number): void {
    for (const column of wholeCommitment(this.loop.master, this.rough.values, threshold)) this.rough.lower[column] = 1;
  }

  /** Rounds up all at once. It is a few per cent dearer than it need be, and early. */
  private async firstSchedule(): Promise<void> {
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      if (attempt > 0) await this.solve(1);
      this.commitAbove(FIRST_SLIVER / 2 ** attempt);
      if (await this.secure('hasty')) break;
    }
    this.rough.release();
  }

  /** Rounds up the largest fractions, a few at a time. The states hear of the whole commitment before it is fixed. */
  private async dive(): Promise<void> {
    const { loop, rough } = this;
    const on = loop.master.formulation.units.flatMap((unit) => unit.on);
    for (let attempt = -1; attempt < MOST_ATTEMPTS; ) {
      const { values, lower } = rough;
      const sliver = DIVE_SLIVER / 2 ** Math.max(0, attempt);
      const open = on
        .filter((column) => values[column] > sliver && values[column] < 1 - DIVE_SLIVER)
        .sort((a, b) => values[b] - values[a]);
      for (const column of open.slice(0, Math.ceil(BATCH_SHARE * open.length) + BATCH_EXTRA)) lower[column] = 1;
      if (open.length === 0) {
        this.commitAbove(sliver);
        if (attempt++ < 0) await loop.sweep({ whole: true });
        else if (await this.secure('close')) return;
      }
      await this.solve(1);
      if (rough.bound >= loop.bestCost) return;
    }
  }

  /** Hands the rough master's commitment to the exact one. Says whether that gave a better schedule. */
  private secure(care: Care): Promise<boolean> {
    this.loop.master.takeRows(this.bindingCuts(), []);
    return tryCommitment(this.loop, (column) => this.rough.lower[column] === 1, care);
  }
}
