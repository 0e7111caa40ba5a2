import type { LpStatus } from '../../engine/simplex/types.ts';
import type { Loop } from '../loop.ts';
import type { PassEnd } from './passes.ts';

/** Passes at the master's present bounds, until no state has anything to add or the objective has settled. */
export async function settle(loop: Loop, purpose: 'bound' | 'dive'): Promise<LpStatus> {
  const { settling, sweepsAreCheap, passes } = loop.plan;
  const window = sweepsAreCheap && passes === 'convex' ? 1 : settling.passes;
  const objectives: number[] = [];
  for (let end: PassEnd = 'watched'; end !== 'clean' && objectives.length < settling.mostPasses; ) {
    const status = await loop.solveMaster(purpose === 'dive' ? loop.bestCost : Infinity);
    if (status !== 'optimal') return status;
    const { objective } = loop.master;
    if (purpose === 'bound') loop.raiseBound(objective);
    if (purpose === 'bound' && loop.isWithinGap) break;
    const isLevelOver = (count: number): boolean =>
      objective - (objectives.at(-count) ?? -Infinity) < settling.gapShare * loop.gap * Math.abs(objective);
    if (end === 'swept' && isLevelOver(1)) break;
    end = await loop.passes.pass(isLevelOver(window));
    objectives.push(objective);
  }
  return 'optimal';
}
