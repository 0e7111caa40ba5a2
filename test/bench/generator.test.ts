import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { generateCase } from '../../bench/generator/generate-case.ts';
import { parseCase } from '../../src/cases/schema.ts';
import { seriesAt } from '../../src/model/case.ts';
import { RATINGS } from '../../src/model/options.ts';
import { branchLimitsMva } from '../../src/model/thermal/ratings.ts';

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Every unit at the same share of its range. Survivors make up a loss in proportion to their ranges. */
function dispatch({ buses, units }, period, lost) {
  const ranges = units.map(({ minMw, maxMw }) => maxMw - minMw);
  const loadMw = sum(buses.map((bus) => seriesAt(bus.loadMw, period)));
  const share = (loadMw - sum(units.map(({ minMw }) => minMw))) / sum(ranges);
  const before = units.map(({ minMw }, at) => minMw + share * ranges[at]);
  const isLost = (at) => lost.includes(units[at].id);
  const extra = sum(before.filter((_, at) => isLost(at))) / sum(ranges.filter((_, at) => !isLost(at)));
  expect(Math.min(share, 1 - share - extra)).toBeGreaterThan(0);
  return before.map((mw, at) => (isLost(at) ? 0 : mw + extra * ranges[at]));
}

/** The highest loading of any branch in this state, by a dense DC power flow. */
function worstLoading(grid, { units = [], branches = [] }, limitsMva) {
  const size = grid.buses.length;
  const ends = grid.branches.map(({ from, to }) => [from - 1, to - 1]);
  const susceptances = grid.branches.map(({ id, xPu }) => (branches.includes(id) ? 0 : 1 / xPu));
  const matrix = Matrix.zeros(size, size).set(0, 0, 1);
  for (const [at, pair] of ends.entries())
    for (const i of pair)
      for (const k of pair) matrix.set(i, k, matrix.get(i, k) + (i === k ? 1 : -1) * susceptances[at]);
  const reactances = inverse(matrix);
  let worst = 0;
  for (let period = 0; period < grid.periods; period++) {
    const injections = grid.buses.map((bus) => -seriesAt(bus.loadMw, period));
    for (const [at, mw] of dispatch(grid, period, units).entries()) injections[grid.units[at].bus - 1] += mw;
    const angles = reactances.mmul(Matrix.columnVector(injections)).to1DArray();
    for (const [at, [from, to]] of ends.entries())
      worst = Math.max(
        worst,
        Math.abs((angles[from] - angles[to]) * susceptances[at]) / limitsMva[at * grid.periods + period],
      );
  }
  return worst;
}

test.each([
  { seed: 1, buses: 8, contingencies: 60 },
  { seed: 2, buses: 30, periods: 30, contingencies: 120 },
  { seed: 3, buses: 40, periods: 20 },
])('a known dispatch is secure in every rating mode, and barely so: %o', (options) => {
  const grid = parseCase(generateCase({ ...options, congestion: 1 }));
  const limits = RATINGS.map((rating) =>
    branchLimitsMva(grid, { rating, thermalStepMinutes: 30, ampacityMarginK: 0 }, false),
  );
  const least = limits[0].map((_, at) => Math.min(...limits.map((mode) => mode[at])));
  const worst = Math.max(...[{}, ...grid.contingencies].map((state) => worstLoading(grid, state, least)));
  expect(worst).toBeLessThan(1);
  expect(worst).toBeGreaterThan(0.75);
  expect(grid.contingencies).toHaveLength(options.contingencies ?? grid.units.length + grid.branches.length);
});

test('a seed gives one case, and congestion only lowers its ratings', () => {
  const options = { seed: 5, buses: 118, periods: 4 };
  const [loose, tight] = [0, 1].map((congestion) => generateCase({ ...options, congestion }));
  expect(generateCase({ ...options, congestion: 0 })).toEqual(loose);
  expect(generateCase({ ...options, seed: 6 }).units).not.toEqual(loose.units);
  expect(tight.branches.every(({ ratingMva }, at) => ratingMva <= loose.branches[at].ratingMva)).toBe(true);
  expect(tight.units).toEqual(loose.units);
});
