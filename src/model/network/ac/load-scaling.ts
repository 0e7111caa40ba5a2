import { type Islands, islandSums } from '../islands.ts';
import type { BarrierVariables } from './barrier-variables.ts';
import type { BlockLdl } from './block-ldl.ts';

/** A part that is cut off may have far more supply than load. */
const MOST_SCALE = 100;

/**
 * Lets an optimal power flow scale each island's loads by one factor, from 0 up. Its variable, the active load that
 * it takes off, enters all the island's balances. So it stays out of the factors, and borders them.
 */
export class LoadScaling {
  /** The variables of the islands that have load. */
  private scales: { index: number; buses: number[]; pivot: number }[] = [];
  /** Two per bus: its active and its reactive load, as shares of its island's active load. */
  private readonly shares: Float64Array;
  /** Four per bus: the Newton step that a unit of its island's variable adds. */
  private readonly response: Float64Array;

  constructor(
    busCount: number,
    private readonly variables: BarrierVariables,
  ) {
    this.shares = new Float64Array(2 * busCount);
    this.response = new Float64Array(4 * busCount);
  }

  clear(): void {
    this.scales = [];
  }

  addVariables(islands: Islands, loadMw: Float64Array, loadMvar: Float64Array, baseMva: number): void {
    islandSums(islands, loadMw).forEach((totalMw, island) => {
      if (totalMw <= 0) return;
      const buses = [...loadMw.keys()].filter((bus) => islands.ofBus[bus] === island);
      for (const bus of buses) this.shares.set([loadMw[bus] / totalMw, loadMvar[bus] / totalMw], 2 * bus);
      this.scales.push({ index: this.variables.count, buses, pivot: 0 });
      this.variables.add(-1, 0, ((1 - MOST_SCALE) * totalMw) / baseMva, totalMw / baseMva, 0, 0);
    });
  }

  /** Takes what the scaling relieves from the buses' balances, which are two per bus. */
  relieve(balancesPu: Float64Array): void {
    for (const { index, buses } of this.scales) {
      for (const bus of buses) {
        balancesPu[2 * bus] -= this.shares[2 * bus] * this.variables.value[index];
        balancesPu[2 * bus + 1] -= this.shares[2 * bus + 1] * this.variables.value[index];
      }
    }
  }

  /** The largest slope of the Lagrangian by one of its variables. */
  dualResidual(prices: Float64Array): number {
    const slopes = this.scales.map(({ index, buses }) => this.variables.residual(index, -this.worth(buses, prices, 2)));
    return Math.max(0, ...slopes.map(Math.abs));
  }

  /** Call with fresh factors. False where the model is not convex along one of its variables. */
  border(matrix: BlockLdl): boolean {
    const { scales, shares, response } = this;
    if (scales.length === 0) return true;
    response.fill(0);
    for (const { buses } of scales)
      for (const bus of buses) response.set(shares.subarray(2 * bus, 2 * bus + 2), 4 * bus + 2);
    matrix.solve(response);
    for (const scale of scales)
      scale.pivot = 1 / this.variables.compliance[scale.index] - this.worth(scale.buses, response, 4);
    return scales.every(({ pivot }) => pivot > 0);
  }

  /** Finds its variables' changes, and adds their part to a step that held them. */
  complete(step: Float64Array, prices: Float64Array): void {
    const { force, change } = this.variables;
    for (const { index, buses, pivot } of this.scales) {
      change[index] = (force[index] + this.worth(buses, prices, 2) + this.worth(buses, step, 4)) / pivot;
      for (const bus of buses)
        for (let at = 4 * bus; at < 4 * bus + 4; at++) step[at] += change[index] * this.response[at];
    }
  }

  /** These buses' shares at their two prices, which are the last of each bus's `stride` numbers. */
  private worth(buses: readonly number[], prices: Float64Array, stride: number): number {
    let total = 0;
    for (const bus of buses) {
      const end = stride * (bus + 1);
      total += this.shares[2 * bus] * prices[end - 2] + this.shares[2 * bus + 1] * prices[end - 1];
    }
    return total;
  }
}
