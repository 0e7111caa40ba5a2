// Ratings by line and period, as the rows of `heatline rate`.
import { rounded } from '../cases/assembly/notes.ts';
import type { SingleLineCase } from '../cases/conductors/single-line.ts';
import { formatMinutes } from '../cases/tables/dates.ts';
import { type Clock, instantOf } from '../cases/weather/window.ts';
import type { Case } from '../model/case.ts';
import type { ModelOptions, Rating } from '../model/options.ts';
import { type DurationRequest, durationLimitsMva } from '../model/thermal/durations.ts';
import { type OverheadSpan, overheadLines } from '../model/thermal/overhead-line.ts';
import { branchRatings, safeMva } from '../model/thermal/ratings.ts';
import { weatherAt } from '../model/thermal/weather.ts';
import { csvLine } from './csv.ts';

/** Null is no limit, or no such value. */
export type RatingRow = Record<string, string | number | null>;

export interface Duration {
  readonly name: string;
  readonly minutes: number;
}

export interface RatingRequest extends Pick<ModelOptions, 'thermalStepMinutes' | 'ampacityMarginK'> {
  readonly ratings: readonly Rating[];
  readonly emergency: boolean;
  readonly durations: readonly Duration[];
  readonly preload: number;
}

/** Ratings by duration start from the one mode asked for, or else from ampacity. */
export function durationRequestOf(request: RatingRequest): DurationRequest {
  const rating = request.ratings.length === 1 ? request.ratings[0] : 'ampacity';
  return { ...request, rating, minutes: request.durations.map(({ minutes }) => minutes) };
}

/** So that a printed rating is safe. */
export const roundedDown = (limit: number): number => Math.floor(limit * 100 + 1e-6) / 100;

const camelCase = (rating: Rating): string => rating.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

/** By the end of a column's name: what one MVA is in its unit. */
type Units = Record<string, number>;

function inUnits(names: readonly string[], limitsMva: readonly number[], units: Units): RatingRow {
  const row: RatingRow = {};
  for (const [unit, perMva] of Object.entries(units))
    for (const [at, mva] of limitsMva.entries())
      row[names[at] + unit] = Number.isFinite(mva) ? roundedDown(mva * perMva) : null;
  return row;
}

interface Columns {
  /** The span that limits the line in the last mode. The weather is its own. */
  span(branch: number, period: number): OverheadSpan | undefined;
  weather(branch: number, period: number): RatingRow;
  limits(branch: number, period: number, units: Units): RatingRow;
  durations(branch: number, period: number, units: Units): RatingRow;
}

function columnsOf(caseData: Case, request: RatingRequest): Columns {
  const lines = overheadLines(caseData);
  const modes = request.ratings.map((rating) => branchRatings(caseData, { ...request, rating }, request.emergency));
  const names = request.ratings.map(camelCase);
  const durationNames = request.durations.map(({ minutes }) => `emergency${minutes}Min`);
  const byDuration = durationNames.length > 0 ? durationLimitsMva(caseData, durationRequestOf(request)) : undefined;
  const span: Columns['span'] = (branch, period) =>
    lines[branch]?.spans[modes[modes.length - 1][branch].weakestSpan?.[period] ?? 0];
  return {
    span,
    weather: (branch, period) => {
      const station = span(branch, period)?.station;
      const weather = station && weatherAt(station, period * caseData.periodMinutes);
      const keys = ['airTemperatureC', 'windSpeedMPerS', 'windAngleDeg', 'irradianceWPerM2'] as const;
      return Object.fromEntries(keys.map((key) => [key, weather ? rounded(weather[key], 3) : null]));
    },
    limits: (branch, period, units) =>
      inUnits(
        names,
        modes.map((ratings) => safeMva(ratings[branch], period)),
        units,
      ),
    durations: (branch, period, units) => inUnits(durationNames, byDuration?.(branch, period) ?? [], units),
  };
}

const timeOf = (clock: Clock | undefined, minute: number): string | null =>
  clock ? formatMinutes(clock.startMinutes + minute, clock.hasYear) : null;

export const mvaPerAmp = (kv: number): number => (Math.sqrt(3) * kv) / 1000;

export function* caseRatings(caseData: Case, request: RatingRequest, clock?: Clock): Generator<RatingRow> {
  const columns = columnsOf(caseData, request);
  const baseKv = new Map(caseData.buses.map((bus) => [bus.id, bus.baseKv]));
  const hasSpans = caseData.branches.some(({ spans }) => spans);
  const minutes = Array.from({ length: caseData.periods }, (_, period) => period * caseData.periodMinutes);
  const times = minutes.map((minute) => instantOf(clock, minute) ?? timeOf(clock, minute));
  for (const [index, { id, from, to, conductor = null, spans }] of caseData.branches.entries())
    for (const [period, minute] of minutes.entries()) {
      const span = columns.span(index, period)?.index ?? null;
      const { latitudeDeg = null, longitudeDeg = null } = spans?.[span ?? -1] ?? {};
      yield {
        branch: id,
        period,
        hour: rounded(minute / 60, 4),
        conductor,
        ...columns.weather(index, period),
        ...columns.limits(index, period, { Mva: 1 }),
        ...{ time: times[period], from, to },
        ...(hasSpans && { span, spanLatitudeDeg: latitudeDeg, spanLongitudeDeg: longitudeDeg }),
        ...columns.durations(index, period, { A: 1 / mvaPerAmp(baseKv.get(from) ?? Number.NaN), Mva: 1 }),
      };
    }
}

/** In amperes for the phase, and with a voltage in MVA too. */
export function* conductorRatings(
  { caseData, clock }: SingleLineCase,
  request: RatingRequest,
  kv?: number,
): Generator<RatingRow> {
  const columns = columnsOf(caseData, request);
  const units = { A: 1, ...(kv !== undefined && { Mva: mvaPerAmp(kv) }) };
  for (const [index, { id }] of caseData.branches.entries())
    for (let hour = 0; hour < caseData.periods; hour++)
      yield {
        station: id,
        hour,
        time: timeOf(clock, 60 * hour),
        ...columns.weather(index, hour),
        ...columns.limits(index, hour, units),
        ...columns.durations(index, hour, units),
      };
}

/** The headings are the JSON keys in snake case. */
export function* ratingCsv(rows: Iterable<RatingRow>): Generator<string> {
  let isFirst = true;
  for (const row of rows) {
    if (isFirst)
      yield csvLine(Object.keys(row).map((key) => key.replace(/[A-Z]|(?<=^emergency)\d/g, '_$&').toLowerCase()));
    yield csvLine(Object.values(row));
    isFirst = false;
  }
}

export function* ratingJson(rows: Iterable<RatingRow>, assumptions: readonly string[]): Generator<string> {
  yield `{"format":"heatline-ratings/1","assumptions":${JSON.stringify(assumptions)},"ratings":[`;
  let separator = '\n';
  for (const row of rows) {
    yield separator + JSON.stringify(row);
    separator = ',\n';
  }
  yield '\n]}\n';
}
