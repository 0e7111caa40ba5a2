import { branchLimitsMva } from '../../audit/check/limits.ts';
import type { Case } from '../../model/case.ts';
import type { Solution } from '../../results/solution.ts';
import type { CsvCell } from '../csv.ts';

export const BRANCH_COLUMNS = [
  ...['branch', 'period', 'mw', 'temperatureC', 'from', 'to', 'limitMva', 'loading'],
  ...['worstContingency', 'worstMva', 'emergencyLimitMva', 'worstLoading', 'worstTemperatureC'],
];

/** The base case, and then the worst over all states. A branch with no limit has no loading either. */
export function* branchRows({ schedule, audit }: Solution, caseData: Case): Generator<CsvCell[]> {
  if (!audit) return;
  const [normalMva, emergencyMva] = [false, true].map(
    (emergency) => branchLimitsMva(caseData, schedule.options, emergency).nominal,
  );
  for (const [branch, { id, mw, temperatureC }] of schedule.branches.entries()) {
    const { from, to } = caseData.branches[branch];
    for (const period of mw.keys()) {
      const at = branch * caseData.periods + period;
      const loading = normalMva[at] < Infinity ? audit.baseLoading[at] : null;
      const worstLoading = Math.min(normalMva[at], emergencyMva[at]) < Infinity ? audit.worstLoading[at] : null;
      const outage = caseData.contingencies?.[audit.worstMvaState[at] - 1]?.id;
      yield [
        ...[id, period, mw[period], temperatureC[period], from, to, normalMva[at], loading],
        ...[outage, audit.worstMva[at], emergencyMva[at], worstLoading, audit.worstTemperatureC[at]],
      ];
    }
  }
}
