import { settledColumns } from '../../model/commitment/lawful-runs.ts';
import type { Loop } from '../loop.ts';
import type { Buying } from '../passes/passes.ts';
import { settle } from '../passes/settle.ts';
import { SETTINGS } from '../settings.ts';
import { type DiveSteps, dive, largestFirst } from './dive.ts';

export const WHOLE = 1e-6;

class SimplexDive implements DiveSteps {
  private rounds = 0;
  private wholePasses = 0;
  /** A dive that buys its reserves at once hears nothing of the states until its commitment is fixed. */
  private readonly checks: 'none' | 'when-whole' | 'along-the-way';

  constructor(
    private readonly loop: Loop,
    private readonly buying: Buying,
  ) {
    this.checks = buying === 'at-once' ? 'none' : loop.plan.passes === 'convex' ? 'when-whole' : 'along-the-way';
  }

  fractional(): number[] {
    const { formulation, values } = this.loop.master;
    return largestFirst(formulation.choices, values, WHOLE, 1 - WHOLE);
  }

  async roundUp(fractional: number[]): Promise<boolean> {
    const { batchShare, roundsPerCheck } = SETTINGS.dive;
    const count = this.checks === 'none' ? fractional.length : Math.ceil(fractional.length * batchShare);
    if (!(await this.fixOn(fractional.slice(0, count)))) return false;
    const isDue = this.checks === 'along-the-way' && ++this.rounds % roundsPerCheck === 0;
    return isDue && (await this.loop.passes.checkWatched()) ? this.solves() : true;
  }

  /** The choices not yet fixed stay free while the states are checked, so that a cut can still call on another unit. */
  async complete(): Promise<boolean> {
    const { loop, checks } = this;
    if (checks === 'when-whole' && loop.master.freeChoices().length > 0) {
      if ((await settle(loop, 'dive')) !== 'optimal') return false;
      if (this.fractional().length > 0) return true;
    }
    const isPatient = checks === 'along-the-way' && ++this.wholePasses < SETTINGS.dive.mostWholePasses;
    return isPatient && (await loop.passes.pass(false)) !== 'clean' ? this.solves() : this.secureOrGoOn();
  }

  private async solves(): Promise<boolean> {
    return (await this.loop.solveMaster(this.loop.bestCost)) === 'optimal';
  }

  /** Fixes the batch on, or failing that its first choices on, or its first off. */
  private async fixOn(batch: readonly number[]): Promise<boolean> {
    const { master } = this.loop;
    for (const column of batch) master.fix(column, 1);
    if (await this.solves()) return true;
    for (const column of batch) master.release(column);
    if (batch.length > 1) return this.fixOn(batch.slice(0, batch.length >> 2 || 1));
    master.fix(batch[0], 0);
    return this.solves();
  }

  private async secureOrGoOn(): Promise<boolean> {
    const { master } = this.loop;
    const free = master.freeChoices();
    const { values, rowsAdded } = master;
    if ((await this.loop.secure(values, this.buying)) !== 'infeasible') return false;
    for (const column of free) master.release(column);
    if (master.rowsAdded > rowsAdded) return free.length > 0 && this.solves();
    // With no new row the same solution would come back: it lives on a tiny fraction of some very large unit.
    const traces = free.filter((column) => values[column] > 0 && values[column] <= WHOLE);
    return traces.length > 0 && this.fixOn(traces);
  }
}

/** Dives from the master's LP at its present bounds, and frees them. Says whether that gave a better schedule. */
export async function diveBySimplex(loop: Loop, buying = loop.plan.buying, isSolved = false): Promise<boolean> {
  const { master, incumbent } = loop;
  if (isSolved || (await loop.solveMaster(loop.bestCost)) === 'optimal') await dive(new SimplexDive(loop, buying));
  master.releaseChoices();
  return loop.incumbent !== incumbent;
}

/** The same from the commitment that has these columns on. */
export async function tryCommitment(loop: Loop, isOn: (column: number) => boolean, buying: Buying): Promise<boolean> {
  const { master } = loop;
  for (const columns of master.formulation.units)
    for (const [column, value] of settledColumns(columns, columns.on.map(isOn))) master.fix(column, value);
  if (await diveBySimplex(loop, buying)) return true;
  // The duals of a failed solve are far out, and the way back is longer than a new start.
  master.forgetBasis();
  return false;
}
