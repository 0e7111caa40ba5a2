import type { Problem } from '../problem.ts';

/** A model as a file holds it. `problem` is always a minimisation: where `maximize` is set, its objective is negated. */
export interface NamedProblem {
  readonly problem: Problem;
  readonly name: string;
  readonly columnNames: readonly string[];
  readonly rowNames: readonly string[];
  readonly maximize: boolean;
  /** Where the file could be read in two ways: which one was taken. */
  readonly warnings?: readonly string[];
}
