import { totalLoadMw } from '../../model/network/ac/least-slack.ts';
import { isInMaster, type PooledCut } from '../cuts/pool.ts';
import type { Master } from '../master/master.ts';
import { SETTINGS } from '../settings.ts';
import type { Balanced } from './base-dispatch.ts';

/** A base-case cut that a balanced dispatch breaks was true only near where it was found. This takes it out, and says whether there was any. */
export function dropStaleCuts(master: Master, { values, point, outcome }: Balanced): boolean {
  const { grid, pool, lp } = master;
  const unbalanced = new Set([...outcome.violations, ...outcome.undecided].map(({ period }) => period));
  const tested = pool.cuts.filter(({ cut }) => cut.state === 0 && !unbalanced.has(cut.terms[0].period));
  pool.measure(tested, point, values);
  const loadsMw = point.map((_, period) => totalLoadMw(grid, period));
  const isStale = ({ cut, violation }: PooledCut): boolean =>
    cut.bounds === 'slack'
      ? violation > master.cutToleranceMw + SETTINGS.repairing.staleLoadShare * loadsMw[cut.terms[0].period]
      : violation > 2 * master.costTolerance(grid.periods);
  const stale = new Set(tested.filter(isStale));
  pool.cuts = pool.cuts.filter((pooled) => !stale.has(pooled));
  for (const pooled of stale) {
    if (pooled.tracked && isInMaster(pooled)) lp.setRowBounds(pooled.tracked.index, -Infinity, Infinity);
  }
  return stale.size > 0;
}
