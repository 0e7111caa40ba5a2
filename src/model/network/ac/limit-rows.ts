import type { Grid, State } from '../../grid.ts';
import { FROM_END, type NetworkFlows, TO_END } from './network-flows.ts';

/** One period's limits, by branch, each at both ends. Infinity is no limit. */
export interface BranchCaps {
  /** On |S|. */
  readonly powerMva: Float64Array;
  /** On |S| / |V|. */
  readonly currentMva: Float64Array;
}

const POWER = 0;
const CURRENT = 1;
const MAX_ANGLE = 2;
const MIN_ANGLE = 3;

/** A smaller cap is scaled as if it were this large. */
const SMALLEST_SCALE_PU = 0.01;
/** A radian past an angle limit weighs as much as this overload. */
const ANGLE_WEIGHT_PU = 10;

/** The larger of a branch's two ends' currents, as MVA at 1 p.u. */
export function currentMva(grid: Grid, network: NetworkFlows, voltagePu: Float64Array, branch: number): number {
  const atFrom = network.apparentPu(branch, FROM_END) / voltagePu[grid.branches.from[branch]];
  return grid.baseMva * Math.max(atFrom, network.apparentPu(branch, TO_END) / voltagePu[grid.branches.to[branch]]);
}

export function powerMva(grid: Grid, network: NetworkFlows, branch: number): number {
  return grid.baseMva * Math.max(network.apparentPu(branch, FROM_END), network.apparentPu(branch, TO_END));
}

/**
 * Branch limits as rows h(x) ≤ 0. A cap's row is (|S|² − cap²) / (2·cap), which is smooth at no flow and near the cap
 * reads as the overload, per unit. For a current, cap·|V| stands in the numerator. A branch's rows lie together.
 */
export class LimitRows {
  count = 0;
  /** The rows of a branch are `start[branch]` up to `start[branch + 1]`. */
  readonly start: Int32Array;
  readonly excess: Float64Array;
  /** Three per row: by the angle across the branch, and by its ends' voltages. */
  readonly slopes: Float64Array;
  private readonly kind: Uint8Array;
  private readonly end: Uint8Array;
  /** The cap squared, with its sign, or the angle. */
  private readonly bound: Float64Array;
  private readonly scale: Float64Array;

  constructor(private readonly grid: Grid) {
    const most = 6 * grid.branches.count;
    this.start = new Int32Array(grid.branches.count + 1);
    this.excess = new Float64Array(most);
    this.slopes = new Float64Array(3 * most);
    this.kind = new Uint8Array(most);
    this.end = new Uint8Array(most);
    this.bound = new Float64Array(most);
    this.scale = new Float64Array(most);
  }

  /** Makes rows for the watched branches. */
  select(state: State, caps: BranchCaps, watched: Uint8Array): void {
    const { count, minAngleRad, maxAngleRad } = this.grid.branches;
    this.count = 0;
    for (let branch = 0; branch < count; branch++) {
      if (watched[branch]) {
        this.addCap(POWER, caps.powerMva[branch]);
        this.addCap(CURRENT, caps.currentMva[branch]);
      }
      if (watched[branch] && state.index === 0) {
        this.add(MAX_ANGLE, FROM_END, maxAngleRad[branch], ANGLE_WEIGHT_PU);
        this.add(MIN_ANGLE, FROM_END, minAngleRad[branch], -ANGLE_WEIGHT_PU);
      }
      this.start[branch + 1] = this.count;
    }
  }

  private addCap(kind: number, capMva: number): void {
    const capPu = capMva / this.grid.baseMva;
    const scale = 1 / Math.max(Math.abs(capPu), SMALLEST_SCALE_PU);
    this.add(kind, FROM_END, capPu * Math.abs(capPu), scale);
    this.add(kind, TO_END, capPu * Math.abs(capPu), scale);
  }

  private add(kind: number, end: number, bound: number, scale: number): void {
    if (!Number.isFinite(bound)) return;
    this.kind[this.count] = kind;
    this.end[this.count] = end;
    this.bound[this.count] = bound;
    this.scale[this.count++] = scale;
  }

  /** By how much a row that binds is eased by a unit more of its branch's cap. */
  easePerCap(row: number, branch: number, voltagePu: Float64Array): number {
    const { from, to } = this.grid.branches;
    if (this.kind[row] !== CURRENT) return this.kind[row] === POWER ? 1 : 0;
    return voltagePu[this.end[row] === FROM_END ? from[branch] : to[branch]] ** 2;
  }

  evaluate(network: NetworkFlows, voltagePu: Float64Array, angleRad: Float64Array): void {
    const { excess, slopes, kind, end, bound, scale, start } = this;
    const { count, from, to } = this.grid.branches;
    for (let branch = 0; branch < count; branch++) {
      for (let row = start[branch]; row < start[branch + 1]; row++) {
        if (kind[row] > CURRENT) {
          excess[row] = scale[row] * (angleRad[from[branch]] - angleRad[to[branch]] - bound[row]);
          slopes[3 * row] = scale[row];
          slopes[3 * row + 1] = slopes[3 * row + 2] = 0;
          continue;
        }
        const flow = 4 * branch + end[row];
        const active = network.flows[flow];
        const reactive = network.flows[flow + 1];
        const ownPu = kind[row] === POWER ? 1 : voltagePu[end[row] === FROM_END ? from[branch] : to[branch]];
        excess[row] = 0.5 * scale[row] * (active * active + reactive * reactive - bound[row] * ownPu * ownPu);
        for (let by = 0; by < 3; by++) {
          slopes[3 * row + by] =
            scale[row] * (active * network.slopes[3 * flow + by] + reactive * network.slopes[3 * flow + 3 + by]);
        }
        if (kind[row] === CURRENT) slopes[3 * row + (end[row] === FROM_END ? 1 : 2)] -= scale[row] * bound[row] * ownPu;
      }
    }
  }

  /**
   * Adds a priced row's second derivatives to `curvature`, but for those of the flows themselves, whose weights it adds
   * to `flowPrices` for `NetworkFlows.addCurvature`, and the squares of their slopes, whose weights it adds to `squares`.
   */
  addCurvature(
    row: number,
    branch: number,
    price: number,
    network: NetworkFlows,
    flowPrices: Float64Array,
    squares: Float64Array,
    curvature: Float64Array,
  ): void {
    if (this.kind[row] > CURRENT) return;
    const weight = price * this.scale[row];
    const end = this.end[row];
    for (let flow = end; flow < end + 2; flow++) {
      flowPrices[flow] += weight * network.flows[4 * branch + flow];
      squares[flow] += weight;
    }
    if (this.kind[row] === CURRENT) curvature[end === FROM_END ? 3 : 5] -= weight * this.bound[row];
  }
}
