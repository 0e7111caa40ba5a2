import { searchMip } from '../engine/mip/search.ts';
import type { MipEvent, MipReply } from '../engine/mip/types.ts';
import type { SparseRow } from '../engine/problem.ts';
import { dropDoubtfulRuns } from './heuristics/drop-runs.ts';
import type { Loop } from './loop.ts';
import { integerMaster, loosened } from './master/integer-master.ts';
import { WindowSearch } from './heuristics/windows.ts';

/** `exhausted`: the tree is searched, so with no incumbent there is no solution. */
export type SearchEnd = 'gap' | 'exhausted' | 'stalled';

/** The search may stall only after this much work, and does when doubling its work closes less than this share of the gap. */
const LEAST_WORK = 4e9;
const STALLED_SHARE = 0.1;
/** The tree's first rounds of cuts close more of the gap for their work than any heuristic. */
const FIRST_CUT_ROUNDS = 3;

function unsent(loop: Loop, rows: readonly SparseRow[], sent: WeakSet<SparseRow>): SparseRow[] {
  const fresh = rows.filter((row) => !sent.has(row));
  for (const row of fresh) sent.add(row);
  return fresh.map((row) => loosened(row, loop.incumbent?.values));
}

/** For a candidate: the rows that bound its commitment's best secure dispatch. For a relaxation: those that it breaks. */
async function rowsFor(loop: Loop, event: MipEvent, sent: WeakSet<SparseRow>): Promise<SparseRow[]> {
  const { master } = loop;
  if (event.kind === 'progress')
    return event.relaxation ? unsent(loop, master.rowsBrokenBy(event.relaxation), sent) : [];
  master.fixChoices(event.values);
  const status = await loop.secure();
  const bounding = [...master.lazyRows()].filter(
    ([, index]) => status === 'infeasible' || !master.lp.isRowBasic(index),
  );
  return unsent(loop, [...bounding.map(([row]) => row), ...master.rowsBrokenBy(event.values)], sent);
}

/** Runs the heuristics that are due once the tree has done this much work. They get more while they pay. */
function improver(loop: Loop): (treeWork: number) => Promise<void> {
  const relaxed = loop.master.values;
  const windows = new WindowSearch(loop);
  let dropped = false;
  return async (treeWork) => {
    if (!dropped && !windows.isDone) await dropDoubtfulRuns(loop, relaxed);
    dropped = true;
    const isDue = (): boolean => windows.work <= (windows.recentGain > STALLED_SHARE ? 1 : 0.2) * treeWork;
    while (loop.incumbent && !loop.isWithinGap && !windows.isDone && isDue()) await windows.step(loop.incumbent);
  };
}

/** Branch and bound on the master, in one tree, with the cuts as lazy rows. */
export async function search(loop: Loop, isSpent?: (work: number) => boolean): Promise<SearchEnd> {
  const { master, tracker } = loop;
  // The passes so far may have raised the relaxation, and the tree starts from its basis.
  master.releaseChoices();
  if ((await loop.solveMaster(Number.POSITIVE_INFINITY, true)) === 'optimal') loop.raiseBound(master.objective);
  if (loop.isWithinGap) return 'gap';
  const { problem, lazyColumns, basis, sent } = integerMaster(master, [], loop.incumbent?.values);
  master.redispatch.closed = true;
  const tree = searchMip(problem, { gap: loop.gap / 2, start: loop.incumbent?.values, lazyColumns, basis });
  const improve = improver(loop);
  let cutRounds = 0;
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
    if (step.done) {
      // A solution that the tree took and the states refused may have pruned a secure one.
      const { status } = step.value;
      return status === 'infeasible' || (status === 'optimal' && loop.incumbent) ? 'exhausted' : 'stalled';
    }
    if (isSpent?.(step.value.work)) return 'stalled';
    if (step.value.work >= milestone.work) {
      if (gap > (1 - STALLED_SHARE) * milestone.gap) return 'stalled';
      milestone = { work: 2 * step.value.work, gap };
    }
    const { incumbent } = loop;
    const rows = await rowsFor(loop, step.value, sent);
    if (step.value.kind === 'progress' && step.value.relaxation) cutRounds++;
    if (cutRounds > FIRST_CUT_ROUNDS || step.value.nodes > 0) await improve(step.value.work);
    reply = { rows, solution: loop.incumbent === incumbent ? undefined : loop.incumbent?.values };
  }
}

/** After the rough phases the heuristics come first, since the tree's exact relaxation may be out of reach. */
export async function searchAfterRough(loop: Loop, relaxed: Float64Array): Promise<SearchEnd> {
  const { master } = loop;
  await master.withinWork(LEAST_WORK / 4, () => dropDoubtfulRuns(loop, relaxed));
  const windows = new WindowSearch(loop);
  while (loop.incumbent && !loop.isWithinGap && !windows.isDone && windows.recentGain > STALLED_SHARE)
    await windows.step(loop.incumbent);
  if (loop.isWithinGap) return 'gap';
  master.releaseChoices();
  master.strengthens = true;
  const work = loop.isCrowded ? LEAST_WORK / 2 : Number.POSITIVE_INFINITY;
  return (await master.withinWork(work, () => loop.solveMaster())) === 'stopped' ? 'stalled' : search(loop);
}
