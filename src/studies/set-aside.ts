// Costs compare only where every rating mode secures the same outages in the same periods.

import type { SolveOptions } from '../benders/api.ts';
import type { Case } from '../model/case.ts';
import type { Rating } from '../model/options.ts';
import type { Unsecurable } from '../model/schedule.ts';
import { mergedOutages } from '../security/unsecurable/describe.ts';

/** Null where a limit stopped it. */
export type Surveyor = (source: Case, options: SolveOptions) => Promise<Unsecurable[] | null>;

export interface SharedSetAside {
  /** What any mode cannot survive. */
  readonly setAside: Unsecurable[];
  /** By mode, in the order given: how many of those outages it could survive in every period. */
  readonly survivable: number[];
}

export async function sharedSetAside(
  survey: Surveyor,
  source: Case,
  ratings: readonly Rating[],
  options: SolveOptions,
): Promise<SharedSetAside> {
  const endMs = performance.now() + 1000 * (options.timeLimitSeconds ?? Infinity);
  const byOutage = new Map<string, Unsecurable>();
  const counts: number[] = [];
  for (const rating of ratings) {
    const timeLimitSeconds = Math.max(0, (endMs - performance.now()) / 1000);
    const found = (await survey(source, { ...options, rating, radiation: undefined, timeLimitSeconds })) ?? [];
    counts.push(found.length);
    for (const outage of found)
      byOutage.set(outage.contingency, mergedOutages(byOutage.get(outage.contingency) ?? outage, outage));
  }
  return { setAside: [...byOutage.values()], survivable: counts.map((count) => byOutage.size - count) };
}
