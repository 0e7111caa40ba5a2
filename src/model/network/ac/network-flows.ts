import type { Grid } from '../../grid.ts';

export type Equations = 'exact' | 'lpac';

/** A branch's four flows, each into the branch, start at `4·branch`. The reactive one follows the active one. */
export const FROM_END = 0;
export const TO_END = 2;

/** Up to here the series below are exact to rounding. Most branches span less, and `Math` is several times slower. */
const SMALL_RAD = 0.25;

function cosine(angle: number): number {
  if (Math.abs(angle) > SMALL_RAD) return Math.cos(angle);
  const x = angle * angle;
  return 1 - x * (1 / 2 - x * (1 / 24 - x * (1 / 720 - x * (1 / 40_320 - x * (1 / 3_628_800)))));
}

function sine(angle: number): number {
  if (Math.abs(angle) > SMALL_RAD) return Math.sin(angle);
  const x = angle * angle;
  return angle * (1 - x * (1 / 6 - x * (1 / 120 - x * (1 / 5040 - x * (1 / 362_880 - x * (1 / 39_916_800))))));
}

/**
 * The flows that voltages and angles give, and their slopes, all per unit.
 *
 * Every flow of the π model is linear in four terms: Vf², Vt², Vf·Vt·cos θ and Vf·Vt·sin θ. With V = 1 + φ, `lpac`
 * puts 1 + 2φf, 1 + 2φt, c + φf + φt and θ in their place, and that is all that tells the two models apart.
 */
export class NetworkFlows {
  readonly inService: Uint8Array;
  /** Under `lpac`, by branch: how far c lies below cos θ. */
  readonly cosineSag: Float64Array;
  readonly flows: Float64Array;
  /** Three for each flow: by the angle across the branch, by the from bus's voltage, and by the to bus's. */
  readonly slopes: Float64Array;
  /** Two for each bus: the active and the reactive power that leave it by branches and shunts. */
  readonly outflows: Float64Array;
  /** Two for each bus: the slopes of what its shunt takes, by its voltage. */
  readonly shuntSlopes: Float64Array;
  /** By bus: the size of its branches' admittances, summed. */
  readonly admittancePu: Float64Array;
  /** Three for each flow: its weights on its own end's V², on the cosine term and on the sine term. */
  readonly weights: Float64Array;
  /** Two for each branch: cos θ and sin θ. */
  private readonly phasors: Float64Array;
  private deadBuses: readonly number[] = [];

  constructor(
    private readonly grid: Grid,
    private readonly equations: Equations,
  ) {
    const { buses, branches } = grid;
    this.inService = new Uint8Array(branches.count).fill(1);
    this.cosineSag = new Float64Array(branches.count);
    this.flows = new Float64Array(4 * branches.count);
    this.slopes = new Float64Array(12 * branches.count);
    this.outflows = new Float64Array(2 * buses.count);
    this.shuntSlopes = new Float64Array(2 * buses.count);
    this.admittancePu = new Float64Array(buses.count);
    this.weights = new Float64Array(12 * branches.count);
    this.phasors = new Float64Array(2 * branches.count);
    for (let branch = 0; branch < branches.count; branch++) {
      const a = branches.inverseTap[branch];
      const g = branches.conductancePu[branch];
      const b = branches.susceptancePu[branch];
      for (const bus of [branches.from[branch], branches.to[branch]]) this.admittancePu[bus] += Math.hypot(g, b);
      const own = -(b + branches.endChargingPu[branch]);
      this.weights.set([g * a * a, -g * a, -b * a, own * a * a, b * a, -g * a], 12 * branch);
      this.weights.set([g, -g * a, b * a, own, b * a, g * a], 12 * branch + 6);
    }
  }

  /** The shunts of `deadBuses` are out too. */
  takeOut(failedBranches: readonly number[], deadBuses: readonly number[] = []): void {
    this.deadBuses = deadBuses;
    this.inService.fill(1);
    for (const branch of failedBranches) {
      this.inService[branch] = 0;
      this.flows.fill(0, 4 * branch, 4 * branch + 4);
      this.slopes.fill(0, 12 * branch, 12 * branch + 12);
    }
  }

