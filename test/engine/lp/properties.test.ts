import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inArena } from '../../../src/engine/linear-algebra/arena.ts';
import { postsolve, presolve, remainder } from '../../../src/engine/presolve/presolve.ts';
import { Workspace } from '../../../src/engine/presolve/workspace.ts';
import { Simplex } from '../../../src/engine/simplex/simplex.ts';
import { solveLp } from '../../../src/engine/solve-lp.ts';
import { type DenseLp, denseLp, resultFaults, runs, simplexFaults, toProblem } from './random-lp.ts';

const anyLp = fc.oneof(denseLp(4), denseLp(9), denseLp(20));

function expectSameOptimum(first: DenseLp, second: DenseLp) {
  const expected = solveLp(toProblem(first));
  const simplex = new Simplex(toProblem(second));
  const actual = solveLp(toProblem(second));
  expect([simplex.solve(), actual.status]).toEqual([expected.status, expected.status]);
  if (expected.status !== 'optimal') return;
  expect(simplex.objective).toBeCloseTo(expected.objective, 4);
  expect(actual.objective).toBeCloseTo(expected.objective, 4);
}

describe('random LPs', () => {
  it('end alike in an arena, which leaves nothing to the next one and spares a model outside it', () => {
    const ending = (simplex: Simplex) => [simplex.solve(), simplex.iterations, [...simplex.values], [...simplex.duals]];
    fc.assert(
      fc.property(anyLp, (lp) => {
        const problem = toProblem(lp);
        const outside = new Simplex(problem);
        const inside = inArena(() => ending(new Simplex(problem)));
        expect(inside).toEqual(ending(outside));
      }),
      runs(200),
    );
  });

  it('end in a status whose proof holds, with and without presolve', () => {
    const seen = new Set<string>();
    fc.assert(
      fc.property(anyLp, (lp) => {
        const problem = toProblem(lp);
        const simplex = new Simplex(problem);
        const status = simplex.solve();
        seen.add(status);
        expect(simplexFaults(problem, simplex, status)).toEqual([]);
        expect(resultFaults(problem, solveLp(problem))).toEqual([]);
      }),
      runs(1500),
    );
    expect([...seen].sort()).toEqual(['infeasible', 'optimal', 'unbounded']);
  });

  it('keep their optimum when rows and columns are permuted', () => {
    const keys = fc.array(fc.nat(), { minLength: 20, maxLength: 20 });
    fc.assert(
      fc.property(anyLp, keys, (lp, keys) => {
        const shuffle = <T>(items: T[]) => [...items.keys()].sort((a, b) => keys[a] - keys[b]).map((k) => items[k]);
        const rows = shuffle(lp.rows).map((row) => ({ ...row, entries: shuffle(row.entries) }));
        expectSameOptimum(lp, { columns: shuffle(lp.columns), rows });
      }),
      runs(300),
    );
  });

  it('keep their optimum when badly scaled', () => {
    const factor = fc.integer({ min: -4, max: 4 }).map((exponent) => 10 ** exponent);
    const factors = fc.array(factor, { minLength: 20, maxLength: 20 });
    fc.assert(
      fc.property(anyLp, factors, factors, (lp, byRow, byColumn) => {
        expectSameOptimum(lp, {
          columns: lp.columns.map(({ lower, upper, cost }, j) => ({
            lower: lower / byColumn[j],
            upper: upper / byColumn[j],
            cost: cost * byColumn[j],
          })),
          rows: lp.rows.map(({ lower, upper, entries }, i) => ({
            lower: lower * byRow[i],
            upper: upper * byRow[i],
            entries: entries.map((entry, j) => entry * byRow[i] * byColumn[j]),
          })),
        });
      }),
      runs(500),
    );
  });

  it('keep their optimum when sums of their rows are added', () => {
    fc.assert(
      fc.property(anyLp, (lp) => {
        const sums = lp.rows.map((row, i) => {
          const other = lp.rows[(2 * i) % lp.rows.length];
          const entries = row.entries.map((entry, j) => entry + other.entries[j]);
          return { lower: row.lower + other.lower, upper: row.upper + other.upper, entries };
        });
        expectSameOptimum(lp, { columns: lp.columns, rows: [...lp.rows, ...sums] });
      }),
      runs(300),
    );
  });

  it('lose no optimum in presolve, and get an optimal basis back from postsolve', () => {
    fc.assert(
      fc.property(anyLp, (lp) => {
        const problem = toProblem(lp);
        const direct = new Simplex(problem);
        const model = new Workspace(problem);
        Array.from(presolve(model));
        const presolved = remainder(model);
        const reduced = new Simplex(presolved.problem);
        const status = direct.solve();
        expect(reduced.solve()).toBe(status);
        if (status !== 'optimal') return;
        expect(reduced.objective).toBeCloseTo(direct.objective, 6);
        const restored = new Simplex(problem);
        const { duals, reducedCosts } = reduced;
        restored.setBasis(postsolve(model, presolved, { ...reduced.getBasis(), duals, reducedCosts }));
        expect(restored.solve({ iterations: 0 })).toBe('optimal');
      }),
      runs(2000),
    );
  });

  it('are cut off only below their optimum', () => {
    fc.assert(
      fc.property(anyLp, (lp) => {
        const { status, objective } = solveLp(toProblem(lp));
        if (status !== 'optimal') return;
        expect(new Simplex(toProblem(lp)).solve({ cutoff: objective + 1e-6 })).toBe('optimal');
        const simplex = new Simplex(toProblem(lp));
        expect(['cutoff', 'optimal']).toContain(simplex.solve({ cutoff: objective - 1 }));
        expect(simplex.objective).toBeGreaterThan(objective - 1);
        expect(simplex.objective).toBeLessThan(objective + 1e-6);
      }),
      runs(400),
    );
  });
});
