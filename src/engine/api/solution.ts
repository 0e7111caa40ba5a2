import { ModelError } from '../model-error.ts';
import type { Limits } from './limits.ts';
import type { ModelData } from './model-data.ts';
import type { Names } from './names.ts';
import type { Key, Solution, Status } from './types.ts';

/** What a solver found for the minimisation. The arrays are handed over. */
export interface Outcome {
  readonly status: Status;
  readonly objective?: number;
  readonly bound?: number;
  readonly values?: Float64Array | null;
  readonly duals?: Float64Array;
  readonly reducedCosts?: Float64Array;
  readonly farkasRay?: Float64Array | null;
  readonly nodes?: number;
  readonly reason?: string;
}

function relativeGap(objective: number | null, bound: number | null): number | null {
  if (objective === null || bound === null) return null;
  return objective === bound ? 0 : Math.abs((objective - bound) / objective);
}

/** The outcome in the user's sense and names. */
export function toSolution(outcome: Outcome, data: ModelData, limits: Limits): Solution {
  const { status, values = null, duals = null, reducedCosts = null, farkasRay = null, nodes = 0 } = outcome;
  const { variableNames, constraintNames } = data;
  const signedOrNull = (value = Infinity): number | null => (Number.isFinite(value) ? data.signed(value) : null);
  const objective = values ? signedOrNull(outcome.objective) : null;
  const bound = signedOrNull(outcome.bound);
  if (data.sign < 0) for (const array of [duals, reducedCosts]) array?.set(array.map((value) => data.signed(value)));

  const reader =
    (array: Float64Array | null, names: Names, what: string) =>
    (key: Key): number => {
      if (!array) throw new ModelError(`this result (${status}) has no ${what}`);
      return array[names.index(key, array.length)] + 0;
    };
  return {
    status,
    stoppedBy: status === 'feasible' || status === 'unknown' ? limits.stoppedBy : null,
    reason: outcome.reason ?? null,
    objective,
    bound,
    gap: relativeGap(objective, bound),
    values,
    duals,
    reducedCosts,
    farkasRay,
    nodes,
    value: reader(values, variableNames, 'values'),
    dual: reader(duals, constraintNames, 'duals: only an optimal LP does'),
    reducedCost: reader(reducedCosts, variableNames, 'reduced costs: only an optimal LP does'),
  };
}
