// What results say of the weather that they rest on.
import type { Case, LineSpan } from '../../model/case.ts';
import { percentOf } from '../../model/forecast/calibration.ts';
import type { Rating } from '../../model/options.ts';
import type { HotLine } from '../../model/schedule.ts';

/** None where the weather sets no limit. */
export function forecastSentences({ stations, forecastErrors = {} }: Case, ratings: readonly Rating[]): string[] {
  if (!stations?.length || ratings.every((rating) => rating === 'static')) return [];
  const { risk, warmerK, weakerMPerS } = forecastErrors;
  const sentences: string[] = [];
  if (risk !== undefined && ratings.some((rating) => rating === 'ampacity' || rating === 'heat-balance'))
    sentences.push(
      `Limits are lowered for the forecast's errors: the actual weather should allow less in ${percentOf(risk)} of line-hours.`,
    );
  if ((warmerK ?? weakerMPerS) !== undefined)
    sentences.push(
      `The air is taken ${warmerK ?? 0} K warmer than forecast, and the wind ${weakerMPerS ?? 0} m/s weaker.`,
    );
  return sentences.length > 0
    ? sentences
    : ['The forecast is taken as exact. To allow for its errors, see --risk and --weather-margin.'];
}

function describeSpan({ bearingDeg, station, latitudeDeg, longitudeDeg }: LineSpan): string[] {
  return [
    latitudeDeg !== undefined && `at ${latitudeDeg.toFixed(3)}, ${longitudeDeg?.toFixed(3)}`,
    bearingDeg !== undefined && `bearing ${Math.round(bearingDeg)}°`,
    station !== undefined && `station ${station}`,
  ].filter((part) => part !== false);
}

/** The span that a sensor should watch. Empty for a line that has only one. */
export function spanName({ branches }: Case, { id, span }: HotLine): string {
  const spans = span === undefined ? [] : (branches.find((branch) => branch.id === id)?.spans ?? []);
  if (span === undefined || spans.length < 2) return '';
  const facts = describeSpan(spans[span]);
  return facts.length > 0 ? `${span} (${facts.join('; ')})` : String(span);
}
