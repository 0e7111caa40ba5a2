import type { MipEvent } from '../engine/mip/types.ts';
import type { SparseRow } from '../engine/problem.ts';
import { proveByCones } from './bound/cone-bound.ts';
import { heuristicsOf } from './heuristics/heuristics.ts';
import type { Loop } from './loop.ts';
import { branchAndBound } from './master/branch-and-bound.ts';
import { integerMaster, loosened } from './master/integer-master.ts';
import { SETTINGS } from './settings.ts';

/** `exhausted`: the tree is searched, so with no incumbent there is no solution. `stalled`: it met a limit on its work. */
export type SearchEnd = 'gap' | 'exhausted' | 'stalled';

/** A better bound is reported once it closes this share of the gap. */
const REPORTED_SHARE = 0.02;

/** For a candidate: the rows that bound its commitment's best secure dispatch. For a relaxation: those that it breaks. */
async function rowsFor(loop: Loop, event: MipEvent): Promise<SparseRow[]> {
  const { master } = loop;
  if (event.kind === 'progress') return event.relaxation ? master.rowsBrokenBy(event.relaxation) : [];
  const status = await loop.secure(event.values);
  const bounding = [...master.lazyRows()].filter(
    ([, index]) => status === 'infeasible' || !master.lp.isRowBasic(index),
  );
  return [...bounding.map(([row]) => row), ...master.rowsBrokenBy(event.values)];
}

/** Says when the tree has had its work, or when doubling that has stopped paying. */
function limitOf(loop: Loop): (work: number) => boolean {
  const { workWithSchedule, workWithoutSchedule, passesWithoutSchedule } = loop.plan.tree;
  const lastPass = loop.tracker.passes + passesWithoutSchedule;
  let milestone = { work: SETTINGS.tree.firstMilestone as number, gap: Infinity };
  return (work) => {
    if (loop.incumbent ? work > workWithSchedule : work > workWithoutSchedule || loop.tracker.passes > lastPass)
      return true;
    if (work < milestone.work) return false;
    const gap = loop.bestCost - loop.lowerBound;
    const hasStalled = gap > (1 - SETTINGS.payingShare) * milestone.gap;
    milestone = { work: 2 * work, gap };
    return hasStalled;
  };
}

/** Branch and bound on the master, in one tree, with the cuts as lazy rows. */
export async function searchTree(loop: Loop): Promise<SearchEnd> {
  const { master } = loop;
  const { tree, roundsCuts, relaxation } = loop.plan;
  if (loop.incumbent && tree.workWithSchedule <= 0) return 'stalled';
  // A run that is stopped in the tree then has a bound.
  await proveByCones(loop);
  const isSpent = limitOf(loop);
  // The passes so far may have raised the relaxation, and the tree starts from its basis.
  master.releaseChoices();
  master.roundsCuts = roundsCuts;
  if (relaxation === 'first-order' && (await master.withinWork(tree.rootWork, () => loop.solveMaster())) === 'stopped')
    return 'stalled';
  if ((await loop.solveMaster(Infinity, true)) === 'optimal') loop.raiseBound(master.objective);
  if (loop.isWithinGap) return 'gap';

  const { problem, lazyColumns, basis, sent } = integerMaster(master, [], loop.incumbent?.values);
  master.redispatch.closed = true;
  const relaxed = master.values;
  const improve = heuristicsOf(loop, 'inTree');
  let cutRounds = 0;
  let reportedBound = loop.lowerBound;
  const options = { gap: loop.gap / 2, start: loop.incumbent?.values, lazyColumns, basis };
  const { status, bound } = await branchAndBound(loop.tracker, problem, options, async (event) => {
    loop.raiseBound(Math.min(event.bound, loop.bestCost));
    if (loop.isWithinGap || isSpent(event.work)) return null;
    if (loop.lowerBound - reportedBound > REPORTED_SHARE * (loop.bestCost - loop.lowerBound)) {
      reportedBound = loop.lowerBound;
      loop.report();
    }
    const { incumbent } = loop;
    const fresh = (await rowsFor(loop, event)).filter((row) => !sent.has(row));
    for (const row of fresh) sent.add(row);
    const rows = fresh.map((row) => loosened(row, loop.incumbent?.values));
    if (event.kind === 'progress' && event.relaxation) cutRounds++;
    if (cutRounds > SETTINGS.tree.firstCutRounds || event.nodes > 0) await improve({ relaxed, treeWork: event.work });
    return { rows, solution: loop.incumbent === incumbent ? undefined : loop.incumbent?.values };
  });
  loop.raiseBound(Math.min(bound, loop.bestCost));
  loop.report();
  if (loop.isWithinGap) return 'gap';
  // A solution that the tree took and the states refused may have pruned a secure one.
  return status === 'infeasible' || (status === 'optimal' && loop.incumbent) ? 'exhausted' : 'stalled';
}

/** The paper's loop (its Fig. 3): each pass solves the master as a whole MIP, and checks its schedule. */
export async function searchByWholeMips(loop: Loop): Promise<SearchEnd> {
  const { master } = loop;
  // The relaxation sets the scale of the cost tangents.
  if ((await loop.solveMaster()) === 'infeasible') return 'exhausted';
  const { workWithoutSchedule } = loop.plan.tree;
  for (let passes = 0; passes < SETTINGS.passes.most && !loop.isWithinGap; passes++) {
    const start = loop.incumbent?.values;
    const { problem } = integerMaster(master, master.pool.usedRows(), start);
    const { status, values, bound } = await branchAndBound(
      loop.tracker,
      problem,
      { gap: loop.gap / 2, start },
      ({ work }) => (work > workWithoutSchedule ? null : {}),
    );
    if (!values) return status === 'infeasible' ? 'exhausted' : 'stalled';
    loop.raiseBound(bound);
    if (loop.isWithinGap) break;
    const { bestCost } = loop;
    const { rowsAdded } = master;
    master.fixChoices(values);
    if ((await loop.solveMaster(Infinity, true)) === 'optimal')
      await ((await loop.passes.pass(true)) === 'clean' ? loop.secure(values) : loop.solveMaster());
    if (master.rowsAdded === rowsAdded && loop.bestCost >= bestCost) break;
  }
  return loop.isWithinGap ? 'gap' : 'stalled';
}
