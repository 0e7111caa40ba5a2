import type { Problem } from '../../problem.ts';
import { type Basis, BasisStatus } from '../../simplex/types.ts';
import { EPSILON, FEASIBILITY, roundDown, roundUp } from '../numerics.ts';

export interface WorkRow {
  lower: number;
  upper: number;
  readonly indices: number[];
  readonly values: number[];
  /** A `BasisStatus`. */
  status: number;
  alive: boolean;
  /** Something changed since the row rules last saw it. */
  dirty: boolean;
}

/** `x[column] = constant + Σ values·x[indices]`, over the columns that were left when it was made. */
export interface Substitution {
  readonly column: number;
  readonly constant: number;
  readonly indices: readonly number[];
  readonly values: readonly number[];
}

/** A model that is being reduced. Its only ways to lose a column are to fix it and to substitute it. */
export class Workspace {
  readonly rows: WorkRow[] = [];
  /** May list rows that have died or lost the column. */
  readonly rowsOf: (WorkRow[] | undefined)[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cost: Float64Array;
  readonly integer: Uint8Array;
  /** Columns that rows not yet known may hold. */
  readonly lazy: Uint8Array;
  /** A basis is carried through the reductions, so that the smaller LP starts near its optimum. */
  readonly status: Uint8Array;
  readonly substituted: Uint8Array;
  readonly substitutions: Substitution[] = [];
  offset: number;
  infeasible = false;
  changes = 0;
  work = 0;

  constructor(problem: Problem, lazy: Uint8Array, basis: Basis | undefined) {
    const { columnCount, rowStart, entryColumn, entryValue } = problem;
    const lower = problem.columnLower.slice(0, columnCount);
    const upper = problem.columnUpper.slice(0, columnCount);
    this.lower = lower;
    this.upper = upper;
    this.cost = problem.cost.slice();
    this.integer = problem.integer.slice();
    this.lazy = lazy.slice();
    this.status = Uint8Array.from(lower, (_, j) => basis?.columns[j] ?? BasisStatus.atLower);
    this.offset = problem.offset;
    this.substituted = new Uint8Array(columnCount);
    this.rowsOf = new Array(columnCount).fill(undefined);
    for (let j = 0; j < columnCount; j++) {
      if (this.integer[j]) {
        lower[j] = roundUp(lower[j]);
        upper[j] = roundDown(upper[j]);
      }
      if (lower[j] > upper[j] + FEASIBILITY || lower[j] === Infinity || upper[j] === -Infinity) this.infeasible = true;
      else if (lower[j] > upper[j]) lower[j] = upper[j];
    }
    for (let i = 0; i < problem.rowCount; i++) {
      const status = basis?.rows[i] ?? BasisStatus.basic;
      const row: WorkRow = { lower: 0, upper: 0, indices: [], values: [], status, alive: true, dirty: true };
      let constant = 0;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const j = entryColumn[k];
        if (lower[j] === upper[j]) constant += entryValue[k] * lower[j];
        else if (entryValue[k] !== 0) this.append(row, j, entryValue[k]);
      }
      row.lower = problem.rowLower[i] - constant;
      row.upper = problem.rowUpper[i] - constant;
      this.rows.push(row);
    }
    this.work = 10 * (entryValue.length + columnCount);
  }

  isOpen(column: number): boolean {
    return this.lower[column] < this.upper[column] && this.substituted[column] === 0;
  }

  /** Intersects the column's range with the one given. */
  restrict(column: number, from: number, to: number): void {
    const whole = this.integer[column] === 1;
    let lower = Math.max(this.lower[column], whole ? roundUp(from) : from);
    let upper = Math.min(this.upper[column], whole ? roundDown(to) : to);
    if (lower === this.lower[column] && upper === this.upper[column]) return;
    if (lower > upper + FEASIBILITY + EPSILON * Math.abs(upper)) this.infeasible = true;
    if (upper - lower < 1e-11) {
      lower = lower === this.lower[column] ? lower : Math.max(upper, this.lower[column]);
      upper = lower;
    }
    this.lower[column] = lower;
    this.upper[column] = upper;
    for (const row of this.rowsOf[column] ?? []) row.dirty = true;
    this.changes++;
  }

  drop(row: WorkRow): void {
    row.alive = false;
    this.changes++;
  }

  /** Moves the row's fixed columns to its sides. */
  compact(row: WorkRow): void {
    const { indices, values } = row;
    let kept = 0;
    for (let k = 0; k < indices.length; k++) {
      const j = indices[k];
      if (this.lower[j] === this.upper[j]) {
        row.lower -= values[k] * this.lower[j];
        row.upper -= values[k] * this.lower[j];
      } else if (values[k] !== 0) {
        indices[kept] = j;
        values[kept++] = values[k];
      }
    }
    this.work += 30 + 12 * indices.length;
    if (kept === indices.length) return;
    indices.length = kept;
    values.length = kept;
  }

