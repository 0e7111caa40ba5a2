import { describe, expect, it } from 'vitest';
import { limitsFrom } from '../../../../src/model/grid.ts';
import { currentMva, powerMva } from '../../../../src/model/network/ac/limit-rows.ts';
import { NetworkFlows } from '../../../../src/model/network/ac/network-flows.ts';
import { coneCuts } from '../../../../src/model/network/cone/cone-cuts.ts';
import { ConeFlow } from '../../../../src/model/network/cone/cone-flow.ts';
import { leastDemandMw } from '../../../../src/model/network/cone/least-demand.ts';
import { cutValue } from '../../../../src/model/network/cut-value.ts';
import { bus, gridOf, line, smallCase, unit } from '../ac/cases.ts';

/**
 * Voltages are drawn first. Each bus then injects what leaves it, and every limit is set where the point stands, so the
 * point is exact and has no room: a row that is too tight by anything shows.
 */
function tightPoint(seed: number) {
  let drawn = seed + 1;
  const between = (low: number, high: number) => {
    drawn = (Math.imul(drawn, 1664525) + 1013904223) >>> 0;
    return low + ((high - low) * drawn) / 2 ** 32;
  };
  const voltagePu = new Float64Array(4).map(() => between(0.9, 1.1));
  const angleRad = voltagePu.map(() => between(-0.2, 0.2));
  const switchedMvar = voltagePu.map(() => between(-30, 30));
  const buses = Array.from(voltagePu, (pu, at) =>
    bus(`${at}`, {
      ...(at % 2 === 0 ? { minVoltagePu: pu, maxVoltagePu: 1.2 } : { minVoltagePu: 0.8, maxVoltagePu: pu }),
      shuntMw: between(-5, 5),
      shuntMvar: between(-20, 20),
      minShuntMvar: Math.min(0, switchedMvar[at]),
      maxShuntMvar: Math.max(0, switchedMvar[at]),
    }),
  );
  const branches = ['01', '10', '01', '12', '23', '30', '32'].map(([from, to], index) => {
    const acrossDeg = ((angleRad[+from] - angleRad[+to]) * 180) / Math.PI;
    return line(from, to, {
      id: `L${index}`,
      rPu: between(-0.01, 0.05),
      xPu: between(0.02, 0.2),
      bPu: between(0, 0.3),
      tap: between(0.95, 1.05),
      phaseShiftDeg: between(-10, 10),
      minAngleDeg: acrossDeg - (index % 2) * 20,
      maxAngleDeg: acrossDeg + (1 - (index % 2)) * 20,
    });
  });
  const open = gridOf(smallCase(buses, branches, [unit('idle', '0')]));
  const network = new NetworkFlows(open, 'exact');
  network.evaluate(voltagePu, angleRad);
  const ratings = branches.map((_, branch) => {
    const capMva = Float64Array.of(currentMva(open, network, voltagePu, branch));
    return {
      powerMva: Float64Array.of(powerMva(open, network, branch)),
      innerMva: capMva,
      outerMva: capMva,
      profile: null,
    };
  });
  const state = { ...open.states[0], limits: limitsFrom(open.source, ratings) };
  const loadMw = voltagePu.map((_, at) => -100 * network.outflows[2 * at]);
  const loadMvar = voltagePu.map((pu, at) => switchedMvar[at] * pu ** 2 - 100 * network.outflows[2 * at + 1]);
  const grid = { ...open, states: [state], buses: { ...open.buses, loadMw: [loadMw], loadMvar: [loadMvar] } };
  return { grid, state, between };
}

const none = new Float64Array(1);
const pointWith = (otherMw) => [{ on: none, mw: none, upMw: none, downMw: none, otherMw, overloadMva: null }];

describe('with parallel and reversed branches, taps, shifts, switched shunts and negative resistances', () => {
  it('no cut removes an exact point, at the prices of a shortage or at any near them', async () => {
    let removed = 0;
    for (let seed = 0; seed < 40; seed++) {
      const { grid, state, between } = tightPoint(seed);
      const flow = new ConeFlow(grid, async () => {});
      const otherMw = new Float64Array(4).map(() => between(-60, 20));
      const accuracy = { absoluteGap: 1e-7, relativeGap: 1e-7, enough: -Infinity };
      await flow.solve({ state, period: 0, offers: [], otherMw, priceScale: 1, imbalancePenalty: 1, accuracy });
      for (const noise of [0, 1e-3, 3]) {
        const [prices, duals] = [flow.prices, flow.duals].map((all) => all.map((x) => x + noise * between(-1, 1)));
        const [cut] = coneCuts({ network: flow.network, prices, duals }, state, 0, 1);
        expect(cutValue(grid, cut, pointWith(null)), `seed ${seed}`).toBeLessThan(1e-6);
        if (noise === 0 && cutValue(grid, cut, pointWith(otherMw)) > 1) removed++;
      }
    }
    expect(removed).toBeGreaterThan(30);
  });

  it('an exact point with no supply has no least demand above 0', () => {
    for (let seed = 0; seed < 40; seed++) expect(leastDemandMw(tightPoint(seed).grid, 0)).toBeLessThanOrEqual(0);
  });
});
