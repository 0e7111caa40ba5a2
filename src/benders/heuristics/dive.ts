import type { Loop } from '../loop.ts';
import type { Master } from '../master/master.ts';
import type { Care } from '../passes/convex-passes.ts';

const WHOLE = 1e-6;
/** Each round fixes this share of the fractional choices. A hasty dive fixes them all. */
const BATCH_SHARE = 1 / 8;

/** The fractional choices, largest first. */
function fractionalChoices({ formulation, values }: Master): number[] {
  return formulation.choices
    .filter((column) => values[column] > WHOLE && values[column] < 1 - WHOLE)
    .sort((a, b) => values[b] - values[a]);
}

function freeChoices({ formulation, lp }: Master): number[] {
  return formulation.choices.filter((column) => lp.columnLower(column) < lp.columnUpper(column));
}

/** Fixes the batch on, or failing that its first choice on, or off. Says whether the master still has a solution. */
async function roundUp(loop: Loop, batch: readonly number[]): Promise<boolean> {
  const { master } = loop;
  for (const column of batch) master.fix(column, 1);
  if ((await loop.solveMaster(loop.bestCost)) === 'optimal') return true;
  for (const column of batch) master.release(column);
  if (batch.length > 1) return roundUp(loop, batch.slice(0, batch.length >> 2 || 1));
  master.fix(batch[0], 0);
  return (await loop.solveMaster(loop.bestCost)) === 'optimal';
}

/** Rounds up this share of the fractional choices. Says whether the master still has a solution, or null if all were whole. */
export async function roundSomeUp(loop: Loop, share = BATCH_SHARE): Promise<boolean | null> {
  const open = fractionalChoices(loop.master);
  return open.length === 0 ? null : roundUp(loop, open.slice(0, Math.ceil(open.length * share)));
}

/** Secures the master's whole commitment. Says whether it could not be, and the dive has a solution to go on from. */
export async function secureOrGoOn(loop: Loop, care?: Care): Promise<boolean> {
  const { master } = loop;
  const free = freeChoices(master);
  const { values, rowsAdded } = master;
  master.fixChoices(values);
  if ((await loop.secure(loop.bestCost, care)) !== 'infeasible') return false;
  for (const column of free) master.release(column);
  if (master.rowsAdded > rowsAdded) return free.length > 0 && (await loop.solveMaster(loop.bestCost)) === 'optimal';
  // With no new row the same solution would come back: it lives on a sliver of some very large unit.
  const slivers = free.filter((column) => values[column] > 0 && values[column] <= WHOLE);
  return slivers.length > 0 && roundUp(loop, slivers);
}

/** Looks for a secure schedule by rounding commitments up from the relaxation, a few at a time. */
export async function dive(loop: Loop, care?: Care): Promise<void> {
  const { master } = loop;
  for (let alive = true; alive; ) {
    const rounded = await roundSomeUp(loop, care === 'hasty' ? 1 : BATCH_SHARE);
    if (rounded !== null) {
      alive = rounded;
      continue;
    }
    // The choices not yet fixed stay free while the states are checked, so that a cut can still call on another unit.
    if (care !== 'hasty' && freeChoices(master).length > 0) alive = (await loop.settle(loop.bestCost)) === 'optimal';
    if (alive && fractionalChoices(master).length === 0) alive = await secureOrGoOn(loop, care);
  }
  master.releaseChoices();
}
