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
  const mean = mw.reduce((sum, value) => sum + value, 0) / mw.length;
  const direction = new Float64Array(3 * mw.length);
  direction.set(mw.map((value) => value - mean));
  direction.set(upMw, mw.length);
  direction.set(downMw, 2 * mw.length);
  const length = Math.sqrt(dot(direction, direction)) || 1;
  return direction.map((value) => value / length);
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

/** For each period the few most broken cuts that point different ways, and the most broken bound on reactive cost. */
export function selectDiverse<Broken extends BrokenCut>(
  broken: readonly Broken[],
  perPeriod: number = SETTINGS.master.cutsPerPeriod,
): Broken[] {
  const groups = new Map<string, Broken[]>();
  for (const candidate of broken) {
    const { bounds, terms } = candidate.cut;
    const key = `${bounds} ${terms[terms.length - 1].period}`;
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(candidate);
  }
  return [...groups.values()].flatMap((group) => {
    group.sort((a, b) => b.violation - a.violation);
    const limit = group[0].cut.bounds === 'slack' ? perPeriod : 1;
    const taken: Float64Array[] = [];
    return group.slice(0, SETTINGS.master.consideredPerTaken * perPeriod).filter(({ cut }) => {
      if (taken.length === limit) return false;
      const direction = directionOf(cut);
      if (taken.some((other) => dot(other, direction) > SETTINGS.master.mostCosine)) return false;
      taken.push(direction);
      return true;
    });
  });
}
