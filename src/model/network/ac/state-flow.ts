import { clamp } from '../../../engine/numerics.ts';
import type { Grid, State } from '../../grid.ts';
import type { Outage } from '../../outages.ts';
import { findIslands } from '../islands.ts';
import { type Support, supportsOf } from '../support.ts';
import { atLiveBuses } from '../surviving.ts';
import type { Equations, NetworkFlows } from './network-flows.ts';
import { NewtonSolver } from './newton.ts';

/** What a state has to work with in one period. The ranges are by unit, and a point for one that is off or out. */
export interface Supply {
  readonly lowMw: Float64Array;
  readonly highMw: Float64Array;
  readonly lowMvar: Float64Array;
  readonly highMvar: Float64Array;
  /** By bus: what devices inject. */
  otherMw: Float64Array | null;
  /** Whether each island's loads take up its imbalance, scaled by one factor, in place of the units. */
  scalesLoads: boolean;
}

export interface Operation {
  readonly unitMw: Float64Array;
  readonly unitMvar: Float64Array;
  readonly voltagePu: Float64Array;
  readonly angleRad: Float64Array;
}

export function emptySupply({ units }: Grid): Supply {
  const byUnit = (): Float64Array => new Float64Array(units.count);
  return {
    lowMw: byUnit(),
    highMw: byUnit(),
    lowMvar: byUnit(),
    highMvar: byUnit(),
    otherMw: null,
    scalesLoads: false,
  };
}

const TOLERANCE_MW = 1e-3;
const MAX_ITERATIONS = 12;
/** From a start this near, a flow that gets worse more often has hardly ever a solution. */
const MAX_SETBACKS = 1;

/**
 * The power flow of one state and period, near a given operation. Units hold that operation's voltages while their
 * Mvar lasts, and share their island's imbalance in proportion to the room left in their MW ranges.
 * The result is this object's own arrays, which the next call overwrites. Voltages and branch limits are not checked.
 */
export class StateFlow implements Operation {
  readonly unitMw: Float64Array;
  readonly unitMvar: Float64Array;
  readonly voltagePu: Float64Array;
  readonly angleRad: Float64Array;
  readonly network: NetworkFlows;
  /** The MW and Mvar that the flow needs past the units' ranges, summed. The units' outputs stay within them. */
  shortfallMw = 0;

  private readonly newton: NewtonSolver;
  /** By island, in MW. */
  private readonly raiseRoom: Float64Array;
  private readonly lowerRoom: Float64Array;
  private supports: readonly Support[] = [];
  private outage: Outage | null = null;

  constructor(
    private readonly grid: Grid,
    equations: Equations,
  ) {
    this.newton = new NewtonSolver(grid, equations);
    this.network = this.newton.network;
    this.voltagePu = this.newton.voltagePu;
    this.angleRad = this.newton.angleRad;
    this.unitMw = new Float64Array(grid.units.count);
    this.unitMvar = new Float64Array(grid.units.count);
    this.raiseRoom = new Float64Array(grid.buses.count);
    this.lowerRoom = new Float64Array(grid.buses.count);
  }

  /** Whether it converged. `start` may be this object itself. */
  solve(state: State, period: number, supply: Supply, start: Omit<Operation, 'unitMvar'>): boolean {
    const { grid, newton } = this;
    const outage = state.outageAt(period);
    if (outage !== this.outage) {
      newton.setOutage(outage.failedBranches, findIslands(grid, outage.failedBranches), outage.deadBuses);
      this.supports = supportsOf(grid, outage);
    }
    this.outage = outage;
    for (let bus = 0; bus < grid.buses.count; bus++) {
      newton.setpointPu[bus] = clamp(start.voltagePu[bus], state.minVoltagePu[bus], state.maxVoltagePu[bus]);
    }
    this.voltagePu.set(newton.setpointPu);
    this.angleRad.set(start.angleRad);
    this.setInjections(outage, period, supply, start.unitMw);
    this.setShares();
    if (!newton.solve(TOLERANCE_MW / grid.baseMva, MAX_ITERATIONS, MAX_SETBACKS)) return false;
    this.readUnits(supply);
    return true;
  }

  /** The least and the most that all voltages could rise by together, and lie within their limits. */
  voltageRoomPu({ minVoltagePu, maxVoltagePu }: State): { leastPu: number; mostPu: number } {
    const { voltagePu } = this;
    let leastPu = -Infinity;
    let mostPu = Infinity;
    for (let bus = 0; bus < voltagePu.length; bus++) {
      leastPu = Math.max(leastPu, minVoltagePu[bus] - voltagePu[bus]);
      mostPu = Math.min(mostPu, maxVoltagePu[bus] - voltagePu[bus]);
    }
    return { leastPu, mostPu };
  }

