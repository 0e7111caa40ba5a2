import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Simplex } from '../../../src/engine/simplex/simplex.ts';
import { bounds, type DenseLp, denseLp, runs, simplexFaults, small, sparseEntry, toProblem } from './random-lp.ts';

const KINDS = [
  'column bounds',
  'row bounds',
  'cost',
  'add row',
  'add column',
  'remove rows',
  'any basis',
  'trial',
  'pause',
  'solve',
  'solve',
] as const;

const edit = fc.record({
  kind: fc.constantFrom(...KINDS),
  pick: fc.nat(1000),
  bounds,
  cost: small,
  entries: fc.array(sparseEntry, { minLength: 40, maxLength: 40 }),
});
type Edit = typeof edit extends fc.Arbitrary<infer T> ? T : never;

function expectColdResult(lp: DenseLp, warm: Simplex) {
  const problem = toProblem(lp);
  const cold = new Simplex(problem);
  const status = warm.solve();
  expect(simplexFaults(problem, warm, status)).toEqual([]);
  expect(status).toBe(cold.solve());
  if (status === 'optimal') expect(warm.objective).toBeCloseTo(cold.objective, 5);
}

/** Makes the same edit to the plain model and to the solver. */
function apply(lp: DenseLp, simplex: Simplex, { kind, pick, bounds: { lower, upper }, cost, entries }: Edit) {
  const { columns, rows } = lp;
  const j = pick % columns.length;
  const i = pick % rows.length;
  if (kind === 'column bounds' && columns[j]) {
    columns[j] = { ...columns[j], lower, upper };
    simplex.setColumnBounds(j, lower, upper);
  } else if (kind === 'row bounds' && rows[i]) {
    rows[i] = { ...rows[i], lower, upper };
    simplex.setRowBounds(i, lower, upper);
  } else if (kind === 'cost' && columns[j]) {
    columns[j] = { ...columns[j], cost };
    simplex.setCost(j, cost);
  } else if (kind === 'add row') {
    rows.push({ lower, upper, entries: entries.slice(0, columns.length) });
    simplex.addRow(lower, upper, [...columns.keys()], entries.slice(0, columns.length));
  } else if (kind === 'add column') {
    columns.push({ lower, upper, cost });
    lp.rows = rows.map((row) => ({ ...row, entries: [...row.entries, 0] }));
    simplex.addColumn(lower, upper, cost);
  } else if (kind === 'remove rows') {
    lp.rows = rows.filter((_, k) => entries[k] <= 0);
    simplex.removeRows([...rows.keys()].filter((k) => entries[k] > 0));
  } else if (kind === 'any basis') {
    const statuses = Uint8Array.from(entries, (entry) => entry & 3);
    simplex.setBasis({ columns: statuses.slice(0, columns.length), rows: statuses.slice(20, 20 + (i || 0)) });
  } else if (kind === 'trial' && columns[j]) {
    const state = simplex.saveState();
    simplex.setColumnBounds(j, lower, upper);
    simplex.solve({ iterations: pick % 5 });
    simplex.restoreState(state);
    simplex.setColumnBounds(j, columns[j].lower, columns[j].upper);
  } else if (kind === 'pause') simplex.solve({ iterations: pick % 3 });
  else if (kind === 'solve') expectColdResult(lp, simplex);
}

describe('a warm solve', () => {
  it('equals a cold one after any sequence of edits', () => {
    fc.assert(
      fc.property(denseLp(10), fc.array(edit, { maxLength: 25, size: 'max' }), (start, edits) => {
        const lp = { columns: [...start.columns], rows: [...start.rows] };
        const simplex = new Simplex(toProblem(lp));
        for (const edit of edits) apply(lp, simplex, edit);
        expectColdResult(lp, simplex);
        const held = simplex.toProblem();
        expect({ ...held, cost: [...held.cost] }).toEqual({ ...toProblem(lp), cost: lp.columns.map((c) => c.cost) });
      }),
      runs(500),
    );
  });

  it('takes the same path in slices as in one go', () => {
    fc.assert(
      fc.property(denseLp(25), (lp) => {
        const whole = new Simplex(toProblem(lp));
        const sliced = new Simplex(toProblem(lp));
        let status = sliced.solve({ iterations: 1 });
        while (status === 'stopped') status = sliced.solve({ iterations: 1 });
        expect(status).toBe(whole.solve());
        expect([sliced.iterations, sliced.work, sliced.values]).toEqual([whole.iterations, whole.work, whole.values]);
      }),
      runs(200),
    );
  });

  it('gives rows of the basis inverse that single out their basic variable', () => {
    fc.assert(
      fc.property(denseLp(10), (lp) => {
        const simplex = new Simplex(toProblem(lp));
        simplex.solve();
        for (const position of lp.rows.keys()) {
          const { count, indices, values } = simplex.basisInverseRow(position);
          const tableauRow = new Float64Array(lp.columns.length + lp.rows.length);
          for (let k = 0; k < count; k++) {
            tableauRow[lp.columns.length + indices[k]] = -values[k];
            for (const [j, entry] of lp.rows[indices[k]].entries.entries()) tableauRow[j] += values[k] * entry;
          }
          for (const other of lp.rows.keys()) {
            expect(tableauRow[simplex.basicVariable(other)]).toBeCloseTo(other === position ? 1 : 0, 8);
          }
        }
      }),
      runs(150),
    );
  });
});
