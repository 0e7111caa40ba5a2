import type { StateOutcome } from '../../model/network/state-check.ts';

/** What the reserve that these states lack costs, at the least. Infinite where reserve cannot mend one of them. */
export function repairCost(outcomes: readonly StateOutcome[]): number {
  const dearest = new Map<number, number>();
  for (const { violations } of outcomes) {
    for (const { period, repairCost: cost = Number.POSITIVE_INFINITY } of violations) {
      dearest.set(period, Math.max(cost, dearest.get(period) ?? 0));
    }
  }
  return [...dearest.values()].reduce((sum, cost) => sum + cost, 0);
}
