import { clamp } from '../../../engine/numerics.ts';
import type { Grid, State } from '../../grid.ts';
import { findIslands, type Islands } from '../islands.ts';
import { type Support, supportsOf } from '../support.ts';
import { atLiveBuses } from '../surviving.ts';
import { noLoadAngles, StiffGroups } from './flat-start.ts';
import { type Accuracy, InteriorPoint, type Pace } from './interior-point.ts';
import { type BranchCaps, currentMva, powerMva } from './limit-rows.ts';
import type { NetworkFlows } from './network-flows.ts';
import type { Operation } from './state-flow.ts';

/** A stretch of a unit's MW or Mvar, which costs `linear·x + quadratic·x²`. A unit's output is the sum of its offers. */
export interface Offer {
  /** Or for a device −1, with its `bus`. */
  readonly unit: number;
  readonly bus?: number;
  readonly reactive: boolean;
  readonly low: number;
  readonly high: number;
  readonly linear: number;
  readonly quadratic: number;
  /** Whether it is likely to stay unused, so that the search should start there. */
  readonly idle?: boolean;
}

export interface FlowProblem {
  readonly state: State;
  readonly period: number;
  readonly offers: readonly Offer[];
  /** By bus: what devices inject. */
  readonly otherMw: Float64Array | null;
  /** Whether each island's loads may be scaled by one factor, at no cost. */
  readonly scalesLoads?: boolean;
  readonly caps: BranchCaps;
  /** The size of a usual price, per MW. */
  readonly priceScale: number;
  /** What a MW or Mvar of imbalance at a bus costs, and an MVA of overload, in units of `priceScale`. */
  readonly imbalancePenalty: number;
  readonly overloadPenalty: number;
  readonly accuracy: Accuracy;
}

/** Where a search starts. */
export type Voltages = Pick<Operation, 'voltagePu' | 'angleRad'>;

interface Attempt extends Pace {
  readonly warm: boolean;
  readonly barrier: number;
}

/** Each is tried where the one before it fails. */
const ATTEMPTS: readonly Attempt[] = [
  { warm: true, barrier: 0.01, fastestShrink: 0.02, corrects: true, maxAngleStepRad: 0.5, maxIterations: 60 },
  { warm: false, barrier: 0.1, fastestShrink: 0.02, corrects: true, maxAngleStepRad: 0.5, maxIterations: 100 },
  { warm: false, barrier: 1, fastestShrink: 0.2, corrects: false, maxAngleStepRad: 0.3, maxIterations: 200 },
  { warm: false, barrier: 10, fastestShrink: 0.6, corrects: false, maxAngleStepRad: 0.1, maxIterations: 500 },
];

/** A narrower range counts as a point, or for a voltage is widened to this. */
const NARROWEST_PU = 1e-7;
/** Voltages start this share of their range inside their limits. */
const VOLTAGE_INSET = 0.1;
/** No voltage is sought below this, where a case gives no floor. */
const LOWEST_VOLTAGE_PU = 0.3;
/** A branch's limits get rows once it carries this share of one. */
const WATCHED_LOADING = 0.7;

/**
 * The optimal power flow of one state and period under the exact equations. Every balance and branch limit may be
 * broken at a price, so there is always an answer. It is a local optimum.
 * The result is this object's own arrays, which the next call overwrites.
 */
export class OptimalFlow implements Operation {
  readonly unitMw: Float64Array;
  readonly unitMvar: Float64Array;
  readonly voltagePu: Float64Array;
  readonly angleRad: Float64Array;
  readonly network: NetworkFlows;
  /** By bus: what it lacks, or if negative what has nowhere to go. */
  readonly unservedMw: Float64Array;
  readonly unservedMvar: Float64Array;
  /** By how much the objective rises for one more MW, or Mvar, of load at each bus. */
  readonly pricePerMw: Float64Array;
  readonly pricePerMvar: Float64Array;
  /** By how much it falls for one more MVA of each branch's cap. */
  readonly pricePerMva: Float64Array;
  /** By offer. */
  readonly outputs: number[] = [];
  /** The imbalances and overloads, summed. */
  slackMw = 0;
  /** The offers' cost and the penalties. */
  objective = 0;
  /** What the prices alone show of it, where fixed offers cost nothing. A cut of this height does not overreach. */
  dualObjective = 0;

  private readonly method: InteriorPoint;
  private readonly watched: Uint8Array;
  /** By bus, in the problem in hand. */
  private loadMw: Float64Array = new Float64Array(0);
  private loadMvar: Float64Array = new Float64Array(0);
  private supports: readonly Support[] = [];
  private readonly stiffGroups: StiffGroups;

  constructor(private readonly grid: Grid) {
    this.method = new InteriorPoint(grid);
    this.stiffGroups = new StiffGroups(grid);
    this.network = this.method.network;
    this.voltagePu = this.method.voltagePu;
    this.angleRad = this.method.angleRad;
    this.unitMw = new Float64Array(grid.units.count);
    this.unitMvar = new Float64Array(grid.units.count);
    this.unservedMw = new Float64Array(grid.buses.count);
    this.unservedMvar = new Float64Array(grid.buses.count);
    this.pricePerMw = new Float64Array(grid.buses.count);
    this.pricePerMvar = new Float64Array(grid.buses.count);
    this.pricePerMva = new Float64Array(grid.branches.count);
    this.watched = new Uint8Array(grid.branches.count);
  }

