// A site's weather as a line of a given bearing meets it.
import type { Place, Series, Station, Weather } from '../../model/case.ts';
import { constantOf } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import { weatherAt, windDirectionAt } from '../../model/thermal/weather.ts';
import { angleToLineDeg } from '../../model/thermal/wind.ts';
import { type Notes, rounded } from '../assembly/notes.ts';
import type { SiteWeather } from './sites.ts';
import { clearSunWPerM2, shareThroughClouds } from './sun.ts';

/** Cools less than two thirds of all wind directions do. */
const CAUTIOUS_WIND_ANGLE_DEG = 30;
const DAYLIGHT_HOURS = [5, 20];

/** A station of lines with a bearing is called `site@bearing`. Its angle and its sun are those of that bearing. */
export function stationId(site: string, bearingDeg: number | undefined): string {
  return bearingDeg === undefined ? site : `${site}@${rounded(bearingDeg % 180, 1)}`;
}

export function splitStationId(id: string): { site: string; bearingDeg?: number } {
  const match = /@(\d{1,3}(\.\d)?)$/.exec(id);
  return match ? { site: id.slice(0, match.index), bearingDeg: Number(match[1]) } : { site: id };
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
  const { direction, angle } = site.values;
  if (!direction || bearingDeg === undefined) return angle?.map((degrees) => angleToLineDeg(degrees, 0));
  const fallbackDeg = context.windAngleDeg ?? CAUTIOUS_WIND_ANGLE_DEG;
  return direction.map((degrees) => {
    if (!Number.isNaN(degrees)) return angleToLineDeg(degrees, bearingDeg);
    context.notes.assume(`Weather: wind of unknown direction meets a line at ${fallbackDeg}° (--wind-angle).`);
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
      if (!site.values.direction) lacks('wind direction', `the wind meets every line at ${degrees}° (--wind-angle)`);
      else
        notes.assume(
          `Weather: the wind meets a line at ${degrees}° where its direction or the line's bearing is not known (--wind-angle, or bearings in --lines).`,
        );
      return degrees;
    },
    irradianceWPerM2: (minute: number): number => {
      const { sky, elevationM = 0, values, stepMinutes } = site;
      if (sky) {
        const clouds = values.cloud ? 'its cloud cover' : 'a clear sky';
        lacks('irradiance', `the sun follows from the place and the time, under ${clouds}`);
        const exposure = { ...sky.place, elevationM, bearingDeg, fullSunWPerM2: staticWeather.irradianceWPerM2 };
        const share = shareThroughClouds(values.cloud?.[Math.round(minute / stepMinutes)] || 0);
        return share * clearSunWPerM2(exposure, sky.startUtcMinutes + minute);
      }
      const [sunrise, sunset] = DAYLIGHT_HOURS;
      lacks('irradiance', `the static ${staticWeather.irradianceWPerM2} W/m² holds from ${sunrise}:00 to ${sunset}:00`);
      const hour = ((startMinute + minute) / 60) % 24;
      return hour >= sunrise && hour <= sunset ? staticWeather.irradianceWPerM2 : 0;
    },
  };
}

function windDirections(site: SiteWeather, context: StationContext, previous?: Station): Station['windDirectionDeg'] {
  const { stepMinutes, values } = site;
  const keepsOwn = previous?.windDirectionDeg !== undefined && !values.angle && context.windAngleDeg === undefined;
  const own = (_: number, index: number): number =>
    (previous && windDirectionAt(previous, (index * stepMinutes) / previous.stepMinutes)) ?? Number.NaN;
  const degrees = values.direction ?? (keepsOwn ? Object.values(values)[0].map(own) : []);
  if (degrees.every(Number.isNaN)) return undefined;
  const tidy = degrees.map((value) => (Number.isNaN(value) ? null : rounded((value + 360) % 360, 1)));
  return tidy.every((value) => value === tidy[0]) ? (tidy[0] ?? undefined) : tidy;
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
  const windDirectionDeg = windDirections(site, context, previous);
  const { latitudeDeg, longitudeDeg }: Partial<Place> =
    previous?.latitudeDeg === undefined ? (site.place ?? {}) : previous;
  return {
    id,
    stepMinutes,
    airTemperatureC: series('airTemperatureC', values.air, 2),
    windSpeedMPerS: series('windSpeedMPerS', values.wind, 3),
    windAngleDeg: series('windAngleDeg', windAngles(site, bearingDeg, context), 1),
    ...(windDirectionDeg !== undefined && { windDirectionDeg }),
    irradianceWPerM2: series('irradianceWPerM2', values.sun, 1),
    ...(latitudeDeg !== undefined && { latitudeDeg, longitudeDeg }),
  };
}
