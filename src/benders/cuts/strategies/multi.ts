import { groupedBy } from '../../../model/lists.ts';
import type { MasterCut } from '../master-cut.ts';
import { lastPeriod } from '../selection.ts';
import type { CutStrategy, Pass } from '../strategy.ts';
import { sharedCuts } from './shared.ts';

/** The most violated cut of each state in each period that has one. */
export function cutPerStateAndPeriod(pass: Pass): MasterCut[] {
  const worse = (a: MasterCut, b: MasterCut): MasterCut => (pass.violation(b) > pass.violation(a) ? b : a);
  return pass.subproblems.flatMap((subproblem) =>
    groupedBy(sharedCuts([subproblem]).filter(pass.cutsOff), lastPeriod).map((cuts) => cuts.reduce(worse)),
  );
}

export const multi: CutStrategy = { name: 'multi', valid: true, cuts: cutPerStateAndPeriod };
