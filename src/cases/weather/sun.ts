// The sun on a conductor from the place and the time, by IEEE Std 738.
import type { Place } from '../../model/case.ts';
import { RADIANS_PER_DEGREE } from '../../model/thermal/wind.ts';
import { DAY_MINUTES, dayMinutes, stampAt } from '../tables/dates.ts';

/** The heat flux through a clear atmosphere at sea level, in W/m², by powers of the sun's altitude in degrees. */
const CLEAR_SKY = [-42.2391, 63.8044, -1.922, 3.46921e-2, -3.61118e-4, 1.94318e-6, -4.07608e-9];

export interface Exposure extends Place {
  readonly elevationM: number;
  /** Without one, the sun is taken to strike the line squarely. */
  readonly bearingDeg?: number;
  /** Thin air raises the flux by the standard's factor, but not past this. */
  readonly fullSunWPerM2: number;
}

export function clearSunWPerM2(exposure: Exposure, utcMinutes: number): number {
  const { latitudeDeg, longitudeDeg, elevationM, bearingDeg, fullSunWPerM2 } = exposure;
  const solarMinutes = utcMinutes + 4 * longitudeDeg;
  const day = Math.floor((solarMinutes - dayMinutes(stampAt(solarMinutes).year, 1, 1)) / DAY_MINUTES) + 1;
  const declination = 23.46 * RADIANS_PER_DEGREE * Math.sin((2 * Math.PI * (284 + day)) / 365);
  const hourAngle = 2 * Math.PI * (solarMinutes / DAY_MINUTES - 0.5);
  const latitude = latitudeDeg * RADIANS_PER_DEGREE;
  const meridian = Math.cos(declination) * Math.cos(hourAngle);
  const up = Math.cos(latitude) * meridian + Math.sin(latitude) * Math.sin(declination);
  const altitudeDeg = Math.asin(Math.min(1, up)) / RADIANS_PER_DEGREE;
  const atSeaLevel = CLEAR_SKY.reduceRight((sum, coefficient) => sum * altitudeDeg + coefficient, 0);
  if (!(altitudeDeg > 0 && atSeaLevel > 0)) return 0;
  const raised = atSeaLevel * (1 + 1.148e-4 * elevationM - 1.108e-8 * elevationM ** 2);
  const flux = Math.min(raised, Math.max(atSeaLevel, fullSunWPerM2));
  if (bearingDeg === undefined) return flux;
  const north = Math.cos(latitude) * Math.sin(declination) - Math.sin(latitude) * meridian;
  const east = -Math.cos(declination) * Math.sin(hourAngle);
  const along = north * Math.cos(bearingDeg * RADIANS_PER_DEGREE) + east * Math.sin(bearingDeg * RADIANS_PER_DEGREE);
  return flux * Math.sqrt(Math.max(0, 1 - along * along));
}

/** Kasten and Czeplak (1980). */
export function shareThroughClouds(coverPercent: number): number {
  return 1 - 0.75 * (coverPercent / 100) ** 3.4;
}
