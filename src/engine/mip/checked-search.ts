import { widened } from '../numerics.ts';
import type { Problem, SparseRow } from '../problem.ts';
import { searchMip } from './search.ts';
import { withRows } from './sparse.ts';
import type { MipOptions, MipResult, Task } from './types.ts';

/** The ratio of the largest entry to the least, above which rounding in presolve or a cut may lose the optimum. */
const WIDE_RANGE = 1e5;
/** A plain search can take far longer than the first one, so it gets this work plus a share of the first's. */
const FOR_AN_OPTIMUM = { work: 2e6, share: 0.02 };
const FOR_ANY_OTHER = { work: 2e7, share: 2 };

export interface CheckedResult extends MipResult {
  readonly reason?: string;
}

const isSettled = ({ status }: MipResult): boolean => status !== 'feasible' && status !== 'unknown';

function isWide({ entryValue }: Problem): boolean {
  let least = Infinity;
  let largest = 0;
  for (let k = 0; k < entryValue.length; k++) {
    least = Math.min(least, Math.abs(entryValue[k]) || least);
    largest = Math.max(largest, Math.abs(entryValue[k]));
  }
  return largest > WIDE_RANGE * least;
}

/**
 * A search for a model of unknown quality. Its solutions meet the strict tolerance. Infeasibility, numerical trouble
 * and a badly scaled model's optimum are put to a plain search of the model's own rows. Where that runs out of work
 * with the matter open, a full search decides, on rows that are widened by their rounding error.
 */
export function* checkedSearch(problem: Problem, options: MipOptions): Task<CheckedResult> {
  const { nodeLimit = Infinity } = options;
  const lazyRows: SparseRow[] = [];
  const first = yield* keepingRows(problem, { ...options, strict: true }, lazyRows);
  let last = first;
  const isCutShort = (): boolean => last.nodes >= nodeLimit || options.shouldStop?.() === true;
  const isOptimal = first.status === 'optimal';
  const mayBeUnbounded = first.status === 'unbounded' || (options.lazyColumns && first.bound === -Infinity);
  if (mayBeUnbounded || (isOptimal ? !isWide(problem) : !isSettled(first) && isCutShort())) return first;

  const allowance = isOptimal ? FOR_AN_OPTIMUM : FOR_ANY_OTHER;
  for (const care of [{ plain: true, workLimit: allowance.work + allowance.share * first.work }, {}]) {
    const start = last.values ?? undefined;
    const retry = { ...options, ...care, strict: true, start, nodeLimit: nodeLimit - last.nodes };
    const next = yield* keepingRows(widened(withRows(problem, lazyRows)), retry, lazyRows);
    if (isOptimal && next.objective >= first.bound - 1e-7 * (1 + Math.abs(first.bound)))
      return yield* polished(problem, options, first);
    const contradicts = next.status === 'infeasible' && last.values;
    if (contradicts) continue;
    last = { ...next, nodes: last.nodes + next.nodes, work: last.work + next.work };
    if (isSettled(last)) return yield* polished(problem, options, last);
  }
  if (isCutShort()) return last;
  return { ...last, reason: 'rounding error left a part of the search open, even with tighter tolerances' };
}

/** Bad scaling leaves noise in the values. Most of it goes if they are solved for again, with the integers fixed. */
function* polished(problem: Problem, options: MipOptions, result: MipResult): Task<MipResult> {
  const { values, bound } = result;
  if (!values || result.status !== 'optimal' || problem.quadratic || options.lazyColumns) return result;
  const fixed = (bounds: Float64Array): Float64Array => bounds.map((own, j) => (problem.integer[j] ? values[j] : own));
  const lp = { ...problem, columnLower: fixed(problem.columnLower), columnUpper: fixed(problem.columnUpper) };
  const workLimit = FOR_AN_OPTIMUM.work;
  const clean = yield* searchMip(lp, { shouldStop: options.shouldStop, strict: true, plain: true, workLimit });
  if (clean.status === 'unbounded') return clean;
  if (!clean.values || clean.objective - bound > (options.gap ?? 0) * Math.abs(clean.objective)) return result;
  return { ...result, values: clean.values, objective: clean.objective, bound: Math.min(bound, clean.objective) };
}

/** A caller need give each lazy row only once, so they are kept for the next search. */
function* keepingRows(problem: Problem, options: MipOptions, lazyRows: SparseRow[]): Task<MipResult> {
  const search = searchMip(problem, options);
  let step = search.next();
  while (!step.done) {
    const reply = yield step.value;
    for (const row of reply?.rows ?? []) lazyRows.push(row);
    step = search.next(reply);
  }
  return step.value;
}
