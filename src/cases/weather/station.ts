// A site's weather as a line of a given bearing meets it.

import type { Series, Station, Weather } from '../../model/case.ts';
import { constantOf } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import { weatherAt } from '../../model/thermal/weather.ts';
import { type Notes, rounded } from '../assembly/notes.ts';
import type { SiteWeather } from './sites.ts';

/** Cools less than two thirds of all wind directions do. */
const CAUTIOUS_WIND_ANGLE_DEG = 30;
const DAYLIGHT_HOURS = [5, 20];

/** A station of lines with a bearing is called `site@bearing`, so that later weather can be turned to them too. */
export function stationId(site: string, bearingDeg: number | undefined): string {
  return bearingDeg === undefined ? site : `${site}@${rounded(bearingDeg % 180, 1)}`;
}

export function splitStationId(id: string): { site: string; bearingDeg?: number } {
  const match = /@(\d{1,3}(\.\d)?)$/.exec(id);
  return match ? { site: id.slice(0, match.index), bearingDeg: Number(match[1]) } : { site: id };
}

/** From 0 for wind along the line to 90 for wind across it. */
export function angleToLineDeg(directionDeg: number, bearingDeg: number): number {
  const turn = Math.abs(directionDeg - bearingDeg) % 180;
  return Math.min(turn, 180 - turn);
}

function compact(values: readonly number[], decimals: number): Series {
  const tidy = values.map((value) => rounded(value, decimals));
  return constantOf(tidy) ?? tidy;
}

export interface StationContext {
  readonly staticWeather: Weather;
  /** The user's angle for lines with no bearing. */
  readonly windAngleDeg?: number;
  /** The minute of the day at which the horizon starts. */
  readonly startMinute: number;
  readonly notes: Notes;
}

function windAngles(
  site: SiteWeather,
  bearingDeg: number | undefined,
  context: StationContext,
): readonly number[] | undefined {
  const { direction, angle, wind } = site.values;
  if (!direction || bearingDeg === undefined) return angle?.map((degrees) => angleToLineDeg(degrees, 0));
  const fallbackDeg = context.windAngleDeg ?? CAUTIOUS_WIND_ANGLE_DEG;
  return direction.map((degrees, index) => {
    if (!Number.isNaN(degrees) && wind?.[index] !== 0) return angleToLineDeg(degrees, bearingDeg);
    context.notes.assume(
      `Weather: calm wind, and wind of unknown direction, meets a line at ${fallbackDeg}° (--wind-angle).`,
    );
    return fallbackDeg;
  });
}

/** What stands in for each quantity that a file lacks, at a minute of the horizon. */
function standIns(
  site: SiteWeather,
  bearingDeg: number | undefined,
  context: StationContext,
): Record<keyof Weather, (minute: number) => number> {
  const { staticWeather, notes, startMinute } = context;
  const lacks = (what: string, instead: string): void =>
    notes.assume(`Weather: ${site.fileName} has no ${what}, so ${instead}.`);
  return {
    airTemperatureC: (): number => {
      throw new InputError(`${site.fileName}: found no column for air temperature, such as "air_temperature_c"`);
    },
    windSpeedMPerS: (): number => {
      lacks('wind speed', `the static ${staticWeather.windSpeedMPerS} m/s at ${staticWeather.windAngleDeg}° holds`);
      return staticWeather.windSpeedMPerS;
    },
    windAngleDeg: (): number => {
      if (!site.values.wind) return staticWeather.windAngleDeg;
      const degrees = context.windAngleDeg ?? CAUTIOUS_WIND_ANGLE_DEG;
      if (bearingDeg !== undefined) lacks('wind direction', `the wind meets every line at ${degrees}° (--wind-angle)`);
      else
        notes.assume(
          `Weather: the wind meets a line with no bearing at ${degrees}° (--wind-angle, or bearings in --lines).`,
        );
      return degrees;
    },
    irradianceWPerM2: (minute: number): number => {
      const [sunrise, sunset] = DAYLIGHT_HOURS;
      lacks('irradiance', `the static ${staticWeather.irradianceWPerM2} W/m² holds from ${sunrise}:00 to ${sunset}:00`);
      const hour = ((startMinute + minute) / 60) % 24;
      return hour >= sunrise && hour <= sunset ? staticWeather.irradianceWPerM2 : 0;
    },
  };
}

/** What the file lacks is kept from the `previous` station, where there is one. */
export function buildStation(id: string, site: SiteWeather, context: StationContext, previous?: Station): Station {
  const { bearingDeg } = splitStationId(id);
  const { stepMinutes, values } = site;
  const instants = Object.values(values)[0].map((_, index) => index * stepMinutes);
  const assumed = standIns(site, bearingDeg, context);
  const series = (key: keyof Weather, given: readonly number[] | undefined, decimals: number): Series => {
    if (given) return compact(given, decimals);
    if (!previous || (key === 'windAngleDeg' && context.windAngleDeg !== undefined))
      return compact(instants.map(assumed[key]), decimals);
    context.notes.assume(`Weather: ${site.fileName} does not give ${key}, so the case's stations keep their own.`);
    return compact(
      instants.map((minute) => weatherAt(previous, minute)[key]),
      6,
    );
  };
  return {
    id,
    stepMinutes,
    airTemperatureC: series('airTemperatureC', values.air, 2),
    windSpeedMPerS: series('windSpeedMPerS', values.wind, 3),
    windAngleDeg: series('windAngleDeg', windAngles(site, bearingDeg, context), 1),
    irradianceWPerM2: series('irradianceWPerM2', values.sun, 1),
  };
}
