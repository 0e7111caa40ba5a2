import type { NamedProblem } from '../../src/engine/formats/named-problem.ts';

/** One solver on one model, as the parent hands it to a child process. */
export interface Task {
  readonly solver: string;
  readonly file: string;
  readonly gap: number;
  readonly timeLimitSeconds: number;
}

export interface Answer {
  /** `skipped`: the solver cannot take the model. `unsolved`: a limit, a failure or a crash. */
  readonly status: 'optimal' | 'infeasible' | 'unbounded' | 'unsolved' | 'skipped';
  /** Of the minimisation. */
  readonly objective?: number | null;
  readonly bound?: number | null;
  /** The solve alone: no start-up and no reading. */
  readonly seconds: number;
}

/** Loads a model, and returns the part that is timed. */
export type Solver = (file: NamedProblem, task: Task) => () => Omit<Answer, 'seconds'>;

/** Solvers print things of their own, so a line for the parent starts with this. */
export const MESSAGE_PREFIX = 'bench:';
