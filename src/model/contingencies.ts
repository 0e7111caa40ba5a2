import type { Case, Contingency } from './case.ts';
import type { ContingencySet } from './options.ts';

/** The lists of a case whose elements a contingency can take out. */
export const OUTAGE_KEYS = ['units', 'branches', 'dcLines', 'renewables', 'storage'] as const;

/** The case with its list of contingencies replaced by the named set. */
export function withContingencies(source: Case, set: ContingencySet): Case {
  if (set === 'case') return source;
  const branchIds = new Set(source.branches.map((branch) => branch.id));
  const units: Contingency[] = source.units
    .filter((unit) => unit.maxMw > 0 || unit.minMvar || unit.maxMvar)
    .map(({ id }) => ({ id: branchIds.has(id) ? `unit ${id}` : id, units: [id] }));
  const branches: Contingency[] = source.branches.map(({ id }) => ({ id, branches: [id] }));
  const contingencies = { 'n-1': [...units, ...branches], branches, units, none: [] }[set];
  return { ...source, contingencies };
}
