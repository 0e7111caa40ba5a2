import { FEASIBILITY } from '../../numerics.ts';
import type { SparseRow } from '../../problem.ts';
import { Accumulator } from '../sparse.ts';
import { liftCover } from './cover.ts';
import { Knapsack, type Rounding } from './knapsack.ts';
import type { LpPoint } from './lp-point.ts';
import { roundMixedInteger } from './mixed-integer-rounding.ts';

/** Relative to a cut's largest coefficient, those below this are dropped if that loses little violation. */
const SMALL_RATIO = 1e-4;
const MAX_LOSS = 1e-4;
/** Those that stay are at least this large. */
const MIN_RATIO = 1e-8;
const MIN_EFFICACY = 1e-5;

/** Turns a combination of rows into a cut: to a knapsack by bound substitution, rounded or lifted, and back. */
export class CutGenerator {
  work = 0;
  /** The base equation `Σ coefficient·variable = 0`, over columns and row activities. */
  readonly base: Accumulator;
  readonly point: LpPoint;
  private readonly maxLength: number;
  private readonly knapsack: Knapsack;
  private readonly sum: Accumulator;
  /** The terms of the knapsack's `s`: the side that each is measured from, and its size. */
  private readonly slackSides: number[] = [];
  private readonly slackSizes: number[] = [];

  constructor(point: LpPoint, maxLength: number) {
    const size = point.value.length;
    this.point = point;
    this.maxLength = maxLength;
    this.base = new Accumulator(size);
    this.sum = new Accumulator(size);
    this.knapsack = new Knapsack(size);
  }

  addRow(row: number, weight: number): void {
    const { matrix, columnCount } = this.point;
    this.base.addRow(matrix, row, weight);
    this.base.add(columnCount + row, -weight);
    this.work += 2 * (matrix.rowStart[row + 1] - matrix.rowStart[row]);
  }

  /** A violated cut from `sign · base ≤ 0`. With `wholeRows`, rows of integer columns count as integer variables. */
  generate(sign: number, wholeRows: boolean): SparseRow | undefined {
    const { knapsack, sum } = this;
    const isUsable = this.toKnapsack(sign, wholeRows);
    sum.clear();
    this.work += 20 + 6 * this.base.count;
    if (!isUsable) return undefined;
    this.work += 100 + 25 * knapsack.count;
    let capacity = 0;
    let efficacy = MIN_EFFICACY;
    for (const method of [roundMixedInteger, liftCover]) {
      const rounding = method(knapsack);
      if (!rounding || rounding.efficacy <= efficacy) continue;
      efficacy = rounding.efficacy;
      sum.clear();
      capacity = this.toColumns(rounding);
    }
    const cut = efficacy > MIN_EFFICACY ? this.finish(capacity) : undefined;
    sum.clear();
    return cut;
  }

  private toKnapsack(sign: number, wholeRows: boolean): boolean {
    const { base, sum, knapsack, point } = this;
    const { lower, upper, integer, columnCount } = point;
    knapsack.count = 0;
    knapsack.capacity = 0;
    knapsack.slackValue = 0;
    knapsack.slackNorm = 0;
    this.slackSides.length = 0;
    this.slackSizes.length = 0;
    for (let k = 0; k < base.count; k++) {
      const variable = base.indices[k];
      const coefficient = sign * base.values[variable];
      if (Math.abs(coefficient) < 1e-12) continue;
      if (lower[variable] === upper[variable]) knapsack.capacity -= coefficient * lower[variable];
      else if (integer[variable] && (wholeRows || variable < columnCount)) sum.add(variable, coefficient);
      else if (!this.substituteBound(variable, coefficient)) return false;
    }
    let fractionalWeight = 0;
    for (let k = 0; k < sum.count; k++) {
      const variable = sum.indices[k];
      const weight = sum.values[variable];
      const value = point.value[variable];
      const flipped = upper[variable] - value < value - lower[variable];
      const bound = flipped ? upper[variable] : lower[variable];
      if (!Number.isFinite(bound)) return false;
      knapsack.capacity -= weight * bound;
      if (weight === 0 || lower[variable] === upper[variable]) continue;
      const item = knapsack.count++;
      knapsack.variables[item] = variable;
      knapsack.flipped[item] = flipped ? 1 : 0;
      knapsack.weights[item] = flipped ? -weight : weight;
      knapsack.values[item] = Math.abs(value - bound);
      knapsack.ranges[item] = upper[variable] - lower[variable];
      fractionalWeight += Math.abs(weight * (value - Math.round(value)));
    }
    return fractionalWeight > 1e-5;
  }