  /** Whether it converged. If not, the results describe the last point tried, and its prices mean nothing. */
  solve(problem: FlowProblem, start: Voltages | null): boolean {
    const outage = problem.state.outageAt(problem.period);
    const islands = findIslands(this.grid, outage.failedBranches);
    const { references } = islands;
    this.supports = supportsOf(this.grid, outage);
    this.network.takeOut(outage.failedBranches, outage.deadBuses);
    this.loadMw = atLiveBuses(outage, this.grid.buses.loadMw[problem.period]);
    this.loadMvar = atLiveBuses(outage, this.grid.buses.loadMvar[problem.period]);
    const converged = ATTEMPTS.some((attempt) => {
      if (attempt.warm && start === null) return false;
      this.watchFrom(problem, attempt.warm ? start : null);
      const from = (attempt.warm && start) || this.flatStart(references);
      for (;;) {
        this.setUp(problem, islands, from, attempt.barrier);
        if (!this.method.run(references, attempt, problem.accuracy)) return false;
        if (!this.watchMore(problem, 1)) return true;
        this.watchMore(problem, WATCHED_LOADING);
      }
    });
    this.readResults(problem);
    return converged;
  }

  private flatStart(references: readonly number[]): Voltages {
    const angleRad = noLoadAngles(this.grid, this.network.inService, references);
    return { voltagePu: angleRad.map(() => 1), angleRad };
  }

  private watchFrom(problem: FlowProblem, start: Voltages | null): void {
    if (start === null) {
      this.watched.set(this.network.inService);
      return;
    }
    this.watched.fill(0);
    this.voltagePu.set(start.voltagePu);
    this.angleRad.set(start.angleRad);
    this.network.evaluate(this.voltagePu, this.angleRad);
    this.watchMore(problem, WATCHED_LOADING);
  }

  /** Watches each branch that is past this share of a limit. Whether there was any. */
  private watchMore({ state, caps }: FlowProblem, share: number): boolean {
    const { grid, network, watched, angleRad } = this;
    const { count, from, to, minAngleRad, maxAngleRad } = grid.branches;
    let added = false;
    for (let branch = 0; branch < count; branch++) {
      if (watched[branch] || !network.inService[branch]) continue;
      const acrossRad = angleRad[from[branch]] - angleRad[to[branch]];
      const near =
        powerMva(grid, network, branch) > share * caps.powerMva[branch] ||
        currentMva(grid, network, this.voltagePu, branch) > share * caps.currentMva[branch] ||
        (state.index === 0 && (acrossRad > share * maxAngleRad[branch] || acrossRad < share * minAngleRad[branch]));
      if (near) watched[branch] = 1;
      added ||= near;
    }
    return added;
  }

  /** The first variables. They start well inside their limits. */
  private addVoltages({ minVoltagePu, maxVoltagePu }: State, start: Voltages): void {
    const highPu = maxVoltagePu.map((pu) => pu + NARROWEST_PU);
    const lowPu = highPu.map(
      (pu, bus) => Math.max(minVoltagePu[bus], Math.min(LOWEST_VOLTAGE_PU, pu / 2)) - NARROWEST_PU,
    );
    const insetPu = (bus: number): number => VOLTAGE_INSET * Math.min(highPu[bus] - lowPu[bus], 0.2);
    const { voltagePu } = this;
    voltagePu.set(start.voltagePu);
    this.angleRad.set(start.angleRad);
    this.stiffGroups.level(
      voltagePu,
      lowPu.map((pu, bus) => pu + insetPu(bus)),
      highPu.map((pu, bus) => pu - insetPu(bus)),
      this.network.inService,
    );
    for (let bus = 0; bus < voltagePu.length; bus++)
      this.method.variables.add(-1, 0, lowPu[bus], highPu[bus], voltagePu[bus], 0);
  }