  evaluate(voltagePu: Float64Array, angleRad: Float64Array): void {
    const { flows, slopes, outflows, weights, phasors, inService } = this;
    const { count, from, to, shiftRad } = this.grid.branches;
    const exact = this.equations === 'exact';
    this.evaluateShunts(voltagePu);
    for (let branch = 0; branch < count; branch++) {
      if (!inService[branch]) continue;
      const fromPu = voltagePu[from[branch]];
      const toPu = voltagePu[to[branch]];
      const angle = angleRad[from[branch]] - angleRad[to[branch]] - shiftRad[branch];
      const cos = cosine(angle);
      const sin = sine(angle);
      phasors[2 * branch] = cos;
      phasors[2 * branch + 1] = sin;
      // The cosine term and the sine term, and their slopes.
      const cosTerm = exact ? fromPu * toPu * cos : cos - this.cosineSag[branch] + fromPu + toPu - 2;
      const sinTerm = exact ? fromPu * toPu * sin : angle;
      const cosByAngle = exact ? -sinTerm : -sin;
      const sinByAngle = exact ? cosTerm : 1;
      const cosByFrom = exact ? toPu * cos : 1;
      const sinByFrom = exact ? toPu * sin : 0;
      const cosByTo = exact ? fromPu * cos : 1;
      const sinByTo = exact ? fromPu * sin : 0;
      for (let end = 0; end < 2; end++) {
        const at = 12 * branch + 6 * end;
        const row = 2 * (end === 0 ? from[branch] : to[branch]);
        const square = this.square(end === 0 ? fromPu : toPu);
        const squareByFrom = end === 0 ? this.squareSlope(fromPu) : 0;
        const squareByTo = end === 0 ? 0 : this.squareSlope(toPu);
        const activeOnSquare = weights[at];
        const activeOnCos = weights[at + 1];
        const activeOnSin = weights[at + 2];
        const reactiveOnSquare = weights[at + 3];
        const reactiveOnCos = weights[at + 4];
        const reactiveOnSin = weights[at + 5];
        const active = activeOnSquare * square + activeOnCos * cosTerm + activeOnSin * sinTerm;
        const reactive = reactiveOnSquare * square + reactiveOnCos * cosTerm + reactiveOnSin * sinTerm;
        flows[4 * branch + 2 * end] = active;
        flows[4 * branch + 2 * end + 1] = reactive;
        outflows[row] += active;
        outflows[row + 1] += reactive;
        slopes[at] = activeOnCos * cosByAngle + activeOnSin * sinByAngle;
        slopes[at + 1] = activeOnSquare * squareByFrom + activeOnCos * cosByFrom + activeOnSin * sinByFrom;
        slopes[at + 2] = activeOnSquare * squareByTo + activeOnCos * cosByTo + activeOnSin * sinByTo;
        slopes[at + 3] = reactiveOnCos * cosByAngle + reactiveOnSin * sinByAngle;
        slopes[at + 4] = reactiveOnSquare * squareByFrom + reactiveOnCos * cosByFrom + reactiveOnSin * sinByFrom;
        slopes[at + 5] = reactiveOnSquare * squareByTo + reactiveOnCos * cosByTo + reactiveOnSin * sinByTo;
      }
    }
  }

  /** V², or its linear form, and its slope. */
  square(voltagePu: number): number {
    return this.equations === 'exact' ? voltagePu * voltagePu : 2 * voltagePu - 1;
  }

  squareSlope(voltagePu: number): number {
    return this.equations === 'exact' ? 2 * voltagePu : 2;
  }

  private evaluateShunts(voltagePu: Float64Array): void {
    const { baseMva, buses } = this.grid;
    for (let bus = 0; bus < buses.count; bus++) {
      const square = this.square(voltagePu[bus]) / baseMva;
      const slope = this.squareSlope(voltagePu[bus]) / baseMva;
      this.outflows[2 * bus] = buses.shuntMw[bus] * square;
      this.outflows[2 * bus + 1] = -buses.shuntMvar[bus] * square;
      this.shuntSlopes[2 * bus] = buses.shuntMw[bus] * slope;
      this.shuntSlopes[2 * bus + 1] = -buses.shuntMvar[bus] * slope;
    }
    for (const bus of this.deadBuses) {
      this.outflows.fill(0, 2 * bus, 2 * bus + 2);
      this.shuntSlopes.fill(0, 2 * bus, 2 * bus + 2);
    }
  }

  /** The apparent power at `FROM_END` or `TO_END`. */
  apparentPu(branch: number, end: number): number {
    const active = this.flows[4 * branch + end];
    const reactive = this.flows[4 * branch + end + 1];
    return Math.sqrt(active * active + reactive * reactive);
  }

  /**
   * Adds the second derivatives of a weighted sum of a branch's four exact flows, at the point last evaluated. Their
   * order is θθ, θf, θt, ff, ft, tt, where θ is the angle across the branch and f and t are its ends' voltages.
   */
  addCurvature(branch: number, prices: Float64Array, voltagePu: Float64Array, curvature: Float64Array): void {
    const { weights, phasors } = this;
    const at = 12 * branch;
    const fromPu = voltagePu[this.grid.branches.from[branch]];
    const toPu = voltagePu[this.grid.branches.to[branch]];
    let onCos = 0;
    let onSin = 0;
    for (let flow = 0; flow < 4; flow++) {
      onCos += prices[flow] * weights[at + 3 * flow + 1];
      onSin += prices[flow] * weights[at + 3 * flow + 2];
    }
    const mutual = onCos * phasors[2 * branch] + onSin * phasors[2 * branch + 1];
    const turned = onSin * phasors[2 * branch] - onCos * phasors[2 * branch + 1];
    curvature[0] -= mutual * fromPu * toPu;
    curvature[1] += turned * toPu;
    curvature[2] += turned * fromPu;
    curvature[3] += 2 * (prices[0] * weights[at] + prices[1] * weights[at + 3]);
    curvature[4] += mutual;
    curvature[5] += 2 * (prices[2] * weights[at + 6] + prices[3] * weights[at + 9]);
  }
}
