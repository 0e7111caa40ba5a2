import type { MasterCut } from '../master-cut.ts';
import type { CutStrategy, Pass } from '../strategy.ts';
import { sharedCuts } from './shared.ts';

export function lastPeriod({ terms }: MasterCut): number {
  return terms[terms.length - 1].period;
}

/** The most violated cut of each state in each period that has one. */
export function cutPerStateAndPeriod(pass: Pass): MasterCut[] {
  return pass.subproblems.flatMap((subproblem) => {
    const best = new Map<number, MasterCut>();
    for (const cut of sharedCuts([subproblem]).filter(pass.cutsOff)) {
      const period = lastPeriod(cut);
      const rival = best.get(period);
      if (!rival || pass.violation(cut) > pass.violation(rival)) best.set(period, cut);
    }
    return [...best.values()];
  });
}

export const multi: CutStrategy = { name: 'multi', valid: true, cuts: cutPerStateAndPeriod };
