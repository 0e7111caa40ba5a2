// For a master that is too large, or too full of cuts, for the simplex method. Only the dispatch of a whole commitment
// is solved exactly, which is quick, since its periods hardly touch.

import type { SparseRow } from '../../engine/problem.ts';
import type { LpStatus } from '../../engine/simplex/types.ts';
import type { PooledCut } from '../cuts/pool.ts';
import { dive, largestFirst } from '../heuristics/dive.ts';
import { tryCommitment } from '../heuristics/simplex-dive.ts';
import { wholeCommitment } from '../heuristics/whole-commitment.ts';
import type { Loop } from '../loop.ts';
import type { Buying } from '../passes/passes.ts';
import { SETTINGS } from '../settings.ts';
import { FirstOrderMaster } from './first-order-master.ts';
import type { Relaxation } from './relaxation.ts';

const { firstOrder } = SETTINGS;

export class FirstOrderRelaxation implements Relaxation {
  readonly repeats = true;
  values: Float64Array;
  private readonly lp: FirstOrderMaster;
  private readonly gap: number;
  private binding: { cuts: PooledCut[]; roundings: SparseRow[] } = { cuts: [], roundings: [] };

  constructor(private readonly loop: Loop) {
    this.lp = new FirstOrderMaster(loop.master, loop.plan.roundsCuts);
    this.gap = Math.max(firstOrder.leastGap, loop.gap);
    this.values = this.lp.values;
  }

  async settle(): Promise<LpStatus> {
    const { lp } = this;
    lp.release();
    if (!(await this.makePasses())) return 'unknown';
    this.values = lp.values;
    this.binding = { cuts: lp.bindingCuts(), roundings: lp.bindingRoundings() };
    return 'optimal';
  }

  /** The states hear of the whole commitment once before it is fixed. */
  dive(): Promise<void> {
    const { loop, lp } = this;
    const on = loop.master.formulation.units.flatMap((unit) => unit.on);
    let attempt = -1;
    const noise = (): number => firstOrder.noise.dive / 2 ** Math.max(0, attempt);
    const solves = async (): Promise<boolean> => {
      await this.solve(1);
      return lp.bound < loop.bestCost && attempt < firstOrder.mostAttempts;
    };
    return dive({
      fractional: () => largestFirst(on, lp.values, noise(), 1 - firstOrder.noise.dive),
      roundUp: (fractional) => {
        const count = Math.ceil(firstOrder.batchShare * fractional.length) + firstOrder.batchExtra;
        for (const column of fractional.slice(0, count)) lp.lower[column] = 1;
        return solves();
      },
      complete: async () => {
        this.commitAbove(noise());
        if (attempt++ < 0) await loop.checkAll({ whole: true });
        else if (await this.secure('when-cheap')) return false;
        return solves();
      },
    });
  }

  handOver(): void {
    this.loop.master.takeRows(this.binding.cuts, this.binding.roundings);
  }

  private solve(rounds: number): Promise<void> {
    return this.loop.tracker.timed('masterSeconds', () => this.lp.solve(firstOrder.passPrecision * this.gap, rounds));
  }

  /** False where the method found no solution. */
  private async makePasses(): Promise<boolean> {
    const { loop, lp } = this;
    const { states, network } = loop.grid;
    const gainSince = (bound: number): number => (lp.bound - bound) / (this.gap * Math.abs(lp.bound));
    let before = -Infinity;
    // A sweep that stops early goes on in the next pass. A turn is as many as it takes to come round.
    let turn = { bound: before, unheard: states.length };
    let firstScheduleDue: number = firstOrder.firstScheduleSweeps;
    for (let passes = 0, sweeps = 0, lost = 0; passes < firstOrder.mostPasses; passes++) {
      await this.solve(firstOrder.roundsPerPass);
      lost = lp.error < firstOrder.lostError ? 0 : lost + 1;
      if (lost === 0) loop.raiseBound(lp.bound);
      if (lost === firstOrder.mostLostPasses) return false;
      const settled = turn.unheard <= 0 && gainSince(turn.bound) < firstOrder.settledGapShare;
      if (turn.unheard <= 0 || sweeps === 0) turn = { bound: lp.bound, unheard: states.length };
      const sweeping = network.reactive ? gainSince(before) < firstOrder.sweepingGapShare : passes > 0;
      before = lp.bound;
      if (!loop.incumbent && (settled || sweeps >= firstScheduleDue)) {
        firstScheduleDue *= 3;
        await this.roundUp();
        if (loop.isWithinGap) return true;
        await this.solve(1);
      }
      if (settled || loop.isWithinGap) break;
      const { outcomes } = await (sweeping ? loop.checkAll() : loop.check(loop.watchlist.tasks()));
      if (!sweeping) continue;
      sweeps++;
      turn.unheard -= outcomes.length;
    }
    await loop.tracker.timed('masterSeconds', () =>
      lp.polish(firstOrder.boundPrecision * this.gap, firstOrder.polishingRounds, loop.boundNeeded),
    );
    loop.raiseBound(lp.bound);
    return true;
  }

  private commitAbove(threshold: number): void {
    for (const column of wholeCommitment(this.loop.master, this.lp.values, threshold)) this.lp.lower[column] = 1;
  }

  /** A first schedule, a few per cent dearer than it need be, and early. */
  private async roundUp(): Promise<void> {
    for (let attempt = 0; attempt < firstOrder.mostAttempts; attempt++) {
      if (attempt > 0) await this.solve(1);
      this.commitAbove(firstOrder.noise.firstSchedule / 2 ** attempt);
      if (await this.secure('at-once')) break;
    }
    this.lp.release();
  }

  /** Hands its commitment to the simplex method. Says whether that gave a better schedule. */
  private secure(buying: Buying): Promise<boolean> {
    this.loop.master.takeRows(this.lp.bindingCuts(), []);
    return tryCommitment(this.loop, (column) => this.lp.lower[column] === 1, buying);
  }
}
