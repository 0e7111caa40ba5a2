import type { MasterCut } from '../master-cut.ts';
import type { CutStrategy, Subproblem } from '../strategy.ts';

export function sharedCuts(subproblems: readonly Subproblem[]): MasterCut[] {
  return subproblems.flatMap(({ duals }) => duals.flatMap(({ cuts }) => cuts));
}

/** Periods differ only in loads and limits, so each dual solution gives a cut for every period. */
export const shared: CutStrategy = {
  name: 'shared',
  valid: true,
  cuts: ({ subproblems }) => sharedCuts(subproblems),
};
