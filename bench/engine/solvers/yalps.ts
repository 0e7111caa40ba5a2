import { type Constraint, solve } from 'yalps';
import type { Solver } from '../task.ts';

/** YALPS keeps a dense tableau: this many cells take 80 MB. */
const LARGEST_TABLEAU = 1e7;
const OBJECTIVE = -1;

export const solver: Solver = ({ problem }, { gap, timeLimitSeconds }) => {
  const constraints: [number, Constraint][] = [];
  const entries = Array.from(problem.cost, (cost): [number, number][] => [[OBJECTIVE, cost]]);
  const addConstraint = (min: number, max: number): number => constraints.push([constraints.length, { min, max }]) - 1;
  for (let row = 0; row < problem.rowCount; row++) {
    addConstraint(problem.rowLower[row], problem.rowUpper[row]);
    for (let entry = problem.rowStart[row]; entry < problem.rowStart[row + 1]; entry++) {
      entries[problem.entryColumn[entry]].push([row, problem.entryValue[entry]]);
    }
  }

  // Its variables are at least 0: other bounds become rows, and a variable that can be negative becomes a difference.
  const variables: [number, [number, number][]][] = [];
  const integers: number[] = [];
  for (const [column, terms] of entries.entries()) {
    const lower = problem.columnLower[column];
    terms.push([addConstraint(lower === 0 ? -Infinity : lower, problem.columnUpper[column]), 1]);
    for (const sign of lower < 0 ? [1, -1] : [1]) {
      if (problem.integer[column]) integers.push(variables.length);
      variables.push([variables.length, terms.map(([row, value]) => [row, sign * value])]);
    }
  }

  const height = constraints.flatMap(([, { min, max }]) => [min, max]).filter(Number.isFinite).length;
  if (problem.quadratic || height * variables.length > LARGEST_TABLEAU) return () => ({ status: 'skipped' });
  return () => {
    const { status, result } = solve(
      { direction: 'minimize', objective: OBJECTIVE, constraints, variables, integers },
      { tolerance: gap, timeout: 1000 * timeLimitSeconds, maxPivots: Infinity, maxIterations: Infinity },
    );
    if (status === 'optimal') return { status, objective: result + problem.offset };
    return { status: status === 'infeasible' || status === 'unbounded' ? status : 'unsolved' };
  };
};
