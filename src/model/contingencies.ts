import type { Case, Contingency } from './case.ts';
import type { ContingencySet, IslandRule } from './options.ts';

/** The lists of a case whose elements a contingency can take out. */
export const OUTAGE_KEYS = ['units', 'branches', 'dcLines', 'renewables', 'storage'] as const;
export type OutageKey = (typeof OUTAGE_KEYS)[number];

const SETS: Record<Exclude<ContingencySet, 'case'>, readonly OutageKey[]> = {
  'n-1': OUTAGE_KEYS,
  branches: ['branches'],
  units: ['units'],
  none: [],
};

/** An id that is taken gets its noun in front. The earlier list here keeps the plain id. */
const NOUNS: readonly (readonly [OutageKey, string])[] = [
  ['branches', 'branch'],
  ['units', 'unit'],
  ['dcLines', 'DC line'],
  ['renewables', 'renewable'],
  ['storage', 'store'],
];

function singleOutages(source: Case): Map<OutageKey, Contingency[]> {
  const lists = { ...source, units: source.units.filter((unit) => unit.maxMw > 0 || unit.minMvar || unit.maxMvar) };
  const taken = new Set<string>();
  return new Map(
    NOUNS.map(([key, noun]) => {
      const outages = (lists[key] ?? []).map(({ id }): Contingency => {
        let name = id;
        while (taken.has(name)) name = `${noun} ${name}`;
        taken.add(name);
        return { id: name, [key]: [id] };
      });
      return [key, outages];
    }),
  );
}

/** The rule for all of a set's outages. Undefined leaves each its own. */
export function islandRuleOf(set: ContingencySet, asked: IslandRule | undefined): IslandRule | undefined {
  return asked ?? (set === 'case' || set === 'none' ? undefined : 'trip');
}

/** The case with its list of contingencies replaced by the named set. */
export function withContingencies(source: Case, set: ContingencySet, asked?: IslandRule): Case {
  const islands = islandRuleOf(set, asked);
  if (set === 'case' && !(islands && source.contingencies)) return source;
  const singles = singleOutages(source);
  const listed = set === 'case' ? source.contingencies : SETS[set].flatMap((key) => singles.get(key) ?? []);
  const { unmodelledContingencies: _, ...withoutOwn } = source;
  return {
    ...(set === 'case' ? source : withoutOwn),
    contingencies: listed?.map((contingency) => ({ ...contingency, islands })),
  };
}
