/** A relaxation as a dive sees it. Each step says whether there is a solution to go on from. */
export interface DiveSteps {
  /** The choices that are not whole, largest first. */
  fractional(): number[];
  roundUp(fractional: number[]): Promise<boolean>;
  /** Once all are whole: secures the commitment, or learns what it lacks. */
  complete(): Promise<boolean>;
}

/** Looks for a secure schedule by rounding commitments up from a solved relaxation, a few at a time. */
export async function dive(steps: DiveSteps): Promise<void> {
  for (let alive = true; alive; ) {
    const fractional = steps.fractional();
    alive = await (fractional.length > 0 ? steps.roundUp(fractional) : steps.complete());
  }
}

export function largestFirst(columns: readonly number[], values: Float64Array, above: number, below: number): number[] {
  return columns
    .filter((column) => values[column] > above && values[column] < below)
    .sort((a, b) => values[b] - values[a]);
}
