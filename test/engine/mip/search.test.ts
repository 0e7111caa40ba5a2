import { describe, expect, it, onTestFinished } from 'vitest';
import { searchMip } from '../../../src/engine/mip/search.ts';
import type { MipProgress } from '../../../src/engine/mip/types.ts';
import { Simplex } from '../../../src/engine/simplex/simplex.ts';
import { enumerate, knapsacks, model, randomSource, row } from './models.ts';
import { solveMip } from './solve-mip.ts';

const build = ({ columns, rows }: ReturnType<typeof knapsacks>) => model(columns, rows);
const hard = build(knapsacks(5, 60, 10));
const whole = { integer: true };

describe('edge cases', () => {
  it('solves a model with nothing in it to its offset', () => {
    expect(solveMip({ ...model([], []), offset: 3 })).toMatchObject({ status: 'optimal', objective: 3, bound: 3 });
  });

  it('finds no whole number between 0.2 and 0.8', () => {
    const result = solveMip(model([{ cost: 1, lower: 0.2, upper: 0.8, ...whole }], []));
    expect(result).toMatchObject({ status: 'infeasible', values: null, objective: Infinity });
  });

  it('branches on free integer columns', () => {
    const free = { lower: -Infinity, ...whole };
    const rows = [row(-7.5, [3, 2], Infinity), row(-4.5, [-1, 4], Infinity)];
    // (-1, -1) gives -2. A sum of -3 would need x ≥ -1.5 and x ≤ -1.5.
    const result = solveMip(
      model(
        [
          { cost: 1, ...free },
          { cost: 1, ...free },
        ],
        rows,
      ),
    );
    expect(result).toMatchObject({ status: 'optimal', objective: -2 });
  });

  it('does not let a nearly closed switch carry flow through a large coefficient', () => {
    const columns = [{ cost: 0 }, { cost: 0 }, { cost: 100, upper: 1, ...whole }, { cost: 70, upper: 1, ...whole }];
    const rows = [row(0.5, [1, 1], Infinity), row(-Infinity, [1, 0, -1e8], 0), row(-Infinity, [0, 1, 0, -1e8], 0)];
    expect(solveMip(model(columns, rows))).toMatchObject({ status: 'optimal', objective: 70 });
  });

  it('builds no clique on a bound from before its column became binary', () => {
    const columns = [
      { cost: -9, upper: 2, ...whole },
      ...[3, 0, -8, -3, 0, 3].map((cost) => ({ cost, upper: 1, ...whole })),
      { cost: -4, lower: -Infinity, upper: 10 },
      { cost: 0, lower: -Infinity, upper: 9 },
      { cost: 0, upper: 8 },
    ];
    const problem = model(columns, [
      row(-Infinity, [1e3, 1e3, 1e3, 1e3, 1e3, 0, 1e3, 0, 0, 1e3], 9500),
      row(218e3, [11e3, 0, 0, 0, 0, 0, 14e3, 2e3, 8e3, 17e3], 218e3),
      row(-31, [0, 0, 2.5, 0, 0, 7.5, 0, 0, 1, -6.5], -31),
      row(60.75, [0, 0, -2.75, 0, 5.25, 0, 0, 6.75], Infinity),
      row(-Infinity, [0, 0, 0, 0, 0, -12, 0, 0, 1], 0),
      row(-Infinity, [0, 0, -10, 0, 0, 0, 0, 0, 0, 1], 7),
    ]);
    expect(solveMip(problem).objective).toBeCloseTo(enumerate(problem).objective, 6);
  });

  it('tells an unbounded model from an infeasible one with an unbounded relaxation', () => {
    const binary = { cost: 0, upper: 1, ...whole };
    const columns = [binary, binary, binary, { cost: -1, ...whole }];
    const pairs = [
      [1, 1, 0],
      [0, 1, 1],
      [1, 0, 1],
    ].map((pair) => row(1, pair, 1));
    expect(solveMip(model(columns, pairs.slice(1)))).toMatchObject({ status: 'unbounded', bound: -Infinity });
    expect(solveMip(model(columns, pairs)).status).toBe('infeasible');
  });
});

describe('limits', () => {
  it('stops at the node limit, short of a proof, and does the same again', () => {
    const result = solveMip(hard, { gap: 0, nodeLimit: 20 });
    expect(result).toMatchObject({ status: 'feasible', nodes: 20 });
    expect(result.bound).toBeLessThan(result.objective - 1);
    expect(solveMip(hard, { gap: 0, nodeLimit: 20 })).toEqual(result);
  });

  it('stops within the gap', () => {
    const { status, objective, bound } = solveMip(hard, { gap: 0.03 });
    expect(status).toBe('optimal');
    expect(objective - bound).toBeGreaterThan(0);
    expect(objective - bound).toBeLessThanOrEqual(0.03 * Math.abs(objective));
  });

  it('reports regularly, and does next to no work after a stop', () => {
    const events: MipProgress[] = [];
    const result = solveMip(hard, {
      gap: 0,
      shouldStop: () => (events.at(-1)?.work ?? 0) > 4e7,
      onProgress: (event) => events.push(event),
    });
    expect(result.status).toBe('feasible');
    expect(result.work - (events.find(({ work }) => work > 4e7)?.work ?? 0)).toBeLessThan(1e6);
    expect(Math.max(...events.slice(1).map(({ work }, k) => work - events[k].work))).toBeLessThan(1e7);
  });

  it('knows nothing when stopped at once', () => {
    expect(solveMip(hard, { shouldStop: () => true })).toMatchObject({ status: 'unknown', bound: -Infinity });
  });
});

