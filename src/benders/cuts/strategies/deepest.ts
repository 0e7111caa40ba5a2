import { TRAITS } from '../../../model/network/traits.ts';
import type { MasterCut } from '../master-cut.ts';
import { dot, selectDiverse } from '../selection.ts';
import type { CutStrategy } from '../strategy.ts';
import { sharedCuts } from './shared.ts';

function lengthOf({ terms }: MasterCut): number {
  const coefficients = terms.flatMap(({ mw, upMw, downMw }) => [mw, upMw, downMw]);
  return Math.sqrt(coefficients.reduce((sum, byUnit) => sum + dot(byUnit, byUnit), 0)) || 1;
}

/** Cuts under both normalisations, ranked by their Euclidean distance from the master's point and not by their violation. */
export const deepest: CutStrategy = {
  name: 'deepest',
  valid: true,
  async cuts(pass) {
    // The exact AC subproblem has one normalisation alone.
    const other = TRAITS[pass.network].convex ? await pass.solveAt(pass.point, 'unserved') : [];
    return sharedCuts([...pass.subproblems, ...other]);
  },
  select: (broken) =>
    selectDiverse(broken.map(({ cut, violation }) => ({ cut, violation: violation / lengthOf(cut) }))),
};
