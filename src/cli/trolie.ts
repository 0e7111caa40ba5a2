// Ratings as a forecast proposal of TROLIE, the API by which lines' owners give them to the grid's operator.
import { listed } from '../cases/assembly/notes.ts';
import { type Clock, instantOf } from '../cases/weather/window.ts';
import type { Case } from '../model/case.ts';
import { InputError, quote } from '../model/input-error.ts';
import { durationLimitsMva } from '../model/thermal/durations.ts';
import { branchLimitsMva } from '../model/thermal/ratings.ts';
import { durationRequestOf, type RatingRequest, roundedDown } from './rating-table.ts';
import { printWarning } from './terminal/text.ts';

/** The schema's own bounds. */
export const TROLIE_PROVIDER = /^[A-Z-]{3,10}$/;
const MOST_PERIODS = 240;
const MOST_RESOURCES = 50_000;
const LONGEST_ID = 100;
const MOST = { mva: 10_000, amps: 100_000 };

export interface Proposal {
  readonly provider: string;
  readonly clock?: Clock;
  /** A limit is the case's MVA times `perMva`, in this unit. */
  readonly unit: keyof typeof MOST;
  readonly perMva: number;
}

function stampOf(clock: Clock | undefined, minute: number): string {
  const instant = instantOf(clock, minute);
  if (instant) return `${instant.slice(0, 16)}:00${instant.slice(16)}`;
  const remedy = clock?.hasYear ? '--utc-offset' : 'weather with dates, or --date with a year, and --utc-offset';
  throw new InputError(`--format trolie needs to know when the ratings hold. Give ${remedy}`);
}

/** Every fault is found before the first piece is written. */
export function trolieProposal(
  caseData: Case,
  request: RatingRequest,
  { provider, clock, unit, perMva }: Proposal,
): string[] {
  const periods = Math.min(caseData.periods, MOST_PERIODS);
  const stamps = Array.from({ length: periods + 1 }, (_, period) => stampOf(clock, period * caseData.periodMinutes));
  if (periods < caseData.periods)
    printWarning(`a TROLIE proposal holds ${MOST_PERIODS} periods, so the rest are left out`);
  const durations = durationRequestOf(request);
  const normalMva = branchLimitsMva(caseData, durations, false);
  const emergencyMva = durationLimitsMva(caseData, durations);
  const resources = caseData.branches.flatMap(({ id }, branch) =>
    Number.isFinite(normalMva[branch * caseData.periods]) ? { id, branch } : [],
  );
  const unlimited = caseData.branches.filter((_, branch) => !Number.isFinite(normalMva[branch * caseData.periods]));
  if (unlimited.length > 0)
    printWarning(`branches with no limit are left out: ${listed(unlimited.map(({ id }) => id))}`);
  if (resources.length > MOST_RESOURCES)
    throw new InputError(`a TROLIE proposal holds at most ${MOST_RESOURCES} branches`);
  const header = {
    source: { provider, 'last-updated': new Date().toISOString() },
    begins: stamps[0],
    'default-emergency-durations': request.durations.map(({ name, minutes }) => ({
      name,
      'duration-minutes': minutes,
    })),
    'power-system-resources': resources.map(({ id }) => ({ 'resource-id': id })),
  };
  const ratings = resources.map(({ id, branch }, at) => {
    if (id.length > LONGEST_ID)
      throw new InputError(`branch ${quote(id)}: a TROLIE id has at most ${LONGEST_ID} characters`);
    const periodOf = (start: string, period: number): object => {
      const limit = (mva: number): object => {
        if (mva * perMva >= 1) return { [unit]: Math.min(MOST[unit], roundedDown(mva * perMva)) };
        throw new InputError(`branch ${quote(id)} is rated under 1 at ${start}, which TROLIE cannot express`);
      };
      return {
        'period-start': start,
        'period-end': stamps[period + 1],
        'continuous-operating-limit': limit(normalMva[branch * caseData.periods + period]),
        'emergency-operating-limits': emergencyMva(branch, period).map((mva, duration) => ({
          'duration-name': request.durations[duration].name,
          limit: limit(mva),
        })),
      };
    };
    return `${at > 0 ? ',' : ''}\n${JSON.stringify({ 'resource-id': id, periods: stamps.slice(0, -1).map(periodOf) })}`;
  });
  return [`{"proposal-header":${JSON.stringify(header)},"ratings":[`, ...ratings, '\n]}\n'];
}