  /** Solves `equation` for its entry at `position`. The equation lives on as the row that holds that column's bounds. */
  substitute(equation: WorkRow, position: number): void {
    const [column] = equation.indices.splice(position, 1);
    const [pivot] = equation.values.splice(position, 1);
    const indices = equation.indices.slice();
    const values = equation.values.map((value) => -value / pivot);
    const constant = equation.upper / pivot;
    const substitution = { column, constant, indices, values };
    for (const row of this.rowsOf[column] ?? []) if (row.alive && row !== equation) this.rewrite(row, substitution);
    this.offset += this.cost[column] * constant;
    indices.forEach((j, k) => {
      this.cost[j] += this.cost[column] * values[k];
      this.lazy[j] |= this.lazy[column];
    });
    const side = equation.upper;
    equation.lower = side - pivot * (pivot > 0 ? this.upper : this.lower)[column];
    equation.upper = side - pivot * (pivot > 0 ? this.lower : this.upper)[column];
    equation.dirty = true;
    if (this.status[column] === BasisStatus.basic) equation.status = BasisStatus.basic;
    this.substituted[column] = 1;
    this.substitutions.push(substitution);
    this.changes++;
  }

  private rewrite(row: WorkRow, { column, constant, indices, values }: Substitution): void {
    const position = row.indices.indexOf(column);
    if (position < 0) return;
    row.indices.splice(position, 1);
    const [weight] = row.values.splice(position, 1);
    row.lower -= weight * constant;
    row.upper -= weight * constant;
    row.dirty = true;
    this.work += row.indices.length * (1 + indices.length);
    for (let k = 0; k < indices.length; k++) {
      const term = weight * values[k];
      const place = row.indices.indexOf(indices[k]);
      if (place < 0) this.append(row, indices[k], term);
      else
        row.values[place] = Math.abs(row.values[place] + term) < 1e-12 * Math.abs(term) ? 0 : row.values[place] + term;
    }
  }

  private append(row: WorkRow, column: number, value: number): void {
    row.indices.push(column);
    row.values.push(value);
    const rows = this.rowsOf[column];
    if (rows) rows.push(row);
    else this.rowsOf[column] = [row];
  }
}

/** The range of a row's activity over the column bounds, with the infinite terms counted apart. */
export class Activity {
  min = 0;
  max = 0;
  minInfinite = 0;
  maxInfinite = 0;
  /** Of the finite terms, for judging rounding error. */
  magnitude = 0;
  private readonly model: Workspace;
  private readonly row: WorkRow;

  constructor(model: Workspace, row: WorkRow) {
    this.model = model;
    this.row = row;
    for (let k = 0; k < row.indices.length; k++) {
      const least = this.least(k);
      const most = this.most(k);
      if (least === -Infinity) this.minInfinite++;
      else this.min += least;
      if (most === Infinity) this.maxInfinite++;
      else this.max += most;
      this.magnitude += (least === -Infinity ? 0 : Math.abs(least)) + (most === Infinity ? 0 : Math.abs(most));
    }
  }

  /** The bound that the row implies for its k-th column, on the upper or lower side. */
  impliedBound(k: number, isUpper: boolean): number {
    const value = this.row.values[k];
    const margin = 1e-15 * this.magnitude;
    if (value > 0 === isUpper) {
      const own = this.least(k);
      const others = own === -Infinity ? this.minInfinite - 1 : this.minInfinite;
      const rest = others > 0 ? -Infinity : this.min - (own === -Infinity ? 0 : own);
      return (this.row.upper - rest + margin) / value;
    }
    const own = this.most(k);
    const others = own === Infinity ? this.maxInfinite - 1 : this.maxInfinite;
    const rest = others > 0 ? Infinity : this.max - (own === Infinity ? 0 : own);
    return (this.row.lower - rest - margin) / value;
  }

  /** Whether the row alone keeps its k-th column within that column's bound. */
  implies(k: number, isUpper: boolean): boolean {
    const bound = this.impliedBound(k, isUpper);
    const j = this.row.indices[k];
    return isUpper ? bound <= this.model.upper[j] + EPSILON : bound >= this.model.lower[j] - EPSILON;
  }

  private least(k: number): number {
    const value = this.row.values[k];
    return value * (value > 0 ? this.model.lower : this.model.upper)[this.row.indices[k]];
  }

  private most(k: number): number {
    const value = this.row.values[k];
    return value * (value > 0 ? this.model.upper : this.model.lower)[this.row.indices[k]];
  }
}
