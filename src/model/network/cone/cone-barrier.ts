import type { Cone } from './cone-network.ts';

/** The share of the way to a cone's edge that one step may go. */
const TO_BOUNDARY = 0.99;

function tailProduct(one: Float64Array, other: Float64Array, first: number, end: number): number {
  let sum = 0;
  for (let row = first + 1; row < end; row++) sum += one[row] * other[row];
  return sum;
}

/** Positive inside the cone, and 0 on its edge. */
function depthOf(point: Float64Array, first: number, end: number): number {
  return Math.sqrt(point[first] * point[first] - tailProduct(point, point, first, end));
}

/**
 * The slacks and duals of second-order cones in an interior-point method, by row. It works in Nesterov and Todd's
 * scaling W, under which both are one point: W·dual = W⁻¹·slack (Vandenberghe, "The CVXOPT cone program solvers").
 */
export class ConeBarrier {
  readonly slack: Float64Array;
  readonly dual: Float64Array;
  /** Scaled: the sum of the slack's change and the new dual. */
  readonly target: Float64Array;
  /** Scaled, and the caller's to fill. */
  readonly slackChange: Float64Array;
  /** After `limitSteps`: how much of each step keeps inside the cones. */
  primalStep = 0;
  dualStep = 0;

  private readonly dualChange: Float64Array;
  private readonly point: Float64Array;
  /** W is a hyperbolic rotation to `axis`, times `stretch`. That and the point's depth stand at a cone's first row. */
  private readonly axis: Float64Array;
  private readonly stretch: Float64Array;
  private readonly depth: Float64Array;

  constructor(
    private readonly cones: readonly Cone[],
    mostRows: number,
  ) {
    const byRow = (): Float64Array => new Float64Array(mostRows);
    [this.slack, this.dual, this.target, this.slackChange] = [byRow(), byRow(), byRow(), byRow()];
    [this.dualChange, this.point, this.axis, this.stretch, this.depth] = [byRow(), byRow(), byRow(), byRow(), byRow()];
  }

  /** Finds the scaling. Returns the sum of the products of slacks and duals. */
  rescale(): number {
    const { slack, dual, axis, point } = this;
    let total = 0;
    for (const { firstRow: first, size } of this.cones) {
      const end = first + size;
      const slackDepth = depthOf(slack, first, end);
      const dualDepth = depthOf(dual, first, end);
      const product = slack[first] * dual[first] + tailProduct(slack, dual, first, end);
      const norm = 1 / Math.sqrt(2 + (2 * product) / (slackDepth * dualDepth));
      for (let row = first; row < end; row++) {
        axis[row] = norm * (slack[row] / slackDepth + (row === first ? dual[row] : -dual[row]) / dualDepth);
      }
      this.stretch[first] = Math.sqrt(slackDepth / dualDepth);
      this.depth[first] = Math.sqrt(slackDepth * dualDepth);
      this.scale(first, end, slack, point);
      total += product;
    }
    return total;
  }

  /** Multiplies a cone's rows by W⁻¹, or with `way` 1 by W. They may be one column of several. */
  scale(first: number, end: number, from: Float64Array, to: Float64Array, way = -1, columns = 1, column = 0): void {
    const { axis } = this;
    const factor = way < 0 ? 1 / this.stretch[first] : this.stretch[first];
    const head = from[columns * first + column];
    let along = 0;
    for (let row = first + 1; row < end; row++) along += axis[row] * from[columns * row + column];
    const shift = way * head + along / (1 + axis[first]);
    to[columns * first + column] = factor * (axis[first] * head + way * along);
    for (let row = first + 1; row < end; row++)
      to[columns * row + column] = factor * (from[columns * row + column] + shift * axis[row]);
  }

  /** Aims every product at `barrier`, less `correction` times the last step's second-order term (Mehrotra). */
  aim(barrier: number, correction: number): void {
    const { point, target, slackChange, dualChange } = this;
    if (barrier === 0) target.fill(0);
    if (barrier === 0) return;
    for (const { firstRow: first, size } of this.cones) {
      const end = first + size;
      const second = slackChange[first] * dualChange[first] + tailProduct(slackChange, dualChange, first, end);
      for (let row = first + 1; row < end; row++)
        target[row] = -correction * (slackChange[first] * dualChange[row] + dualChange[first] * slackChange[row]);
      const wanted = point[first] * (barrier - correction * second) - tailProduct(point, target, first, end);
      target[first] = wanted / this.depth[first] ** 2;
      for (let row = first + 1; row < end; row++)
        target[row] = (target[row] - target[first] * point[row]) / point[first];
    }
  }

  /** From `slackChange`, finds the duals' changes and the longest steps. */
  limitSteps(): void {
    const { point, target, slackChange, dualChange } = this;
    let primal = TO_BOUNDARY;
    let dual = TO_BOUNDARY;
    for (const { firstRow: first, size } of this.cones) {
      const end = first + size;
      for (let row = first; row < end; row++) dualChange[row] = target[row] - point[row] - slackChange[row];
      primal = Math.max(primal, this.approach(first, end, slackChange));
      dual = Math.max(dual, this.approach(first, end, dualChange));
    }
    this.primalStep = TO_BOUNDARY / primal;
    this.dualStep = TO_BOUNDARY / dual;
  }

  /** One over the step that reaches the cone's edge. */
  private approach(first: number, end: number, change: Float64Array): number {
    const { point } = this;
    const depth = this.depth[first];
    const along = (point[first] * change[first] - tailProduct(point, change, first, end)) / depth;
    const shift = (along + change[first]) / (point[first] + depth);
    let squares = 0;
    for (let row = first + 1; row < end; row++) squares += (change[row] - shift * point[row]) ** 2;
    return (Math.sqrt(squares) - along) / depth;
  }

  /** The sum of the products after these shares of the steps. */
  productAfter(primalStep: number, dualStep: number, rowCount: number): number {
    const { point, slackChange, dualChange } = this;
    let total = 0;
    for (let row = 0; row < rowCount; row++)
      total += (point[row] + primalStep * slackChange[row]) * (point[row] + dualStep * dualChange[row]);
    return total;
  }

  move(primalStep: number, dualStep: number): void {
    const { slack, dual, slackChange, dualChange } = this;
    for (const { firstRow: first, size } of this.cones) {
      this.scale(first, first + size, slackChange, slackChange, 1);
      this.scale(first, first + size, dualChange, dualChange);
      for (let row = first; row < first + size; row++) {
        slack[row] += primalStep * slackChange[row];
        dual[row] += dualStep * dualChange[row];
      }
    }
  }
}
