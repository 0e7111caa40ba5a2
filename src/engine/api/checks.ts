import { asBound, HUGE } from '../formats/numbers.ts';
import { ModelError, quote } from '../model-error.ts';
import type { Constraint } from './types.ts';

/** Says what is being checked. A function, so that the text is built only for an error. */
export type Place = () => string;

export function describe(value: unknown): string {
  if (typeof value === 'string') return `the text ${quote(value)}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function checkCoefficient(value: unknown, place: Place): number {
  if (typeof value === 'number' && Math.abs(value) < HUGE) return value;
  throw new ModelError(`${place()} must be a number below 1e20 in size, not ${describe(value)}`);
}

export function checkBounds(lower: unknown, upper: unknown, owner: Place): [lower: number, upper: number] {
  if (typeof lower !== 'number' || !(lower < HUGE)) {
    throw new ModelError(`the lower bound of ${owner()} must be a number or -Infinity, not ${describe(lower)}`);
  }
  if (typeof upper !== 'number' || !(upper > -HUGE)) {
    throw new ModelError(`the upper bound of ${owner()} must be a number or Infinity, not ${describe(upper)}`);
  }
  return [asBound(lower), asBound(upper)];
}

/** A constraint's bounds. A side that is left out comes from `base`. */
export function checkSides(
  sides: Omit<Constraint, 'terms'>,
  owner: Place,
  base: { readonly lower: number; readonly upper: number },
): [lower: number, upper: number] {
  const { equal } = sides;
  if ((equal === undefined) === (sides.lower === undefined && sides.upper === undefined)) {
    throw new ModelError(`${owner()} needs either equal, or one or both of lower and upper`);
  }
  if (equal !== undefined) checkCoefficient(equal, () => `the right side of ${owner()}`);
  const { lower = equal ?? base.lower, upper = equal ?? base.upper } = sides;
  return checkBounds(lower, upper, owner);
}

export function checkObject(value: unknown, owner: Place): asserts value is object {
  if (typeof value !== 'object' || value === null)
    throw new ModelError(`${owner()} must be an object, not ${describe(value)}`);
}

/** A misspelt key would otherwise give the answer to another model. */
export function checkKeys(value: unknown, known: readonly string[], owner: Place): void {
  checkObject(value, owner);
  for (const key of Object.keys(value)) {
    if (!known.includes(key)) throw new ModelError(`${quote(key)} is not a key of ${owner()}: use ${known.join(', ')}`);
  }
}
