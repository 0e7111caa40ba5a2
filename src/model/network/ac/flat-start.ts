// Where Newton's methods start with nothing to go by. Equal angles and voltages would drive huge flows through a phase
// shifter or a stiff branch.

import { clamp } from '../../../engine/numerics.ts';
import type { Grid } from '../../grid.ts';
import { BlockLu } from './block-lu.ts';
import { busPattern } from './bus-pattern.ts';
import { admittancePu, forest, type Link, stiffLinks } from './forest.ts';

/** The same angle, between −π and π. */
function wrapped(angleRad: number): number {
  return angleRad - 2 * Math.PI * Math.round(angleRad / (2 * Math.PI));
}

/** The angles of the grid with no load, 0 at the references. Shifts that add up to whole turns round a loop cancel. */
export function noLoadAngles(grid: Grid, inService: Uint8Array, references: readonly number[]): Float64Array {
  const { from, to, shiftRad } = grid.branches;
  const angleRad = new Float64Array(grid.buses.count);
  if (shiftRad.every((shift) => shift === 0)) return angleRad;
  for (const { branch, parent, child, sign } of forest(grid, references, (branch) => inService[branch] === 1)) {
    angleRad[child] = angleRad[parent] - sign * shiftRad[branch];
  }
  // What is left of a loop's shifts spreads over its branches as a DC power flow. Each block's second row is idle.
  const matrix = new BlockLu(busPattern(grid));
  const change = new Float64Array(2 * angleRad.length);
  for (let bus = 0; bus < angleRad.length; bus++) matrix.values.set([Number.EPSILON, 0, 0, 1], 4 * bus);
  for (const bus of references) matrix.values[4 * bus] = 1;
  for (let branch = 0; branch < from.length; branch++) {
    if (!inService[branch]) continue;
    const weight = admittancePu(grid, branch);
    const leftRad = wrapped(angleRad[from[branch]] - angleRad[to[branch]] - shiftRad[branch]);
    for (const bus of [from[branch], to[branch]]) {
      matrix.values[4 * bus] += weight;
      matrix.values[matrix.branchBlock(branch, bus)] -= weight;
      change[2 * bus] += weight * (bus === to[branch] ? leftRad : -leftRad);
    }
  }
  if (!matrix.factorise()) return angleRad;
  matrix.solve(change);
  return angleRad.map((angle, bus) => angle + change[2 * bus]);
}

/** The groups of buses that stiff branches tie to one voltage. */
export class StiffGroups {
  private readonly links: Link[];

  constructor(private readonly grid: Grid) {
    this.links = stiffLinks(grid);
  }

  /** Brings each voltage within its range, and those of a group level, as far as their ranges meet. Narrows the ranges. */
  level(voltagePu: Float64Array, lowPu: Float64Array, highPu: Float64Array, inService: Uint8Array): void {
    const links = this.links.filter(({ branch }) => inService[branch]);
    const ratio = ({ branch, sign }: Link): number => this.grid.branches.inverseTap[branch] ** sign;
    for (const link of links.toReversed()) {
      const { parent, child } = link;
      lowPu[parent] = clamp(lowPu[child] / ratio(link), lowPu[parent], highPu[parent]);
      highPu[parent] = clamp(highPu[child] / ratio(link), lowPu[parent], highPu[parent]);
    }
    for (let bus = 0; bus < voltagePu.length; bus++) voltagePu[bus] = clamp(voltagePu[bus], lowPu[bus], highPu[bus]);
    for (const link of links) {
      voltagePu[link.child] = clamp(voltagePu[link.parent] * ratio(link), lowPu[link.child], highPu[link.child]);
    }
  }
}