  private setInjections(outage: Outage, period: number, supply: Supply, startMw: Float64Array): void {
    const { baseMva, buses, units } = this.grid;
    const { activePu, minReactivePu, maxReactivePu, raiseShare, lowerShare, reactiveShare } = this.newton;
    const loadMw = atLiveBuses(outage, buses.loadMw[period]);
    const loadMvar = atLiveBuses(outage, buses.loadMvar[period]);
    for (let bus = 0; bus < buses.count; bus++) {
      activePu[bus] = ((supply.otherMw ? supply.otherMw[bus] : 0) - loadMw[bus]) / baseMva;
      minReactivePu[bus] = maxReactivePu[bus] = -loadMvar[bus] / baseMva;
      raiseShare[bus] = lowerShare[bus] = supply.scalesLoads ? loadMw[bus] : 0;
      reactiveShare[bus] = supply.scalesLoads ? loadMvar[bus] : 0;
    }
    for (const { bus, minMvar, maxMvar, minShuntMvar, maxShuntMvar } of this.supports) {
      minReactivePu[bus] += minMvar / baseMva;
      maxReactivePu[bus] += maxMvar / baseMva;
      this.newton.minShuntPu[bus] = minShuntMvar / baseMva;
      this.newton.maxShuntPu[bus] = maxShuntMvar / baseMva;
    }
    for (let unit = 0; unit < units.count; unit++) {
      const bus = units.bus[unit];
      const mw = clamp(startMw[unit], supply.lowMw[unit], supply.highMw[unit]);
      this.unitMw[unit] = mw;
      activePu[bus] += mw / baseMva;
      minReactivePu[bus] += supply.lowMvar[unit] / baseMva;
      maxReactivePu[bus] += supply.highMvar[unit] / baseMva;
      raiseShare[bus] += supply.highMw[unit] - mw;
      lowerShare[bus] += mw - supply.lowMw[unit];
    }
  }

  /** Turns each bus's room into its share. In an island with no room, the reference takes it all, as a shortfall. */
  private setShares(): void {
    const { raiseRoom, lowerRoom } = this;
    const { raiseShare, lowerShare, reactiveShare } = this.newton;
    const { ofBus, references } = this.newton.islands;
    raiseRoom.fill(0, 0, references.length);
    lowerRoom.fill(0, 0, references.length);
    for (let bus = 0; bus < ofBus.length; bus++) {
      raiseRoom[ofBus[bus]] += raiseShare[bus];
      lowerRoom[ofBus[bus]] += lowerShare[bus];
    }
    for (let bus = 0; bus < ofBus.length; bus++) {
      const island = ofBus[bus];
      const asReference = references[island] === bus ? 1 : 0;
      raiseShare[bus] = raiseRoom[island] > 0 ? raiseShare[bus] / raiseRoom[island] : asReference;
      reactiveShare[bus] = raiseRoom[island] > 0 ? reactiveShare[bus] / raiseRoom[island] : 0;
      lowerShare[bus] = lowerRoom[island] > 0 ? lowerShare[bus] / lowerRoom[island] : asReference;
    }
  }

  /** The units and other sources at one bus stand at the same fraction of their Mvar ranges. */
  private readUnits({ lowMw, highMw, lowMvar, highMvar }: Supply): void {
    const { baseMva, buses, units } = this.grid;
    const { newton } = this;
    const { slackPu, islands } = newton;
    const { outflows } = this.network;
    this.shortfallMw = 0;
    for (let island = 0; island < islands.references.length; island++) {
      const slackMw = slackPu[island] * baseMva;
      this.shortfallMw += Math.max(0, slackMw - this.raiseRoom[island], -slackMw - this.lowerRoom[island]);
    }
    for (let bus = 0; bus < buses.count; bus++) {
      const reactivePu = outflows[2 * bus + 1];
      const pastMvar =
        Math.max(reactivePu - newton.reactiveLimitPu(bus, true), newton.reactiveLimitPu(bus, false) - reactivePu) *
        baseMva;
      if (pastMvar > TOLERANCE_MW) this.shortfallMw += pastMvar;
    }
    for (let unit = 0; unit < units.count; unit++) {
      const bus = units.bus[unit];
      const island = islands.ofBus[bus];
      const slackMw = slackPu[island] * baseMva;
      const roomMw = slackMw >= 0 ? this.raiseRoom[island] : this.lowerRoom[island];
      const endMw = slackMw >= 0 ? highMw[unit] : lowMw[unit];
      if (roomMw > 0) this.unitMw[unit] += Math.min(1, Math.abs(slackMw) / roomMw) * (endMw - this.unitMw[unit]);
      const leastPu = newton.reactiveLimitPu(bus, false);
      const spanPu = newton.reactiveLimitPu(bus, true) - leastPu;
      const fraction = spanPu > 0 ? clamp((outflows[2 * bus + 1] - leastPu) / spanPu, 0, 1) : 0;
      this.unitMvar[unit] = lowMvar[unit] + fraction * (highMvar[unit] - lowMvar[unit]);
    }
  }
}
