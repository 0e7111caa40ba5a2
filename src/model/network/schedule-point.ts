import { type DcLine, inServiceAt } from '../case.ts';
import { type Grid, indexOf } from '../grid.ts';
import type { Decisions } from '../schedule.ts';
import type { MasterPoint, PeriodPoint } from './state-check.ts';

/** What a DC line that takes this power at its from end puts in at each end. */
export function dcLineInjectionsMw(line: DcLine, period: number, mw: number): [from: number, to: number] {
  const { lossMw = 0, lossFraction = 0 } = line;
  return inServiceAt(line, period) ? [-mw, mw - lossFraction * Math.abs(mw) - lossMw] : [0, 0];
}

function pointOf(grid: Grid, decisions: Decisions, period: number): PeriodPoint {
  const { source } = grid;
  const { units } = decisions;
  const otherMw = new Float64Array(grid.buses.count);
  const inject = (busId: string, mw: number): void => {
    otherMw[indexOf(grid.busIndex, busId)] += mw;
  };
  const terminalMw = Float64Array.from([
    ...(source.renewables ?? []).map((_, index) => decisions.renewables?.[index].mw[period] ?? 0),
    ...(source.storage ?? []).map((_, index) => {
      const store = decisions.storage?.[index];
      return store ? store.dischargeMw[period] - store.chargeMw[period] : 0;
    }),
    ...(source.dcLines ?? []).flatMap((line, index) =>
      dcLineInjectionsMw(line, period, decisions.dcLines?.[index].mw[period] ?? 0),
    ),
  ]);
  for (const [terminal, bus] of grid.terminals.bus.entries()) otherMw[bus] += terminalMw[terminal];
  for (const [index, { bus }] of (source.flexibleLoads ?? []).entries())
    inject(bus, -(decisions.flexibleLoads?.[index].mw[period] ?? 0));
  for (const { id, mw } of decisions.unserved ?? []) inject(id, mw[period]);
  return {
    on: Float64Array.from(units, ({ on }) => on[period]),
    mw: Float64Array.from(units, ({ mw }) => mw[period]),
    upMw: Float64Array.from(units, ({ reserveUpMw }) => Math.max(0, reserveUpMw[period])),
    downMw: Float64Array.from(units, ({ reserveDownMw }) => Math.max(0, reserveDownMw[period])),
    otherMw,
    terminalMw,
    overloadMva: null,
  };
}

/** A schedule as a point of the master. It lists everything in the case's order. */
export function pointOfSchedule(grid: Grid, decisions: Decisions): MasterPoint {
  return Array.from({ length: grid.periods }, (_, period) => pointOf(grid, decisions, period));
}
