import { FEASIBILITY } from '../../numerics.ts';
import type { Knapsack, Rounding } from './knapsack.ts';

const MAX_DIVISORS = 8;
const MAX_FLIPS = 20;
/** A right-hand side closer than this to a whole number gives a cut that rounding error could spoil. */
const MIN_FRACTION = 0.01;

/** The rounding function for a row divided by its divisor, scaled so that the continuous part is unchanged. */
function round(weight: number, fraction: number): number {
  const whole = Math.floor(weight);
  return whole * (1 - fraction) + Math.max(0, weight - whole - fraction);
}

function efficacy(knapsack: Knapsack, divisor: number): number {
  const { weights, values, count } = knapsack;
  const capacity = knapsack.capacity / divisor;
  const fraction = capacity - Math.floor(capacity);
  if (fraction < MIN_FRACTION || fraction > 1 - MIN_FRACTION || Math.abs(capacity) > 1e7) return 0;
  const scale = 1 / divisor;
  let violation = -Math.floor(capacity) * (1 - fraction) - knapsack.slackValue * scale;
  let squares = knapsack.slackNorm * scale * scale;
  for (let item = 0; item < count; item++) {
    const coefficient = round(weights[item] * scale, fraction);
    violation += coefficient * values[item];
    // Items at their bound cost nothing to keep, so they count for little.
    squares += coefficient * coefficient * (coefficient > 0 && values[item] < FEASIBILITY ? 0 : 1);
  }
  return violation > FEASIBILITY ? violation / Math.sqrt(squares) : 0;
}

/** Complemented mixed-integer rounding (Marchand and Wolsey, 2001). With a divisor of 1 it is Gomory's cut. */
export function roundMixedInteger(knapsack: Knapsack): Rounding | undefined {
  const { weights, values, ranges } = knapsack;
  const interior: number[] = [];
  const divisors = [1];
  let largest = 0;
  for (let item = 0; item < knapsack.count; item++) {
    if (values[item] < FEASIBILITY) continue;
    interior.push(item);
    const size = Math.abs(weights[item]);
    largest = Math.max(largest, size);
    const isNew = divisors.length < MAX_DIVISORS && !divisors.some((known) => Math.abs(known - size) < 1e-6 * size);
    if (size > 1e-4 && isNew) divisors.push(size);
  }
  let divisor = 0;
  let best = 0;
  const attempt = (candidate: number): boolean => {
    const reached = efficacy(knapsack, candidate);
    if (reached <= best * (1 + 1e-9)) return false;
    best = reached;
    divisor = candidate;
    return true;
  };
  for (const candidate of divisors) attempt(candidate);
  attempt(largest + 1);
  if (best === 0) return undefined;
  for (const candidate of [divisor / 2, divisor / 4, divisor / 8]) attempt(candidate);
  for (const item of interior.slice(0, MAX_FLIPS)) {
    if (ranges[item] > 1e6) continue;
    knapsack.flip(item);
    if (!attempt(divisor)) knapsack.flip(item);
  }
  const whole = Math.floor(knapsack.capacity / divisor);
  const fraction = knapsack.capacity / divisor - whole;
  const coefficient = (item: number): number => divisor * round(weights[item] / divisor, fraction);
  return { coefficient, capacity: divisor * whole * (1 - fraction), efficacy: best };
}
