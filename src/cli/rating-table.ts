// Ratings by line and period, as the rows of `heatline rate`.
import { rounded } from '../cases/assembly/notes.ts';
import type { SingleLineCase } from '../cases/conductors/single-line.ts';
import type { Case, Station } from '../model/case.ts';
import type { ModelOptions, Rating } from '../model/options.ts';
import { overheadLines } from '../model/thermal/overhead-line.ts';
import { branchLimitsMva } from '../model/thermal/ratings.ts';
import { weatherAt } from '../model/thermal/weather.ts';
import { csvLine } from './csv.ts';

/** Null is no limit, or no such value. */
export type RatingRow = Record<string, string | number | null>;

export interface RatingRequest extends Pick<ModelOptions, 'thermalStepMinutes' | 'ampacityMarginK'> {
  readonly ratings: readonly Rating[];
  readonly emergency: boolean;
}

const camelCase = (rating: Rating): string => rating.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

/** For a branch and period, each mode's limit. They are rounded down, so that a printed rating is safe. */
function limitColumns(
  caseData: Case,
  request: RatingRequest,
): (branch: number, period: number, unit: string, factor: number) => RatingRow {
  const limits = request.ratings.map((rating) => branchLimitsMva(caseData, { ...request, rating }, request.emergency));
  const names = request.ratings.map(camelCase);
  return (branch: number, period: number, unit: string, factor: number): RatingRow =>
    Object.fromEntries(
      names.map((name, mode) => {
        const limit = limits[mode][branch * caseData.periods + period] * factor;
        return [name + unit, Number.isFinite(limit) ? Math.floor(limit * 100 + 1e-6) / 100 : null];
      }),
    );
}

function weatherColumns(station: Station | undefined, minute: number): RatingRow {
  const weather = station && weatherAt(station, minute);
  const keys = ['airTemperatureC', 'windSpeedMPerS', 'windAngleDeg', 'irradianceWPerM2'] as const;
  return Object.fromEntries(keys.map((key) => [key, weather ? rounded(weather[key], 3) : null]));
}

export function* caseRatings(caseData: Case, request: RatingRequest): Generator<RatingRow> {
  const limitsOf = limitColumns(caseData, request);
  const lines = overheadLines(caseData);
  for (const [index, { id, conductor = null }] of caseData.branches.entries())
    for (let period = 0; period < caseData.periods; period++) {
      const minute = period * caseData.periodMinutes;
      const weather = weatherColumns(lines[index]?.spans[0].station, minute);
      yield {
        branch: id,
        period,
        hour: rounded(minute / 60, 4),
        conductor,
        ...weather,
        ...limitsOf(index, period, 'Mva', 1),
      };
    }
}

/** In amperes for the phase, and with a voltage in MVA too. */
export function* conductorRatings(
  { caseData, timeOf }: SingleLineCase,
  request: RatingRequest,
  kv?: number,
): Generator<RatingRow> {
  const limitsOf = limitColumns(caseData, request);
  for (const [index, { id }] of caseData.branches.entries())
    for (let hour = 0; hour < caseData.periods; hour++)
      yield {
        station: id,
        hour,
        time: timeOf(hour) ?? null,
        ...weatherColumns(caseData.stations?.[index], 60 * hour),
        ...limitsOf(index, hour, 'A', 1),
        ...(kv !== undefined && limitsOf(index, hour, 'Mva', (Math.sqrt(3) * kv) / 1000)),
      };
}

/** The headings are the JSON keys in snake case. */
export function* ratingCsv(rows: Iterable<RatingRow>): Generator<string> {
  let isFirst = true;
  for (const row of rows) {
    if (isFirst) yield csvLine(Object.keys(row).map((key) => key.replace(/[A-Z]/g, '_$&').toLowerCase()));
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
