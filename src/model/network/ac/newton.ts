import type { Grid } from '../../grid.ts';
import { findIslands, type Islands } from '../islands.ts';
import { BlockLu } from './block-lu.ts';
import { busPattern } from './bus-pattern.ts';
import { type Equations, NetworkFlows } from './network-flows.ts';

const HOLDS_VOLTAGE = 0;
const AT_MAXIMUM = 1;
const AT_MINIMUM = 2;

/** Reactive outputs mean little until the mismatch is this small, so no bus switches before. */
const SWITCH_BELOW_PU = 0.05;
/** A bus that keeps going back and forth stays at its limit after this many returns to its set-point. */
const MAX_RELEASES = 3;
/** Of a voltage, or of an angle of a few radians. */
const ROUNDING = 8 * Number.EPSILON;
const MAX_ANGLE_STEP_RAD = 1;
const MAX_VOLTAGE_STEP_PU = 0.25;

/**
 * Newton-Raphson power flow in polar form, per unit. Fill in the inputs by bus, then call `solve`, which starts from
 * `voltagePu` and `angleRad` and leaves the answer there. It allocates nothing.
 *
 * Each island has one more unknown, its slack, which its buses share. A bus whose reactive range is not a point holds
 * its set-point until it reaches an end of that range.
 */
export class NewtonSolver {
  readonly network: NetworkFlows;
  /** Net injections, before the slack. */
  readonly activePu: Float64Array;
  readonly minReactivePu: Float64Array;
  readonly maxReactivePu: Float64Array;
  /** A switched shunt's range at 1 p.u., which adds to that. */
  readonly minShuntPu: Float64Array;
  readonly maxShuntPu: Float64Array;
  readonly setpointPu: Float64Array;
  /** Each bus's share of a positive slack, and of a negative one. Each sums to 1 in an island. */
  readonly raiseShare: Float64Array;
  readonly lowerShare: Float64Array;
  /** The reactive power that a unit of slack gives each bus with it, where the slack is relief of load. */
  readonly reactiveShare: Float64Array;
  readonly voltagePu: Float64Array;
  readonly angleRad: Float64Array;
  /** By island. */
  readonly slackPu: Float64Array;
  islands: Islands;
  iterations = 0;
  /** The largest mismatch at the last point that is more than rounding error. */
  mismatchPu = 0;

  private readonly jacobian: BlockLu;
  private readonly mode: Uint8Array;
  private readonly releases: Uint8Array;
  /** By island: how many buses hold their voltage, and the change of its slack. */
  private readonly holders: Int32Array;
  private readonly slackStep: Float64Array;
  /** Two per bus: the step with the slack held, and the step for one more unit of slack. */
  private readonly step: Float64Array;
  private readonly stepPerSlack: Float64Array;
  /** By island: what the reference's active balance lacks after `step`, and what a unit of slack gives it. */
  private readonly referenceLack: Float64Array;
  private readonly referenceGain: Float64Array;

  constructor(
    private readonly grid: Grid,
    equations: Equations,
  ) {
    const byBus = (): Float64Array => new Float64Array(grid.buses.count);
    this.network = new NetworkFlows(grid, equations);
    this.activePu = byBus();
    this.minReactivePu = byBus();
    this.maxReactivePu = byBus();
    this.minShuntPu = byBus();
    this.maxShuntPu = byBus();
    this.reactiveShare = byBus();
    this.setpointPu = byBus();
    this.raiseShare = byBus();
    this.lowerShare = byBus();
    this.voltagePu = byBus().fill(1);
    this.angleRad = byBus();
    this.slackPu = byBus();
    this.slackStep = byBus();
    this.referenceLack = byBus();
    this.referenceGain = byBus();
    this.islands = findIslands(grid, []);
    this.jacobian = new BlockLu(busPattern(grid));
    this.mode = new Uint8Array(grid.buses.count);
    this.releases = new Uint8Array(grid.buses.count);
    this.holders = new Int32Array(grid.buses.count);
    this.step = new Float64Array(2 * grid.buses.count);
    this.stepPerSlack = new Float64Array(2 * grid.buses.count);
  }

  /** An island's reference keeps the angle that it starts with. */
  setOutage(failedBranches: readonly number[], islands: Islands, deadBuses?: readonly number[]): void {
    this.network.takeOut(failedBranches, deadBuses);
    this.islands = islands;
  }

