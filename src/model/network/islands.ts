export interface Wiring {
  readonly buses: { readonly count: number };
  readonly branches: { readonly count: number; readonly from: Int32Array; readonly to: Int32Array };
}

export interface Islands {
  /** The island of each bus. */
  readonly ofBus: Int32Array;
  /** The first bus of each island, which holds its angle at 0. */
  readonly references: number[];
}

export function findIslands({ buses, branches }: Wiring, failedBranches: readonly number[]): Islands {
  const parent = new Int32Array(buses.count).map((_, bus) => bus);
  const rootOf = (start: number): number => {
    let bus = start;
    while (parent[bus] !== bus) {
      parent[bus] = parent[parent[bus]];
      bus = parent[bus];
    }
    return bus;
  };
  const failed = new Uint8Array(branches.count);
  for (const branch of failedBranches) failed[branch] = 1;
  for (let branch = 0; branch < branches.count; branch++) {
    if (failed[branch]) continue;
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

/** By island: the sum of these values by bus, and of `more`. */
export function islandSums({ ofBus, references }: Islands, byBus: Float64Array, more?: Float64Array): Float64Array {
  const sums = new Float64Array(references.length);
  for (let bus = 0; bus < byBus.length; bus++) sums[ofBus[bus]] += more ? byBus[bus] + more[bus] : byBus[bus];
  return sums;
}
