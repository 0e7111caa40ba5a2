// What each command hands to the report.

import type { Certification } from '../../audit/certify.ts';
import type { AuditResult } from '../../audit/check/audit.ts';
import type { Case } from '../../model/case.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { CutOff, Decisions, ScheduleStatus, SetAside } from '../../model/schedule.ts';
import { isSecure, outageCount, overheats, setAsideOf } from '../../model/schedule-figures.ts';
import type { Solution } from '../../results/solution.ts';
import { VERDICT_NAMES } from '../terminal/audit-summary.ts';
import { exposureSentence } from '../wording/exposure.ts';
import { counted } from '../wording/quantities.ts';
import { cutOffCaveat, equationsPhrase, headline, unmodelledCaveat } from '../wording/verdict.ts';
import type { RunData } from './report-data.ts';

export interface Run extends Omit<RunData, 'flows' | 'onsets'> {
  readonly audit: AuditResult | null;
}

const VERDICTS: Record<ScheduleStatus, string> = {
  optimal: 'Secure',
  feasible: 'Secure',
  insecure: 'Not secure',
  unknown: 'No schedule',
};

/** A verdict stands alone on its card, so one of secure says there what it leaves out. */
function withExceptions(run: Run, setAside: readonly SetAside[], cutOff: readonly CutOff[] = []): Run {
  if (!run.safe || setAside.length + cutOff.length === 0) return run;
  const exceptions = `${counted(outageCount(setAside), 'outage')} set aside, and load cut off in ${cutOff.length}`;
  return { ...run, verdict: `${run.verdict}, with exceptions`, equations: `${exceptions}; ${run.equations}` };
}

export function solvedRun(caseData: Case, { schedule: whole, audit, history }: Solution): Run {
  const { branches: _, ...schedule } = whole;
  const unsafe = isSecure(schedule) && schedule.hottestLines.some(overheats);
  const run = {
    options: schedule.options,
    safe: isSecure(schedule) && !unsafe,
    verdict: unsafe ? 'Unsafe' : VERDICTS[schedule.status],
    headline: headline(whole, caseData.periodMinutes) + unmodelledCaveat(caseData),
    equations: equationsPhrase(whole),
    exposure: exposureSentence(caseData, schedule.exposure, schedule.options),
    schedule,
    history: history.map(({ lowerBound, bestCost }) => ({ lowerBound, bestCost })),
    audit,
  };
  return withExceptions(run, setAsideOf(schedule), schedule.cutOff);
}

/** It shows only what the audit worked out, and none of the bounds and prices that a schedule file may claim. */
export function auditedRun({ grid, report, options, audit }: Certification, decisions: Decisions): Run {
  const verdict = VERDICT_NAMES[report.verdict];
  const equations = `under ${TRAITS[options.network].equations}${audit.peakTemperatureC === null ? '' : ' and the nonlinear heat balance'}`;
  const { units, renewables, storage } = decisions;
  const { cost, costParts, peakTemperatureC, hottestLines, violations } = audit;
  const run = {
    options,
    safe: report.verdict === 'secure',
    verdict,
    headline: `${verdict} ${equations}. ${report.statement}${cutOffCaveat(report.cutOff)}${unmodelledCaveat(grid)}`,
    equations,
    exposure: exposureSentence(grid, report.exposure, report.options),
    schedule: {
      exposure: report.exposure,
      ...{ units, renewables, storage, cost, costParts, peakTemperatureC, hottestLines, violations },
      cutOff: report.cutOff,
      lowerBound: null,
      gap: null,
      buses: [],
      reservePrices: { units: [], spinning: [] },
      lineValues: [],
      bindingContingencies: [],
    },
    history: [],
    audit,
  };
  return withExceptions(run, report.unsecurable, report.cutOff);
}
