import type { Case } from '../model/case.ts';
import { InputError } from '../model/input-error.ts';
import { shortList } from './wording/quantities.ts';

/** The case with only these branches rated dynamically. The others keep their static rating in every mode. */
export function withDynamicLines(source: Case, ids: readonly string[]): Case {
  const branches = new Map(source.branches.map((branch) => [branch.id, branch]));
  for (const id of ids) {
    const branch = branches.get(id);
    if (branch?.conductor !== undefined) continue;
    const lines = source.branches.filter(({ conductor }) => conductor !== undefined).map((line) => line.id);
    const cause = branch ? `branch "${id}" has no conductor` : `the case has no branch "${id}"`;
    throw new InputError(`--dynamic-lines: ${cause}. Branches with a conductor: ${shortList(lines, 8) || 'none'}.`);
  }
  const chosen = new Set(ids);
  return {
    ...source,
    branches: source.branches.map((branch) => ({ ...branch, dynamicRating: chosen.has(branch.id) })),
  };
}