  /** Writes a continuous variable as its nearest bound and a distance. A distance of positive weight is dropped. */
  private substituteBound(variable: number, coefficient: number): boolean {
    const { point, knapsack } = this;
    const { distance, controller, columnCount } = point;
    const isColumn = variable < columnCount;
    let side = 2 * variable + (coefficient > 0 ? 0 : 1);
    const lead = distance[side] - distance[side ^ 1];
    const onlyOtherIsVariable = isColumn && controller[side] < 0 && controller[side ^ 1] >= 0;
    if (lead > (onlyOtherIsVariable ? -FEASIBILITY : FEASIBILITY)) side ^= 1;
    if (distance[side] === Infinity) return false;
    if (isColumn && controller[side] >= 0) this.sum.add(controller[side], coefficient * point.slope[side]);
    knapsack.capacity -= coefficient * this.boundConstant(side);
    const size = side & 1 ? coefficient : -coefficient;
    if (size > 0) {
      this.slackSides.push(side);
      this.slackSizes.push(size);
      knapsack.slackValue += size * distance[side];
      knapsack.slackNorm += size * size * point.weight[variable];
    }
    return true;
  }

  private boundConstant(side: number): number {
    const { point } = this;
    if (side >> 1 < point.columnCount && point.controller[side] >= 0) return point.constant[side];
    return side & 1 ? point.upper[side >> 1] : point.lower[side >> 1];
  }

  /** Leaves the cut's left side in `sum`, and returns its right side. */
  private toColumns(rounding: Rounding): number {
    const { knapsack, point, sum } = this;
    let { capacity } = rounding;
    for (let item = 0; item < knapsack.count; item++) {
      const variable = knapsack.variables[item];
      const coefficient = knapsack.flipped[item] ? -rounding.coefficient(item) : rounding.coefficient(item);
      if (coefficient === 0) continue;
      capacity += coefficient * (knapsack.flipped[item] ? point.upper[variable] : point.lower[variable]);
      this.addTerm(variable, coefficient);
    }
    for (let k = 0; k < this.slackSides.length; k++) {
      const side = this.slackSides[k];
      const coefficient = side & 1 ? this.slackSizes[k] : -this.slackSizes[k];
      capacity += coefficient * this.boundConstant(side);
      this.addTerm(side >> 1, coefficient);
      if (side >> 1 < point.columnCount && point.controller[side] >= 0) {
        sum.add(point.controller[side], -coefficient * point.slope[side]);
      }
    }
    this.work += 10 * sum.count;
    return capacity;
  }

  private addTerm(variable: number, coefficient: number): void {
    const { matrix, columnCount } = this.point;
    if (variable < columnCount) this.sum.add(variable, coefficient);
    else this.sum.addRow(matrix, variable - columnCount, coefficient);
  }

  /** Relaxes the tiny coefficients away, tightens the large ones, and keeps the cut if it is still of use. */
  private finish(capacity: number): SparseRow | undefined {
    const { sum } = this;
    const { lower, upper, integer, value: point } = this.point;
    let largest = 0;
    for (let k = 0; k < sum.count; k++) largest = Math.max(largest, Math.abs(sum.values[sum.indices[k]]));
    if (largest < 1e-7) return undefined;
    const indices: number[] = [];
    const values: number[] = [];
    let side = capacity / largest;
    let maxActivity = 0;
    for (let k = 0; k < sum.count; k++) {
      const j = sum.indices[k];
      let value = sum.values[j] / largest;
      if (Math.abs(value) < 1e-14) continue;
      const bound = value > 0 ? lower[j] : upper[j];
      const isCheapToDrop = Math.abs(value) < SMALL_RATIO && value * (point[j] - bound) < MAX_LOSS;
      if (isCheapToDrop || lower[j] === upper[j]) side -= value * bound;
      else {
        if (Math.abs(value) < MIN_RATIO) {
          const raised = Math.sign(value) * MIN_RATIO;
          side += (raised - value) * (value > 0 ? upper[j] : lower[j]);
          value = raised;
        }
        indices.push(j);
        values.push(value);
        maxActivity += value * (value > 0 ? upper[j] : lower[j]);
      }
    }
    if (indices.length > this.maxLength || !(Math.abs(side) < 1e9)) return undefined;
    const excess = maxActivity - side;
    let activity = 0;
    let squares = 0;
    for (let k = 0; k < indices.length; k++) {
      const j = indices[k];
      if (integer[j] && excess > 1e-4 && Math.abs(values[k]) > excess) {
        const tighter = Math.sign(values[k]) * excess;
        side += (tighter - values[k]) * (tighter > 0 ? upper[j] : lower[j]);
        values[k] = tighter;
      }
      activity += values[k] * point[j];
      squares += values[k] * values[k];
    }
    const isViolated = activity - side > Math.max(10 * FEASIBILITY, MIN_EFFICACY * Math.sqrt(squares));
    return isViolated ? { lower: -Infinity, upper: side, indices, values } : undefined;
  }
}
