// The part of a folder's series that becomes the horizon.
import { InputError } from '../../../model/input-error.ts';
import { counted } from '../../assembly/notes.ts';
import type { LoadOptions } from '../../load-options.ts';
import { MAX_PERIODS } from '../../schema/shape.ts';
import { DAY_MINUTES, formatMinutes } from '../../tables/dates.ts';
import { formatStart, locate, parseStartDate } from '../../tables/start-date.ts';
import type { Import } from '../notes.ts';
import type { FolderImport } from './sheet.ts';

export interface FolderOptions extends LoadOptions {
  /** A horizon that would run past the series ends with them. */
  readonly endsWithSeries?: boolean;
}

/** Evenly spaced periods. */
export interface Span {
  /** In minutes since 1970 on the series' own clock, where they have dates. */
  readonly startMinutes?: number;
  readonly periods: number;
  readonly periodMinutes: number;
}

export interface ChosenSpan extends Span {
  /** The periods of the series that come before it. */
  readonly skipped: number;
}

export interface FolderReading extends Import {
  /** None for a network of one period and no date. */
  readonly span?: Span;
}

function describeEnds({ startMinutes, periods, periodMinutes }: Span): string {
  if (startMinutes === undefined) return `for ${counted((periods * periodMinutes) / 60, 'hour')}`;
  return `from ${formatMinutes(startMinutes, true)} to ${formatMinutes(startMinutes + periods * periodMinutes, true)}`;
}

function periodsBefore(whole: Span, options: LoadOptions, folder: string): number {
  const { startMinutes, periods, periodMinutes } = whole;
  const date = parseStartDate(options);
  if (!date || startMinutes === undefined) return 0;
  const at = locate(date, startMinutes, startMinutes + (periods - 1) * periodMinutes, folder);
  if (at === undefined || (at - startMinutes) % periodMinutes !== 0)
    throw new InputError(
      `${folder} has no period that starts on ${formatStart(date)}: its series run ${describeEnds(whole)} in steps of ${periodMinutes} minutes`,
    );
  return (at - startMinutes) / periodMinutes;
}

/** By `--date` and `--hours`, or else the first day. */
export function chooseSpan(whole: Span, options: FolderOptions, result: FolderImport): ChosenSpan {
  const { folder } = result;
  const { periodMinutes } = whole;
  const skipped = periodsBefore(whole, options, folder);
  const left = whole.periods - skipped;
  const wanted =
    options.hours === undefined ? Math.ceil(DAY_MINUTES / periodMinutes) : (options.hours * 60) / periodMinutes;
  if (!Number.isInteger(wanted) || wanted < 1)
    throw new InputError(
      `--hours ${options.hours} is no whole number of the ${periodMinutes}-minute periods of ${folder}`,
    );
  if (wanted > left && options.hours !== undefined && !options.endsWithSeries)
    throw new InputError(
      `${folder} has only ${counted((left * periodMinutes) / 60, 'hour')} from that start: its series run ${describeEnds(whole)}`,
    );
  const periods = Math.min(wanted, left);
  if (periods > MAX_PERIODS)
    throw new InputError(`${folder}: ${periods} periods are over the limit of ${MAX_PERIODS}. Give fewer --hours`);
  const startMinutes = whole.startMinutes === undefined ? undefined : whole.startMinutes + skipped * periodMinutes;
  const span = { startMinutes, periods, periodMinutes, skipped };
  if (periods < whole.periods)
    result.assumptions.add(
      `The horizon runs ${describeEnds(span)}, and the series ${describeEnds(whole)} (--date, --hours)`,
    );
  return span;
}
