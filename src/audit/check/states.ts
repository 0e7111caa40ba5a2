import type { Case } from '../../model/case.ts';
import { indexById } from './flows.ts';

/** The base case, whose index is 0, or one contingency. */
export interface State {
  readonly index: number;
  readonly contingency: string | null;
  readonly failedUnits: readonly number[];
  readonly failedBranches: readonly number[];
  readonly redispatch: boolean;
}

/** By contingency id, in the case's order. */
export function statesOf(grid: Case): Map<string | null, State> {
  const [unitIndex, branchIndex] = [indexById(grid.units), indexById(grid.branches)];
  const base: State = { index: 0, contingency: null, failedUnits: [], failedBranches: [], redispatch: false };
  const outages = (grid.contingencies ?? []).map(
    ({ id, units = [], branches = [], redispatch = true }, position): State => ({
      index: position + 1,
      contingency: id,
      failedUnits: units.map((unit) => unitIndex.get(unit) ?? -1),
      failedBranches: branches.map((branch) => branchIndex.get(branch) ?? -1),
      redispatch,
    }),
  );
  return new Map([base, ...outages].map((state) => [state.contingency, state]));
}

/** Sets `mask` to 1 at these indexes and 0 elsewhere. */
export function mark(mask: Uint8Array, indexes: readonly number[]): Uint8Array {
  mask.fill(0);
  for (const index of indexes) mask[index] = 1;
  return mask;
}
