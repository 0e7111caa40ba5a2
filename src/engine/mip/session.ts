import { clamp, EPSILON, isWhole } from '../numerics.ts';
import type { Problem, SparseRow } from '../problem.ts';
import { isFeasible, linearObjective, violatesRow } from './sparse.ts';
import type { MipOptions, MipProgress, MipReply, Task } from './types.ts';

/** Some tens of milliseconds. */
export const WORK_PER_EVENT = 3e6;
/** The tolerance multiplier for solutions that cannot be polished any further, and for the caller's own. */
export const LENIENT = 50;
/** Lazy rows get more room than the simplex gives them, or it would return the point that they cut off. */
const LAZY_LENIENCY = 5;

/** `cut-off`: by a lazy row. `inexact`: it breaks a row of the model. */
export type Verdict = 'accepted' | 'no-better' | 'cut-off' | 'inexact';

/** What the restarts and sub-MIPs of one search share: the caller, the incumbent, the bound and the limits. */
export class Session {
  readonly gap: number;
  readonly lazyRows: SparseRow[] = [];
  values: Float64Array | null = null;
  objective = Infinity;
  bound = -Infinity;
  nodes = 0;
  work = 0;
  private stopped = false;
  private nextEventWork = 0;

  constructor(
    readonly problem: Problem,
    readonly options: MipOptions,
  ) {
    this.gap = options.gap ?? (problem.integer.includes(1) ? 1e-4 : 1e-8);
    if (options.start) this.adopt(options.start);
  }

  /** A bound at or above this is within `gap` of the incumbent. */
  closingBound(gap: number): number {
    if (this.values === null) return Infinity;
    return this.objective - Math.max(Math.max(gap, EPSILON) * Math.abs(this.objective), 1e-7);
  }

  get isClosed(): boolean {
    return this.bound >= this.closingBound(this.gap);
  }

  get isOver(): boolean {
    return this.stopped || this.isClosed || this.work > (this.options.workLimit ?? Infinity);
  }

  get progress(): MipProgress {
    const { objective, nodes, work } = this;
    return { bound: Math.min(this.bound, objective), objective, nodes, work };
  }

  readonly shouldStop = (): boolean => {
    this.stopped ||= this.options.shouldStop?.() === true;
    return this.stopped;
  };

  /** Hands control to the caller if enough work has passed, or if there is a relaxation to show. */
  *pulse(relaxation?: Float64Array): Task {
    if (this.work < this.nextEventWork && !relaxation) return;
    this.nextEventWork = this.work + WORK_PER_EVENT;
    this.receive(yield { kind: 'progress', relaxation, ...this.progress });
    this.shouldStop();
  }

  /** Makes `values` the incumbent if it is better, feasible and not refused by the caller. Takes the array over. */
  *offer(values: Float64Array, leniency: number): Task<Verdict> {
    const { problem, lazyRows } = this;
    this.snap(values);
    this.work += 2 * (problem.entryValue.length + problem.columnCount);
    if (!isFeasible(problem, values, this.options.strict ? 'strict' : leniency)) return 'inexact';
    const candidateObjective = linearObjective(problem, values);
    if (candidateObjective >= this.objective) return 'no-better';
    if (this.options.lazyColumns) {
      const cutsOff = (row: SparseRow): boolean => violatesRow(row, values, leniency * LAZY_LENIENCY);
      if (lazyRows.some(cutsOff)) return 'cut-off';
      const known = lazyRows.length;
      this.receive(yield { kind: 'candidate', values: values.slice(), candidateObjective, ...this.progress });
      this.shouldStop();
      if (lazyRows.slice(known).some((row) => violatesRow(row, values, LAZY_LENIENCY))) return 'cut-off';
    }
    this.keepIfBetter(values);
    return 'accepted';
  }

  private receive(reply: MipReply | undefined): void {
    for (const { lower, upper, indices, values } of reply?.rows ?? []) {
      const row = { lower, upper, indices: Int32Array.from(indices), values: Float64Array.from(values) };
      const stray = row.indices.find((column) => !this.options.lazyColumns?.[column]);
      if (stray !== undefined) throw new RangeError(`A lazy row holds column ${stray}, which is not a lazy column`);
      if (!row.values.every(Number.isFinite) || Number.isNaN(lower) || Number.isNaN(upper)) {
        throw new RangeError('A lazy row holds a value that is not a finite number');
      }
      this.lazyRows.push(row);
    }
    if (reply?.solution) this.adopt(reply.solution);
  }

  private adopt(solution: ArrayLike<number>): void {
    const { problem } = this;
    if (solution.length < problem.columnCount) return;
    const values = Float64Array.from(solution).slice(0, problem.columnCount);
    if (values.some((value, j) => problem.integer[j] === 1 && !isWhole(value, 1e-5))) return;
    this.snap(values);
    if (isFeasible(problem, values, this.options.strict ? 'strict' : LENIENT)) this.keepIfBetter(values);
  }

  /** Removes the rounding noise from integer columns and from columns at a bound. */
  private snap(values: Float64Array): void {
    const { integer, columnLower, columnUpper } = this.problem;
    for (let j = 0; j < values.length; j++) {
      const inside = clamp(values[j], columnLower[j], columnUpper[j]);
      if (integer[j]) values[j] = Math.round(values[j]) + 0;
      else if (Math.abs(inside - values[j]) < EPSILON) values[j] = inside;
    }
  }

  private keepIfBetter(values: Float64Array): void {
    const objective = linearObjective(this.problem, values);
    if (objective >= this.objective) return;
    this.objective = objective;
    this.values = values;
  }
}
