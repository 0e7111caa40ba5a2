import { type Case, inServiceAt, seriesAt } from '../../model/case.ts';
import type { MatchedDecisions } from '../../model/match-decisions.ts';
import type { Outage } from './states.ts';

const DEVICES = ['renewables', 'storage', 'dcLines'] as const;

interface Given {
  readonly bus: number;
  readonly mw: number;
}

/** What a period fixes for every state. */
export interface PeriodTerms {
  /** Per bus: the load, less what devices give and what is left unserved. */
  readonly demandMw: Float64Array;
  readonly demandMvar: Float64Array;
  /** Per bus: the case's own load. */
  readonly loadMw: Float64Array;
  /** Per device: its part of that, at each of its buses. */
  readonly given: Record<(typeof DEVICES)[number], Given[][]>;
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
  const loadMw = demandMw.slice();
  const take = (bus: string, mw: number): void => {
    demandMw[buses.get(bus) ?? -1] += mw;
  };
  for (const { id, mw } of decisions.unserved) take(id, -mw[period]);
  for (const [index, { bus }] of grid.flexibleLoads?.entries() ?? [])
    take(bus, decisions.flexibleLoads[index].mw[period]);
  const give = (bus: string, mw: number): Given => {
    take(bus, -mw);
    return { bus: buses.get(bus) ?? -1, mw };
  };
  const given = {
    renewables: (grid.renewables ?? []).map(({ bus }, index) => [give(bus, decisions.renewables[index].mw[period])]),
    storage: (grid.storage ?? []).map(({ bus }, index) => [
      give(bus, decisions.storage[index].dischargeMw[period] - decisions.storage[index].chargeMw[period]),
    ]),
    dcLines: (grid.dcLines ?? []).map((line, index) => {
      if (!inServiceAt(line, period)) return [];
      const mw = decisions.dcLines[index].mw[period];
      const lostMw = (line.lossMw ?? 0) + (line.lossFraction ?? 0) * Math.abs(mw);
      return [give(line.from, -mw), give(line.to, mw - lostMw)];
    }),
  };
  const { units } = decisions;
  return {
    demandMw,
    loadMw,
    given,
    demandMvar: Float64Array.from(grid.buses.map(({ loadMvar }) => seriesAt(loadMvar, period))),
    baseMw: Float64Array.from(units.map(({ mw }) => mw[period])),
    lowestMw: Float64Array.from(units.map(({ mw, reserveDownMw }) => mw[period] - reserveDownMw[period])),
    highestMw: Float64Array.from(units.map(({ mw, reserveUpMw }) => mw[period] + reserveUpMw[period])),
    baseMvar: Float64Array.from(units.map(({ mvar }) => mvar[period])),
    lowestMvar: Float64Array.from(units.map(({ on }, unit) => on[period] * (grid.units[unit].minMvar ?? 0))),
    highestMvar: Float64Array.from(units.map(({ on }, unit) => on[period] * (grid.units[unit].maxMvar ?? 0))),
  };
}

/** Adds to each bus's shortfall what the devices that are out no longer give it. */
export function addLostSupply({ given }: PeriodTerms, outage: Outage, shortMw: Float64Array): void {
  for (const key of DEVICES)
    for (const device of outage[key]) for (const { bus, mw } of given[key][device]) shortMw[bus] += mw;
}
