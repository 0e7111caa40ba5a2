import type { Grid } from '../grid.ts';

export interface Islands {
  /** The island of each bus. */
  readonly ofBus: Int32Array;
  /** The first bus of each island, which holds its angle at 0. */
  readonly references: number[];
}

export function findIslands({ buses, branches }: Grid, failedBranches: readonly number[]): Islands {
  const parent = new Int32Array(buses.count).map((_, bus) => bus);
  const rootOf = (start: number): number => {
    let bus = start;
    while (parent[bus] !== bus) {
      parent[bus] = parent[parent[bus]];
      bus = parent[bus];
    }
    return bus;
  };
  for (let branch = 0; branch < branches.count; branch++) {
    if (failedBranches.includes(branch)) continue;
    const from = rootOf(branches.from[branch]);
    const to = rootOf(branches.to[branch]);
    parent[Math.max(from, to)] = Math.min(from, to);
  }
  const ofBus = new Int32Array(buses.count);
  const references: number[] = [];
  for (let bus = 0; bus < buses.count; bus++) {
    const root = rootOf(bus);
    ofBus[bus] = root === bus ? references.push(bus) - 1 : ofBus[root];
  }
  return { ofBus, references };
}
