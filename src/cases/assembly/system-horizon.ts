// A system with series of its own has its horizon already, on a clock that its files do not name.
import type { Case } from '../../model/case.ts';
import type { LoadOptions } from '../load-options.ts';
import type { Span } from '../readers/folder/span.ts';
import { formatMinutes, formatUtcOffset, stampAt } from '../tables/dates.ts';
import { parseStartDate } from '../tables/start-date.ts';
import { type CaseHorizon, clockOffset, type HorizonSources, planHorizon } from './horizon.ts';
import type { Notes } from './notes.ts';

const DEGREES_PER_HOUR = 15;

function offsetByLongitude({ buses }: Case): number {
  const longitudes = buses.flatMap(({ longitudeDeg }) => longitudeDeg ?? []).sort((a, b) => a - b);
  return 60 * Math.round((longitudes[longitudes.length >> 1] ?? 0) / DEGREES_PER_HOUR) + 0;
}

/** Sets the case's `start` too. */
export function planSystemHorizon(
  caseData: Case,
  { startMinutes }: Span,
  sources: HorizonSources,
  options: LoadOptions,
  notes: Notes,
): CaseHorizon {
  if (startMinutes === undefined) return planHorizon(sources, { ...options, hours: undefined }, notes);
  const start = { ...stampAt(startMinutes), utcOffsetMinutes: parseStartDate(options)?.utcOffsetMinutes };
  const offset = clockOffset(sources, start, options) ?? offsetByLongitude(caseData);
  if (options.utcOffset === undefined)
    notes.assume(`Horizon: the times of the system's series are in ${formatUtcOffset(offset)} (--utc-offset).`);
  const date = formatMinutes(startMinutes, true).replace(' ', 'T');
  caseData.start = `${date}${offset < 0 ? '-' : '+'}${formatMinutes(Math.abs(offset), true).slice(-5)}`;
  return planHorizon(
    { ...sources, isDated: true },
    { ...options, date, hours: undefined, utcOffset: offset / 60 },
    notes,
  );
}