  private setUp(problem: FlowProblem, islands: Islands, start: Voltages, barrier: number): void {
    const { baseMva, buses, units } = this.grid;
    const { variables, limits, demandPu, system, scaling } = this.method;
    const { state, offers, otherMw, priceScale } = problem;
    limits.select(state, problem.caps, this.watched);
    variables.clear(6 * buses.count + offers.length + 2 * (this.supports.length + limits.count));
    this.addVoltages(state, start);
    scaling.clear();
    if (problem.scalesLoads) scaling.addVariables(islands, this.loadMw, this.loadMvar, baseMva);
    for (let bus = 0; bus < buses.count; bus++) {
      demandPu[2 * bus] = (this.loadMw[bus] - (otherMw ? otherMw[bus] : 0)) / baseMva;
      demandPu[2 * bus + 1] = this.loadMvar[bus] / baseMva;
    }
    for (const { unit, bus = units.bus[unit], reactive, low, high, linear, quadratic, idle } of offers) {
      const row = 2 * bus + (reactive ? 1 : 0);
      if (high - low < NARROWEST_PU * baseMva) {
        demandPu[row] -= low / baseMva;
        continue;
      }
      const inset = Math.min((high - low) / 2, baseMva * (idle ? (barrier * priceScale) / Math.abs(linear) : 1));
      const value = reactive || idle ? clamp(0, low + inset, high - inset) : (low + high) / 2;
      variables.add(
        row,
        1,
        low / baseMva,
        high / baseMva,
        value / baseMva,
        linear / priceScale,
        (quadratic * baseMva) / priceScale,
      );
    }
    this.addSupports();
    this.method.evaluate();
    system.prices.fill(0);
    for (let row = 0; row < demandPu.length; row++) {
      variables.add(row, 1, 0, Infinity, barrier / problem.imbalancePenalty, problem.imbalancePenalty);
      variables.add(row, -1, 0, Infinity, barrier / problem.imbalancePenalty, problem.imbalancePenalty);
    }
    for (let limit = 0; limit < limits.count; limit++) {
      const row = demandPu.length + limit;
      const roomPu = Math.max(-limits.excess[limit], Math.sqrt(barrier), (2 * barrier) / problem.overloadPenalty);
      system.prices[row] = barrier / roomPu;
      variables.add(row, -1, 0, Infinity, roomPu, 0);
      variables.add(
        row,
        1,
        0,
        Infinity,
        barrier / (problem.overloadPenalty - system.prices[row]),
        problem.overloadPenalty,
      );
    }
    variables.centre(barrier);
  }

  /** Two variables for each: its devices' Mvar, and its shunt's. */
  private addSupports(): void {
    const { baseMva } = this.grid;
    const { variables, shunts } = this.method;
    const add = (bus: number, lowMvar: number, highMvar: number): void => {
      const [low, high] = [lowMvar / baseMva - NARROWEST_PU, highMvar / baseMva + NARROWEST_PU];
      const inset = Math.min((high - low) / 2, 1);
      variables.add(2 * bus + 1, 1, low, high, clamp(0, low + inset, high - inset), 0);
    };
    shunts.length = 0;
    for (const { bus, minMvar, maxMvar, minShuntMvar, maxShuntMvar } of this.supports) {
      add(bus, minMvar, maxMvar);
      shunts.push(variables.count);
      add(bus, minShuntMvar, maxShuntMvar);
    }
  }

  private readResults({ offers, otherMw, priceScale, imbalancePenalty, overloadPenalty }: FlowProblem): void {
    const { baseMva, buses, branches, units } = this.grid;
    const { variables, limits, system } = this.method;
    const { unitMw, unitMvar, unservedMw, unservedMvar } = this;
    const outflows = this.network.outflows.slice();
    this.method.scaling.relieve(outflows);
    for (let bus = 0; bus < buses.count; bus++) {
      unservedMw[bus] = outflows[2 * bus] * baseMva + this.loadMw[bus] - (otherMw?.[bus] ?? 0);
      unservedMvar[bus] = outflows[2 * bus + 1] * baseMva + this.loadMvar[bus];
      this.pricePerMw[bus] = system.prices[2 * bus] * priceScale;
      this.pricePerMvar[bus] = system.prices[2 * bus + 1] * priceScale;
    }
    unitMw.fill(0);
    unitMvar.fill(0);
    let cost = 0;
    let index = variables.firstInRow;
    this.outputs.length = 0;
    for (const { unit, bus = units.bus[unit], reactive, low, high, linear, quadratic } of offers) {
      const output = high - low < NARROWEST_PU * baseMva ? low : variables.value[index++] * baseMva;
      this.outputs.push(output);
      if (unit >= 0) (reactive ? unitMvar : unitMw)[unit] += output;
      (reactive ? unservedMvar : unservedMw)[bus] -= output;
      cost += (linear + quadratic * output) * output;
    }
    for (const end = index + 2 * this.supports.length; index < end; index++)
      unservedMvar[variables.row[index] >> 1] -= variables.sign[index] * variables.value[index] * baseMva;
    let imbalanceMw = 0;
    let excessMva = 0;
    for (let bus = 0; bus < buses.count; bus++) imbalanceMw += Math.abs(unservedMw[bus]) + Math.abs(unservedMvar[bus]);
    for (let branch = 0; branch < branches.count; branch++) {
      this.pricePerMva[branch] = 0;
      for (let limit = limits.start[branch]; limit < limits.start[branch + 1]; limit++) {
        excessMva += Math.max(0, limits.excess[limit]) * baseMva;
        const price = system.prices[2 * buses.count + limit] * priceScale;
        this.pricePerMva[branch] += price * limits.easePerCap(limit, branch, this.voltagePu);
      }
    }
    this.dualObjective = this.method.dualObjective() * baseMva * priceScale;
    this.slackMw = imbalanceMw + excessMva;
    this.objective = cost + priceScale * (imbalancePenalty * imbalanceMw + overloadPenalty * excessMva);
  }
}
