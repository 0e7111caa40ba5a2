// Figures that follow from a schedule.

import type { Decisions, HotLine, Schedule, SetAside } from './schedule.ts';
import { AUDIT_TEMPERATURE_K } from './tolerances.ts';

export function isSecure({ status }: Pick<Schedule, 'status'>): boolean {
  return status === 'optimal' || status === 'feasible';
}

export function unsecurableCount({ length }: readonly SetAside[]): string {
  return `${length} unsecurable ${length === 1 ? 'outage' : 'outages'}`;
}

export function overheats({ temperatureC, limitC }: Pick<HotLine, 'temperatureC' | 'limitC'>): boolean {
  return temperatureC > limitC + AUDIT_TEMPERATURE_K;
}

export function curtailedMwh({ renewables = [] }: Decisions, periodMinutes: number): number {
  const totalMw = renewables.flatMap(({ curtailedMw }) => curtailedMw).reduce((sum, mw) => sum + mw, 0);
  return (totalMw * periodMinutes) / 60;
}
