import { describe, expect, it } from 'vitest';
import type { Case } from '../../../../src/model/case.ts';
import { activeOffers, reactiveOffers } from '../../../../src/model/network/ac/offers.ts';
import { OptimalFlow } from '../../../../src/model/network/ac/optimal-flow.ts';
import { bus, gridOf, line, smallCase, unit } from './cases.ts';

function optimise(source: Case, capMva: { power?: number; current?: number } = {}) {
  const grid = gridOf(source);
  const flow = new OptimalFlow(grid);
  const onFirst = (mva = Infinity) => Float64Array.from(source.branches, (_, index) => (index === 0 ? mva : Infinity));
  const converged = flow.solve(
    {
      state: grid.states[0],
      period: 0,
      offers: source.units.flatMap(({ minMw, maxMw }, index) => [
        ...activeOffers(grid, index, 1, [minMw, maxMw], []),
        ...reactiveOffers(grid, index, 1),
      ]),
      otherMw: null,
      caps: { powerMva: onFirst(capMva.power), currentMva: onFirst(capMva.current) },
      priceScale: 30,
      imbalancePenalty: 100,
      overloadPenalty: 1000,
      accuracy: { residualPu: 1e-8, absoluteGap: 1e-8, relativeGap: 1e-9, stationarity: 1e-7, enough: -Infinity },
    },
    null,
  );
  expect(converged).toBe(true);
  return flow;
}

const dear = { cost: { quadratic: 0, linear: 30, fixed: 0 } };
const twoUnits = (branch = line('a', 'b')) =>
  smallCase([bus('a'), bus('b', { loadMw: 400 })], [branch], [unit('cheap', 'a'), unit('dear', 'b', dear)]);

describe('the optimal power flow', () => {
  // With both ends at V = 1.1, a lossless line carries V·I·cos(δ/2), where sin(δ/2) = I·x / (2·V).
  const mostMw = (currentPu: number) => 110 * currentPu * Math.sqrt(1 - ((currentPu * 0.1) / 2.2) ** 2);

  it('caps a current at |S|/|V|, and a rating at |S|', () => {
    expect(optimise(twoUnits(), { current: 200 }).unitMw[0]).toBeCloseTo(mostMw(2), 3);
    expect(optimise(twoUnits(), { power: 200 }).unitMw[0]).toBeCloseTo(mostMw(2 / 1.1), 3);
  });

  it('keeps to an angle limit', () => {
    const flow = optimise(twoUnits(line('a', 'b', { maxAngleDeg: 10 })));
    expect(flow.unitMw[0]).toBeCloseTo(1210 * Math.sin(Math.PI / 18), 3);
  });

  it('gives prices that are the slopes of its objective', () => {
    const meshed = (moreMw: number, moreMvar: number) =>
      smallCase(
        [bus('a'), bus('b', { loadMw: 200, shuntMw: 5 }), bus('c', { loadMw: 150 + moreMw, loadMvar: 90 + moreMvar })],
        [
          line('a', 'b', { rPu: 0.02, bPu: 0.1 }),
          line('b', 'c', { rPu: 0.03, tap: 0.97, phaseShiftDeg: 2 }),
          line('c', 'a', { rPu: 0.01, xPu: 0.2 }),
        ],
        [unit('cheap', 'a', { reactiveCost: 0.5 }), unit('dear', 'b', dear)],
      );
    const objective = (mw: number, mvar: number, mva: number) =>
      optimise(meshed(mw, mvar), { current: 120 + mva }).objective;
    const flow = optimise(meshed(0, 0), { current: 120 });
    expect(flow.pricePerMva[0]).toBeGreaterThan(1);
    expect(flow.pricePerMw[2]).toBeCloseTo((objective(0.1, 0, 0) - objective(-0.1, 0, 0)) / 0.2, 2);
    expect(flow.pricePerMvar[2]).toBeCloseTo((objective(0, 0.1, 0) - objective(0, -0.1, 0)) / 0.2, 2);
    expect(flow.pricePerMva[0]).toBeCloseTo((objective(0, 0, -0.1) - objective(0, 0, 0.1)) / 0.2, 2);
  });

  it('leaves unserved the load of a bus that nothing reaches', () => {
    const flow = optimise(smallCase([bus('a'), bus('b', { loadMw: 40, loadMvar: 7 })], [], [unit('G', 'a')]));
    expect(flow.unservedMw[1]).toBeCloseTo(40, 5);
    expect(flow.slackMw).toBeCloseTo(47, 4);
  });
});
