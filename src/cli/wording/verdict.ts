// The sentences that the terminal and the report share.

import type { Case } from '../../model/case.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { ModelOptions } from '../../model/options.ts';
import type { CutOff, HotLine, Schedule, Violation } from '../../model/schedule.ts';
import { overheats, setAsideOf } from '../../model/schedule-figures.ts';
import { celsius, counted, decimal, timeSpan } from './quantities.ts';

function ratingPhrase({ rating, ampacityMarginK, thermalStepMinutes, radiation }: ModelOptions): string {
  if (rating === 'static') return 'static ratings';
  if (rating === 'ambient') return 'ambient-adjusted ratings';
  if (rating === 'ampacity') return `ampacity ratings${ampacityMarginK ? ` and a margin of ${ampacityMarginK} K` : ''}`;
  return `the heat balance in ${thermalStepMinutes}-minute steps${radiation === 'piecewise' ? ' and piecewise radiation' : ''}`;
}

/** With no temperature there is no conductor, and the rating mode has no effect. */
export function equationsPhrase({ options, peakTemperatureC }: Schedule): string {
  return `under ${TRAITS[options.network].equations}${peakTemperatureC === null ? '' : `, with ${ratingPhrase(options)}`}`;
}

export function stateName(contingency: string | null): string {
  return contingency ?? 'base case';
}

export function statePhrase(contingency: string | null): string {
  return contingency === null ? 'in the base case' : `in outage ${contingency}`;
}

export function caseSize(caseData: Case): string {
  const fixed = caseData.branches.filter(({ conductor, dynamicRating }) => conductor && dynamicRating === false).length;
  return [
    counted(caseData.buses.length, 'bus', 'buses'),
    counted(caseData.branches.length, 'branch', 'branches') +
      (fixed > 0 ? ` (${counted(fixed, 'line')} kept static)` : ''),
    counted(caseData.units.length, 'unit'),
    counted(caseData.contingencies?.length ?? 0, 'outage'),
    `${counted(caseData.periods, 'period')} of ${caseData.periodMinutes} minutes`,
  ].join(', ');
}

export function peakCutOffMw({ mw }: CutOff): number {
  return Math.max(...mw);
}

/** What follows a verdict of secure, with a space before it. Empty where no outage cuts off load. */
export function cutOffCaveat(cutOff: readonly CutOff[] = []): string {
  if (cutOff.length === 0) return '';
  const worst = cutOff.reduce((a, b) => (peakCutOffMw(b) > peakCutOffMw(a) ? b : a));
  const most = `${decimal(peakCutOffMw(worst), 2)} MW`;
  return cutOff.length === 1
    ? ` Outage ${worst.contingency} cuts off up to ${most} of load.`
    : ` ${counted(cutOff.length, 'outage')} cut off load, up to ${most} ${statePhrase(worst.contingency)}.`;
}

/** What follows every verdict, with a space before it. Empty where the whole of the user's list is checked. */
export function unmodelledCaveat({ unmodelledContingencies: outages = [] }: Case): string {
  if (outages.length === 0) return '';
  return ` Not checked: ${counted(outages.length, 'listed outage')} that cannot be modelled.`;
}

/** Those that are not merely an unsecurable outage's. */
export function ownViolations(schedule: Pick<Schedule, 'violations' | 'unsecurable' | 'conflicts'>): Violation[] {
  const setAside = setAsideOf(schedule);
  return schedule.violations.filter(
    ({ contingency, period }) =>
      !setAside.some((outage) => outage.contingency === contingency && outage.periods.includes(period ?? -1)),
  );
}

/** A secure schedule's own statement names its equations. */
export function headline(schedule: Schedule, periodMinutes: number): string {
  const { status, options, statement, peakTemperatureC } = schedule;
  if (status === 'unknown') return `NO SCHEDULE. ${statement}`;
  if (status === 'insecure') {
    const holdsTheRest =
      setAsideOf(schedule).length > 0 && schedule.cost !== null && ownViolations(schedule).length === 0;
    const accept = schedule.conflicts ? '' : ' To accept it, give --unsecurable skip.';
    const advice = holdsTheRest ? cutOffCaveat(schedule.cutOff) + accept : '';
    return `NOT SECURE ${equationsPhrase(schedule)}. ${statement}${advice}`;
  }
  const overheating = overheatingSentence(schedule.hottestLines[0], periodMinutes);
  if (overheating) return `UNSAFE: ${overheating} Yet the schedule keeps to its limits ${equationsPhrase(schedule)}.`;
  const rating = peakTemperatureC === null ? '' : ` The lines keep to ${ratingPhrase(options)}.`;
  return `${statement}${cutOffCaveat(schedule.cutOff)}${rating}${status === 'optimal' ? ' The cost is optimal within the gap.' : ''}`;
}

/** A schedule can keep to its ratings and still overheat a line. Null where it does not. */
export function overheatingSentence(hottest: HotLine | undefined, periodMinutes: number): string | null {
  if (!hottest || !overheats(hottest)) return null;
  const { id, temperatureC, limitC, contingency, period } = hottest;
  const when = `${statePhrase(contingency)} at ${timeSpan(period, periodMinutes)}`;
  return `Line ${id} reaches ${celsius(temperatureC)} ${when}, ${decimal(temperatureC - limitC, 1)} K over its limit.`;
}
