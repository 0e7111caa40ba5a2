/** A variable or constraint: its name, or its index. */
export type Key = string | number;

/** A number for each of some variables: `{ x: 2, y: 1 }`, or pairs such as `[[0, 2], ['y', 1]]`. */
export type Terms = Readonly<Record<string, number>> | Iterable<readonly [Key, number]>;

export interface Variable {
  readonly name?: string;
  /** Default 0. */
  readonly lower?: number;
  /** Default Infinity. */
  readonly upper?: number;
  /** The objective gains `cost·x + quadratic·x²`. */
  readonly cost?: number;
  /** At least 0 when minimising, at most 0 when maximising. */
  readonly quadratic?: number;
  readonly integer?: boolean;
}

/** `lower ≤ Σ terms ≤ upper`, or `Σ terms = equal`. */
export interface Constraint {
  readonly name?: string;
  readonly terms: Terms;
  readonly lower?: number;
  readonly upper?: number;
  readonly equal?: number;
}

export interface ModelDefinition {
  readonly name?: string;
  /** Default `minimize`. */
  readonly sense?: 'minimize' | 'maximize';
  /** A constant in the objective. */
  readonly offset?: number;
  readonly variables?: Readonly<Record<string, Omit<Variable, 'name'>>>;
  readonly constraints?: Readonly<Record<string, Omit<Constraint, 'name'>>>;
}

/** A point that satisfies every constraint known so far. */
export interface Candidate {
  readonly values: Float64Array;
  value(variable: Key): number;
}

export type LazyConstraints = readonly Constraint[] | undefined;

export interface SolveOptions<Reply = LazyConstraints> {
  /** Relative distance between objective and bound that counts as optimal. Default 1e-4. An LP is solved exactly. */
  readonly gap?: number;
  readonly timeLimitSeconds?: number;
  readonly nodeLimit?: number;
  /** Ends the solve with the best that is known. Only `solveAsync` lets a timer or an event fire it. */
  readonly signal?: { readonly aborted: boolean };
  /** A solution for branch and bound to start from. Variables left out are 0. It is ignored if it is not feasible. */
  readonly start?: Terms | Float64Array;
  /** Sees each solution before it counts, and returns constraints that it breaks. They last for this solve. */
  readonly lazyConstraints?: (candidate: Candidate) => Reply;
}

/** `feasible`: a solution that is not proven optimal. `unknown`: no solution and no proof. */
export type Status = 'optimal' | 'feasible' | 'infeasible' | 'unbounded' | 'unknown';

/** The result of one solve. Later edits of the model do not change it. Arrays are by index. */
export interface Solution {
  readonly status: Status;
  /** The limit that ended the solve, if one did. */
  readonly stoppedBy: 'time-limit' | 'node-limit' | 'abort' | null;
  /** Why nothing was proven, where numerical trouble is the cause. */
  readonly reason: string | null;
  readonly objective: number | null;
  /** Proven: no solution is better than this. */
  readonly bound: number | null;
  /** |objective − bound| / |objective|. */
  readonly gap: number | null;
  readonly values: Float64Array | null;
  /** For an optimal LP: the objective's derivative by each constraint's active bound. */
  readonly duals: Float64Array | null;
  /** For an optimal LP: the objective's derivative by each variable's active bound. */
  readonly reducedCosts: Float64Array | null;
  /** For an infeasible LP: weights of the constraints whose sum no point within the variables' bounds satisfies. */
  readonly farkasRay: Float64Array | null;
  /** Branch-and-bound nodes. */
  readonly nodes: number;
  /** These three throw where the array that they read is null. */
  value(variable: Key): number;
  dual(constraint: Key): number;
  reducedCost(variable: Key): number;
}
