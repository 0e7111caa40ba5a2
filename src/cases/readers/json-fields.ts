import * as z from 'zod/mini';
import type { Series } from '../../model/case.ts';
import { quote } from '../../model/input-error.ts';
import { checkShape } from '../schema/check-shape.ts';
import { describeValue, Fault, isRecord, type Path } from '../schema/fault.ts';
import { nearestWord } from '../schema/suggest.ts';
import type { Notes } from './notes.ts';

export const NUMBER = z.number();
export const NUMBERS = z.array(NUMBER);
export const SERIES: z.ZodMiniType<Series> = z.union([NUMBER, NUMBERS]);
export const TEXT = z.string();
export const TEXTS = z.array(TEXT);

/** An object in another program's JSON. A null counts as absent, and keys that nobody asked for can be reported. */
export class JsonFields {
  readonly path: Path;
  readonly #values: Record<string, unknown>;
  readonly #asked = new Set<string>();
  readonly #children: JsonFields[] = [];

  constructor(value: unknown, path: Path = []) {
    if (!isRecord(value)) throw new Fault(path, `must be an object, but is ${describeValue(value)}`);
    this.#values = value;
    this.path = path;
  }

  has(key: string): boolean {
    this.#asked.add(key);
    return Object.hasOwn(this.#values, key) && this.#values[key] !== null;
  }

  /** These keys have no bearing on the result. */
  ignore(...keys: string[]): void {
    for (const key of keys) this.#asked.add(key);
  }

  at(key?: string): Path {
    return key === undefined ? this.path : [...this.path, key];
  }

  fault(key: string, cause: string): Fault {
    return new Fault(this.at(key), cause);
  }

  optional<T>(key: string, shape: z.ZodMiniType<T>): T | undefined {
    return this.has(key) ? this.required(key, shape) : undefined;
  }

  required<T>(key: string, shape: z.ZodMiniType<T>): T {
    const value = this.#value(key);
    try {
      return checkShape(shape, value);
    } catch (error) {
      throw error instanceof Fault ? new Fault([...this.at(key), ...error.path], error.message) : error;
    }
  }

  object(key: string): JsonFields {
    return this.#child(this.#value(key), this.at(key));
  }

  /** The objects under a key, each with its name. None where the key is absent. */
  named(key: string): [string, JsonFields][] {
    if (!this.has(key)) return [];
    const section = new JsonFields(this.#values[key], this.at(key));
    return Object.entries(section.#values).map(([name, value]) => [name, this.#child(value, section.at(name))]);
  }

  /** For this object, and for those that were opened through it. */
  reportUnread(warnings: Notes, reported = new Set<string>()): void {
    for (const [key, value] of Object.entries(this.#values)) {
      if (value === null || this.#asked.has(key) || reported.has(key)) continue;
      reported.add(key);
      const meant = reported.size <= 5 ? nearestWord(key, this.#absentKeys()) : undefined;
      warnings.add(
        'These keys are not modelled, and were left out',
        quote(key) + (meant ? ` (did you mean ${quote(meant)}?)` : ''),
      );
    }
    for (const child of this.#children) child.reportUnread(warnings, reported);
  }

  #absentKeys(): string[] {
    return [...this.#asked].filter((key) => !Object.hasOwn(this.#values, key));
  }

  #value(key: string): unknown {
    if (this.has(key)) return this.#values[key];
    const unasked = Object.keys(this.#values).filter((other) => !this.#asked.has(other));
    const similar = nearestWord(key, unasked);
    throw this.fault(
      key,
      `is required, but is missing${similar ? ` (the nearest key here is ${quote(similar)})` : ''}`,
    );
  }

  #child(value: unknown, path: Path): JsonFields {
    const child = new JsonFields(value, path);
    this.#children.push(child);
    return child;
  }
}
