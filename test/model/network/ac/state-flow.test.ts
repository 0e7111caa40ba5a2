import { describe, expect, it } from 'vitest';
import { emptySupply, StateFlow } from '../../../../src/model/network/ac/state-flow.ts';
import { bus, gridOf, line, smallCase, unit } from './cases.ts';

const grid = gridOf(
  smallCase(
    [bus('a'), bus('b', { loadMw: 200, loadMvar: 50 })],
    [line('a', 'b', { rPu: 0.02, bPu: 0.2, tap: 0.98 })],
    [unit('G', 'a'), unit('H', 'a'), unit('I', 'b')],
  ),
);
const start = {
  unitMw: Float64Array.of(50, 50, 0),
  voltagePu: Float64Array.of(1.05, 1.05),
  angleRad: new Float64Array(2),
};

function supplyOf(highMw: number[]) {
  const supply = emptySupply(grid);
  supply.highMw.set(highMw);
  supply.lowMvar.set([-200, -200, 0]);
  supply.highMvar.set([200, 200, 10]);
  return supply;
}

describe('the power flow of a state', () => {
  it("shares the slack by each unit's room, and lets a voltage go at the reactive limit", () => {
    const flow = new StateFlow(grid, 'exact');
    expect(flow.solve(grid.states[0], 0, supplyOf([350, 150, 0]), start)).toBe(true);
    expect(flow.shortfallMw).toBe(0);
    expect((flow.unitMw[0] - 50) / (flow.unitMw[1] - 50)).toBeCloseTo(3, 9);
    expect(flow.unitMvar[2]).toBeCloseTo(10, 2);
    expect(flow.voltagePu[0]).toBe(1.05);
    expect(flow.voltagePu[1]).toBeLessThan(1.05);
  });

  it('reports what the ranges lack, and keeps the units within them', () => {
    const flow = new StateFlow(grid, 'exact');
    flow.solve(grid.states[0], 0, supplyOf([100, 100, 0]), start);
    expect([...flow.unitMw]).toEqual([100, 100, 0]);
    expect(flow.shortfallMw).toBeCloseTo(100 * (flow.network.flows[0] + flow.network.flows[2]), 2);
  });

  it('under lpac meets the linearised equations, with the given sag', () => {
    const flow = new StateFlow(grid, 'lpac');
    flow.network.cosineSag[0] = 0.003;
    expect(flow.solve(grid.states[0], 0, supplyOf([350, 150, 0]), start)).toBe(true);
    const [a, g, b] = [1 / 0.98, 0.02 / 0.0104, -0.1 / 0.0104];
    const [phiFrom, phiTo] = Array.from(flow.voltagePu, (voltage) => voltage - 1);
    const angle = flow.angleRad[0] - flow.angleRad[1];
    const mutual = Math.cos(angle) - 0.003 + phiFrom + phiTo;
    const fromMw = 100 * (g * a * a * (1 + 2 * phiFrom) - g * a * mutual - b * a * angle);
    const toMvar = 100 * (-(b + 0.1) * (1 + 2 * phiTo) + b * a * mutual + g * a * angle);
    expect(flow.unitMw[0] + flow.unitMw[1]).toBeCloseTo(fromMw, 2);
    expect(flow.unitMvar[2] - 50).toBeCloseTo(toMvar, 2);
  });
});
