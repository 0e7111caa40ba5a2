import fc from 'fast-check';
import type { Problem } from '../../../src/engine/problem.ts';
import type { Simplex } from '../../../src/engine/simplex/simplex.ts';
import type { LpStatus } from '../../../src/engine/simplex/types.ts';
import type { LpResult } from '../../../src/engine/solve-lp.ts';
import { farkasFaults, optimalityFaults, unboundedFaults } from './certificates.ts';

export interface DenseLp {
  columns: { lower: number; upper: number; cost: number }[];
  rows: { lower: number; upper: number; entries: number[] }[];
}

/** Raise HEATLINE_FUZZ for a longer search. */
export const runs = (count: number) => ({ seed: 738, numRuns: count * Number(process.env.HEATLINE_FUZZ ?? 1) });

export const small = fc.integer({ min: -4, max: 4 });
export const sparseEntry = fc.oneof({ arbitrary: fc.constant(0), weight: 3 }, { arbitrary: small, weight: 2 });

/** Distances to the bounds from a point: none (fixed or degenerate), some, or infinite (free). */
const reach = fc.constantFrom(0, 0, 1, 3, Infinity, Infinity);
export const bounds = fc.tuple(small, reach, reach).map(([at, down, up]) => ({ at, lower: at - down, upper: at + up }));

/** Small whole numbers make ties common. Most rows pass through a point of the box, so that many LPs are feasible. */
export const denseLp = (largest: number): fc.Arbitrary<DenseLp> =>
  fc.array(fc.tuple(bounds, small), { maxLength: largest, size: 'max' }).chain((columns) => {
    const entries = fc.array(sparseEntry, { minLength: columns.length, maxLength: columns.length });
    const miss = fc.oneof({ arbitrary: fc.constant(0), weight: 8 }, small);
    return fc.array(fc.tuple(entries, reach, reach, miss), { maxLength: largest, size: 'max' }).map((rows) => ({
      columns: columns.map(([{ lower, upper }, cost]) => ({ lower, upper, cost })),
      rows: rows.map(([entries, down, up, miss]) => {
        const at = entries.reduce((sum, entry, j) => sum + entry * columns[j][0].at, miss);
        return { lower: at - down, upper: at + up, entries };
      }),
    }));
  });

export function toProblem({ columns, rows }: DenseLp): Problem {
  const lines = rows.map(({ entries }) => entries.flatMap((value, column) => (value ? [{ column, value }] : [])));
  const rowStart = new Int32Array(rows.length + 1);
  for (const [i, line] of lines.entries()) rowStart[i + 1] = rowStart[i] + line.length;
  return {
    columnCount: columns.length,
    rowCount: rows.length,
    offset: 7,
    cost: Float64Array.from(columns, (column) => column.cost),
    columnLower: Float64Array.from(columns, (column) => column.lower),
    columnUpper: Float64Array.from(columns, (column) => column.upper),
    integer: new Uint8Array(columns.length),
    rowLower: Float64Array.from(rows, (row) => row.lower),
    rowUpper: Float64Array.from(rows, (row) => row.upper),
    rowStart,
    entryColumn: Int32Array.from(lines.flat(), (entry) => entry.column),
    entryValue: Float64Array.from(lines.flat(), (entry) => entry.value),
  };
}

/** What is wrong with the proof of a result's status. */
export function resultFaults(problem: Problem, result: LpResult): string[] {
  if (result.status === 'optimal') return optimalityFaults(problem, result);
  if (result.farkasRay) return farkasFaults(problem, result.farkasRay);
  if (result.unboundedRay) return unboundedFaults(problem, result.values, result.unboundedRay);
  return [result.status];
}

export function simplexFaults(problem: Problem, simplex: Simplex, status: LpStatus): string[] {
  if (status === 'optimal') return optimalityFaults(problem, simplex);
  if (status === 'infeasible') return farkasFaults(problem, simplex.farkasRay());
  return status === 'unbounded' ? unboundedFaults(problem, simplex.values, simplex.unboundedRay()) : [status];
}
