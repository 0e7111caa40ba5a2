import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { MipProgress, MipResult } from '../../../src/engine/mip/types.ts';
import type { SparseRow } from '../../../src/engine/problem.ts';
import { solveLp } from '../../../src/engine/solve-lp.ts';
import { commitment, enumerate, knapsacks, lotSizing, model, randomModel, seeds, violates } from './models.ts';
import { solveMip } from './solve-mip.ts';

const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);
const forSeeds = (runs: number, check: (seed: number) => void) =>
  fc.assert(fc.property(seeds, check), { seed: 7, numRuns: runs * SCALE });

function expectOptimum(result: MipResult, objective: number, rows: SparseRow[]) {
  expect(result.status).toBe(objective < Infinity ? 'optimal' : 'infeasible');
  if (!result.values) return;
  expect(result.objective).toBeCloseTo(objective, 4);
  expect(result.bound).toBeLessThanOrEqual(objective + 1e-5);
  expect(rows.filter((row) => violates(row, result.values as Float64Array, 1e-4))).toEqual([]);
}

describe('small models', () => {
  it('equal enumeration, with many ties', () => {
    forSeeds(300, (seed) => {
      const { columns, rows } = randomModel(seed, false);
      const problem = model(columns, rows);
      expectOptimum(solveMip(problem, { gap: 0 }), enumerate(problem).objective, rows);
    });
  });

  it.each([
    ['mixed rows', 400, (seed: number) => randomModel(seed, true)],
    ['lot sizing', 60, (seed: number) => lotSizing(seed, 8)],
    ['unit commitment', 30, (seed: number) => commitment(seed, 9)],
    ['knapsacks', 20, (seed: number) => knapsacks(seed, 11, 3)],
  ])('keep their one optimum through every cut and reduction, under a bound that only rises: %s', (_, runs, make) => {
    forSeeds(runs, (seed) => {
      const { columns, rows } = make(seed);
      const problem = model(columns, rows);
      const { objective, values } = enumerate(problem);
      const bounds: number[] = [];
      const debugSolution = objective < Infinity ? values : undefined;
      const result = solveMip(problem, { gap: 0, debugSolution, onProgress: ({ bound }) => bounds.push(bound) });
      expectOptimum(result, objective, rows);
      expect(bounds.filter((bound, k) => bound > objective + 1e-5 || bound < bounds[k - 1] - 1e-6)).toEqual([]);
    });
  });

  it('have the same optimum when half of the rows are lazy', () => {
    forSeeds(300, (seed) => {
      const { columns, rows } = seed % 20 === 0 ? knapsacks(seed, 9, 4) : randomModel(seed, true);
      const hidden = rows.filter((_, i) => i % 2 === 0);
      const lazyColumns = new Uint8Array(columns.length);
      for (const row of hidden) for (const j of Array.from(row.indices)) lazyColumns[j] = 1;
      const known = model(
        columns,
        rows.filter((_, i) => i % 2 === 1),
      );
      const lazyRows = (values: Float64Array) => hidden.filter((row) => violates(row, values)).slice(0, 1);
      expectOptimum(
        solveMip(known, { gap: 0, lazyColumns, lazyRows }),
        enumerate(model(columns, rows)).objective,
        rows,
      );
    });
  });

  it('equal enumeration with squared integer columns', () => {
    forSeeds(200, (seed) => {
      const { columns, rows } = randomModel(seed, true);
      const problem = model(
        columns.map((column, j) => ({ ...column, quadratic: column.integer ? (j + 1) / 2 : 0 })),
        rows,
      );
      expectOptimum(solveMip(problem, { gap: 0 }), enumerate(problem).objective, rows);
    });
  });
});

describe('a model large enough for sleeping rows and early sub-MIPs', () => {
  it('keeps the optimum that its independent parts add up to', () => {
    const kinds = [1, 2, 3, 4].map((seed) => commitment(seed, 9));
    const optima = kinds.map(({ columns, rows }) => enumerate(model(columns, rows)));
    const parts = Array.from({ length: 160 }, (_, part) => part % 4);
    const rows = parts.flatMap((kind, part) =>
      kinds[kind].rows.map((row) => ({ ...row, indices: Array.from(row.indices, (j) => j + 27 * part) })),
    );
    const problem = model(
      parts.flatMap((kind) => kinds[kind].columns),
      rows,
    );
    const optimum = parts.reduce((sum, kind) => sum + optima[kind].objective, 0);
    const debugSolution = parts.flatMap((kind) => Array.from(optima[kind].values));
    let work = 0;
    const onProgress = (progress: MipProgress) => {
      work = progress.work;
    };
    const result = solveMip(problem, { debugSolution, onProgress, shouldStop: () => work > 5e7 });
    const relaxed = solveLp(problem).objective;
    expect(result.bound).toBeLessThanOrEqual(optimum + 1e-4);
    expect(result.bound).toBeGreaterThan((relaxed + optimum) / 2);
    expect(result.objective).toBeGreaterThanOrEqual(optimum - 1e-4);
    expect(rows.filter((row) => violates(row, result.values as Float64Array))).toEqual([]);
  });
});
