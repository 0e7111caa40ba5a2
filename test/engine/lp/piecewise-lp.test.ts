import fc from 'fast-check';
import { expect, it } from 'vitest';
import { PiecewiseLp } from '../../../src/engine/dense/piecewise-lp.ts';
import { Simplex } from '../../../src/engine/simplex/simplex.ts';
import { runs, small, sparseEntry } from './random-lp.ts';

const rising = (length) =>
  fc.array(small, { minLength: length, maxLength: length }).map((all) => all.sort((a, b) => a - b));
const column = fc
  .integer({ min: 1, max: 4 })
  .chain((pieces) => fc.record({ corners: rising(pieces + 1), slopes: rising(pieces) }));
const problem = fc.array(column, { minLength: 1, maxLength: 8 }).chain((columns) => {
  const entries = fc.array(sparseEntry, { minLength: columns.length, maxLength: columns.length });
  const row = fc.record({
    entries,
    bound: small,
    later: small,
    isEquation: fc.constantFrom(false, false, false, true),
  });
  return fc.record({ columns: fc.constant(columns), rows: fc.array(row, { maxLength: 5 }) });
});

const costAt = ({ corners, slopes }, value) =>
  slopes.reduce(
    (sum, slope, at) => sum + slope * (Math.max(corners[at], Math.min(corners[at + 1], value)) - corners[at]),
    0,
  );

/** The same with one column for each piece, on the sparse simplex method. Null where it is infeasible. */
function optimum(columns, rows) {
  const lp = new Simplex();
  const pieces = columns.flatMap(({ corners, slopes }, of) =>
    slopes.map((slope, at) => ({ of, index: lp.addColumn(0, corners[at + 1] - corners[at], slope) })),
  );
  for (const { entries, bound, isEquation } of rows) {
    const left = bound - entries.reduce((sum, entry, at) => sum + entry * columns[at].corners[0], 0);
    lp.addRow(
      isEquation ? left : -Infinity,
      left,
      pieces.map(({ index }) => index),
      pieces.map(({ of }) => entries[of]),
    );
  }
  return lp.solve() === 'optimal' ? lp.objective : null;
}

/** The least of the Lagrangian at these prices, which lies at a corner of each column. */
function dualValue(columns, rows, prices) {
  const least = (each, at) => {
    const price = rows.reduce((sum, { entries }, row) => sum + prices[row] * entries[at], 0);
    return Math.min(...each.corners.map((corner) => costAt(each, corner) + price * corner));
  };
  return (
    columns.reduce((sum, each, at) => sum + least(each, at), 0) -
    rows.reduce((sum, { bound }, row) => sum + prices[row] * bound, 0)
  );
}

it('the dense method agrees with the sparse one as rows come and their bounds move, and its prices prove it', () => {
  const lp = new PiecewiseLp();
  const seen = new Set();
  const agrees = (columns, rows) => {
    const expected = optimum(columns, rows);
    seen.add(expected !== null);
    expect(lp.solve()).toBe(expected !== null);
    if (expected === null) return false;
    expect(columns.reduce((sum, each, at) => sum + costAt(each, lp.value(at)), 0)).toBeCloseTo(expected, 5);
    expect(
      dualValue(
        columns,
        rows,
        rows.map((_, row) => lp.price(row)),
      ),
    ).toBeCloseTo(expected, 5);
    return true;
  };
  fc.assert(
    fc.property(problem, ({ columns, rows }) => {
      lp.clear();
      for (const { corners, slopes } of columns) lp.addColumn(corners, slopes);
      for (const [row, { entries, bound, isEquation }] of rows.entries()) {
        lp.addRow(Float64Array.from(entries), bound, isEquation);
        if (!agrees(columns, rows.slice(0, row + 1))) return;
      }
      const moved = rows.map((row) => (row.isEquation ? row : { ...row, bound: row.later }));
      for (const [row, { bound, isEquation }] of moved.entries()) if (!isEquation) lp.setBound(row, bound);
      agrees(columns, moved);
    }),
    runs(1500),
  );
  expect(seen.size).toBe(2);
});