  /** Whether it converged. A setback is a step that raises the mismatch. */
  solve(tolerancePu: number, maxIterations: number, maxSetbacks = maxIterations): boolean {
    this.start();
    let setbacks = 0;
    for (this.iterations = 0; ; this.iterations++) {
      const beforePu = this.mismatchPu;
      this.network.evaluate(this.voltagePu, this.angleRad);
      this.measureMismatch();
      if (this.iterations > 0 && this.mismatchPu > beforePu && ++setbacks > maxSetbacks) return false;
      if (this.mismatchPu < SWITCH_BELOW_PU && this.switchModes(tolerancePu)) {
        this.network.evaluate(this.voltagePu, this.angleRad);
        this.measureMismatch();
      }
      if (this.mismatchPu <= tolerancePu) return true;
      if (this.iterations === maxIterations || !Number.isFinite(this.mismatchPu)) return false;
      this.fillJacobian();
      if (!this.jacobian.factorise()) return false;
      this.findStep();
      this.takeStep();
    }
  }

  /** An end of a bus's range of net reactive injection, at its present voltage. */
  reactiveLimitPu(bus: number, upper: boolean): number {
    const shuntPu = (upper ? this.maxShuntPu : this.minShuntPu)[bus] * this.network.square(this.voltagePu[bus]);
    const reliefPu = this.reactiveShare[bus] * this.slackPu[this.islands.ofBus[bus]];
    return (upper ? this.maxReactivePu : this.minReactivePu)[bus] + shuntPu + reliefPu;
  }

  private regulates(bus: number): boolean {
    return this.minReactivePu[bus] < this.maxReactivePu[bus] || this.minShuntPu[bus] < this.maxShuntPu[bus];
  }

  /** An island needs one bus that holds its voltage. Where none can, its reference does, whatever Mvar that takes. */
  private start(): void {
    const { mode, holders, voltagePu, setpointPu } = this;
    const { ofBus, references } = this.islands;
    holders.fill(0, 0, references.length);
    this.slackPu.fill(0, 0, references.length);
    this.releases.fill(0);
    for (let bus = 0; bus < mode.length; bus++) {
      mode[bus] = this.regulates(bus) ? HOLDS_VOLTAGE : AT_MAXIMUM;
      if (mode[bus] !== HOLDS_VOLTAGE) continue;
      voltagePu[bus] = setpointPu[bus];
      holders[ofBus[bus]]++;
    }
    for (let island = 0; island < references.length; island++) {
      if (holders[island] > 0) continue;
      mode[references[island]] = HOLDS_VOLTAGE;
      voltagePu[references[island]] = setpointPu[references[island]];
      holders[island] = 1;
    }
  }

  private measureMismatch(): void {
    const { step, stepPerSlack, mode } = this;
    const { outflows, admittancePu } = this.network;
    this.mismatchPu = 0;
    for (let bus = 0; bus < mode.length; bus++) {
      const slackPu = this.slackPu[this.islands.ofBus[bus]];
      const share = slackPu >= 0 ? this.raiseShare[bus] : this.lowerShare[bus];
      const reactivePu = this.reactiveLimitPu(bus, mode[bus] === AT_MAXIMUM);
      step[2 * bus] = this.activePu[bus] + share * slackPu - outflows[2 * bus];
      step[2 * bus + 1] = mode[bus] === HOLDS_VOLTAGE ? 0 : reactivePu - outflows[2 * bus + 1];
      stepPerSlack[2 * bus] = share;
      stepPerSlack[2 * bus + 1] = mode[bus] === HOLDS_VOLTAGE ? 0 : this.reactiveShare[bus];
      const offPu = Math.max(Math.abs(step[2 * bus]), Math.abs(step[2 * bus + 1]));
      if (!(offPu <= ROUNDING * admittancePu[bus])) this.mismatchPu = Math.max(this.mismatchPu, offPu);
    }
  }

  /** Whether any bus reached a reactive limit, or left one because its voltage passed its set-point. */
  private switchModes(tolerancePu: number): boolean {
    const { mode, holders } = this;
    let switched = false;
    for (let bus = 0; bus < mode.length; bus++) {
      const island = this.islands.ofBus[bus];
      if (mode[bus] === HOLDS_VOLTAGE) {
        const reactivePu = this.network.outflows[2 * bus + 1];
        const over = reactivePu > this.reactiveLimitPu(bus, true) + tolerancePu;
        if (holders[island] === 1 || !(over || reactivePu < this.reactiveLimitPu(bus, false) - tolerancePu)) continue;
        mode[bus] = over ? AT_MAXIMUM : AT_MINIMUM;
        holders[island]--;
      } else {
        if (!this.regulates(bus) || this.releases[bus] === MAX_RELEASES) continue;
        const abovePu = this.voltagePu[bus] - this.setpointPu[bus];
        if ((mode[bus] === AT_MAXIMUM ? abovePu : -abovePu) <= tolerancePu) continue;
        mode[bus] = HOLDS_VOLTAGE;
        this.voltagePu[bus] = this.setpointPu[bus];
        this.releases[bus]++;
        holders[island]++;
      }
      switched = true;
    }
    return switched;
  }

