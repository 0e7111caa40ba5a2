import { FEASIBILITY } from '../../numerics.ts';
import type { Knapsack, Rounding } from './knapsack.ts';

type Lifting = Omit<Rounding, 'efficacy'>;

/** A lifted cover inequality. It flips the items of negative weight, and needs the others of the cover to be binary. */
export function liftCover(knapsack: Knapsack): Rounding | undefined {
  const { weights, values, ranges, count } = knapsack;
  const candidates: number[] = [];
  for (let item = 0; item < count; item++) if (weights[item] < 0 && ranges[item] > 1e6) return undefined;
  for (let item = 0; item < count; item++) {
    if (weights[item] < 0) knapsack.flip(item);
    if (values[item] > FEASIBILITY && ranges[item] === 1) candidates.push(item);
  }
  if (knapsack.capacity < 1e-5) return undefined;
  candidates.sort((a, b) =>
    Math.abs(values[b] - values[a]) > FEASIBILITY ? values[b] - values[a] : weights[b] - weights[a],
  );
  const leastExcess = 1e-5 * Math.max(1, knapsack.capacity);
  let excess = -knapsack.capacity;
  let size = 0;
  while (size < candidates.length && excess <= leastExcess) excess += weights[candidates[size++]];
  if (excess <= leastExcess) return undefined;
  const cover = candidates.slice(0, size).sort((a, b) => weights[b] - weights[a]);
  const lifting = (knapsack.slackNorm > 0 ? liftMixed : liftPure)(knapsack, cover, excess);
  if (!lifting) return undefined;
  let violation = -lifting.capacity - knapsack.slackValue;
  let squares = knapsack.slackNorm;
  for (let item = 0; item < count; item++) {
    if (values[item] < FEASIBILITY) continue;
    const coefficient = lifting.coefficient(item);
    violation += coefficient * values[item];
    squares += coefficient * coefficient;
  }
  return violation > FEASIBILITY ? { ...lifting, efficacy: violation / Math.sqrt(squares) } : undefined;
}

/** Letchford and Souli (2019): the cover's weights are levelled down until they just fill the knapsack. */
function liftPure({ weights, capacity }: Knapsack, cover: readonly number[], excess: number): Lifting {
  let rest = capacity + excess;
  let level = 0;
  for (let levelled = 1; levelled <= cover.length; levelled++) {
    rest -= weights[cover[levelled - 1]];
    level = (capacity - rest) / levelled;
    if (levelled === cover.length || level >= weights[cover[levelled]]) break;
  }
  let sum = 0;
  const sums = cover.map((item) => {
    sum += Math.min(level, weights[item]);
    return sum;
  });
  const inCover = new Set(cover);
  const margin = FEASIBILITY * Math.max(1, 1e-3 * capacity);
  const coefficient = (item: number): number => {
    let steps = 0;
    while (steps < sums.length && weights[item] > sums[steps] + margin) steps++;
    return steps === 0 && inCover.has(item) ? 1 : steps;
  };
  return { coefficient, capacity: cover.length - 1 };
}

/** Marchand and Wolsey (1999): the continuous cover inequality, with its superadditive lifting function. */
function liftMixed({ weights }: Knapsack, cover: readonly number[], excess: number): Lifting | undefined {
  const sums = [0];
  let capacity = -excess;
  for (const item of cover) {
    capacity += Math.min(excess, weights[item]);
    if (weights[item] > excess) sums.push(sums[sums.length - 1] + weights[item]);
  }
  const last = sums.length - 1;
  if (last === 0) return undefined;
  const inCover = new Set(cover);
  const coefficient = (item: number): number => {
    const weight = weights[item];
    if (inCover.has(item)) return Math.min(excess, weight);
    let steps = 0;
    while (steps < last && weight > sums[steps + 1] - excess) steps++;
    return steps * excess + (steps === last ? weight - sums[steps] : Math.min(0, weight - sums[steps]));
  };
  return { coefficient, capacity };
}
