import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dualBound } from '../../../src/engine/first-order/dual-bound.ts';
import { HybridGradient } from '../../../src/engine/first-order/hybrid-gradient.ts';
import { solveLp } from '../../../src/engine/solve-lp.ts';
import { denseLp, runs, toProblem } from './random-lp.ts';

const boxed = ({ columns, rows }) => ({
  rows,
  columns: columns.map((column) => ({
    ...column,
    lower: Math.max(-9, column.lower),
    upper: Math.min(9, column.upper),
  })),
});

describe('the first-order method', () => {
  it('never proves more than the optimum, however early it stops and whatever bounds are missing', () => {
    let finite = 0;
    fc.assert(
      fc.property(denseLp(9), fc.integer({ min: 1, max: 200 }), (lp, steps) => {
        const problem = toProblem(lp);
        const { status, objective } = solveLp(problem);
        const method = new HybridGradient(problem);
        method.iterate(steps);
        const bound = dualBound(problem, method.estimate().duals);
        if (status === 'unbounded') expect(bound).toBe(-Infinity);
        if (status !== 'optimal') return;
        expect(bound).toBeLessThanOrEqual(objective + 1e-7);
        if (Number.isFinite(bound)) finite++;
      }),
      runs(600),
    );
    expect(finite).toBeGreaterThan(100);
  });

  it('closes in on the optimum from both sides, and stays there when it starts again from its estimate', () => {
    fc.assert(
      fc.property(denseLp(9).map(boxed), (lp) => {
        const problem = toProblem(lp);
        const { status, objective } = solveLp(problem);
        fc.pre(status === 'optimal');
        const cold = new HybridGradient(problem);
        cold.iterate(4000);
        const warm = new HybridGradient(problem, cold.estimate());
        warm.iterate(3);
        const { values, duals } = warm.estimate();
        expect(dualBound(problem, duals)).toBeCloseTo(objective, 1);
        expect(problem.cost.reduce((sum, cost, at) => sum + cost * values[at], problem.offset)).toBeCloseTo(
          objective,
          1,
        );
      }),
      runs(150),
    );
  });
});
