import { describe, expect, it } from 'vitest';
import { Simplex } from '../../../src/engine/simplex/simplex.ts';
import { solveLp } from '../../../src/engine/solve-lp.ts';
import { type DenseLp, resultFaults, simplexFaults, toProblem } from './random-lp.ts';

const nonNegative = (costs: number[]) => costs.map((cost) => ({ lower: 0, upper: Infinity, cost }));
const atMost = (upper: number, entries: number[]) => ({ lower: -Infinity, upper, entries });

/** Maximise 3x + 5y with x ≤ 4, 2y ≤ 12 and 3x + 2y ≤ 18: the optimum is 36 at (2, 6). */
function workshop() {
  const lp = new Simplex();
  lp.addColumn(0, Infinity, -3);
  lp.addColumn(0, Infinity, -5);
  lp.addRow(-Infinity, 4, [0], [1]);
  lp.addRow(-Infinity, 12, [1], [2]);
  lp.addRow(-Infinity, 18, [0, 1], [3, 2]);
  return lp;
}

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 9));

describe('Simplex', () => {
  it('gives the values and duals worked out by hand', () => {
    const lp = workshop();
    expect(lp.solve()).toBe('optimal');
    expect(lp.objective).toBeCloseTo(-36, 9);
    expect([...lp.values.subarray(0, 2)]).toEqual(near([2, 6]));
    expect([...lp.activities.subarray(0, 3)]).toEqual(near([2, 12, 18]));
    expect([...lp.duals.subarray(0, 3)]).toEqual(near([0, -1.5, -1]));
  });

  it('solves the empty model', () => {
    const lp = new Simplex();
    expect([lp.solve(), lp.objective]).toEqual(['optimal', 0]);
  });

  it('is infeasible for as long as bounds cross', () => {
    const lp = workshop();
    lp.setColumnBounds(0, 2, 1);
    expect(lp.solve()).toBe('infeasible');
    expect(solveLp(lp.toProblem()).status).toBe('infeasible');
    lp.setColumnBounds(0, 0, 1);
    lp.addRow(1, 0, [0], [1]);
    expect(lp.solve()).toBe('infeasible');
    lp.removeRows([3]);
    expect([lp.solve(), lp.objective]).toEqual(['optimal', expect.closeTo(-33, 9)]);
  });

  it('stops when asked to, and goes on afterwards', () => {
    const lp = workshop();
    expect(lp.solve({ shouldStop: () => true })).toBe('stopped');
    expect(solveLp(lp.toProblem(), { shouldStop: () => true }).status).toBe('stopped');
    expect([lp.solve(), lp.objective]).toEqual(['optimal', expect.closeTo(-36, 9)]);
  });

  it.each<[RegExp, (lp: Simplex) => unknown]>([
    [/row 3, column 1 has the coefficient NaN/, (lp) => lp.addRow(0, 1, [0, 1], [1, Number.NaN])],
    [/row 3, column 0 appears twice/, (lp) => lp.addRow(0, 1, [0, 0], [1, 1])],
    [/row 3, column 2 does not exist/, (lp) => lp.addRow(0, 1, [2], [1])],
    [/row 3, 1 indices come with 2/, (lp) => lp.addRow(0, 1, [0], [1, 2])],
    [/row 3, column 0.5 does not exist/, (lp) => lp.addRow(0, 1, [0.5], [1])],
    [/bounds of column 1 are NaN/, (lp) => lp.setColumnBounds(1, Number.NaN, 1)],
    [/bounds of row 0 are Infinity/, (lp) => lp.setRowBounds(0, Infinity, Infinity)],
    [/cost of column 0 is Infinity/, (lp) => lp.setCost(0, Infinity)],
    [/no row 7/, (lp) => lp.removeRows([0, 7])],
    [/Row 0 is not in ascending order/, (lp) => lp.removeRows([1, 0])],
  ])('refuses an edit with %s, and stays as it was', (message, edit) => {
    const lp = workshop();
    expect(() => edit(lp)).toThrow(RangeError);
    expect(() => edit(lp)).toThrow(message);
    expect(lp.toProblem()).toEqual(workshop().toProblem());
  });
});

describe('hard numbers', () => {
  it("does not cycle on Beale's example", () => {
    const rows = [atMost(0, [0.25, -60, -0.04, 9]), atMost(0, [0.5, -90, -0.02, 3]), atMost(1, [0, 0, 1, 0])];
    const lp = new Simplex(toProblem({ columns: nonNegative([-0.75, 150, -0.02, 6]), rows }));
    expect([lp.solve(), lp.objective]).toEqual(['optimal', expect.closeTo(7 - 0.05, 9)]);
  });

  it('finds the top of the Klee-Minty cube', () => {
    const axes = [...Array(15).keys()];
    const entries = (i: number) => axes.map((j) => (j < i ? 2 ** (i - j + 1) : +(j === i)));
    const rows = axes.map((i) => atMost(5 ** (i + 1), entries(i)));
    const lp = new Simplex(toProblem({ columns: nonNegative(axes.map((j) => -(2 ** (14 - j)))), rows }));
    expect([lp.solve(), lp.objective]).toEqual(['optimal', expect.closeTo(7 - 5 ** 15, 3)]);
  });

  /** Equations with the Hilbert matrix, which x = 1 satisfies. */
  function hilbert(size: number): DenseLp {
    const axes = [...Array(size).keys()];
    const rows = axes.map((i) => {
      const entries = axes.map((j) => 1 / (i + j + 1));
      const sum = entries.reduce((a, b) => a + b);
      return { lower: sum, upper: sum, entries };
    });
    return { columns: nonNegative(axes.map((j) => (j % 3) - 1)), rows };
  }

  it.each([6, 10, 14, 25, 60])('proves an optimum or gives up on a Hilbert system of size %i', (size) => {
    const problem = toProblem(hilbert(size));
    const lp = new Simplex(problem);
    const status = lp.solve();
    expect(['optimal', 'unknown']).toContain(status);
    expect(simplexFaults(problem, lp, status)).toEqual(status === 'unknown' ? [status] : []);
  });

  it('gives up where the numbers overflow', () => {
    const problem = toProblem({
      columns: [
        { lower: 1e19, upper: 2e19, cost: 1e300 },
        { lower: 0, upper: 1, cost: 1 },
      ],
      rows: [{ lower: 1, upper: Infinity, entries: [1e300, 1] }],
    });
    expect(new Simplex(problem).solve()).toBe('unknown');
    expect(solveLp(problem).status).toBe('unknown');
  });

  it.each([1e-8, 1e-10, 1e-13])('does not overlook a coefficient of %d', (tiny) => {
    const blocked = { columns: nonNegative([-1, 0]), rows: [atMost(1, [tiny, 1]), atMost(5, [-1, 1])] };
    const reachable = {
      columns: nonNegative([1, 0, 0]),
      rows: [atMost(-1, [-tiny, 1, 0]), atMost(5, [-1, 1, 1]), atMost(5, [0, 1, -1])],
    };
    for (const problem of [toProblem(blocked), toProblem(reachable)]) {
      const result = solveLp(problem);
      expect(['optimal', 'unknown']).toContain(new Simplex(problem).solve());
      expect(result.status).toBe('optimal');
      expect(resultFaults(problem, result)).toEqual([]);
    }
  });
});