describe('a failing simplex', () => {
  it.each([0.3, 0.7, 1])('never yields a wrong optimum or bound when it fails with a chance of %d', (chance) => {
    const problems = Array.from({ length: 8 }, (_, seed) => build(knapsacks(seed + 1, 10, 3)));
    const optima = problems.map((problem) => enumerate(problem).objective);
    const { solve } = Simplex.prototype;
    const { real } = randomSource(11);
    Simplex.prototype.solve = function (limits) {
      return real() < chance ? 'unknown' : solve.call(this, limits);
    };
    onTestFinished(() => {
      Simplex.prototype.solve = solve;
    });
    problems.forEach((problem, k) => {
      const { status, bound, objective } = solveMip(problem, { gap: 0 });
      expect(status).not.toBe('infeasible');
      expect(bound).toBeLessThanOrEqual(optima[k] + 1e-6);
      if (status === 'optimal') expect(objective).toBeCloseTo(optima[k], 5);
    });
  });
});

describe('a caller that takes part', () => {
  const pair = model(
    [
      { cost: -2, upper: 5, ...whole },
      { cost: -1, upper: 5, ...whole },
    ],
    [row(-Infinity, [1, 1], 7)],
  );

  it('may give a start, which counts only if it is feasible and whole', () => {
    const first = (start: number[]) => searchMip(pair, { start }).next().value.objective;
    expect(
      [
        [1, 1],
        [5, 5],
        [0.5, 1],
        [6, 0],
      ].map(first),
    ).toEqual([-3, Infinity, Infinity, Infinity]);
  });

  it('may give rows and a solution on a progress event', () => {
    const search = searchMip(pair, { lazyColumns: Uint8Array.of(1, 0) });
    expect(search.next().value).toMatchObject({ kind: 'progress' });
    let step = search.next({ rows: [row(-Infinity, [1], 3)], solution: [1, 1] });
    expect(step.value.objective).toBe(-3);
    while (!step.done) step = search.next();
    expect(step.value).toMatchObject({ status: 'optimal', objective: -10, values: Float64Array.of(3, 4) });
  });

  it('is told when a lazy row holds a column that it did not declare', () => {
    const options = { lazyColumns: Uint8Array.of(1, 0), lazyRows: () => [row(-Infinity, [1, 1], 3)] };
    expect(() => solveMip(pair, options)).toThrow('column 1');
  });

  it('may bound an unbounded model by lazy rows', () => {
    const lazyRows = (values: Float64Array) => (values[0] > 4.5 ? [row(-Infinity, [2], 9)] : []);
    expect(solveMip(model([{ cost: -1, ...whole }], []), { lazyRows })).toMatchObject({
      status: 'optimal',
      objective: -4,
    });
  });
});

describe('quadratic objectives', () => {
  it('dispatches at equal marginal costs', () => {
    // 0.2·a + 2 = 0.1·b + 5 and a + b = 90 give a = 40 and b = 50.
    const columns = [
      { cost: 2, quadratic: 0.1, upper: 100 },
      { cost: 5, quadratic: 0.05, upper: 100 },
    ];
    const { status, objective, bound, values } = solveMip(model(columns, [row(90, [1, 1], 90)]));
    const [a, b] = values as Float64Array;
    expect(status).toBe('optimal');
    expect(a).toBeCloseTo(40, 1);
    expect(objective).toBeCloseTo(2 * a + 0.1 * a * a + 5 * b + 0.05 * b * b, 10);
    expect(objective).toBeCloseTo(615, 4);
    expect(bound).toBeLessThanOrEqual(615 + 1e-9);
  });

  it('finds the point of a plane nearest to the origin, with free columns', () => {
    const columns = [1, 2, 3].map(() => ({ cost: 0, quadratic: 1, lower: -Infinity }));
    const result = solveMip(model(columns, [row(14_000, [1, 2, 3], 14_000)]));
    expect(result.status).toBe('optimal');
    expect(result.objective / 14e6).toBeCloseTo(1, 7);
  });

  it('pays a fixed cost where sharing the load saves more', () => {
    const columns = [
      { cost: 0, quadratic: 1 },
      { cost: 0, quadratic: 1 },
      { cost: 49, upper: 1, ...whole },
    ];
    const result = solveMip(model(columns, [row(10, [1, 1], 10), row(-Infinity, [0, 1, -10], 0)]), { gap: 1e-7 });
    expect(result.status).toBe('optimal');
    expect(result.objective).toBeCloseTo(99, 4);
  });

  it('is unbounded only along columns that are not squared', () => {
    const columns = [{ cost: 0, quadratic: 1e-3 }, { cost: -1 }];
    expect(solveMip(model(columns, [row(0, [1, -1], Infinity)])).objective).toBeCloseTo(-250, 4);
    expect(solveMip(model(columns, [row(-Infinity, [1, -1], 0)])).status).toBe('unbounded');
  });

  it('refuses a concave term', () => {
    expect(() => solveMip(model([{ cost: 0, quadratic: -1, upper: 1 }], []))).toThrow('not convex');
  });
});
