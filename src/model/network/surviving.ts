// By bus: what an outage leaves of a period's loads and devices. Neither result is to be changed.
import type { Grid } from '../grid.ts';
import type { Outage } from '../outages.ts';
import type { PeriodPoint } from './state-check.ts';

/** These values, with 0 at dead buses. */
export function atLiveBuses({ deadBuses }: Outage, byBus: Float64Array): Float64Array {
  if (deadBuses.length === 0) return byBus;
  const live = byBus.slice();
  for (const bus of deadBuses) live[bus] = 0;
  return live;
}

/** By unit. */
export function survivingUnitMw({ failedUnits }: Outage, { mw }: PeriodPoint): Float64Array {
  return failedUnits.length === 0 ? mw : mw.map((heldMw, unit) => (failedUnits.includes(unit) ? 0 : heldMw));
}

export function survivingOtherMw({ terminals }: Grid, outage: Outage, point: PeriodPoint): Float64Array | null {
  const { otherMw, terminalMw } = point;
  if (!terminalMw || outage.failedTerminals.length === 0) return otherMw && atLiveBuses(outage, otherMw);
  const leftMw = otherMw?.slice() ?? new Float64Array(outage.parts.ofBus.length);
  for (const terminal of outage.failedTerminals) leftMw[terminals.bus[terminal]] -= terminalMw[terminal];
  return atLiveBuses(outage, leftMw);
}
