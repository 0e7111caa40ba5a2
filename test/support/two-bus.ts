import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { branch, bus, smallCase, unit } from './small-case.ts';

/**
 * Two hours, with a cheap unit behind two lines of 60 MVA. To survive the loss of either line, the dear unit holds up
 * reserve, at 1 a MW, for the load over 60 MW. So the cost is 10·(50 + 100) + 40 = 1540.
 */
export const twoBusCase = (rest = {}) =>
  smallCase({
    name: 'Two buses',
    periods: 2,
    buses: [bus('west'), bus('east', { loadMw: [50, 100] })],
    branches: ['north', 'south'].map((id) => branch(id, 'west', 'east', { ratingMva: 60 })),
    units: [unit('cheap', 'west', 10), unit('dear', 'east', 30, { reserveUpCost: 1 })],
    contingencies: [{ id: 'north out', branches: ['north'] }],
    ...rest,
  });

/** A copy of a bundled case that a test may change. */
export const bundledJson = (name: string) => JSON.parse(readFileSync(`src/cases/bundled/${name}.json`, 'utf8'));

/** Writes a case, or any text, and returns the path. */
export function saveCase(folder: string, content: unknown, name = 'case.json'): string {
  const path = join(folder, name);
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content, null, 2));
  return path;
}
