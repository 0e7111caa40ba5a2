import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commitmentCuts } from '../../src/benders/cuts/commitment-cuts.ts';
import { CommitmentNeeds } from '../../src/benders/cuts/commitment-needs.ts';
import { masterCuts } from '../../src/benders/cuts/master-cut.ts';
import { modelOptionsOf } from '../../src/model/check-options.ts';
import { formulate } from '../../src/model/commitment/formulation.ts';
import { lengthenRuns } from '../../src/model/commitment/lawful-runs.ts';
import { buildGrid } from '../../src/model/grid.ts';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';

const UNITS = 6;
const some = (arbitrary, length = UNITS) => fc.array(arbitrary, { minLength: length, maxLength: length });
const ids = Array.from({ length: UNITS }, (_, at) => String(at));

test('commitment cuts cut off the fractions, and no commitment that could meet the load and the cut', () => {
  let rowCount = 0;
  const size = fc.record({ minMw: fc.integer({ min: 0, max: 20 }), maxMw: fc.integer({ min: 20, max: 100 }) });
  const share = fc.constantFrom(0, 1, 1, 0.1, 0.3, 0.5, 0.8);
  const price = fc.constantFrom(-1, -0.3, 0, 0.02, 0.4, 1);
  fc.assert(
    fc.property(some(size), some(share), some(price), (sizes, shares, prices) => {
      // The fractions meet both needs exactly.
      const worthsMw = sizes.map(({ minMw, maxMw }, at) => Math.max(prices[at] * minMw, prices[at] * maxMw));
      const total = (byUnit, on) => byUnit.reduce((sum, mw, at) => sum + mw * on[at], 0);
      const sizesMw = sizes.map(({ maxMw }) => maxMw);
      const [loadMw, least] = [total(sizesMw, shares), total(worthsMw, shares)];
      const source = smallCase({
        buses: ids.map((id) => bus(id, { loadMw: loadMw / UNITS })),
        branches: ids.slice(1).map((id) => branch(id, '0', id)),
        units: ids.map((id, at) => unit(id, id, 10, { ...sizes[at], initialMw: 20 })),
        contingencies: [{ id: 'out', branches: ['1'] }],
      });
      const grid = buildGrid(source, modelOptionsOf(source, { network: 'dc' }));
      const formulation = formulate(grid, 'cost');
      const periodPrices = { period: 0, busMw: Float64Array.from(prices), busMvar: null, limits: [] };
      const [cut] = masterCuts(grid, { state: 1, bounds: 'slack', constant: 0, prices: [periodPrices] }, false);
      const valuesOf = (on) => {
        const values = new Float64Array(formulation.problem.columnCount);
        for (const [at, columns] of formulation.units.entries()) values[columns.on[0]] = on[at];
        return values;
      };
      const rows = commitmentCuts(new CommitmentNeeds(formulation), [{ cut: { ...cut, least } }], valuesOf(shares));
      const broken = (on) => {
        const values = valuesOf(on);
        return rows.filter(
          (row) =>
            total(
              row.values,
              row.indices.map((column) => values[column]),
            ) <
            row.lower - 1e-9,
        );
      };
      rowCount += rows.length;
      expect(broken(shares)).toEqual(rows);
      for (let bits = 0; bits < 2 ** UNITS; bits++) {
        const on = ids.map((_, at) => (bits >> at) & 1);
        if (total(sizesMw, on) >= loadMw - 0.01 && total(worthsMw, on) >= least - 0.01) expect(broken(on)).toEqual([]);
      }
    }),
    { seed: 738, numRuns: 300 },
  );
  expect(rowCount).toBeGreaterThan(200);
});

test('lengthened runs keep what was on, and the minimum times', () => {
  const periods = fc.integer({ min: 1, max: 5 });
  const wishes = some(fc.integer({ min: 1, max: 9 }), 12);
  fc.assert(
    fc.property(some(fc.boolean(), 12), wishes, periods, periods, fc.boolean(), (given, wish, up, down, wasOn) => {
      const on = [...given];
      lengthenRuns(
        { unit: { initialHours: wasOn ? 9 : -9 }, minUpPeriods: up, minDownPeriods: down },
        on,
        (at) => wish[at],
      );
      expect(given.every((was, at) => on[at] || !was)).toBe(true);
      for (const [at, now] of on.entries()) {
        if (now !== (on[at - 1] ?? wasOn)) expect(on.slice(at, at + (now ? up : down))).not.toContain(!now);
      }
    }),
    { seed: 738, numRuns: 500 },
  );
});
