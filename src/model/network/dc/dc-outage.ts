import type { State } from '../../grid.ts';
import { InputError } from '../../input-error.ts';
import { findIslands, type Islands } from '../islands.ts';
import { type BaseFlow, type DcNetwork, islandSums } from './dc-network.ts';

/** Taking out one branch: its flow times `angles` is added to the angles, and times `flows` to the flows. */
interface Removal {
  readonly branch: number;
  readonly angles: Float64Array;
  readonly flows: Float64Array;
}

const SINGULAR = 1e-10;

/**
 * One state's network, as rank-one updates of the intact one. A failed branch whose removal would split the grid
 * stays in the equations: once each island balances, it carries nothing.
 */
export class DcOutage {
  readonly islands: Islands;
  private readonly removals: Removal[] = [];

  constructor(
    private readonly network: DcNetwork,
    readonly state: State,
  ) {
    const { grid } = network;
    const removed: number[] = [];
    for (const branch of state.failedBranches) {
      if (findIslands(grid, [...removed, branch]).references.length > network.islands.references.length) continue;
      this.removals.push(this.removalOf(branch));
      removed.push(branch);
    }
    this.islands =
      removed.length === state.failedBranches.length ? network.islands : findIslands(grid, state.failedBranches);
  }

  private removalOf(branch: number): Removal {
    const { angles, flows } = this.transfer(branch);
    const elsewhere = 1 - flows[branch];
    if (Math.abs(elsewhere) < SINGULAR) {
      throw new InputError(`${this.network.grid.source.name}: reactances cancel in contingency "${this.state.id}"`);
    }
    const shares = flows.map((flow) => flow / elsewhere);
    shares[branch] = -1;
    return { branch, angles: angles.map((angle) => angle / elsewhere), flows: shares };
  }

  /** What one MW sent from a branch's from bus to its to bus does, with the removals so far. */
  private transfer(branch: number): { angles: Float64Array; flows: Float64Array } {
    const angles = this.network.transferAngles(branch);
    const flows = new Float64Array(this.network.grid.branches.count);
    this.network.addFlows(angles, flows);
    this.remove(flows, angles);
    return { angles, flows };
  }

  /** Turns the intact network's flows, and angles if given, into this state's. */
  private remove(flowsMw: Float64Array, anglesRad: Float64Array | null): void {
    for (const { branch, angles, flows } of this.removals) {
      const lostMw = flowsMw[branch];
      for (let other = 0; other < flowsMw.length; other++) flowsMw[other] += lostMw * flows[other];
      if (anglesRad) for (let bus = 0; bus < anglesRad.length; bus++) anglesRad[bus] += lostMw * angles[bus];
    }
  }

  /** Fills in the flows, and the angles if given, after changing the base case's injections. Overwrites `changeMw`. */
  solve(base: BaseFlow, changeMw: Float64Array | null, flowsMw: Float64Array, anglesRad: Float64Array | null): void {
    flowsMw.set(base.flowsMw);
    anglesRad?.set(base.anglesRad);
    if (changeMw) {
      this.network.toAngles(changeMw);
      this.network.addFlows(changeMw, flowsMw);
      if (anglesRad) for (let bus = 0; bus < anglesRad.length; bus++) anglesRad[bus] += changeMw[bus];
    }
    this.remove(flowsMw, anglesRad);
  }

  /** By bus: the branch's flow for one MW injected there. The matrix is symmetric, so a transfer's angles give it. */
  distributionFactors(branch: number): Float64Array {
    const susceptance = this.network.mwPerRad[branch];
    return this.transfer(branch).angles.map((angle) => susceptance * angle);
  }

  /** What the phase shifters and the buses' conductances alone drive. */
  flowsWithNoLoad(): Float64Array {
    const { flowsMw } = this.network.flowOf(this.network.grid.buses.shuntMw.map((mw) => -mw));
    this.remove(flowsMw, null);
    return flowsMw;
  }

  /** By island: what the base case's injections leave over. */
  surplusMw(base: BaseFlow): Float64Array {
    return this.islands === this.network.islands ? base.surplusMw : islandSums(this.islands, base.injectionsMw);
  }
}
