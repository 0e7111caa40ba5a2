import type { DcFlow } from './dc-flow.ts';
import type { Random } from './random.ts';

/** By index. */
export interface Outage {
  readonly units: readonly number[];
  readonly branches: readonly number[];
}

const TRIES_PER_DOUBLE = 50;

/** Single outages first, units and branches in proportion. Past those, pairs that do not split the grid. */
export function generateOutages(
  count: number | undefined,
  units: number,
  branches: number,
  flow: DcFlow,
  random: Random,
): Outage[] {
  const indices = (length: number): number[] => random.shuffled(Array.from({ length }, (_, index) => index));
  const [unitOrder, branchOrder] = [indices(units), indices(branches)];
  const wanted = count ?? units + branches;
  const unitCount = Math.min(units, Math.ceil((wanted * units) / (units + branches)));
  const first = (order: readonly number[], length: number): number[] => order.slice(0, length).sort((a, b) => a - b);
  const outages: Outage[] = [
    ...first(unitOrder, unitCount).map((unit) => ({ units: [unit], branches: [] })),
    ...first(branchOrder, wanted - unitCount).map((branch) => ({ units: [], branches: [branch] })),
  ];
  const seen = new Set<string>();
  for (let tries = 0; outages.length < wanted; tries++) {
    if (tries > TRIES_PER_DOUBLE * wanted) throw new RangeError(`a grid this small has no ${wanted} different outages`);
    const pair = first([...new Set([0, 1].map(() => Math.floor(random.next() * (units + branches))))], 2);
    const outage = {
      units: pair.filter((element) => element < units),
      branches: pair.filter((element) => element >= units).map((element) => element - units),
    };
    if (pair.length === 2 && !seen.has(pair.join()) && flow.outage(outage.branches)) outages.push(outage);
    seen.add(pair.join());
  }
  return outages;
}
