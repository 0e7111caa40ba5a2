// The heat balance as a linear recursion in the headroom x = limit − temperature. See docs/model.md.
import { coolingWPerM, radiationWPerM, resistanceOhmPerM, solarWPerM } from './ieee738.ts';
import type { OverheadSpan } from './overhead-line.ts';
import { coldestAirBetweenC, coldestAirC, type WorstWeather, worstWeather } from './weather.ts';

/** Over step s: x' = decay[s]·x + gainK[s] − lossKPerA2[s]·I². */
export interface HeadroomSteps {
  readonly decay: Float64Array;
  readonly gainK: Float64Array;
  readonly lossKPerA2: Float64Array;
}

const TANGENT_SPAN_K = 1e-3;
const CHORD_SPACING_K = 1;

/** The least cooling that any weather of the step gives at this temperature. */
export function leastCoolingWPerM(span: OverheadSpan, weather: WorstWeather, temperatureC: number): number {
  const belowAir = temperatureC < weather.calmest.airTemperatureC;
  return coolingWPerM(span, belowAir ? weather.windiest : weather.calmest, temperatureC);
}

/**
 * Still-air convection is a quarter steeper than a forced one of the same size. Were this slope taken only where still
 * air prevails, it would jump with the weather, and a shorter step could then raise the model's temperature.
 */
function stillAirTangentWPerMK(span: OverheadSpan, { calmest }: WorstWeather, limitC: number): number {
  const still = { ...calmest, windSpeedMPerS: 0 };
  return (coolingWPerM(span, still, limitC) - coolingWPerM(span, still, limitC - TANGENT_SPAN_K)) / TANGENT_SPAN_K;
}

/**
 * The steepest chord of the cooling curve that ends at the limit and starts at a temperature that can occur, or the
 * tangent in still air where that is steeper.
 */
export function steepestChordWPerMK(
  span: OverheadSpan,
  weather: WorstWeather,
  limitC: number,
  lowestC: number,
): number {
  const atLimit = leastCoolingWPerM(span, weather, limitC);
  const chord = (spanK: number): number => (atLimit - leastCoolingWPerM(span, weather, limitC - spanK)) / spanK;
  const rangeK = Math.max(limitC - lowestC, TANGENT_SPAN_K);
  const tangent = Math.max(chord(TANGENT_SPAN_K), stillAirTangentWPerMK(span, weather, limitC));
  const middle = chord(rangeK / 2);
  const longest = chord(rangeK);
  // Above the air, radiation makes nearly every curve convex, and then the chords flatten as they lengthen.
  const mostlyAboveAir = limitC - weather.calmest.airTemperatureC >= rangeK / 2;
  if (mostlyAboveAir && tangent >= middle && middle >= longest) return tangent;
  let steepest = Math.max(tangent, middle, longest);
  // Where chords to points above the air dip on the way, none of those is steeper than the first and the last.
  const toAirK =
    CHORD_SPACING_K * Math.floor(Math.min(rangeK, limitC - weather.calmest.airTemperatureC) / CHORD_SPACING_K);
  const dips = toAirK > 0 && chord(toAirK / 2) <= Math.max(tangent, chord(toAirK));
  for (let spanK = dips ? toAirK : CHORD_SPACING_K; spanK < rangeK; spanK += CHORD_SPACING_K)
    steepest = Math.max(steepest, chord(spanK));
  return steepest;
}

/** No conductor falls below both its start and the air. */
export function lowestTemperatureC(span: OverheadSpan): number {
  return Math.min(span.initialC, coldestAirC(span.station));
}

/**
 * The coldest that a conductor can be after a step: radiation alone draws it up towards the step's coldest air. This
 * does not fall when the step is divided, so a shorter step never needs a longer chord.
 */
function warmedFloorC({ conductor }: OverheadSpan, airC: number, floorC: number, stepMinutes: number): number {
  const underAirK = airC - floorC;
  if (underAirK <= 0) return floorC;
  const warmingWPerM = -radiationWPerM(conductor, { airTemperatureC: airC }, floorC);
  const timeConstantSeconds = (conductor.heatCapacityJPerMK * underAirK) / warmingWPerM;
  return airC - underAirK * Math.exp((-60 * stepMinutes) / Math.abs(timeConstantSeconds));
}

/** A span's steps, each worked out when it is first asked for: most of a long line's spans never matter. */
export class LazySteps implements HeadroomSteps {
  readonly decay: Float64Array;
  readonly gainK: Float64Array;
  readonly lossKPerA2: Float64Array;
  /** By step, as far as it is known: the coldest that the conductor can be in it. */
  private readonly floorsC: number[] = [];
  private nextFloorC: number;

  constructor(
    private readonly span: OverheadSpan,
    private readonly limitC: number,
    private readonly stepMinutes: number,
    count: number,
  ) {
    const entries = new Float64Array(3 * count);
    [this.decay, this.gainK, this.lossKPerA2] = [0, 1, 2].map((at) => entries.subarray(at * count, (at + 1) * count));
    this.nextFloorC = span.initialC;
  }

  /** These steps may then be read. */
  workOut(fromStep: number, toStep: number): this {
    const { span, limitC, stepMinutes, decay, gainK, lossKPerA2 } = this;
    if (lossKPerA2[fromStep] > 0 && lossKPerA2[toStep - 1] > 0) return this;
    const resistance = resistanceOhmPerM(span.conductor, limitC);
    for (let step = fromStep; step < toStep; step++) {
      const weather = worstWeather(span.station, step * stepMinutes, (step + 1) * stepMinutes);
      const slope = steepestChordWPerMK(span, weather, limitC, this.floorC(step));
      const spareWPerM = leastCoolingWPerM(span, weather, limitC) - solarWPerM(span.conductor, weather.calmest);
      decay[step] = Math.exp((-slope * stepMinutes * 60) / span.conductor.heatCapacityJPerMK);
      gainK[step] = ((1 - decay[step]) * spareWPerM) / slope;
      const factor = span.heatFactor?.(limitC, (step + 0.5) * stepMinutes) ?? 1;
      lossKPerA2[step] = ((1 - decay[step]) * resistance) / (slope * factor * factor);
    }
    return this;
  }

  private floorC(step: number): number {
    const { span, stepMinutes, floorsC } = this;
    for (let next = floorsC.length; next <= step; next++) {
      const airC = coldestAirBetweenC(span.station, next * stepMinutes, (next + 1) * stepMinutes);
      floorsC.push(Math.min(this.nextFloorC, airC));
      this.nextFloorC = warmedFloorC(span, airC, floorsC[next], stepMinutes);
    }
    return floorsC[step];
  }
}

export function headroomSteps(span: OverheadSpan, limitC: number, stepMinutes: number, count: number): HeadroomSteps {
  return new LazySteps(span, limitC, stepMinutes, count).workOut(0, count);
}
