import type { Case } from '../model/case.ts';
import fiveBus from './bundled/five-bus.json' with { type: 'json' };
import fiveBus100c from './bundled/five-bus-100c.json' with { type: 'json' };
import { parseCase } from './schema.ts';

const BUNDLED = new Map<string, unknown>([
  ['five-bus', fiveBus],
  ['five-bus-100c', fiveBus100c],
]);

export const BUNDLED_CASE_NAMES: readonly string[] = [...BUNDLED.keys()];

/** A fresh copy of a case that ships with the package. */
export function bundledCase(name: string): Case | undefined {
  return BUNDLED.has(name) ? parseCase(BUNDLED.get(name), name) : undefined;
}
