import { DEFAULT_STRATEGY } from './cuts/strategies/index.ts';
import type { Loop } from './loop.ts';
import { Master } from './master/master.ts';
import { SETTINGS } from './settings.ts';

/** Where a convex network has given local cuts, the loop's bound proves nothing. The relaxation on the other cuts does. */
export async function proveBound(loop: Loop): Promise<void> {
  const { grid, cutter, tracker } = loop;
  const master = new Master(grid, 'cost', tracker.clock, loop.master.costPrecision, DEFAULT_STRATEGY);
  master.pool.add(cutter.globalCuts);
  master.roundsCuts = loop.plan.roundsCuts;
  let bound = Number.NEGATIVE_INFINITY;
  // Each solve adds one round of commitment cuts.
  for (
    let gain = Number.POSITIVE_INFINITY;
    gain > SETTINGS.settling.bounding.gapShare * (loop.bestCost - bound) || bound === -Infinity;
  ) {
    if ((await tracker.timed('masterSeconds', () => master.solve(Number.POSITIVE_INFINITY, true))) !== 'optimal')
      return;
    gain = master.objective - bound;
    bound = Math.max(bound, master.objective);
    if (bound >= loop.boundNeeded) break;
  }
  loop.replaceBound(bound);
}
