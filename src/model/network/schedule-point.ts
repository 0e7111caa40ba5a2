import { type Grid, indexOf } from '../grid.ts';
import type { Decisions } from '../schedule.ts';
import type { MasterPoint, PeriodPoint } from './state-check.ts';

function pointOf(grid: Grid, decisions: Decisions, period: number): PeriodPoint {
  const { source } = grid;
  const { units } = decisions;
  const otherMw = new Float64Array(grid.buses.count);
  const inject = (busId: string, mw: number | undefined): void => {
    otherMw[indexOf(grid.busIndex, busId)] += mw ?? 0;
  };
  for (const [index, { bus }] of (source.renewables ?? []).entries())
    inject(bus, decisions.renewables?.[index].mw[period]);
  for (const [index, { bus }] of (source.flexibleLoads ?? []).entries())
    inject(bus, -(decisions.flexibleLoads?.[index].mw[period] ?? 0));
  for (const [index, { bus }] of (source.storage ?? []).entries()) {
    const store = decisions.storage?.[index];
    inject(bus, store && store.dischargeMw[period] - store.chargeMw[period]);
  }
  for (const [index, { from, to, lossMw = 0, lossFraction = 0 }] of (source.dcLines ?? []).entries()) {
    const mw = decisions.dcLines?.[index].mw[period] ?? 0;
    inject(from, -mw);
    inject(to, mw * (1 - lossFraction) - lossMw);
  }
  for (const { id, mw } of decisions.unserved ?? []) inject(id, mw[period]);
  return {
    on: Float64Array.from(units, ({ on }) => on[period]),
    mw: Float64Array.from(units, ({ mw }) => mw[period]),
    upMw: Float64Array.from(units, ({ reserveUpMw }) => Math.max(0, reserveUpMw[period])),
    downMw: Float64Array.from(units, ({ reserveDownMw }) => Math.max(0, reserveDownMw[period])),
    otherMw,
    overloadMva: null,
  };
}

/** A schedule as a point of the master. It lists everything in the case's order. */
export function pointOfSchedule(grid: Grid, decisions: Decisions): MasterPoint {
  return Array.from({ length: grid.periods }, (_, period) => pointOf(grid, decisions, period));
}
