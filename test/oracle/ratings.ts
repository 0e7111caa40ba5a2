// The ratings and the headroom recursion. Only the heat terms and the weather's interpolation come from the product.
import { type Branch, type Case, type Station, seriesAt, type Weather } from '../../src/model/case.ts';
import type { ModelOptions } from '../../src/model/options.ts';
import {
  ampacityA,
  coolingWPerM,
  radiationWPerM,
  resistanceOhmPerM,
  solarWPerM,
} from '../../src/model/thermal/ieee738.ts';
import { weatherAt } from '../../src/model/thermal/weather.ts';
import { constant, type Mip, minus, plus, type Sum, times } from './mip.ts';
import type { End } from './network.ts';

const CIRCLE_TOLERANCE_MVA = 2e-4;

/** A column that is at least |S| at both ends. */
function apparentPower(mip: Mip, ends: End[]): Sum {
  const mva = mip.column();
  for (const { mw, mvar } of ends) {
    mip.atMost(mw, mva);
    mip.separators.push(() => {
      const [p, q] = [mip.value(mw), mip.value(mvar)];
      const size = Math.hypot(p, q);
      if (size > mip.value(mva) + CIRCLE_TOLERANCE_MVA)
        mip.atMost(plus(times(p / size, mw), times(q / size, mvar)), mva);
    });
  }
  return mva;
}

function eachMinute(station: Station, fromMinute: number, minutes: number): Weather[] {
  return Array.from({ length: minutes + 1 }, (_, minute) => weatherAt(station, fromMinute + minute));
}

function worstOfStep(station: Station, fromMinute: number, minutes: number, wind: typeof Math.min): Weather {
  const each = eachMinute(station, fromMinute, minutes);
  const all = (key: keyof Weather) => each.map((weather) => weather[key]);
  return {
    airTemperatureC: Math.max(...all('airTemperatureC')),
    windSpeedMPerS: wind(...all('windSpeedMPerS')),
    windAngleDeg: wind(...all('windAngleDeg')),
    irradianceWPerM2: Math.max(...all('irradianceWPerM2')),
  };
}

/** Limits one branch in one state. `flows` and `overloads` are by period. */
export function addRating(
  mip: Mip,
  grid: Case,
  options: ModelOptions,
  branch: Branch,
  emergency: boolean,
  flows: End[][],
  overloads: Sum[],
) {
  const mva = flows.map((ends) => apparentPower(mip, ends));
  const cap = (limitMva: (period: number) => number) => {
    for (const [period, flow] of mva.entries())
      mip.between(-Infinity, minus(flow, overloads[period]), limitMva(period));
  };
  cap(() => branch.terminalLimitMva ?? Infinity);
  const rating = branch.dynamicRating === false ? 'static' : options.rating;
  const stated = (emergency && branch.emergencyRatingMva) || branch.ratingMva;
  const conductor = grid.conductors?.find(({ id }) => id === branch.conductor);
  if (!conductor || (rating === 'static' && stated !== undefined))
    return cap((period) => seriesAt(stated, period, Infinity));

  const assumed = grid.staticWeather as Weather;
  const station = grid.stations?.find(({ id }) => id === branch.station) ?? { id: '', stepMinutes: 60, ...assumed };
  const span = { conductor, elevationM: branch.elevationM ?? 0 };
  const baseKv = grid.buses.find(({ id }) => id === branch.from)?.baseKv ?? Number.NaN;
  const ampsPerMva = 1000 / (Math.sqrt(3) * baseKv * (branch.bundle ?? 1));
  const normalC = branch.maxTemperatureC ?? conductor.maxTemperatureC;
  const limitC = (emergency && branch.emergencyMaxTemperatureC) || normalC;
  const atStart = (period: number) => weatherAt(station, period * grid.periodMinutes);
  if (rating === 'static') return cap(() => ampacityA(span, assumed, limitC) / ampsPerMva);
  if (rating === 'ampacity')
    return cap((period) => ampacityA(span, atStart(period), limitC - options.ampacityMarginK) / ampsPerMva);
  if (rating === 'ambient')
    return cap((period) => {
      const sunny = atStart(period).irradianceWPerM2 + atStart(period + 1).irradianceWPerM2 > 0;
      const air = {
        airTemperatureC: atStart(period).airTemperatureC,
        irradianceWPerM2: sunny ? assumed.irradianceWPerM2 : 0,
      };
      return ampacityA(span, { ...assumed, ...air }, limitC) / ampsPerMva;
    });

  const step = options.thermalStepMinutes;
  const initialC = branch.initialTemperatureC ?? normalC;
  let floorC = initialC;
  let headroomK = constant(limitC - initialC);
  mva.forEach((flow, period) => {
    const ohmicWPerM = mip.square(resistanceOhmPerM(conductor, limitC) * ampsPerMva ** 2, flow, 1e-4);
    for (let minute = 0; minute < grid.periodMinutes; minute += step) {
      const [weather, windy] = [Math.min, Math.max].map((wind) =>
        worstOfStep(station, period * grid.periodMinutes + minute, step, wind),
      );
      // Wind warms a conductor that is colder than the air.
      const coolingAt = (temperatureC: number) =>
        Math.min(coolingWPerM(span, weather, temperatureC), coolingWPerM(span, windy, temperatureC));
      const cooling = coolingAt(limitC);
      const coldest = {
        ...weather,
        airTemperatureC: Math.min(
          ...eachMinute(station, period * grid.periodMinutes + minute, step).map((each) => each.airTemperatureC),
        ),
      };
      floorC = Math.min(floorC, coldest.airTemperatureC - 1e-6);
      const still = { ...weather, windSpeedMPerS: 0 };
      let slope = (coolingWPerM(span, still, limitC) - coolingWPerM(span, still, limitC - 0.001)) / 0.001;
      for (let share = 0; share <= 1; share += 1 / 16) {
        const belowK = Math.max(0.001, share * (limitC - floorC));
        slope = Math.max(slope, (cooling - coolingAt(limitC - belowK)) / belowK);
      }
      const decay = Math.exp((-slope * step * 60) / conductor.heatCapacityJPerMK);
      const spareWPerM = minus(constant(cooling - solarWPerM(conductor, weather)), ohmicWPerM);
      const next = mip.column();
      mip.equal(next, plus(times(decay, headroomK), times((1 - decay) / slope, spareWPerM)));
      headroomK = next;
      const underAirK = coldest.airTemperatureC - floorC;
      const perSecond = radiationWPerM(conductor, coldest, floorC) / (underAirK * conductor.heatCapacityJPerMK);
      floorC = coldest.airTemperatureC - underAirK * Math.exp(perSecond * step * 60);
    }
  });
}
