import { InvalidArgumentError, Option } from 'commander';

/** Turns a flag's text into its value, or throws the reason that commander prints after the flag's name. */
export type FlagParser<Value> = (text: string) => Value;

/** `min` and `max` are allowed values; `above` and `below` are not. */
export interface NumberRange {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
  readonly integer?: boolean;
}

// Number() alone would take '', '0x10' and 'Infinity'.
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function describeRange({ min, max, above, below, integer }: NumberRange): string {
  const limits = [
    min !== undefined && `at least ${min}`,
    above !== undefined && `above ${above}`,
    max !== undefined && `at most ${max}`,
    below !== undefined && `below ${below}`,
  ].filter(Boolean);
  return `${integer ? 'a whole number' : 'a number'}${limits.length > 0 ? `, ${limits.join(' and ')}` : ''}`;
}

function hint(text: string): string {
  if (/^[+-]?\d*,\d+$/.test(text)) return ' Write a decimal point, not a comma.';
  return text.endsWith('%') ? ' Write 1% as 0.01.' : '';
}

export function numberIn(range: NumberRange = {}): FlagParser<number> {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity, integer = false } = range;
  return (given: string): number => {
    const text = given.trim();
    const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
    const inRange = value >= min && value <= max && value > above && value < below;
    if (inRange && (!integer || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be ${describeRange(range)}.${hint(text)}`);
  };
}

export const parseGap: FlagParser<number> = numberIn({ min: 0, below: 1 });
export const parseSeconds: FlagParser<number> = numberIn({ above: 0 });

/** Reads `LOW,HIGH`, in p.u. */
export function parseVoltages(text: string): [number, number] {
  const values = text.split(',').map((item) => (DECIMAL.test(item.trim()) ? Number(item) : Number.NaN));
  const [low, high] = values;
  if (values.length === 2 && low >= 0 && low <= high && high <= 3) return [low, high];
  throw new InvalidArgumentError('It must be two voltages from 0 to 3 p.u., the lower first, such as 0.9,1.1.');
}

/** Reads `A,B, C`. */
export function parseList(text: string): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.includes('')) throw new InvalidArgumentError('It must be a list with commas between, and no empty item.');
  return items;
}

/** A flag that takes one of a few words, in any letter case. Help lists them. */
export function choiceOption(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).argParser((text: string): string => {
    const choice = choices.find((word) => word.toLowerCase() === text.trim().toLowerCase());
    if (choice === undefined) throw new InvalidArgumentError(`It must be one of: ${choices.join(', ')}.`);
    return choice;
  });
}
