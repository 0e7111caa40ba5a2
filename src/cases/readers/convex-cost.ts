import type { PiecewiseCost } from '../../model/case.ts';

/** Of the curve's largest cost: about what printing its points to five digits can leave. */
const ROUNDING_TOLERANCE = 1e-4;
/** Below this a point moves by floating-point noise alone. */
const NOISE_TOLERANCE = 1e-12;

/**
 * Published curves are often convex but for the rounding of their points. This drops repeated points, and those just
 * above the lower convex hull. A curve that is further off comes back as it is, for the case's checks to refuse.
 */
export function mendRounding(curve: PiecewiseCost): { cost: PiecewiseCost; mended: boolean } {
  const { mw, perHour } = curve;
  const unchanged = { cost: curve, mended: false };
  const excess = (left: number, point: number, right: number): number =>
    perHour[point] -
    perHour[left] -
    ((perHour[right] - perHour[left]) * (mw[point] - mw[left])) / (mw[right] - mw[left]);

  const hull: number[] = [];
  for (let point = 0; point < mw.length; point++) {
    if (point > 0 && mw[point] === mw[point - 1] && perHour[point] === perHour[point - 1]) continue;
    if (point > 0 && !(mw[point] > mw[point - 1])) return unchanged;
    while (hull.length > 1 && excess(hull[hull.length - 2], hull[hull.length - 1], point) > 0) hull.pop();
    hull.push(point);
  }

  let largestExcess = 0;
  for (let corner = 1; corner < hull.length; corner++) {
    for (let point = hull[corner - 1] + 1; point < hull[corner]; point++) {
      largestExcess = Math.max(largestExcess, excess(hull[corner - 1], point, hull[corner]));
    }
  }
  const scale = perHour.reduce((largest, cost) => Math.max(largest, Math.abs(cost)), 0);
  if (!Number.isFinite(scale) || largestExcess > ROUNDING_TOLERANCE * scale) return unchanged;
  return {
    cost: { mw: hull.map((point) => mw[point]), perHour: hull.map((point) => perHour[point]) },
    mended: largestExcess > NOISE_TOLERANCE * scale,
  };
}

export const MENDED_COST_NOTE = 'Cost curves that are convex but for rounding were lowered to their convex hull';
