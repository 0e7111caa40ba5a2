import type { Grid } from '../../grid.ts';
import { stiffLinks } from './forest.ts';

/**
 * Where the factors of a matrix with one block per bus and per branch are not zero. An outage only zeroes blocks, so
 * one pattern serves every state.
 */
export interface BusPattern {
  /** The buses, in the order of their elimination. */
  readonly order: Int32Array;
  /** The entries of step k are `stepStart[k]` up to `stepStart[k + 1]`: each joins that step's bus to a later one. */
  readonly stepStart: Int32Array;
  readonly laterBus: Int32Array;
  /** For each step and each pair of its entries, in order: the entry that joins their two later buses. */
  readonly fillEntry: Int32Array;
  readonly branchEntry: Int32Array;
  /** The most entries that one step has. */
  readonly widestStep: number;
  /** By bus: the stiff branch that ties it to a later bus, or −1. */
  readonly tie: Int32Array;
}

/**
 * Eliminates the bus with the fewest neighbours first, but none that is still tied to two others. Each set ends as its
 * bus's neighbours at that time, and each map as its ties, from the other bus to the branch.
 */
function minimumDegreeOrder(neighbours: Set<number>[], ties: Map<number, number>[]): Int32Array {
  const order = new Int32Array(neighbours.length);
  const eliminated = new Uint8Array(neighbours.length);
  const byDegree: number[][] = [];
  let lowest = 0;
  const enqueue = (bus: number): void => {
    const degree = neighbours[bus].size;
    byDegree[degree] ??= [];
    byDegree[degree].push(bus);
    lowest = Math.min(lowest, degree);
  };
  for (let bus = 0; bus < neighbours.length; bus++) enqueue(bus);
  for (let step = 0; step < order.length; ) {
    const bus = byDegree[lowest]?.pop();
    if (bus === undefined) lowest++;
    if (bus === undefined || eliminated[bus] || neighbours[bus].size !== lowest || ties[bus].size > 1) continue;
    eliminated[bus] = 1;
    order[step++] = bus;
    for (const one of neighbours[bus]) {
      neighbours[one].delete(bus);
      ties[one].delete(bus);
      for (const other of neighbours[bus]) if (other !== one) neighbours[one].add(other);
      enqueue(one);
    }
  }
  return order;
}

export function busPattern(grid: Grid): BusPattern {
  const { buses, branches } = grid;
  const neighbours = Array.from({ length: buses.count }, () => new Set<number>());
  for (let branch = 0; branch < branches.count; branch++) {
    neighbours[branches.from[branch]].add(branches.to[branch]);
    neighbours[branches.to[branch]].add(branches.from[branch]);
  }
  const ties = neighbours.map(() => new Map<number, number>());
  for (const { branch, parent, child } of stiffLinks(grid)) {
    ties[parent].set(child, branch);
    ties[child].set(parent, branch);
  }
  const order = minimumDegreeOrder(neighbours, ties);
  const stepOf = new Int32Array(buses.count);
  for (let step = 0; step < buses.count; step++) stepOf[order[step]] = step;

  const stepStart = new Int32Array(buses.count + 1);
  const laterBus: number[] = [];
  let widestStep = 0;
  order.forEach((bus, step) => {
    laterBus.push(...[...neighbours[bus]].sort((one, other) => stepOf[one] - stepOf[other]));
    stepStart[step + 1] = laterBus.length;
    widestStep = Math.max(widestStep, neighbours[bus].size);
  });
  const entryOf = (one: number, other: number): number =>
    stepOf[one] < stepOf[other]
      ? laterBus.indexOf(other, stepStart[stepOf[one]])
      : laterBus.indexOf(one, stepStart[stepOf[other]]);

  const fillEntry: number[] = [];
  for (let step = 0; step < buses.count; step++) {
    for (let first = stepStart[step]; first < stepStart[step + 1]; first++) {
      for (let second = first + 1; second < stepStart[step + 1]; second++) {
        fillEntry.push(entryOf(laterBus[first], laterBus[second]));
      }
    }
  }
  return {
    order,
    stepStart,
    laterBus: Int32Array.from(laterBus),
    fillEntry: Int32Array.from(fillEntry),
    branchEntry: branches.from.map((from, branch) => entryOf(from, branches.to[branch])),
    widestStep,
    tie: Int32Array.from(ties, (left) => [...left.values()][0] ?? -1),
  };
}
