// The periods of the case and the date on which they start, from the flags and the files.

import type { Case } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import { type LoadOptions, MAX_HOURS } from '../load-options.ts';
import { dayMinutes, formatMinutes, stampAt } from '../tables/dates.ts';
import type { SeriesRecord } from '../tables/series.ts';
import { formatStart, locate, offsetAtStart, parseStartDate, type StartDate } from '../tables/start-date.ts';
import type { WeatherRecord } from '../weather/record.ts';
import { firstStart, scheduleOffset, startAt } from '../weather/window.ts';
import type { Notes } from './notes.ts';

/** A load file up to this long is a horizon. A longer one is a record to choose from. */
const WEEK_MINUTES = 7 * 24 * 60;

export interface CaseHorizon {
  readonly start?: StartDate;
  readonly periods: number;
  readonly periodMinutes: number;
  /** The start on a file's own clock. */
  readonly originOf: (record: SeriesRecord) => number;
}

export interface HorizonSources {
  /** The case whose periods stand, or none where a one-period network is stretched. */
  readonly fixed?: Pick<Case, 'periods' | 'periodMinutes'>;
  /** Other series have dates, which `--date` has chosen among. */
  readonly isDated?: boolean;
  /** The load file, or else that of renewables. */
  readonly load?: SeriesRecord;
  readonly weather: readonly WeatherRecord[];
}

function spanMinutes({ minutes, stepMinutes }: SeriesRecord): number {
  return minutes[minutes.length - 1] + stepMinutes - minutes[0];
}

export function clockOffset(
  { load, weather }: HorizonSources,
  date: StartDate | undefined,
  options: LoadOptions,
): number | undefined {
  if (options.utcOffset !== undefined) return Math.round(options.utcOffset * 60);
  const ofLoad = load?.utcOffsetsMinutes && offsetAtStart(load.minutes, load.utcOffsetsMinutes, date);
  // Stamps in UTC say nothing of where the grid is.
  return date?.utcOffsetMinutes ?? (ofLoad || (scheduleOffset(weather, date) ?? ofLoad));
}

function loadOrigin(load: SeriesRecord, date: StartDate | undefined, shift: number, notes: Notes): number {
  const [first, last] = [load.minutes[0], load.minutes[load.minutes.length - 1]];
  if (load.calendar === 'undated') return 0;
  if (!date) return first;
  const sought = load.calendar === 'typical' ? { ...date, year: stampAt(first).year } : date;
  const found = Number.isNaN(dayMinutes(sought.year ?? 2000, sought.month, sought.day))
    ? undefined
    : locate(sought, first + shift, last + shift, load.fileName);
  if (found !== undefined) return found - shift;
  const from = formatMinutes(first + shift, load.calendar === 'dated');
  if (spanMinutes(load) > WEEK_MINUTES)
    throw new InputError(
      `${load.fileName} has no rows for ${formatStart(date)}: it runs from ${from} to ${formatMinutes(last + shift, load.calendar === 'dated')}`,
    );
  notes.warn(
    `${load.fileName} starts at ${from} and has no rows for ${formatStart(date)}. Its rows are used from the first`,
  );
  return first;
}

function stretchedMinutes(
  load: SeriesRecord | undefined,
  origin: number,
  hasDate: boolean,
  options: LoadOptions,
): number {
  if (options.hours !== undefined) return options.hours * 60;
  if (!load) return 24 * 60;
  const isWhole = load.calendar === 'undated' || origin === load.minutes[0];
  if (isWhole && spanMinutes(load) <= WEEK_MINUTES) return spanMinutes(load);
  if (hasDate) return 24 * 60;
  throw new InputError(
    `${load.fileName} covers ${Math.round(spanMinutes(load) / 60)} hours. Choose a part with --date or --hours`,
  );
}

function stretchedPeriods(minutes: number, load: SeriesRecord | undefined): Pick<Case, 'periods' | 'periodMinutes'> {
  const periodMinutes = Math.min(60, load?.stepMinutes ?? 60);
  const periods = Math.ceil(minutes / periodMinutes);
  if (!(periods >= 1 && periods <= MAX_HOURS))
    throw new InputError(
      `the horizon must have from 1 to ${MAX_HOURS} periods, and this has ${periods}. Choose it with --hours`,
    );
  return { periods, periodMinutes };
}

export function planHorizon(sources: HorizonSources, options: LoadOptions, notes: Notes): CaseHorizon {
  const { fixed, load, weather } = sources;
  const date = parseStartDate(options);
  const utcOffsetMinutes = clockOffset(sources, date, options);
  const shift = load?.utcOffsetsMinutes ? (utcOffsetMinutes ?? 0) : 0;
  const loadOriginMinutes = load ? loadOrigin(load, date, shift, notes) : 0;
  const { periods, periodMinutes } =
    fixed ?? stretchedPeriods(stretchedMinutes(load, loadOriginMinutes, date !== undefined, options), load);
  if (fixed && options.hours !== undefined && options.hours * 60 !== periods * periodMinutes)
    throw new InputError(
      `--hours is for a network of one period. This case has its own ${(periods * periodMinutes) / 60} hours`,
    );

  const datedLoad = load && load.calendar !== 'undated' ? load : undefined;
  const datedWeather = weather.find(({ calendar }) => calendar !== 'undated');
  if (date && !sources.isDated && !datedLoad && !datedWeather)
    notes.warn('--date has no effect, as no weather or load file has dates');
  let start = date;
  if (!start && datedLoad) start = startAt(datedLoad, loadOriginMinutes + shift);
  if (!start && datedWeather) start = firstStart(datedWeather, periods * periodMinutes, utcOffsetMinutes);
  if (start && !date)
    notes.assume(
      `${datedLoad ? 'Load' : 'Weather'}: the horizon starts on ${formatStart(start)}, where ${(datedLoad ?? datedWeather)?.fileName} does (--date).`,
    );
  const originOf = (record: SeriesRecord): number =>
    record === load
      ? loadOriginMinutes
      : loadOrigin(record, start, record.utcOffsetsMinutes ? (utcOffsetMinutes ?? 0) : 0, notes);
  return { start: start && { ...start, utcOffsetMinutes }, periods, periodMinutes, originOf };
}
