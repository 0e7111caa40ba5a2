import { groupedBy, sumOf } from '../../model/lists.ts';
import { SETTINGS } from '../settings.ts';
import type { MasterCut } from './master-cut.ts';

/** A pooled cut that the master's point breaks. */
export interface BrokenCut {
  readonly cut: MasterCut;
  readonly violation: number;
}

/** The cut's last period's coefficients as a unit vector. Outputs have a fixed sum, so their mean says nothing. */
function directionOf({ terms }: MasterCut): Float64Array {
  const { mw, upMw, downMw } = terms[terms.length - 1];
  const mean = sumOf(mw) / mw.length;
  const direction = new Float64Array(3 * mw.length);
  direction.set(mw.map((value) => value - mean));
  direction.set(upMw, mw.length);
  direction.set(downMw, 2 * mw.length);
  const length = Math.sqrt(dot(direction, direction)) || 1;
  return direction.map((value) => value / length);
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

export function lastPeriod({ terms }: MasterCut): number {
  return terms[terms.length - 1].period;
}

/** The first few items whose unit vectors are no more alike than `mostCosine`. */
export function unlike<Item>(
  items: readonly Item[],
  vectorOf: (item: Item) => Float64Array,
  limit: number,
  mostCosine: number,
): Item[] {
  const taken: Float64Array[] = [];
  return items.filter((item) => {
    if (taken.length === limit) return false;
    const vector = vectorOf(item);
    if (taken.some((other) => dot(other, vector) > mostCosine)) return false;
    taken.push(vector);
    return true;
  });
}

/** For each period the few most broken cuts that point different ways, and the most broken bound on reactive cost. */
export function selectDiverse<Broken extends BrokenCut>(
  broken: readonly Broken[],
  perPeriod: number = SETTINGS.master.cutsPerPeriod,
): Broken[] {
  const { consideredPerTaken, mostCosine } = SETTINGS.master;
  return groupedBy(broken, ({ cut }) => `${cut.bounds} ${lastPeriod(cut)}`).flatMap((group) => {
    const worst = group.sort((a, b) => b.violation - a.violation).slice(0, consideredPerTaken * perPeriod);
    return unlike(worst, ({ cut }) => directionOf(cut), worst[0].cut.bounds === 'slack' ? perPeriod : 1, mostCosine);
  });
}
