// Weak duality for the exact equations. This file and the network's rows are all that a cut's validity rests on.

import type { State } from '../../grid.ts';
import { reaches } from '../cut-value.ts';
import type { DualCut } from '../state-check.ts';
import { supportsOf } from '../support.ts';
import type { ConeNetwork } from './cone-network.ts';

/** Any numbers will do: two prices for each bus, and a dual for each of the network's rows. */
export interface ConePrices {
  readonly network: ConeNetwork;
  readonly prices: Float64Array;
  readonly duals: Float64Array;
}

/** What a sum may have lost to rounding, as a share of the sizes of its terms. */
const ROUNDING = 16 * Number.EPSILON;

/** The duals, with each cone's first raised as far as it takes to put them inside it. */
function insideCones({ cones, rowCount }: ConeNetwork, given: Float64Array): Float64Array {
  const duals = given.slice(0, rowCount);
  for (const { firstRow, size } of cones) {
    let squares = 0;
    for (let row = firstRow + 1; row < firstRow + size; row++) squares += duals[row] ** 2;
    duals[firstRow] = Math.max(duals[firstRow], Math.sqrt(squares));
  }
  return duals;
}

/**
 * By bus: weights on V² whose sum is at most what the branches and shunts take at these prices, less the priced rows of
 * the limits. For any t > 0, α·Re(V₁V₂*) + β·Im(V₁V₂*) ≥ −|(α, β)|·(t·V₁² + V₂² / t) / 2. A pair's own dual gives t.
 */
function squareWeights({ network, prices, duals }: ConePrices): Float64Array {
  const { pairs, cones, coneStart, outflows, rows, shuntsPu } = network;
  const weights = network.lowSquarePu.map(
    (_, bus) => prices[2 * bus] * shuntsPu[2 * bus] + prices[2 * bus + 1] * shuntsPu[2 * bus + 1],
  );
  const [priced, own] = [new Float64Array(4), new Float64Array(4)];
  pairs.forEach(({ buses }, pair) => {
    let size = 0;
    const add = (sum: Float64Array, factor: number, forms: Float64Array, at: number): void => {
      for (let term = 0; term < 4; term++) {
        sum[term] += factor * forms[at + term];
        if (sum === priced) size += Math.abs(factor * forms[at + term]);
      }
    };
    priced.fill(0);
    own.fill(0);
    for (let flow = 0; flow < 4; flow++)
      add(priced, prices[2 * buses[flow >> 1] + (flow & 1)], outflows, 16 * pair + 4 * flow);
    for (let cone = coneStart[pair]; cone < coneStart[pair + 1]; cone++) {
      const { firstRow, size: rowCount } = cones[cone];
      for (let row = firstRow; row < firstRow + rowCount; row++)
        add(cone === coneStart[pair] ? own : priced, -duals[row], rows, 4 * row);
    }
    const ratio = own[0] / own[1];
    const t = ratio > 0 && ratio < Infinity ? Math.sqrt(ratio) : 1;
    const half = Math.hypot(priced[2], priced[3]) / 2 + ROUNDING * size;
    weights[buses[0]] += priced[0] - half * t;
    weights[buses[1]] += priced[1] - half / t;
  });
  return weights;
}

/**
 * Cuts that every exact operating point of the state meets: one for the period that the network was selected for, and
 * one for each other within reach. Their bus prices are the given ones times `scale`.
 */
export function coneCuts(given: ConePrices, state: State, period: number, scale: number): DualCut[] {
  const { network } = given;
  const { grid, cones, lowSquarePu, highSquarePu } = network;
  const outage = state.outageAt(period);
  const prices = given.prices.slice();
  for (const bus of outage.deadBuses) prices.fill(0, 2 * bus, 2 * bus + 2);
  const duals = insideCones(network, given.duals);
  const weights = squareWeights({ network, prices, duals });
  let leastPu = 0;
  for (const { bus, minMvar, maxMvar, minShuntMvar, maxShuntMvar } of supportsOf(grid, outage)) {
    const price = prices[2 * bus + 1] / grid.baseMva;
    leastPu -= Math.max(price * minMvar, price * maxMvar);
    weights[bus] -= Math.max(price * minShuntMvar, price * maxShuntMvar);
  }
  weights.forEach((weight, bus) => {
    leastPu += weight * (weight > 0 ? lowSquarePu : highSquarePu)[bus];
  });
  const [busMw, busMvar] = [0, 1].map((place) => weights.map((_, bus) => scale * prices[2 * bus + place]));
  const cutIn = (when: number): DualCut => ({
    state: state.index,
    bounds: 'slack',
    constant:
      scale *
      grid.baseMva *
      cones.reduce((sum, { firstRow, offsetPu }) => sum - duals[firstRow] * offsetPu(when), leastPu),
    prices: [{ period: when, busMw, busMvar, limits: [] }],
    shareable: false,
  });
  const own = cutIn(period);
  const others = [...grid.buses.loadMw.keys()].filter((when) => when !== period && reaches(grid, own, when));
  return [own, ...others.map(cutIn)].filter(({ constant }) => Number.isFinite(constant));
}
