import type { Case } from '../model/case.ts';
import type { Certificate } from '../model/certificate.ts';
import { buildGrid, type Grid, indexOf } from '../model/grid.ts';
import { certificateOf } from '../model/network/certificate-of.ts';
import type { PeriodPoint } from '../model/network/state-check.ts';
import type { ModelOptions } from '../model/options.ts';
import type { Decisions, Violation } from '../model/schedule.ts';
import { createChecker } from './executors/checker.ts';
import { unservedLoad } from './faults.ts';

export interface FoundCertificate {
  /** Where a state cannot run, its point is the one with the least slack, and does not balance. */
  readonly certificate: Certificate;
  /** `proven` says that the state cannot run under the model of these options, which only a linear network shows. */
  readonly failures: { contingency: string | null; period: number; slackMw: number; proven: boolean }[];
  /** The buses and limits at fault. */
  readonly faults: Violation[];
}

/** `decisions` lists everything in the case's order. */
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

/** Looks for a redispatch of every state within a given schedule's reserves. The base case's Mvar is free. */
export function findCertificate(source: Case, decisions: Decisions, options: ModelOptions): FoundCertificate {
  const grid = buildGrid(source, options);
  const checker = createChecker({ source, options });
  const point = Array.from({ length: grid.periods }, (_, period) => pointOf(grid, decisions, period));
  const settings = { screening: true, witnesses: true, slack: 'unserved' } as const;
  const outcomes = grid.states.map(({ index }) => checker.check(point, { state: index, periods: null }, settings));
  return {
    certificate: certificateOf(
      grid,
      point,
      outcomes.map(({ witnesses }) => witnesses ?? []),
    ),
    failures: outcomes.flatMap(({ state, violations }) =>
      violations.map((violation) => ({
        contingency: grid.states[state].id,
        ...violation,
        proven: options.network !== 'ac',
      })),
    ),
    faults: unservedLoad(grid, outcomes),
  };
}
