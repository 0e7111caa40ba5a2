import { searchMip } from '../engine/mip/search.ts';
import type { MipReply } from '../engine/mip/types.ts';
import type { SparseRow } from '../engine/problem.ts';
import type { Loop } from './loop.ts';
import { integerMaster, loosened } from './master-problem.ts';

/** `exhausted`: the tree is searched, so with no incumbent there is no solution. */
export type SearchEnd = 'gap' | 'exhausted' | 'stalled';

/** The search may stall only after this much work, and does when doubling its work closes less than this share of the gap. */
const LEAST_WORK = 2e10;
const STALLED_SHARE = 0.05;

/** Finds the best secure dispatch of a candidate's commitment, and answers with the rows that bound it. */
async function examine(loop: Loop, candidate: Float64Array, sent: WeakSet<SparseRow>): Promise<MipReply> {
  const { master } = loop;
  const before = loop.incumbent;
  master.fixChoices(candidate);
  await loop.secure();
  const rows = master.lazyRows(false).filter((row) => !sent.has(row));
  for (const row of rows) sent.add(row);
  return {
    rows: rows.map((row) => loosened(master, row)),
    solution: loop.incumbent === before ? undefined : loop.incumbent?.values,
  };
}

/** Branch and bound on the master, in one tree, with the cuts as lazy rows. */
export async function search(
  loop: Loop,
  rootRows: readonly SparseRow[],
  isSpent?: (work: number) => boolean,
): Promise<SearchEnd> {
  const { master, tracker } = loop;
  const { problem, lazyColumns, sent } = integerMaster(master, rootRows);
  master.redispatch.closed = true;
  const tree = searchMip(problem, { gap: loop.gap / 2, start: loop.incumbent?.values, lazyColumns });
  let milestone = { work: LEAST_WORK / 2, gap: Number.POSITIVE_INFINITY };
  let reportedBound = loop.lowerBound;
  let reply: MipReply | undefined;
  for (;;) {
    await tracker.clock.pause();
    const step = await tracker.timed('masterSeconds', () => tree.next(reply));
    loop.raiseBound(Math.min(step.value.bound, loop.bestCost));
    const gap = loop.bestCost - loop.lowerBound;
    if (step.done || loop.isWithinGap || loop.lowerBound - reportedBound > 0.02 * gap) {
      reportedBound = loop.lowerBound;
      tracker.report(loop);
    }
    if (loop.isWithinGap) return 'gap';
    if (step.done) return step.value.status === 'unknown' || step.value.status === 'feasible' ? 'stalled' : 'exhausted';
    if (isSpent?.(step.value.work)) return 'stalled';
    if (step.value.work >= milestone.work) {
      if (gap > (1 - STALLED_SHARE) * milestone.gap) return 'stalled';
      milestone = { work: 2 * step.value.work, gap };
    }
    reply = step.value.kind === 'candidate' ? await examine(loop, step.value.values, sent) : undefined;
  }
}
