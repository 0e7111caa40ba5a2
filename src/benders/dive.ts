import type { Loop } from './loop.ts';
import type { Master } from './master.ts';

const WHOLE = 1e-6;
/** Each round fixes this share of the fractional choices. */
const BATCH_SHARE = 1 / 8;

/** The fractional choices, largest first. */
export function fractionalChoices({ formulation, values }: Master): number[] {
  return formulation.choices
    .filter((column) => values[column] > WHOLE && values[column] < 1 - WHOLE)
    .sort((a, b) => values[b] - values[a]);
}

/** Fixes the batch on, or failing that its first choice on, or off. Says whether the master still has a solution. */
export async function roundUp(loop: Loop, batch: readonly number[]): Promise<boolean> {
  const { master } = loop;
  for (const column of batch) master.fix(column, 1);
  if ((await loop.solveMaster(loop.bestCost)) === 'optimal') return true;
  for (const column of batch) master.release(column);
  if (batch.length > 1) return roundUp(loop, batch.slice(0, batch.length >> 2 || 1));
  master.fix(batch[0], 0);
  return (await loop.solveMaster(loop.bestCost)) === 'optimal';
}

/** Looks for a secure schedule by rounding commitments up from the relaxation, a few at a time. */
export async function dive(loop: Loop): Promise<void> {
  const { master } = loop;
  for (let alive = true; alive; ) {
    const open = fractionalChoices(master);
    if (open.length > 0) {
      alive = await roundUp(loop, open.slice(0, Math.ceil(open.length * BATCH_SHARE)));
      continue;
    }
    // The choices not yet fixed stay free while the states are checked, so that a cut can still call on another unit.
    alive = (await loop.settle(loop.bestCost)) === 'optimal';
    if (!alive || fractionalChoices(master).length > 0) continue;
    const free = master.formulation.choices.filter(
      (column) => master.lp.columnLower(column) < master.lp.columnUpper(column),
    );
    const { values, rowsAdded } = master;
    master.fixChoices(values);
    if ((await loop.secure()) !== 'infeasible') break;
    for (const column of free) master.release(column);
    // With no new row the same solution would come back: it lives on a sliver of some very large unit.
    const slivers =
      master.rowsAdded === rowsAdded ? free.filter((column) => values[column] > 0 && values[column] <= WHOLE) : null;
    alive = slivers
      ? slivers.length > 0 && (await roundUp(loop, slivers))
      : free.length > 0 && (await loop.solveMaster(loop.bestCost)) === 'optimal';
  }
  master.releaseChoices();
}
