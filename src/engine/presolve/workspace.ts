import { EPSILON, FEASIBILITY, roundDown, roundUp } from '../numerics.ts';
import type { Problem } from '../problem.ts';
import { type Basis, BasisStatus } from '../simplex/types.ts';
import { Activities } from './activities.ts';
import { Side } from './side.ts';

/** A basis with its duals, in the original indices. Postsolve fills it in. */
export interface DualSolution extends Basis {
  readonly duals: Float64Array;
  readonly reducedCosts: Float64Array;
}

/** `x[column] = constant + Σ values·x[indices]`, over the columns that were left when it was made. */
export interface Substitution {
  readonly column: number;
  readonly constant: number;
  readonly indices: readonly number[];
  readonly values: readonly number[];
}

/** What branch and bound adds to a problem that it has presolved. */
export interface SearchContext {
  /** 1 for the columns that rows not yet known may hold. No rule argues from their cost. */
  readonly lazy: Uint8Array;
  readonly basis?: Basis;
}

/** The bound that a dual or a reduced cost holds its variable at. */
export const sideOf = (slope: number): number => (slope < 0 ? BasisStatus.atUpper : BasisStatus.atLower);

/** `side` as seen through a coefficient: a negative one swaps lower and upper. */
export const sideThrough = (side: number, coefficient: number): number =>
  sideOf(side === BasisStatus.atLower ? coefficient : -coefficient);

/**
 * A problem being reduced. Its only ways to lose a column are to fix it and to substitute it. An LP gets only the
 * rules whose duals can be restored.
 */
export class Workspace {
  readonly rows: Side;
  readonly columns: Side;
  readonly activities: Activities;
  readonly cost: Float64Array;
  readonly integer: Uint8Array;
  readonly lazy: Uint8Array;
  readonly isLp: boolean;
  /** What a row or a bound may be violated by. */
  readonly tolerance: number;
  /** Kept for an LP only. */
  readonly undoSteps: ((solution: DualSolution) => void)[] | undefined;
  readonly substitutions: Substitution[] = [];
  offset: number;
  /** The row that shows it stays, so that the simplex method can find the proof. */
  infeasible = false;
  changes = 0;
  work: number;

  constructor(problem: Problem, search?: SearchContext) {
    const { rowCount, columnCount } = problem;
    this.rows = new Side(rowCount, problem.rowLower, problem.rowUpper);
    this.columns = new Side(columnCount, problem.columnLower, problem.columnUpper);
    this.activities = new Activities(this.rows, this.columns);
    this.cost = problem.cost.slice(0, columnCount);
    this.offset = problem.offset;
    this.isLp = !search;
    this.tolerance = search ? FEASIBILITY : EPSILON;
    this.undoSteps = search ? undefined : [];
    this.integer = search ? problem.integer.slice() : new Uint8Array(columnCount);
    this.lazy = search?.lazy.slice() ?? new Uint8Array(columnCount);
    this.columns.status.fill(BasisStatus.atLower).set(search?.basis?.columns.subarray(0, columnCount) ?? []);
    this.rows.status.set(search?.basis?.rows.subarray(0, rowCount) ?? []);
    this.work = 10 * (problem.rowStart[rowCount] + columnCount);
    this.loadBounds();
    this.loadMatrix(problem);
  }

  /** Intersects a column's range with one that a row implies, where that row can hold within its tolerance. */
  restrict(column: number, from: number, to: number): void {
    const { lower, upper } = this.columns;
    const whole = this.integer[column] === 1;
    let low = Math.max(lower[column], whole ? roundUp(from) : from);
    let high = Math.min(upper[column], whole ? roundDown(to) : to);
    if (low === lower[column] && high === upper[column]) return;
    if (whole && low > high) this.infeasible = true;
    if (high - low < 1e-11) low = high = low === lower[column] ? low : Math.max(high, lower[column]);
    lower[column] = low;
    upper[column] = high;
    this.columns.touch(column, this.rows);
    this.changes++;
  }

  removeRow(row: number): void {
    this.rows.remove(row, this.columns);
    this.changes++;
  }

  /** A removed column's cost less the duals of the rows that it had then. */
  reducedCostOf(column: number, duals: Float64Array): number {
    const { start, end, index, value } = this.columns.lines;
    let reducedCost = this.cost[column];
    for (let k = start[column]; k < end[column]; k++) reducedCost -= duals[index[k]] * value[k];
    return reducedCost;
  }

  /** Removes a column at one of its bounds, or at zero if it is free. Its lower bound is then its value. */
  fixColumn(column: number, side: number): void {
    const { rows, columns } = this;
    const { start, end, index, value } = columns.lines;
    const wasFixed = columns.lower[column] === columns.upper[column];
    const bound = side === BasisStatus.atUpper ? columns.upper[column] : columns.lower[column];
    const level = side === BasisStatus.freeAtZero ? 0 : bound;
    columns.remove(column, rows);
    columns.lower[column] = level;
    this.offset += this.cost[column] * level;
    for (let k = start[column]; k < end[column]; k++) {
      rows.lower[index[k]] -= value[k] * level;
      rows.upper[index[k]] -= value[k] * level;
    }
    this.changes++;
    this.undoSteps?.push((solution) => {
      solution.reducedCosts[column] = this.reducedCostOf(column, solution.duals);
      solution.columns[column] = wasFixed ? sideOf(solution.reducedCosts[column]) : side;
    });
  }

  /** Makes a row an equation at the side that its dual is known to hold it at. */
  fixRow(row: number, side: number): void {
    const { rows } = this;
    if (side === BasisStatus.atLower) rows.upper[row] = rows.lower[row];
    else rows.lower[row] = rows.upper[row];
    rows.touch(row, this.columns);
    this.changes++;
    this.undoSteps?.push((solution) => {
      if (solution.rows[row] !== BasisStatus.basic) solution.rows[row] = side;
    });
  }

  private loadBounds(): void {
    const { lower, upper } = this.columns;
    const { tolerance } = this;
    for (let j = 0; j < lower.length; j++) {
      if (this.integer[j]) {
        lower[j] = roundUp(lower[j]);
        upper[j] = roundDown(upper[j]);
      }
      if (lower[j] > upper[j] + tolerance || lower[j] === Infinity || upper[j] === -Infinity) this.infeasible = true;
      else if (lower[j] > upper[j]) lower[j] = upper[j];
    }
  }

  private loadMatrix({ rowCount, columnCount, rowStart, entryColumn, entryValue }: Problem): void {
    const { rows, columns } = this;
    const { lines } = rows;
    lines.reserveLines(rowCount);
    lines.reserveEntries(rowStart[rowCount] + 2 * rowCount);
    const { index, value } = lines;
    for (let row = 0; row < rowCount; row++) {
      lines.open(row, rowStart[row + 1] - rowStart[row] + 2);
      let at = lines.start[row];
      let constant = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        const column = entryColumn[k];
        // Most columns of a sub-MIP are fixed, and only duals would need their entries.
        if (!this.isLp && columns.lower[column] === columns.upper[column]) {
          constant += entryValue[k] * columns.lower[column];
        } else if (entryValue[k] !== 0) {
          index[at] = column;
          value[at++] = entryValue[k];
          columns.length[column]++;
        }
      }
      lines.end[row] = at;
      rows.length[row] = at - lines.start[row];
      rows.lower[row] -= constant;
      rows.upper[row] -= constant;
    }
    columns.lines.transpose(lines, 0, rowCount, columnCount, 2);
  }
}
