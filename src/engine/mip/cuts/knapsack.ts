/**
 * `Σ weights·x ≤ capacity + s`, with whole `0 ≤ x ≤ ranges` and continuous `s ≥ 0`: the form that every base row is
 * brought to. A cut has the same form, with the same `s`.
 */
export class Knapsack {
  count = 0;
  capacity = 0;
  /** `s` at the LP solution, and the squared norm of its terms. */
  slackValue = 0;
  slackNorm = 0;
  readonly variables: Int32Array;
  readonly weights: Float64Array;
  readonly ranges: Float64Array;
  readonly values: Float64Array;
  /** 1 where x is measured down from the variable's upper bound. */
  readonly flipped: Uint8Array;

  constructor(size: number) {
    this.variables = new Int32Array(size);
    this.weights = new Float64Array(size);
    this.ranges = new Float64Array(size);
    this.values = new Float64Array(size);
    this.flipped = new Uint8Array(size);
  }

  /** Measures an item from its other bound. */
  flip(item: number): void {
    this.capacity -= this.weights[item] * this.ranges[item];
    this.weights[item] = -this.weights[item];
    this.values[item] = this.ranges[item] - this.values[item];
    this.flipped[item] ^= 1;
  }
}

/** A cut as a function that gives each item's coefficient, in the orientation that the knapsack was left in. */
export interface Rounding {
  readonly coefficient: (item: number) => number;
  readonly capacity: number;
  /** The distance by which it cuts off the LP solution. */
  readonly efficacy: number;
}
