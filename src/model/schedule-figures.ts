// Figures that follow from a schedule.

import { sumOf } from './lists.ts';
import type { Decisions, Exposure, HotLine, Schedule, SetAside, Unsecurable } from './schedule.ts';
import { AUDIT_TEMPERATURE_K } from './tolerances.ts';

export function worstExposure(exposures: readonly (Exposure | null)[]): Exposure | null {
  const known = exposures.filter((exposure) => exposure !== null);
  return known.sort((a, b) => b.temperatureC - b.limitC - (a.temperatureC - a.limitC))[0] ?? null;
}

export function isSecure({ status }: Pick<Schedule, 'status'>): boolean {
  return status === 'optimal' || status === 'feasible';
}

/** All that a schedule leaves out: the unsecurable outages, and those that it gives up for the sake of others. */
export function setAsideOf<Outage extends SetAside>(schedule: {
  unsecurable?: readonly Outage[];
  conflicts?: readonly { setAside?: Outage }[];
}): Outage[] {
  return [...(schedule.unsecurable ?? []), ...(schedule.conflicts ?? []).flatMap(({ setAside }) => setAside ?? [])];
}

/** An outage has a second entry where other periods were given up later, with a remedy of their own. */
export function outageCount(setAside: readonly SetAside[]): number {
  return new Set(setAside.map(({ contingency }) => contingency)).size;
}

export function unsecurableCount(setAside: readonly (SetAside & Pick<Unsecurable, 'conflictsWith'>)[]): string {
  const countOf = (isOutvoted: boolean): number =>
    outageCount(setAside.filter((each) => Boolean(each.conflictsWith) === isOutvoted));
  const counts = [
    [countOf(false), 'unsecurable'],
    [countOf(true), 'conflicting'],
  ] as const;
  return counts
    .flatMap(([count, kind]) => (count > 0 ? `${count} ${kind} ${count === 1 ? 'outage' : 'outages'}` : []))
    .join(' and ');
}

export function overheats({ temperatureC, limitC }: Pick<HotLine, 'temperatureC' | 'limitC'>): boolean {
  return temperatureC > limitC + AUDIT_TEMPERATURE_K;
}

export function curtailedMwh({ renewables = [] }: Decisions, periodMinutes: number): number {
  const totalMw = sumOf(renewables.flatMap(({ curtailedMw }) => curtailedMw));
  return (totalMw * periodMinutes) / 60;
}
