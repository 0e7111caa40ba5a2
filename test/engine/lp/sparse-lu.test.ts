import fc from 'fast-check';
import { Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { IndexedVector } from '../../../src/engine/linear-algebra/indexed-vector.ts';
import { SparseLu } from '../../../src/engine/linear-algebra/sparse-lu.ts';
import { UpdatableLu } from '../../../src/engine/linear-algebra/updatable-lu.ts';
import { runs, small } from './random-lp.ts';

/** Columns of a matrix with a shifted diagonal and any share of other entries, from near triangular to full. */
const squareColumns = fc
  .tuple(fc.integer({ min: 1, max: 40 }), fc.constantFrom(0, 3, 12, 40))
  .chain(([size, zeros]) => {
    const entry = fc.oneof({ arbitrary: fc.constant(0), weight: zeros }, { arbitrary: small, weight: 1 });
    const line = fc.array(entry, { minLength: size, maxLength: size });
    return fc
      .array(line, { minLength: size, maxLength: size })
      .map((columns) => columns.map((column, j) => column.with((j + 3) % size, 1.5)));
  });

const isRegular = (columns: number[][]) => new SingularValueDecomposition(new Matrix(columns)).condition < 1e5;

function compress(columns: number[][]) {
  const lines = columns.map((column) => column.flatMap((value, row) => (value ? [{ row, value }] : [])));
  const start = new Int32Array(columns.length + 1);
  for (const [j, line] of lines.entries()) start[j + 1] = start[j] + line.length;
  const index = Int32Array.from(lines.flat(), ({ row }) => row);
  return { start, end: start.subarray(1), index, value: Float64Array.from(lines.flat(), ({ value }) => value) };
}

function expectSolution(columns: number[][], transposed: boolean, rhs: number[], actual: Float64Array) {
  const matrix = transposed ? new Matrix(columns) : new Matrix(columns).transpose();
  const expected = solve(matrix, Matrix.columnVector(rhs)).to1DArray();
  const error = Math.max(...expected.map((value, k) => Math.abs(value - actual[k])));
  expect(error).toBeLessThanOrEqual(1e-8 * Math.max(...expected.map(Math.abs)));
}

function indexed(values: number[]) {
  const vector = new IndexedVector();
  vector.reserve(values.length);
  for (const [k, value] of values.entries()) if (value !== 0) vector.add(k, value);
  return vector;
}

describe('sparse LU', () => {
  it('agrees with ml-matrix, for right-hand sides of any size', () => {
    const lu = new SparseLu();
    fc.assert(
      fc.property(squareColumns, fc.constantFrom(1e-18, 1, 1e12), (columns, size) => {
        fc.pre(isRegular(columns));
        const { start, index, value } = compress(columns);
        expect(lu.factorise(columns.length, start, index, value)).toBe(true);
        const rhs = columns.map((_, k) => size * ((k % 3) - 0.5));
        const x = Float64Array.from(rhs);
        lu.solve(x);
        expectSolution(columns, false, rhs, x);
      }),
      runs(100),
    );
  });

  it('agrees with ml-matrix after each replaced column, and after rolling them back', () => {
    fc.assert(
      fc.property(squareColumns, fc.array(fc.nat(), { maxLength: 10 }), (first, picks) => {
        fc.pre(isRegular(first));
        const size = first.length;
        const unit = (at: number) => first.map((_, k) => +(k === at % size));
        const lu = new UpdatableLu();
        lu.factorise(size, compress(first), Int32Array.from(first.keys()), size);
        const version = lu.version();
        let columns = first;
        for (const pick of picks) {
          const entering = first.map((_, k) => ((pick + k * k) % 5 === 0 ? k + 1 : 0)).with(pick % size, 2);
          const [column, row] = [indexed(entering), indexed(unit(pick))];
          lu.solve(column, true);
          lu.solveTransposed(row, true);
          expectSolution(columns, false, entering, column.values);
          expectSolution(columns, true, unit(pick), row.values);
          if (!isRegular(columns.with(pick % size, entering))) continue;
          lu.replaceColumn(pick % size, column.values[pick % size]);
          columns = columns.with(pick % size, entering);
        }
        expect(lu.rollBack(version)).toBe(true);
        const [whole, part] = [indexed(unit(1)), indexed(unit(1))];
        lu.solve(whole, false);
        lu.solveAt(part, indexed(unit(2)));
        expectSolution(first, false, unit(1), whole.values);
        expect(part.values[2 % size]).toBeCloseTo(whole.values[2 % size], 8);
      }),
      runs(50),
    );
  });

  it.each([
    ['a repeated column', [1, 2, 3, 1, 2, 3, 0, 1, 5]],
    ['an empty row', [1, 0, 3, 2, 0, 1, 4, 0, 5]],
    ['an infinite entry', [1, 0, 0, 0, Infinity, 0, 0, 0, 1]],
  ])('refuses a matrix with %s', (_, entries) => {
    const { start, index, value } = compress([entries.slice(0, 3), entries.slice(3, 6), entries.slice(6)]);
    const lu = new SparseLu();
    expect(lu.factorise(3, start, index, value)).toBe(false);
    expect(() => lu.solve(new Float64Array(3))).toThrow(/no regular factorisation/);
  });
});
