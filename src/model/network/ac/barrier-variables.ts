/** The share of the way to a bound that one step may go. */
const TO_BOUNDARY = 0.995;

/**
 * The bounded variables of an interior-point method, with their bounds' duals. Each has a separable cost and enters at
 * most one row, `g(x) − Σ sign·value = 0`, so a Newton step eliminates it and leaves one number on that row's diagonal.
 * Every variable has a lower bound. The upper one may be infinite.
 */
export class BarrierVariables {
  count = 0;
  boundCount = 0;
  /** Those before this one have no row of their own. */
  firstInRow = 0;
  row = new Int32Array(0);
  sign = new Float64Array(0);
  value = new Float64Array(0);
  /** The barrier's and the cost's second derivative, inverted. */
  compliance = new Float64Array(0);
  /** The downhill slope of the barrier and the Lagrangian. */
  force = new Float64Array(0);
  change = new Float64Array(0);
  /** After `limitSteps`: how much of the primal and of the dual step keeps inside the bounds. */
  primalStep = 0;
  dualStep = 0;

  private lower = new Float64Array(0);
  private upper = new Float64Array(0);
  private linear = new Float64Array(0);
  private quadratic = new Float64Array(0);
  /** Two per variable, for its lower and its upper bound: the dual, its change, and the product aimed at. */
  private dual = new Float64Array(0);
  private dualChange = new Float64Array(0);
  private target = new Float64Array(0);

  /** Empties the list, with room for this many. */
  clear(capacity: number): void {
    this.count = this.firstInRow = 0;
    this.boundCount = 0;
    if (capacity <= this.row.length) return;
    this.row = new Int32Array(2 * capacity);
    for (const key of [
      'sign',
      'value',
      'compliance',
      'force',
      'change',
      'lower',
      'upper',
      'linear',
      'quadratic',
    ] as const)
      this[key] = new Float64Array(2 * capacity);
    for (const key of ['dual', 'dualChange', 'target'] as const) this[key] = new Float64Array(4 * capacity);
  }

  /** `value` must be strictly inside the bounds. The cost is `linear·value + quadratic·value²`. */
  add(row: number, sign: number, lower: number, upper: number, value: number, linear: number, quadratic = 0): void {
    const index = this.count++;
    if (row < 0) this.firstInRow = this.count;
    this.row[index] = row;
    this.sign[index] = sign;
    this.lower[index] = lower;
    this.upper[index] = upper;
    this.value[index] = value;
    this.linear[index] = linear;
    this.quadratic[index] = quadratic;
    this.boundCount += upper === Infinity ? 1 : 2;
  }

  /** Gives every bound the dual that makes its product `barrier`. */
  centre(barrier: number): void {
    for (let index = 0; index < this.count; index++) {
      this.dual[2 * index] = barrier / (this.value[index] - this.lower[index]);
      this.dual[2 * index + 1] = barrier / (this.upper[index] - this.value[index]);
    }
  }

  cost(): number {
    const { value, linear, quadratic } = this;
    let total = 0;
    for (let index = 0; index < this.count; index++) {
      total += (linear[index] + quadratic[index] * value[index]) * value[index];
    }
    return total;
  }

  /** The mean product of a bound's distance and its dual, after these shares of the steps. */
  meanProduct(primalStep: number, dualStep: number): number {
    const { value, change, lower, upper, dual, dualChange } = this;
    let total = 0;
    for (let index = 0; index < this.count; index++) {
      const moved = primalStep > 0 ? value[index] + primalStep * change[index] : value[index];
      const below = dualStep > 0 ? dual[2 * index] + dualStep * dualChange[2 * index] : dual[2 * index];
      total += (moved - lower[index]) * below;
      if (upper[index] === Infinity) continue;
      const above = dualStep > 0 ? dual[2 * index + 1] + dualStep * dualChange[2 * index + 1] : dual[2 * index + 1];
      total += (upper[index] - moved) * above;
    }
    return total / this.boundCount;
  }

  /** The slope of the Lagrangian by one variable, given the slope that the rows contribute. */
  residual(index: number, rowSlope: number): number {
    const slope = this.linear[index] + 2 * this.quadratic[index] * this.value[index];
    return slope + rowSlope - this.dual[2 * index] + this.dual[2 * index + 1];
  }

  updateCompliance(): void {
    const { value, lower, upper, dual, quadratic, compliance } = this;
    for (let index = 0; index < this.count; index++) {
      let stiffness = 2 * quadratic[index] + dual[2 * index] / (value[index] - lower[index]);
      if (upper[index] !== Infinity) stiffness += dual[2 * index + 1] / (upper[index] - value[index]);
      compliance[index] = 1 / stiffness;
    }
  }

  /** Aims every product at `barrier`, less `correction` times the last step's second-order term (Mehrotra). */
  aim(barrier: number, correction: number, prices: Float64Array): void {
    const { row, sign, value, change, lower, upper, linear, quadratic, dualChange, target, force } = this;
    for (let index = 0; index < this.count; index++) {
      const moved = correction > 0 ? correction * change[index] : 0;
      target[2 * index] = moved === 0 ? barrier : barrier - moved * dualChange[2 * index];
      let downhill =
        target[2 * index] / (value[index] - lower[index]) - linear[index] - 2 * quadratic[index] * value[index];
      if (upper[index] !== Infinity) {
        target[2 * index + 1] = moved === 0 ? barrier : barrier + moved * dualChange[2 * index + 1];
        downhill -= target[2 * index + 1] / (upper[index] - value[index]);
      }
      force[index] = row[index] < 0 ? downhill : downhill + sign[index] * prices[row[index]];
    }
  }

  /** From `change`, finds the duals' changes and the longest steps. */
  limitSteps(): void {
    const { value, change, lower, upper, dual, dualChange, target } = this;
    let primal = TO_BOUNDARY;
    let dualMost = TO_BOUNDARY;
    for (let index = 0; index < this.count; index++) {
      const sides = upper[index] === Infinity ? 1 : 2;
      for (let side = 0; side < sides; side++) {
        const at = 2 * index + side;
        const nearness = 1 / (side === 0 ? value[index] - lower[index] : upper[index] - value[index]);
        const approach = (side === 0 ? -change[index] : change[index]) * nearness;
        dualChange[at] = target[at] * nearness - dual[at] * (1 - approach);
        if (approach > primal) primal = approach;
        if (-dualChange[at] > dualMost * dual[at]) dualMost = -dualChange[at] / dual[at];
      }
    }
    this.primalStep = TO_BOUNDARY / primal;
    this.dualStep = TO_BOUNDARY / dualMost;
  }

  move(primalStep: number, dualStep: number): void {
    const { value, change, upper, dual, dualChange } = this;
    for (let index = 0; index < this.count; index++) {
      value[index] += primalStep * change[index];
      dual[2 * index] += dualStep * dualChange[2 * index];
      if (upper[index] !== Infinity) dual[2 * index + 1] += dualStep * dualChange[2 * index + 1];
    }
  }
}
