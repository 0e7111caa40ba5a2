// A conductor, a bundle and temperature limits whose static ampacity is a line's given rating.
import type { Conductor, Weather } from '../../model/case.ts';
import { ampacityA, temperatureAtC } from '../../model/thermal/ieee738.ts';
import { ACSR_CONDUCTORS } from './library.ts';

/** A hot, sunny and nearly still day, as static ratings commonly assume. */
export const DEFAULT_STATIC_WEATHER: Weather = {
  airTemperatureC: 40,
  windSpeedMPerS: 0.61,
  windAngleDeg: 90,
  irradianceWPerM2: 1000,
};

const USUAL_LIMIT_C = 80;
/** Outside this range a rating is not the thermal limit of a real line. */
export const FITTED_RANGE_C = [60, 125] as const;
export const HOTTEST_EMERGENCY_C = 180;
/** A bundle that is unusual for the voltage must bring the limit this much nearer to the usual one. */
const UNUSUAL_BUNDLE_K = 20;

interface VoltageClass {
  readonly belowKv: number;
  /** Thinner conductors would suffer corona. */
  readonly leastDiameterMm: number;
  readonly usualBundles: readonly number[];
  readonly otherBundles: readonly number[];
}

const VOLTAGE_CLASSES: readonly VoltageClass[] = [
  { belowKv: 100, leastDiameterMm: 0, usualBundles: [1], otherBundles: [2] },
  { belowKv: 200, leastDiameterMm: 11, usualBundles: [1], otherBundles: [2, 3] },
  { belowKv: 300, leastDiameterMm: 16, usualBundles: [1, 2], otherBundles: [3, 4] },
  { belowKv: 450, leastDiameterMm: 18, usualBundles: [2, 3], otherBundles: [1, 4] },
  { belowKv: 600, leastDiameterMm: 21, usualBundles: [3, 4], otherBundles: [2] },
  { belowKv: Infinity, leastDiameterMm: 23, usualBundles: [4, 6], otherBundles: [3] },
];

/** Test networks have ratings that no line of their voltage has. Any conductor will do before none. */
const ANY_VOLTAGE: VoltageClass = {
  belowKv: Infinity,
  leastDiameterMm: 0,
  usualBundles: [],
  otherBundles: [1, 2, 3, 4],
};

export function currentA(mva: number, kv: number, bundle: number): number {
  return (mva * 1000) / (Math.sqrt(3) * kv * bundle);
}

export interface LineToFit {
  readonly kv: number;
  readonly ratingMva: number;
  readonly elevationM: number;
  /** Where the user gave it. */
  readonly bundle?: number;
}

export interface Fit {
  readonly conductor: Conductor;
  readonly bundle: number;
  readonly limitC: number;
  /** How far the fit is from usual practice. */
  readonly oddnessK: number;
}

/** Chooses conductors under one static weather. It remembers their ampacities, which all lines share. */
export class ConductorFitter {
  private readonly usualAmps = new Map<number, number[]>();
  private readonly fits = new Map<string, Fit | undefined>();

  constructor(private readonly staticWeather: Weather) {}

  /** Undefined where no conductor of the library carries the rating within `FITTED_RANGE_C`. */
  fit(line: LineToFit): Fit | undefined {
    const key = [line.kv, line.ratingMva, line.elevationM, line.bundle].join();
    if (!this.fits.has(key)) {
      const voltage = VOLTAGE_CLASSES.find(({ belowKv }) => line.kv < belowKv) as VoltageClass;
      this.fits.set(key, this.search(line, voltage) ?? this.search(line, ANY_VOLTAGE));
    }
    return this.fits.get(key);
  }

  private search(line: LineToFit, voltage: VoltageClass): Fit | undefined {
    const bundles = line.bundle ? [line.bundle] : [...voltage.usualBundles, ...voltage.otherBundles];
    let best: Fit | undefined;
    for (const bundle of bundles) {
      const amps = currentA(line.ratingMva, line.kv, bundle);
      const conductor = this.nearest(amps, voltage.leastDiameterMm, line.elevationM);
      const limitC = temperatureAtC({ conductor, elevationM: line.elevationM }, this.staticWeather, amps);
      const oddnessK =
        Math.abs(limitC - USUAL_LIMIT_C) + (voltage.usualBundles.includes(bundle) ? 0 : UNUSUAL_BUNDLE_K);
      const isRealistic = limitC >= FITTED_RANGE_C[0] && limitC <= FITTED_RANGE_C[1];
      // Among fits that are about as good, the smaller bundle comes first and stays.
      if (isRealistic && oddnessK < (best?.oddnessK ?? Infinity) - 5) best = { conductor, bundle, limitC, oddnessK };
    }
    return best;
  }

  /** The conductor whose ampacity at the usual limit is nearest. */
  private nearest(amps: number, leastDiameterMm: number, elevationM: number): Conductor {
    const usual =
      this.usualAmps.get(elevationM) ??
      ACSR_CONDUCTORS.map((conductor) => ampacityA({ conductor, elevationM }, this.staticWeather, USUAL_LIMIT_C));
    this.usualAmps.set(elevationM, usual);
    let best = ACSR_CONDUCTORS.length - 1;
    for (const [index, { diameterMm }] of ACSR_CONDUCTORS.entries())
      if (diameterMm >= leastDiameterMm && Math.abs(usual[index] - amps) < Math.abs(usual[best] - amps)) best = index;
    return ACSR_CONDUCTORS[best];
  }
}

const STANDARD_KV = [13.8, 34.5, 69, 138, 230, 345, 500, 765];
const MOST_RATINGS_TRIED = 200;

/** The standard voltage at which lines of these ratings come out most usual. */
export function likeliestKv(ratingsMva: readonly number[], fitter: ConductorFitter): number {
  const sorted = ratingsMva.toSorted((a, b) => a - b);
  const stride = Math.ceil(sorted.length / MOST_RATINGS_TRIED);
  const tried = sorted.filter((_, index) => index % stride === 0);
  const oddness = STANDARD_KV.map((kv) =>
    tried.reduce((sum, ratingMva) => sum + (fitter.fit({ kv, ratingMva, elevationM: 0 })?.oddnessK ?? 100), 0),
  );
  return STANDARD_KV[oddness.indexOf(Math.min(...oddness))];
}
