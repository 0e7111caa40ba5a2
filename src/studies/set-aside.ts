// Costs compare only where every rating mode secures the same outages in the same periods.

import type { SolveOptions } from '../benders/api.ts';
import type { Case } from '../model/case.ts';
import type { Rating } from '../model/options.ts';
import type { Unsecurable } from '../model/schedule.ts';

/** Null where a limit stopped it. */
export type Surveyor = (source: Case, options: SolveOptions) => Promise<Unsecurable[] | null>;

export interface SharedSetAside {
  /** What any mode cannot survive. */
  readonly setAside: Unsecurable[];
  /** By mode, in the order given: how many of those outages it could survive in every period. */
  readonly survivable: number[];
}

/** It keeps the limits and the remedy of the mode that sheds the most. */
function merged(one: Unsecurable, other: Unsecurable): Unsecurable {
  const shedIn = ({ periods, shedMw }: Unsecurable, period: number): number => shedMw[periods.indexOf(period)] ?? 0;
  const periods = [...new Set([...one.periods, ...other.periods])].sort((a, b) => a - b);
  const worse = Math.max(...other.shedMw) > Math.max(...one.shedMw) ? other : one;
  return { ...worse, periods, shedMw: periods.map((period) => Math.max(shedIn(one, period), shedIn(other, period))) };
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
      byOutage.set(outage.contingency, merged(byOutage.get(outage.contingency) ?? outage, outage));
  }
  return { setAside: [...byOutage.values()], survivable: counts.map((count) => byOutage.size - count) };
}
