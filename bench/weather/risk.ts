// Calibrated on one year of forecasts and tried on the next: how often the actual weather allows less than the limit.
import { Notes } from '../../src/cases/assembly/notes.ts';
import { libraryConductor } from '../../src/cases/conductors/library.ts';
import { singleLineCase } from '../../src/cases/conductors/single-line.ts';
import { withForecastErrors } from '../../src/cases/forecast-errors.ts';
import { pairWeatherFiles } from '../../src/cases/weather/calibration-file.ts';
import type { Case, Conductor } from '../../src/model/case.ts';
import type { Rating } from '../../src/model/options.ts';
import { branchLimitsMva } from '../../src/model/thermal/ratings.ts';
import { weatherAt } from '../../src/model/thermal/weather.ts';
import { sharedPath } from '../../test/support/shared-data.ts';

export type TriedLine = readonly [conductor: string, limitC: number, ...bearingsDeg: number[]];

export interface RiskFigures {
  readonly line: TriedLine;
  readonly rating: Rating;
  /** Each is the measured share over the risk. */
  readonly share: number;
  readonly worstSeason: number;
  readonly worstThird: number;
  /** The mean limit over that of the best constant factor, which is chosen with hindsight. */
  readonly gain: number;
  readonly timesStatic: number;
  readonly constantTimesStatic: number;
}

const fileOf = (year: number, side: string): string => sharedPath('data', 'forecast', `nyc-${year}-${side}.csv`);
const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function caseOf(side: string, lines: readonly TriedLine[]): Case {
  const options = { weather: fileOf(2025, side), date: '2025-01-01', hours: 8759 };
  const { caseData } = singleLineCase({ conductor: 'drake' }, options, new Notes());
  const branches = lines.map(([conductor, maxTemperatureC, ...bearings], at) => ({
    ...{ ...caseData.branches[0], id: String(at), conductor, maxTemperatureC },
    spans: bearings.map((bearingDeg) => ({ bearingDeg })),
  }));
  const conductors = [...new Set(lines.map(([name]) => name))].map((name) => libraryConductor(name) as Conductor);
  return { ...caseData, branches, conductors };
}

export function measureRisk(lines: readonly TriedLine[], risk: number, ratings: readonly Rating[]): RiskFigures[] {
  const calibration = pairWeatherFiles([fileOf(2024, 'forecast'), fileOf(2024, 'actual')], risk, {}, new Notes());
  const [forecast, actual] = ['forecast', 'actual'].map((side) => caseOf(side, lines));
  const lowered = withForecastErrors(forecast, { calibration, risk }, ratings);
  const hours = Array.from({ length: forecast.periods }, (_, hour) => hour);
  const seasonOf = (hour: number): number =>
    Math.floor(((new Date(Date.UTC(2025, 0, 1, hour)).getUTCMonth() + 1) % 12) / 3);
  const seasons = [0, 1, 2, 3].map((season) => hours.filter((hour) => seasonOf(hour) === season));
  const winds = hours.map((hour) => weatherAt((forecast.stations ?? [])[0], 60 * hour).windSpeedMPerS);
  const byWind = hours.toSorted((a, b) => winds[a] - winds[b]);
  const thirds = [byWind.slice(0, hours.length / 3), byWind.slice(-hours.length / 3)];
  const limitsOf = (caseData: Case, rating: Rating): Float64Array =>
    branchLimitsMva(caseData, { rating, thermalStepMinutes: 5, ampacityMarginK: 0 }, false);
  const fixed = limitsOf({ ...forecast, periods: 1 }, 'static');
  return ratings.flatMap((rating) => {
    const tables = [forecast, actual, lowered].map((caseData) => limitsOf(caseData, rating));
    return lines.map((line, at): RiskFigures => {
      const [raw, truth, limit] = tables.map((table) => hours.map((hour) => table[at * hours.length + hour]));
      const shareIn = (some: readonly number[]): number =>
        mean(some.map((hour) => Number(truth[hour] < limit[hour]))) / risk;
      const constant = hours.map((hour) => truth[hour] / raw[hour]).sort((a, b) => a - b)[
        Math.floor(risk * hours.length)
      ];
      return {
        ...{ line, rating, share: shareIn(hours), gain: mean(limit) / (constant * mean(raw)) },
        worstSeason: Math.max(...seasons.map(shareIn)),
        worstThird: Math.max(...thirds.map(shareIn)),
        timesStatic: mean(limit) / fixed[at],
        constantTimesStatic: (constant * mean(raw)) / fixed[at],
      };
    });
  });
}

/** What each figure must keep to. */
export function missedBy({ share, worstSeason, worstThird, gain }: RiskFigures): string[] {
  return [
    !(share >= 0.6 && share <= 1.3) && 'share',
    !(worstSeason < 2) && 'season',
    !(worstThird < 2) && 'third',
    !(gain >= 0.99) && 'mean rating',
  ].filter((name) => name !== false);
}
