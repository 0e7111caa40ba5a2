import { subtractScaled } from '../linear-algebra/kernels.ts';
import type { SparseLines } from '../linear-algebra/sparse-lines.ts';
import { byColumns } from '../linear-algebra/sparse-lines.ts';
import type { Problem } from '../problem.ts';
import { reducedCosts } from './dual-bound.ts';
import { type ScaledProblem, scaledProblem } from './scaled-problem.ts';

/** Near an optimum, but neither feasible nor optimal. */
export interface Estimate {
  readonly values: Float64Array;
  /** Positive on a lower bound, and negative on an upper one. */
  readonly duals: Float64Array;
  /** The size of a dual step against a primal one. */
  readonly weight: number;
}

/** A smaller change is not passed on. */
const AT_REST = 1e-7;
/** A warm start counts as this many steps, which lengthens its first runs. */
const WARM_STEPS = 200;
/** On a problem with no solution the weight would grow without end. */
const MOST_WEIGHT_FACTOR = 1e4;
const STEP = 0.998;
/** It restarts once the steps have shrunk to the first share, or to the second and then grow, or after the third of all so far. */
const SHRUNK_SHARE = 0.2;
const STALLED_SHARE = 0.5;
const LONGEST_SHARE = 0.36;
const LEAST_RUN = 40;

/** The iterate, the anchor that it is drawn back to, and the last plain step's result. */
class Side {
  readonly now: Float64Array;
  readonly anchor: Float64Array;
  readonly stepped: Float64Array;

  constructor(count: number) {
    this.now = new Float64Array(count);
    this.anchor = new Float64Array(count);
    this.stepped = new Float64Array(count);
  }

  /** Returns how far the anchor moved. */
  restart(): number {
    const { stepped, anchor } = this;
    let squares = 0;
    for (let index = 0; index < anchor.length; index++) squares += (stepped[index] - anchor[index]) ** 2;
    this.now.set(stepped);
    anchor.set(stepped);
    return Math.sqrt(squares);
  }
}

/**
 * The primal-dual hybrid gradient method, reflected, anchored as Halpern's and restarted (Lu and Yang 2024). A step
 * reads the matrix once and factorises nothing, so its time is linear in the model's size, where the simplex method's
 * is quadratic or worse. It soon comes near an optimum and never reaches it: `dualBound` says what is proven.
 */
export class HybridGradient {
  private readonly scaled: ScaledProblem;
  private readonly primal: Side;
  private readonly dual: Side;
  private readonly columns: SparseLines;
  /** The last reflected values, and the rows' activities at them. */
  private readonly passed: Float64Array;
  private readonly activity: Float64Array;
  /** The reduced costs of the dual iterate. */
  private readonly gradient: Float64Array;
  private weight: number;
  private readonly mostWeight: number;
  private steps = 0;
  private stepsSinceRestart = 0;
  private firstLength = 0;
  private lastLength = Infinity;

  /** `start` may lack the duals of the last rows. */
  constructor(
    private readonly problem: Problem,
    start?: Estimate,
  ) {
    const scaled = scaledProblem(problem);
    this.scaled = scaled;
    this.primal = new Side(scaled.columnCount);
    this.dual = new Side(scaled.rowCount);
    this.columns = byColumns(scaled);
    this.passed = new Float64Array(scaled.columnCount);
    this.activity = new Float64Array(scaled.rowCount);
    this.gradient = new Float64Array(scaled.columnCount);
    const typical = typicalCost(scaled);
    this.weight = start?.weight ?? typical;
    this.mostWeight = MOST_WEIGHT_FACTOR * typical;
    for (let column = 0; column < scaled.columnCount; column++) {
      const value = (start?.values[scaled.columns[column]] ?? 0) / scaled.columnScale[column];
      this.primal.stepped[column] = Math.max(scaled.columnLower[column], Math.min(scaled.columnUpper[column], value));
    }
    for (let row = 0; row < scaled.rowCount; row++)
      this.dual.stepped[row] = (start?.duals[scaled.rows[row]] ?? 0) / scaled.rowScale[row];
    this.steps = start ? WARM_STEPS : 0;
    this.restart(false);
  }

