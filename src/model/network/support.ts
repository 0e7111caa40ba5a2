// The Mvar that need no commitment and cost nothing: those of switched shunts, renewables and stores.
import { type Grid, indexOf } from '../grid.ts';
import type { Outage } from '../outages.ts';

/** A bus may take from `minMvar + minShuntMvar·V²` to `maxMvar + maxShuntMvar·V²`. */
export interface Support {
  readonly bus: number;
  minMvar: number;
  maxMvar: number;
  minShuntMvar: number;
  maxShuntMvar: number;
}

/** What an outage leaves. Every outage lists the same buses, in the same order. */
export function supportsOf({ source, busIndex }: Grid, { failedTerminals, deadBuses }: Outage): Support[] {
  const supports = new Map<number, Support>();
  const at = (bus: number): Support => {
    const support = supports.get(bus) ?? { bus, minMvar: 0, maxMvar: 0, minShuntMvar: 0, maxShuntMvar: 0 };
    supports.set(bus, support);
    return support;
  };
  source.buses.forEach(({ minShuntMvar = 0, maxShuntMvar = 0 }, bus) => {
    if (minShuntMvar === 0 && maxShuntMvar === 0) return;
    const support = at(bus);
    if (!deadBuses.includes(bus)) Object.assign(support, { minShuntMvar, maxShuntMvar });
  });
  [...(source.renewables ?? []), ...(source.storage ?? [])].forEach(({ bus, minMvar = 0, maxMvar = 0 }, terminal) => {
    if (minMvar === 0 && maxMvar === 0) return;
    const support = at(indexOf(busIndex, bus));
    if (failedTerminals.includes(terminal)) return;
    support.minMvar += minMvar;
    support.maxMvar += maxMvar;
  });
  return [...supports.values()];
}
