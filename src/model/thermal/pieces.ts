// The paper's piecewise radiation and still-air convection (9), kept conservative: each piece lies under the whole
// cooling curve, so whichever one a step takes, its temperature is never below the true one.
import { headroomSteps, leastCoolingWPerM, lowestTemperatureC } from './headroom.ts';
import { resistanceOhmPerM, solarWPerM } from './ieee738.ts';
import type { OverheadSpan } from './overhead-line.ts';
import { worstWeather } from './weather.ts';

const PIECES = 3;
const SAMPLE_SPACING_K = 0.25;

/** Over one step: x' = decay·x + gainK − lossKPerMva2·flow². */
export interface Piece {
  readonly decay: number;
  readonly gainK: number;
  readonly lossKPerMva2: number;
}

export function headroomAfter({ decay, gainK, lossKPerMva2 }: Piece, headroomK: number, squaredMva: number): number {
  return decay * headroomK + gainK - lossKPerMva2 * squaredMva;
}

export function mostHeadroomK(span: OverheadSpan): number {
  return span.limitC - lowestTemperatureC(span);
}

/** These touch the curve at even steps from the limit down towards the air. */
function coolerPieces(span: OverheadSpan, fromMinute: number, stepMinutes: number): Piece[] {
  const { limitC, conductor } = span;
  const weather = worstWeather(span.station, fromMinute, fromMinute + stepMinutes);
  const cooling = (headroomK: number): number => leastCoolingWPerM(span, weather, limitC - headroomK);
  const samplesK = Array.from(
    { length: Math.ceil(mostHeadroomK(span) / SAMPLE_SPACING_K) + 1 },
    (_, index) => index * SAMPLE_SPACING_K,
  );
  const samplesWPerM = samplesK.map(cooling);
  const factor = span.heatFactor?.(limitC, fromMinute + stepMinutes / 2) ?? 1;
  const pieceOf = (slopeWPerMK: number, atLimitWPerM: number): Piece => {
    const decay = Math.exp((-slopeWPerMK * stepMinutes * 60) / conductor.heatCapacityJPerMK);
    const kelvinPerWPerM = (1 - decay) / slopeWPerMK;
    return {
      decay,
      gainK: kelvinPerWPerM * (atLimitWPerM - solarWPerM(conductor, weather.calmest)),
      lossKPerMva2: kelvinPerWPerM * resistanceOhmPerM(conductor, limitC) * (span.ampsPerMva / factor) ** 2,
    };
  };
  const pieces: Piece[] = [];
  const riseK = limitC - weather.calmest.airTemperatureC;
  for (let piece = 1; piece < PIECES && riseK > 0; piece++) {
    const touchK = (piece * riseK) / PIECES;
    const slope = (cooling(touchK - SAMPLE_SPACING_K) - cooling(touchK + SAMPLE_SPACING_K)) / (2 * SAMPLE_SPACING_K);
    const underAll = samplesK.reduce(
      (least, x, index) => Math.min(least, samplesWPerM[index] + slope * x),
      cooling(touchK) + slope * touchK,
    );
    pieces.push(pieceOf(slope, underAll));
  }
  return pieces;
}

/** The pieces of each step. The first is the linear model's. */
export function coolingPieces(span: OverheadSpan, stepMinutes: number, count: number): Piece[][] {
  const { decay, gainK, lossKPerA2 } = headroomSteps(span, span.limitC, stepMinutes, count);
  return Array.from(decay, (_, step) => [
    { decay: decay[step], gainK: gainK[step], lossKPerMva2: lossKPerA2[step] * span.ampsPerMva ** 2 },
    ...coolerPieces(span, step * stepMinutes, stepMinutes),
  ]);
}

/** None of a step's pieces lets it carry more, even from the most headroom. */
export function ceilingMva(span: OverheadSpan, pieces: readonly Piece[]): number {
  const squared = pieces.map((piece) => headroomAfter(piece, mostHeadroomK(span), 0) / piece.lossKPerMva2);
  return Math.sqrt(Math.max(0, ...squared));
}
