import type { Grid } from '../../grid.ts';

/** Across a branch with more admittance than this, a hundredth of a p.u. of voltage drives more than any real flow. */
const STIFF_PU = 2000;

/** A branch of a spanning forest. `sign` is 1 where the parent is its from bus. */
export interface Link {
  readonly branch: number;
  readonly parent: number;
  readonly child: number;
  readonly sign: number;
}

export function admittancePu({ branches }: Grid, branch: number): number {
  return Math.hypot(branches.conductancePu[branch], branches.susceptancePu[branch]);
}

/** Spans the admitted branches from these roots. A parent's own link comes before those of its children. */
export function forest(
  { buses, branches }: Grid,
  roots: Iterable<number>,
  admits: (branch: number) => boolean,
): Link[] {
  const leaving = Array.from({ length: buses.count }, (): Link[] => []);
  branches.from.forEach((from, branch) => {
    if (!admits(branch)) return;
    const to = branches.to[branch];
    leaving[from].push({ branch, parent: from, child: to, sign: 1 });
    leaving[to].push({ branch, parent: to, child: from, sign: -1 });
  });
  const links: Link[] = [];
  const reached = new Set<number>();
  for (const root of roots) {
    const queue = [root];
    reached.add(root);
    for (const bus of queue) {
      for (const link of leaving[bus]) {
        if (reached.has(link.child)) continue;
        reached.add(link.child);
        queue.push(link.child);
        links.push(link);
      }
    }
  }
  return links;
}

/** Spans each group of buses that stiff branches tie to one voltage. */
export function stiffLinks(grid: Grid): Link[] {
  return forest(grid, grid.buses.shuntMw.keys(), (branch) => admittancePu(grid, branch) > STIFF_PU);
}
