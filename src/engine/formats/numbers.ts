/** Files write a missing bound as 1e20 or 1e30. No coefficient may be this large. */
export const HUGE = 1e20;

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;

/** A decimal number, also with Fortran's D exponent, or an infinity. NaN for anything else. */
export function parseNumber(text: string): number {
  if (DECIMAL.test(text)) {
    const value = Number(text);
    return Number.isNaN(value) ? Number(text.replace(/d/i, 'e')) : value;
  }
  if (INFINITY.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return Number.NaN;
}

export function asBound(value: number): number {
  return Math.abs(value) >= HUGE ? value * Infinity : value;
}

/** The negative, without making a −0. */
export function negate(value: number): number {
  return 0 - value;
}
