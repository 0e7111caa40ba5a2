import { checkedSearch } from '../mip/checked-search.ts';
import { ModelError } from '../model-error.ts';
import type { SparseRow } from '../problem.ts';
import { activityOf } from '../problem.ts';
import type { Limits } from './limits.ts';
import type { ModelData } from './model-data.ts';
import type { Outcome } from './solution.ts';
import type { Steps } from './steps.ts';
import type { SolveOptions } from './types.ts';

type Options = SolveOptions<unknown>;

/** Branch and bound, for a model with integers, squares or lazy constraints. */
export function* treeSolve(data: ModelData, options: Options, limits: Limits): Steps<Outcome> {
  const { lazyConstraints } = options;
  let start = options.start && startValues(data, options.start);
  // The search trusts a start as to lazy rows, so they are asked for here.
  if (start && lazyConstraints) {
    const point = start;
    if ((yield* lazyRows(data, lazyConstraints, point)).some((row) => breaks(point, row))) start = undefined;
  }

  const search = checkedSearch(data.toProblem(), {
    gap: limits.gap,
    nodeLimit: limits.nodeLimit,
    shouldStop: limits.shouldStop,
    start,
    lazyColumns: lazyConstraints && new Uint8Array(data.columns.length).fill(1),
  });
  let step = search.next();
  while (!step.done) {
    const event = step.value;
    if (event.kind === 'candidate' && lazyConstraints) {
      step = search.next({ rows: yield* lazyRows(data, lazyConstraints, event.values) });
    } else {
      yield;
      step = search.next();
    }
  }

  const result = step.value;
  if (result.nodes >= limits.nodeLimit) limits.stoppedBy ??= 'node-limit';
  return result;
}

function startValues(data: ModelData, start: NonNullable<Options['start']>): Float64Array {
  const values = new Float64Array(data.columns.length);
  if (start instanceof Float64Array && start.length !== values.length) {
    throw new ModelError(`start has ${start.length} values for ${values.length} variables`);
  }
  const terms = start instanceof Float64Array ? start.entries() : start;
  for (const [column, value] of data.checkedTerms(terms, () => 'start')) values[column] = value;
  return values;
}

function* lazyRows(
  data: ModelData,
  ask: NonNullable<Options['lazyConstraints']>,
  point: Float64Array,
): Steps<SparseRow[]> {
  const values = point.slice(0, data.columns.length);
  const reply = (yield ask({ values, value: (variable) => values[data.variableNames.index(variable)] + 0 })) ?? [];
  if (!Array.isArray(reply)) throw new ModelError('lazyConstraints must return a list of constraints, or nothing');
  return reply.map((constraint) => data.checkedRow(constraint, () => 'a lazy constraint'));
}

function breaks(point: Float64Array, row: SparseRow): boolean {
  const activity = activityOf(row, point);
  return activity < row.lower || activity > row.upper;
}
