import { type Case, seriesAt } from '../../model/case.ts';
import type { MatchedDecisions } from '../../model/match-decisions.ts';

/** What a period fixes for every state. */
export interface PeriodTerms {
  /** Per bus: the load, less what devices give and what is left unserved. */
  readonly demandMw: Float64Array;
  readonly demandMvar: Float64Array;
  /** Per unit. */
  readonly baseMw: Float64Array;
  readonly lowestMw: Float64Array;
  readonly highestMw: Float64Array;
  readonly baseMvar: Float64Array;
  readonly lowestMvar: Float64Array;
  readonly highestMvar: Float64Array;
}

export function periodTerms(
  grid: Case,
  decisions: MatchedDecisions,
  buses: Map<string, number>,
  period: number,
): PeriodTerms {
  const demandMw = Float64Array.from(grid.buses.map(({ loadMw }) => seriesAt(loadMw, period)));
  const take = (bus: string, mw: number): void => {
    demandMw[buses.get(bus) ?? -1] += mw;
  };
  for (const { id, mw } of decisions.unserved) take(id, -mw[period]);
  for (const [index, { bus }] of grid.renewables?.entries() ?? []) take(bus, -decisions.renewables[index].mw[period]);
  for (const [index, { bus }] of grid.flexibleLoads?.entries() ?? [])
    take(bus, decisions.flexibleLoads[index].mw[period]);
  for (const [index, { bus }] of grid.storage?.entries() ?? [])
    take(bus, decisions.storage[index].chargeMw[period] - decisions.storage[index].dischargeMw[period]);
  for (const [index, { from, to, lossMw = 0, lossFraction = 0 }] of grid.dcLines?.entries() ?? []) {
    const mw = decisions.dcLines[index].mw[period];
    take(from, mw);
    take(to, lossMw - mw * (1 - lossFraction));
  }
  const { units } = decisions;
  return {
    demandMw,
    demandMvar: Float64Array.from(grid.buses.map(({ loadMvar }) => seriesAt(loadMvar, period))),
    baseMw: Float64Array.from(units.map(({ mw }) => mw[period])),
    lowestMw: Float64Array.from(units.map(({ mw, reserveDownMw }) => mw[period] - reserveDownMw[period])),
    highestMw: Float64Array.from(units.map(({ mw, reserveUpMw }) => mw[period] + reserveUpMw[period])),
    baseMvar: Float64Array.from(units.map(({ mvar }) => mvar[period])),
    lowestMvar: Float64Array.from(units.map(({ on }, unit) => on[period] * (grid.units[unit].minMvar ?? 0))),
    highestMvar: Float64Array.from(units.map(({ on }, unit) => on[period] * (grid.units[unit].maxMvar ?? 0))),
  };
}
