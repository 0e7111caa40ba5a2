import { addScaledRange } from '../../../engine/linear-algebra/kernels.ts';
import type { State } from '../../grid.ts';
import { InputError } from '../../input-error.ts';
import type { Outage } from '../../outages.ts';
import { findIslands, type Islands, islandSums } from '../islands.ts';
import type { PeriodPoint } from '../state-check.ts';
import { atLiveBuses } from '../surviving.ts';
import type { BaseFlow, DcNetwork } from './dc-network.ts';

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
    readonly network: DcNetwork,
    readonly state: State,
    readonly out: Outage,
  ) {
    const splits = ({ references }: Islands): boolean => references.length > network.islands.references.length;
    this.islands = splits(out.parts) ? out.parts : network.islands;
    const removed = [...out.plannedBranches];
    for (const branch of out.trippedBranches) {
      if (splits(out.parts) && splits(findIslands(network.grid, [...removed, branch]))) continue;
      this.removals.push(this.removalOf(branch));
      removed.push(branch);
    }
  }

  /** The base case without the loads and devices that are lost. Failed units are still in it. */
  survivorsOf(base: BaseFlow, point: PeriodPoint): BaseFlow {
    const { deadBuses, failedTerminals, failedUnits } = this.out;
    if (deadBuses.length === 0 && failedTerminals.length === 0) return base;
    const { terminals, units } = this.network.grid;
    const changesMw = new Map(deadBuses.map((bus) => [bus, -base.injectionsMw[bus]]));
    const add = (bus: number, mw: number): unknown => changesMw.set(bus, (changesMw.get(bus) ?? 0) + mw);
    for (const unit of failedUnits) if (changesMw.has(units.bus[unit])) add(units.bus[unit], point.mw[unit]);
    for (const terminal of failedTerminals) {
      const bus = terminals.bus[terminal];
      if (!deadBuses.includes(bus)) add(bus, -(point.terminalMw?.[terminal] ?? 0));
    }
    const { injectionsMw, anglesRad, flowsMw, surplusMw } = base;
    return { injectionsMw, anglesRad, flowsMw, surplusMw, changesMw };
  }

  private removalOf(branch: number): Removal {
    const { network } = this;
    const angles = network.transferAngles(branch).slice();
    const flows = new Float64Array(network.grid.branches.count);
    network.addFlows(angles, flows);
    this.remove(flows, angles);
    const elsewhere = 1 - flows[branch];
    if (Math.abs(elsewhere) < SINGULAR) {
      throw new InputError(`${network.grid.source.name}: reactances cancel in contingency "${this.state.id}"`);
    }
    for (let bus = 0; bus < angles.length; bus++) angles[bus] /= elsewhere;
    for (let other = 0; other < flows.length; other++) flows[other] /= elsewhere;
    flows[branch] = -1;
    return { branch, angles, flows };
  }

  /** Turns the intact network's flows, and angles if given, into this state's. */
  private remove(flowsMw: Float64Array, anglesRad: Float64Array | null): void {
    for (const { branch, angles, flows } of this.removals) {
      const lostMw = flowsMw[branch];
      addScaledRange(flowsMw, 0, lostMw, flows, 0, flows.length);
      if (anglesRad) addScaledRange(anglesRad, 0, lostMw, angles, 0, angles.length);
    }
  }

  /** Fills in the flows, and the angles if given, after changing the base case's injections. Overwrites `byBusMw`. */
  solve(base: BaseFlow, byBusMw: Float64Array | null, flowsMw: Float64Array, anglesRad: Float64Array | null): void {
    flowsMw.set(base.flowsMw);
    anglesRad?.set(base.anglesRad);
    if (byBusMw || base.changesMw) {
      const changeMw = byBusMw ?? new Float64Array(base.anglesRad.length);
      for (const [bus, mw] of base.changesMw ?? []) changeMw[bus] += mw;
      this.network.toAngles(changeMw);
      this.network.addFlows(changeMw, flowsMw);
      if (anglesRad) for (let bus = 0; bus < anglesRad.length; bus++) anglesRad[bus] += changeMw[bus];
    }
    this.remove(flowsMw, anglesRad);
    this.clearFailed(flowsMw);
  }

  /** Fills in the flows after these changes, by unit, from the base case. */
  flowsAfter(base: BaseFlow, changeMw: Float64Array, flowsMw: Float64Array): void {
    flowsMw.set(base.flowsMw);
    this.network.addUnitFlows(changeMw, flowsMw);
    if (base.changesMw) this.network.addBusFlows(base.changesMw, flowsMw);
    this.remove(flowsMw, null);
    this.clearFailed(flowsMw);
  }

  /** A dead part stays in the equations too, where a phase shifter would drive a flow round it. */
  private clearFailed(flowsMw: Float64Array): void {
    for (const branch of this.out.failedBranches) flowsMw[branch] = 0;
  }

  /**
   * The branch's flow for one MW injected at each bus, as a sum of weighted vectors. The matrix is symmetric, so a
   * transfer's angles give it.
   */
  private factorTerms(branch: number): { weight: number; angles: Float64Array }[] {
    const { network } = this;
    const { from, to } = network.grid.branches;
    const terms = [{ weight: network.mwPerRad[branch], angles: network.transferAngles(branch) }];
    for (const { branch: removed, angles } of this.removals) {
      let acrossRad = 0;
      for (const term of terms) acrossRad += term.weight * (term.angles[from[removed]] - term.angles[to[removed]]);
      terms.push({ weight: network.mwPerRad[removed] * acrossRad, angles });
    }
    return terms;
  }

  /** Adds a multiple of the branch's flow for one MW injected at each bus. */
  addDistributionFactors(branch: number, multiple: number, byBus: Float64Array): void {
    for (const { weight, angles } of this.factorTerms(branch))
      addScaledRange(byBus, 0, multiple * weight, angles, 0, byBus.length);
  }

  distributionFactors(branch: number): Float64Array {
    const factors = new Float64Array(this.islands.ofBus.length);
    this.addDistributionFactors(branch, 1, factors);
    return atLiveBuses(this.out, factors);
  }

  /** Fills in the same for these units' buses alone. */
  unitFactors(branch: number, multiple: number, units: readonly number[], factors: Float64Array): void {
    const { bus } = this.network.grid.units;
    factors.fill(0, 0, units.length);
    for (const { weight, angles } of this.factorTerms(branch)) {
      const scale = multiple * weight;
      for (let index = 0; index < units.length; index++) factors[index] += scale * angles[bus[units[index]]];
    }
  }

  /** What the phase shifters and the buses' conductances alone drive. */
  flowsWithNoLoad(): Float64Array {
    const { flowsMw } = this.network.flowOf(atLiveBuses(this.out, this.network.grid.buses.shuntMw).map((mw) => -mw));
    this.remove(flowsMw, null);
    return flowsMw;
  }

  /** By island: what the base case's injections leave over. */
  surplusMw(base: BaseFlow): Float64Array {
    const { islands } = this;
    if (islands === this.network.islands && !base.changesMw) return base.surplusMw;
    const surplusMw = islandSums(islands, base.injectionsMw);
    for (const [bus, mw] of base.changesMw ?? []) surplusMw[islands.ofBus[bus]] += mw;
    return surplusMw;
  }
}
