import type { Problem, SparseRow } from '../problem.ts';
import { rowAt } from '../problem.ts';
import { Simplex } from '../simplex/simplex.ts';
import { type Basis, BasisStatus } from '../simplex/types.ts';

/** Below this many rows, all of them stay in the simplex. */
const LEAST_ROWS = 2000;
/** A little above the simplex's own tolerance. */
const WAKING_VIOLATION = 2e-7;
/** How many chances to leave a row sits out after it was found violated. */
const PROBATION = 4;

/**
 * A simplex that holds only the rows that matter. Most rows of a large model are slack, and yet each costs time in
 * every iteration, so they sleep until a solution violates them. Row numbers here count the sleepers too.
 */
export class RowSet {
  readonly lp: Simplex;
  /** The number of each of the simplex's rows. */
  numbers: number[];
  /** Counts the changes of the simplex's rows. */
  revision = 0;
  work = 0;
  /** Each row's place in the simplex, or -1. */
  private places: number[];
  private readonly probation: Uint8Array;

  constructor(
    private readonly problem: Problem,
    tight?: boolean,
  ) {
    this.lp = new Simplex(problem, tight);
    this.numbers = Array.from({ length: problem.rowCount }, (_, row) => row);
    this.places = this.numbers.slice();
    this.probation = new Uint8Array(problem.rowCount);
  }

  isBasic(row: number): boolean {
    return this.places[row] < 0 || this.lp.isRowBasic(this.places[row]);
  }

  add({ lower, upper, indices, values }: SparseRow): void {
    this.numbers.push(this.places.length);
    this.places.push(this.lp.addRow(lower, upper, indices, values));
    this.revision++;
  }

  /** Takes ascending numbers of added rows. The later rows move up. */
  remove(rows: readonly number[]): void {
    this.takeOut(rows.map((row) => this.places[row]));
    const first = this.problem.rowCount;
    this.places = this.places.filter((place, row) => row < first || place >= 0);
    for (let row = first; row < this.places.length; row++) this.numbers[this.places[row]] = row;
  }

  /** Puts the model's slack rows to sleep, if they are enough to pay for a new factorisation. */
  retire(): void {
    const { problem, lp, numbers, probation } = this;
    if (problem.rowCount < LEAST_ROWS) return;
    // The scaling is fixed on first use, and should see every row.
    if (lp.iterations === 0) lp.getBasis();
    const idle: number[] = [];
    numbers.forEach((row, place) => {
      if (row >= problem.rowCount || problem.rowLower[row] === problem.rowUpper[row] || !lp.isRowBasic(place)) return;
      if (probation[row] > 0) probation[row]--;
      else idle.push(place);
    });
    this.work += numbers.length;
    if (idle.length > 0.1 * numbers.length) this.takeOut(idle);
  }

  /** Wakes the rows that `point` violates, or all of them if there is no point. Returns whether there were any. */
  wakeViolated(point: Float64Array | null): boolean {
    const { places, revision } = this;
    if (this.numbers.length === places.length) return false;
    const { rowCount, rowStart, entryColumn, entryValue, rowLower, rowUpper } = this.problem;
    for (let i = 0; i < rowCount; i++) {
      if (places[i] >= 0) continue;
      let activity = point ? 0 : Number.NaN;
      for (let k = rowStart[i]; point && k < rowStart[i + 1]; k++) activity += entryValue[k] * point[entryColumn[k]];
      if (!(activity > rowLower[i] - WAKING_VIOLATION && activity < rowUpper[i] + WAKING_VIOLATION)) this.wake(i);
    }
    this.work += entryValue.length;
    return this.revision > revision;
  }

  getBasis(): Basis {
    const basis = this.lp.getBasis();
    if (this.problem.rowCount < LEAST_ROWS) return basis;
    const rows = new Uint8Array(this.places.length);
    this.numbers.forEach((row, place) => {
      rows[row] = basis.rows[place];
    });
    return { columns: basis.columns.slice(), rows };
  }

  setBasis(basis: Basis): void {
    const { problem, places } = this;
    if (problem.rowCount < LEAST_ROWS) {
      this.lp.setBasis(basis);
      return;
    }
    for (let i = 0; i < problem.rowCount; i++) if (places[i] < 0 && basis.rows[i] !== BasisStatus.basic) this.wake(i);
    this.lp.setBasis({ columns: basis.columns, rows: new Uint8Array(this.numbers.map((row) => basis.rows[row])) });
  }

  private wake(row: number): void {
    const { lower, upper, indices, values } = rowAt(this.problem, row);
    this.places[row] = this.lp.addRow(lower, upper, indices, values);
    this.numbers.push(row);
    this.probation[row] = PROBATION;
    this.revision++;
  }

  private takeOut(leaving: readonly number[]): void {
    const { places } = this;
    this.lp.removeRows(leaving);
    for (const place of leaving) places[this.numbers[place]] = -1;
    this.numbers = this.numbers.filter((row) => places[row] >= 0);
    this.numbers.forEach((row, place) => {
      places[row] = place;
    });
    this.revision++;
  }
}