  /** A held voltage, and a reference's angle, take the place of a balance as rows of the identity. */
  private fillJacobian(): void {
    const { jacobian, mode } = this;
    const { values } = jacobian;
    const { slopes, shuntSlopes, inService } = this.network;
    const { count, from, to } = this.grid.branches;
    const { ofBus, references } = this.islands;
    values.fill(0);
    for (let bus = 0; bus < mode.length; bus++) {
      if (references[ofBus[bus]] === bus) values[4 * bus] = 1;
      else values[4 * bus + 1] = shuntSlopes[2 * bus];
      const switchedPu = (mode[bus] === AT_MAXIMUM ? this.maxShuntPu : this.minShuntPu)[bus];
      const slope = shuntSlopes[2 * bus + 1] - switchedPu * this.network.squareSlope(this.voltagePu[bus]);
      values[4 * bus + 3] = mode[bus] === HOLDS_VOLTAGE ? 1 : slope;
    }
    for (let branch = 0; branch < count; branch++) {
      if (!inService[branch]) continue;
      for (let end = 0; end < 2; end++) {
        const bus = end === 0 ? from[branch] : to[branch];
        const mutual = jacobian.branchBlock(branch, bus);
        const lastRow = mode[bus] === HOLDS_VOLTAGE ? 0 : 1;
        for (let row = references[ofBus[bus]] === bus ? 1 : 0; row <= lastRow; row++) {
          const at = 12 * branch + 6 * end + 3 * row;
          const byOwnAngle = end === 0 ? slopes[at] : -slopes[at];
          values[4 * bus + 2 * row] += byOwnAngle;
          values[4 * bus + 2 * row + 1] += slopes[at + 1 + end];
          values[mutual + 2 * row] -= byOwnAngle;
          values[mutual + 2 * row + 1] += slopes[at + 2 - end];
        }
      }
    }
  }

  /** The references' active balances, which the Jacobian leaves out, give the slacks. */
  private findStep(): void {
    const { step, stepPerSlack, referenceLack, referenceGain } = this;
    const { ofBus, references } = this.islands;
    for (let island = 0; island < references.length; island++) {
      const row = 2 * references[island];
      referenceLack[island] = -step[row];
      referenceGain[island] = stepPerSlack[row];
      step[row] = stepPerSlack[row] = 0;
    }
    this.jacobian.solve(step);
    this.jacobian.solve(stepPerSlack);
    const { count, from, to } = this.grid.branches;
    for (let branch = 0; branch < count; branch++) {
      for (let end = 0; end < 2; end++) {
        const bus = end === 0 ? from[branch] : to[branch];
        if (references[ofBus[bus]] !== bus) continue;
        referenceLack[ofBus[bus]] += this.activeChange(branch, end, step);
        referenceGain[ofBus[bus]] -= this.activeChange(branch, end, stepPerSlack);
      }
    }
    for (let island = 0; island < references.length; island++) {
      const row = 2 * references[island];
      const shuntSlope = this.network.shuntSlopes[row];
      this.slackStep[island] =
        (referenceLack[island] + shuntSlope * step[row + 1]) /
        (referenceGain[island] - shuntSlope * stepPerSlack[row + 1]);
    }
    for (let row = 0; row < step.length; row++) step[row] += this.slackStep[ofBus[row >> 1]] * stepPerSlack[row];
  }

  private activeChange(branch: number, end: number, step: Float64Array): number {
    const { slopes } = this.network;
    const at = 12 * branch + 6 * end;
    const from = 2 * this.grid.branches.from[branch];
    const to = 2 * this.grid.branches.to[branch];
    return slopes[at] * (step[from] - step[to]) + slopes[at + 1] * step[from + 1] + slopes[at + 2] * step[to + 1];
  }

  /** A long step is shortened, since the sine's slope says nothing a radian away. */
  private takeStep(): void {
    const { step, voltagePu, angleRad } = this;
    const { count, from, to } = this.grid.branches;
    let excess = 1;
    for (let branch = 0; branch < count; branch++) {
      if (!this.network.inService[branch]) continue;
      excess = Math.max(excess, Math.abs(step[2 * from[branch]] - step[2 * to[branch]]) / MAX_ANGLE_STEP_RAD);
    }
    for (let bus = 0; bus < voltagePu.length; bus++) {
      excess = Math.max(excess, Math.abs(step[2 * bus + 1]) / MAX_VOLTAGE_STEP_PU);
    }
    for (let bus = 0; bus < voltagePu.length; bus++) {
      angleRad[bus] += step[2 * bus] / excess;
      voltagePu[bus] += step[2 * bus + 1] / excess;
    }
    for (let island = 0; island < this.islands.references.length; island++) {
      this.slackPu[island] += this.slackStep[island] / excess;
    }
  }
}
