import { searchMip } from '../../../src/engine/mip/search.ts';
import type { MipOptions, MipProgress, MipResult } from '../../../src/engine/mip/types.ts';
import type { Problem, SparseRow } from '../../../src/engine/problem.ts';

export interface SolveMipOptions extends MipOptions {
  /** Sees each solution before it counts, and returns rows that it violates, or none to accept it. */
  readonly lazyRows?: (values: Float64Array) => readonly SparseRow[];
  readonly onProgress?: (progress: MipProgress) => void;
}

/** Runs a search to its end. With `lazyRows` and no `lazyColumns`, a lazy row may hold any column. */
export function solveMip(problem: Problem, options: SolveMipOptions = {}): MipResult {
  const { lazyRows, onProgress } = options;
  const lazyColumns = options.lazyColumns ?? (lazyRows && new Uint8Array(problem.columnCount).fill(1));
  const search = searchMip(problem, { ...options, lazyColumns });
  let step = search.next();
  while (!step.done) {
    const event = step.value;
    const { bound, objective, nodes, work } = event;
    onProgress?.({ bound, objective, nodes, work });
    step = search.next(event.kind === 'candidate' ? { rows: lazyRows?.(event.values) } : undefined);
  }
  return step.value;
}
