import type { Case } from './case.ts';
import { InputError } from './input-error.ts';
import type { Decisions } from './schedule.ts';

/** Decisions with every list present, and the units and devices in the case's order. */
export type MatchedDecisions = Required<Decisions>;

interface Named {
  readonly id: string;
}

function refuse(cause: string): never {
  throw new InputError(`the schedule is not for this case: ${cause}`);
}

function checkLengths(noun: string, id: string, series: object, periods: number): void {
  for (const [key, values] of Object.entries(series))
    if (Array.isArray(values) && values.length !== periods)
      refuse(`${noun} "${id}" has ${values.length} values of "${key}", and the case has ${periods} periods`);
}

function known<Entry extends Named>(
  noun: string,
  periods: number,
  ofCase: readonly Named[] = [],
  entries: readonly Entry[] = [],
): Map<string, Entry> {
  const ids = new Set(ofCase.map(({ id }) => id));
  const byId = new Map<string, Entry>();
  for (const entry of entries) {
    if (!ids.has(entry.id)) refuse(`the case has no ${noun} "${entry.id}"`);
    if (byId.has(entry.id)) refuse(`it lists ${noun} "${entry.id}" twice`);
    checkLengths(noun, entry.id, entry, periods);
    byId.set(entry.id, entry);
  }
  return byId;
}

/** Throws an InputError that names the first mismatch. */
export function matchDecisions(grid: Case, decisions: Decisions): MatchedDecisions {
  const { periods } = grid;
  function complete<Entry extends Named>(noun: string, ofCase?: readonly Named[], entries?: Entry[]): Entry[] {
    const byId = known(noun, periods, ofCase, entries);
    return (ofCase ?? []).map(({ id }) => byId.get(id) ?? refuse(`it lacks the case's ${noun} "${id}"`));
  }
  const units = complete('unit', grid.units, decisions.units);
  for (const { id, spinningMw = {} } of units) {
    checkLengths('unit', id, spinningMw, periods);
    for (const reserve of Object.keys(spinningMw))
      if (!grid.reserves?.some((other) => other.id === reserve)) refuse(`the case has no reserve "${reserve}"`);
  }
  return {
    units,
    renewables: complete('renewable', grid.renewables, decisions.renewables),
    storage: complete('storage', grid.storage, decisions.storage),
    flexibleLoads: complete('flexible load', grid.flexibleLoads, decisions.flexibleLoads),
    dcLines: complete('DC line', grid.dcLines, decisions.dcLines),
    unserved: [...known('bus', periods, grid.buses, decisions.unserved).values()],
    overloads: [...known('branch', periods, grid.branches, decisions.overloads).values()],
  };
}
