// Rules on places, stations and spans. Each throws a Fault.
import { type Branch, type Case, type Place, RISK_FACTOR_KEYS, type Station } from '../../model/case.ts';
import { Fault, type Path } from './fault.ts';
import { checkLengths, type IdSet } from './rules.ts';

const STATION_SERIES = [
  'airTemperatureC',
  'windSpeedMPerS',
  'windAngleDeg',
  'windDirectionDeg',
  'irradianceWPerM2',
] as const;

const INSTANT = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

export function checkStart({ start }: Case): void {
  if (start === undefined) return;
  const day = INSTANT.exec(start)?.[1];
  // Date reads 30 February as a day in March.
  if (day && !Number.isNaN(Date.parse(start)) && new Date(day).toISOString().startsWith(day)) return;
  throw new Fault(['start'], 'must be a date and time with its UTC offset, such as "2024-07-10T00:00-05:00"');
}

export function checkPlace({ latitudeDeg, longitudeDeg }: Partial<Place>, path: Path): void {
  if ((latitudeDeg === undefined) === (longitudeDeg === undefined)) return;
  throw new Fault(path, 'a place needs both latitudeDeg and longitudeDeg');
}

/** Beside a direction the angle may be left out. A line with no bearing then has the wind along it, which cools least. */
export function fillWindAngle(station: Partial<Station>, index: number): void {
  if ((station.windAngleDeg ?? station.windDirectionDeg) === undefined)
    throw new Fault(['stations', index], 'needs windAngleDeg or windDirectionDeg');
  station.windAngleDeg ??= 0;
}

export function checkStation(station: Station, caseData: Case, path: Path): void {
  checkPlace(station, path);
  const horizonMinutes = caseData.periods * caseData.periodMinutes;
  const instants = Math.ceil(horizonMinutes / station.stepMinutes - 1e-9) + 1;
  for (const key of STATION_SERIES) {
    const values = station[key];
    if (typeof values !== 'object' || values.length === instants) continue;
    const reason = `one every ${station.stepMinutes} minutes from minute 0 to minute ${horizonMinutes}, both included`;
    throw new Fault([...path, key], `has ${values.length} values, but needs ${instants}: ${reason}`);
  }
}

export function checkLineWeather(branch: Branch, caseData: Case, stations: IdSet, path: Path): void {
  const { station, spans = [{}], conductor } = branch;
  checkLengths(branch, Object.values(RISK_FACTOR_KEYS).flat(), caseData.periods, path);
  if (station !== undefined) stations.indexOf(station, [...path, 'station']);
  for (const [index, span] of spans.entries()) {
    checkPlace(span, [...path, 'spans', index]);
    if (span.station !== undefined) stations.indexOf(span.station, [...path, 'spans', index, 'station']);
    if (conductor !== undefined && (span.station ?? station ?? caseData.staticWeather) === undefined)
      throw new Fault([...path, 'conductor'], 'a conductor needs weather: give a station here, or staticWeather');
  }
}
