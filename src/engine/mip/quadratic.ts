import { clamp } from '../numerics.ts';
import type { Problem, SparseRow } from '../problem.ts';
import { extended, linearObjective, violatesRow, withRows } from './sparse.ts';
import type { MipEvent, MipOptions, MipReply, MipResult, MipSearch, Task } from './types.ts';

type LinearSearch = (problem: Problem, options: MipOptions) => MipSearch;

/** How far out the first tangents of an unbounded column lie. The next is tried if they leave the LP unbounded. */
const REACHES = [1e2, 1e5, 1e8];
/** Tangent rows are scaled up, so that the rows' tolerance is a smaller error in the objective. */
const TANGENT_SCALE = 100;

/** The model with one more column for each term `q·x²`, held above that term by tangents. */
class Epigraph {
  readonly problem: Problem;
  readonly squared: number[] = [];
  private readonly original: Problem;
  private readonly quadratic: Float64Array;

  constructor(original: Problem) {
    const { columnCount: count } = original;
    this.original = original;
    this.quadratic = original.quadratic as Float64Array;
    for (let j = 0; j < count; j++) {
      if (!(this.quadratic[j] >= 0)) throw new RangeError(`The objective is not convex in column ${j}`);
      if (this.quadratic[j] > 0) this.squared.push(j);
    }
    const columnCount = count + this.squared.length;
    this.problem = {
      ...original,
      columnCount,
      quadratic: undefined,
      cost: extended(original.cost, columnCount, 1),
      columnLower: extended(original.columnLower, columnCount),
      columnUpper: extended(original.columnUpper, columnCount, Infinity),
      integer: new Uint8Array(extended(original.integer, columnCount)),
    };
  }

  /** The same point with every term at its exact value. */
  complete(values: ArrayLike<number>): Float64Array {
    const { columnCount } = this.original;
    const full = extended(Float64Array.from(values).subarray(0, columnCount), this.problem.columnCount);
    this.squared.forEach((j, term) => {
      full[columnCount + term] = this.quadratic[j] * full[j] ** 2;
    });
    return full;
  }

  firstTangents(reach: number): SparseRow[] {
    const { columnLower, columnUpper, cost } = this.original;
    return this.squared.flatMap((j, term) => {
      const best = clamp(-cost[j] / (2 * this.quadratic[j]), columnLower[j], columnUpper[j]);
      const from = Math.max(columnLower[j], best - reach * (1 + Math.abs(best)));
      const to = Math.min(columnUpper[j], best + reach * (1 + Math.abs(best)));
      const points = new Set([best, ...[0, 0.25, 0.5, 0.75, 1].map((share) => from + share * (to - from))]);
      return [...points].map((point) => this.tangent(term, point));
    });
  }

  /** Tangents at `values` for the terms that it understates by more than `tolerance`. */
  violatedTangents(values: Float64Array, tolerance: number): SparseRow[] {
    return this.squared.flatMap((j, term) => {
      const shortfall = this.quadratic[j] * values[j] ** 2 - values[this.original.columnCount + term];
      return shortfall > tolerance ? [this.tangent(term, values[j])] : [];
    });
  }

  /** For an integer column, the chord between the neighbouring whole numbers, which is tighter. */
  private tangent(term: number, point: number): SparseRow {
    const j = this.squared[term];
    const left = this.original.integer[j] ? Math.floor(point) : point;
    const right = this.original.integer[j] ? left + 1 : point;
    const weight = TANGENT_SCALE * this.quadratic[j];
    const indices = [this.original.columnCount + term, j];
    return {
      lower: -weight * left * right,
      upper: Infinity,
      indices,
      values: [TANGENT_SCALE, -weight * (left + right)],
    };
  }
}

/** Minimises a convex separable quadratic objective by outer approximation, within one search tree. */
export function* searchQuadratic(problem: Problem, options: MipOptions, searchLinear: LinearSearch): MipSearch {
  const epigraph = new Epigraph(problem);
  const { columnCount } = epigraph.problem;
  const lazyColumns = new Uint8Array(
    extended(options.lazyColumns ?? new Uint8Array(problem.columnCount), columnCount, 1),
  );
  for (const j of epigraph.squared) lazyColumns[j] = 1;
  const callerRows: SparseRow[] = [];
  let start = options.start && epigraph.complete(options.start);
  let result: MipResult | undefined;
  for (const reach of REACHES) {
    const model = withRows(epigraph.problem, [...epigraph.firstTangents(reach), ...callerRows]);
    const debugSolution = options.debugSolution && epigraph.complete(options.debugSolution);
    const search = searchLinear(model, { ...options, lazyColumns, start, debugSolution, basis: undefined });
    let step = search.next();
    while (!step.done) step = search.next(yield* answer(step.value, epigraph, problem, options, callerRows));
    result = step.value;
    if (result.bound > -Infinity || options.shouldStop?.()) break;
    start = result.values ?? start;
  }
  const { values, ...rest } = result as MipResult;
  if (!values) return { ...rest, values };
  if (rest.bound === -Infinity && !options.lazyColumns) {
    // The objective falls without end only along a ray that leaves every squared column where it is.
    const columnLower = problem.columnLower.slice();
    const columnUpper = problem.columnUpper.slice();
    for (const j of epigraph.squared) columnLower[j] = columnUpper[j] = values[j];
    const search = searchLinear({ ...problem, columnLower, columnUpper }, { ...options, start: values, nodeLimit: 0 });
    let step = search.next();
    while (!step.done) step = search.next();
    if (step.value.status === 'unbounded') return step.value;
  }
  const objective = linearObjective(epigraph.problem, epigraph.complete(values));
  return { ...rest, objective, bound: Math.min(rest.bound, objective), values: values.slice(0, problem.columnCount) };
}

/** Shows the caller an event in its own columns, and adds tangents and the exactly priced point to its reply. */
function* answer(
  event: MipEvent,
  epigraph: Epigraph,
  { columnCount }: Problem,
  options: MipOptions,
  callerRows: SparseRow[],
): Task<MipReply> {
  const { bound, objective, nodes, work } = event;
  const progress = { bound, objective, nodes, work };
  const point = event.kind === 'candidate' ? event.values : event.relaxation;
  const exact = event.kind === 'candidate' ? epigraph.complete(event.values) : undefined;
  const candidateObjective = exact ? linearObjective(epigraph.problem, exact) : Infinity;
  const values = point?.slice(0, columnCount);
  const reply = yield exact && values && options.lazyColumns
    ? { kind: 'candidate', values, candidateObjective, ...progress }
    : { kind: 'progress', relaxation: exact ? undefined : values, ...progress };
  const rows = reply?.rows ?? [];
  for (const row of rows) callerRows.push(row);
  let solution = reply?.solution && epigraph.complete(reply.solution);
  if (exact && !rows.some((row) => violatesRow(row, exact, 5))) {
    if (!solution || candidateObjective < linearObjective(epigraph.problem, solution)) solution = exact;
  }
  const tolerance = exact ? 0 : 1e-6 * (1 + Math.abs(bound) / epigraph.squared.length);
  return { rows: point ? [...rows, ...epigraph.violatedTangents(point, tolerance)] : rows, solution };
}