  iterate(count: number): void {
    for (let left = count; left > 0; left--) {
      const pull = 1 / (this.stepsSinceRestart + 2);
      const length = Math.sqrt(this.weight * this.stepPrimal(pull) + this.stepDual(pull) / this.weight);
      this.steps++;
      if (this.stepsSinceRestart++ === 0) this.firstLength = length;
      if (this.stepsSinceRestart % LEAST_RUN !== 0) continue;
      if (this.isRestartDue(length)) this.restart(true);
      else this.lastLength = length;
    }
  }

  estimate(): Estimate {
    const { columns, rows, columnCount, rowCount, columnScale, rowScale } = this.scaled;
    const values = this.problem.columnLower.slice();
    const duals = new Float64Array(this.problem.rowCount);
    for (let column = 0; column < columnCount; column++)
      values[columns[column]] = this.primal.stepped[column] * columnScale[column];
    for (let row = 0; row < rowCount; row++) duals[rows[row]] = this.dual.stepped[row] * rowScale[row];
    return { values, duals, weight: this.weight };
  }

  /** Both steps return their squared length. Most values rest on a bound, so only those that move are passed on. */
  private stepPrimal(pull: number): number {
    const { columnLower, columnUpper, columnCount } = this.scaled;
    const { now, anchor, stepped } = this.primal;
    const { gradient, activity, passed } = this;
    const { start, end, index, value: entry } = this.columns;
    const size = STEP / this.weight;
    let squares = 0;
    for (let column = 0; column < columnCount; column++) {
      const before = now[column];
      let value = before - size * gradient[column];
      if (value < columnLower[column]) value = columnLower[column];
      else if (value > columnUpper[column]) value = columnUpper[column];
      const reflected = value + value - before;
      const news = passed[column] - reflected;
      stepped[column] = value;
      now[column] = reflected + pull * (anchor[column] - reflected);
      if (news < AT_REST && news > -AT_REST) continue;
      squares += (value - before) * (value - before);
      passed[column] = reflected;
      subtractScaled(activity, news, index, entry, start[column], end[column]);
    }
    return squares;
  }

  private stepDual(pull: number): number {
    const { rowLower, rowUpper, rowCount, rowStart, entryColumn, entryValue } = this.scaled;
    const { now, anchor, stepped } = this.dual;
    const { gradient, activity } = this;
    const size = STEP * this.weight;
    const atRest = AT_REST * size;
    let squares = 0;
    for (let row = 0; row < rowCount; row++) {
      const before = now[row];
      let value = before + size * (rowLower[row] - activity[row]);
      if (!(value > 0)) {
        value = before + size * (rowUpper[row] - activity[row]);
        if (value > 0) value = 0;
      }
      const reflected = value + value - before;
      const news = reflected + pull * (anchor[row] - reflected) - before;
      stepped[row] = value;
      if (news < atRest && news > -atRest) continue;
      squares += (value - before) * (value - before);
      now[row] = before + news;
      subtractScaled(gradient, news, entryColumn, entryValue, rowStart[row], rowStart[row + 1]);
    }
    return squares;
  }

  private isRestartDue(length: number): boolean {
    return (
      length < SHRUNK_SHARE * this.firstLength ||
      (length < STALLED_SHARE * this.firstLength && length > this.lastLength) ||
      this.stepsSinceRestart > LONGEST_SHARE * this.steps
    );
  }

  /** With `reweigh`, the weight goes half the way to the one under which both sides moved alike. */
  private restart(reweigh: boolean): void {
    const primalDistance = this.primal.restart();
    const dualDistance = this.dual.restart();
    if (reweigh && primalDistance > 0 && dualDistance > 0)
      this.weight = Math.min(this.mostWeight, Math.sqrt((this.weight * dualDistance) / primalDistance));
    this.gradient.set(reducedCosts(this.scaled, this.dual.now));
    this.stepsSinceRestart = 0;
    this.lastLength = Infinity;
  }
}

/** The geometric mean, which a few penalties do not sway. */
function typicalCost({ cost }: ScaledProblem): number {
  let logs = 0;
  let count = 0;
  for (let column = 0; column < cost.length; column++) {
    if (cost[column] === 0) continue;
    logs += Math.log(Math.abs(cost[column]));
    count++;
  }
  return Math.exp(logs / (count || 1));
}
