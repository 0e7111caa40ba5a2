import { searchMip } from '../engine/mip/search.ts';
import type { MipResult } from '../engine/mip/types.ts';
import type { Loop } from './loop.ts';
import { integerMaster } from './master-problem.ts';
import type { SearchEnd } from './search.ts';

async function solveIntegerMaster({ master, tracker, gap, incumbent }: Loop): Promise<MipResult> {
  const { problem } = integerMaster(master, master.pool.usedRows(), incumbent?.values);
  const tree = searchMip(problem, { gap: gap / 2, start: incumbent?.values });
  for (;;) {
    await tracker.clock.pause();
    const step = await tracker.timed('masterSeconds', () => tree.next());
    if (step.done) return step.value;
  }
}

/** The paper's loop (its Fig. 3): each pass solves the master as a whole MIP, and checks its schedule. */
export async function mipPasses(loop: Loop): Promise<SearchEnd> {
  const { master } = loop;
  // The relaxation sets the scale of the cost tangents.
  if ((await loop.solveMaster()) === 'infeasible') return 'exhausted';
  loop.phase = 'search';
  for (;;) {
    const { status, values, bound } = await solveIntegerMaster(loop);
    if (!values) return status === 'infeasible' ? 'exhausted' : 'stalled';
    loop.raiseBound(bound);
    if (loop.isWithinGap) return 'gap';
    const { bestCost } = loop;
    const rows = master.rowsAdded;
    master.fixChoices(values);
    const fixed = await loop.solveMaster(Number.POSITIVE_INFINITY, true);
    if (fixed === 'optimal' && (await loop.pass(true))) await loop.secure();
    else if (fixed === 'optimal') await loop.solveMaster();
    if (loop.isWithinGap) return 'gap';
    if (master.rowsAdded === rows && loop.bestCost >= bestCost) return 'stalled';
  }
}
