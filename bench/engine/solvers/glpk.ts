import loadGlpk from 'glpk.js/node';
import type { Solver } from '../task.ts';

const glpk = await loadGlpk();

function bounds(lb: number, ub: number): { type: number; lb: number; ub: number } {
  if (lb === -Infinity) return ub === Infinity ? { type: glpk.GLP_FR, lb: 0, ub: 0 } : { type: glpk.GLP_UP, lb: 0, ub };
  if (ub === Infinity) return { type: glpk.GLP_LO, lb, ub: 0 };
  return { type: lb === ub ? glpk.GLP_FX : glpk.GLP_DB, lb, ub };
}

export const solver: Solver = ({ problem, columnNames, rowNames }, { gap, timeLimitSeconds }) => {
  if (problem.quadratic) return () => ({ status: 'skipped' });
  const vars = columnNames.map((name, column) => ({ name, coef: problem.cost[column] }));
  const model = {
    name: 'model',
    objective: { direction: glpk.GLP_MIN, name: 'objective', vars },
    subjectTo: rowNames.map((name, row) => {
      const start = problem.rowStart[row];
      const columns = problem.entryColumn.subarray(start, problem.rowStart[row + 1]);
      return {
        name,
        vars: Array.from(columns, (column, at) => ({
          name: columnNames[column],
          coef: problem.entryValue[start + at],
        })),
        bnds: bounds(problem.rowLower[row], problem.rowUpper[row]),
      };
    }),
    bounds: columnNames.map((name, at) => ({ name, ...bounds(problem.columnLower[at], problem.columnUpper[at]) })),
    generals: columnNames.filter((_, column) => problem.integer[column]),
  };
  return () => {
    const tmlim = Math.ceil(timeLimitSeconds);
    const options = { msglev: glpk.GLP_MSG_OFF, mipgap: gap, tmlim };
    const first = glpk.solve(model, options);
    // With presolve, GLPK leaves an infeasible LP's status undefined. A solve without it tells.
    const isUntold = first.result.status === glpk.GLP_UNDEF && model.generals.length === 0 && first.time < 0.99 * tmlim;
    const { result, time } = isUntold ? glpk.solve(model, { ...options, presol: false }) : first;
    // GLPK calls a MIP that stopped at its gap feasible, as it does one that ran out of time.
    const reachedGap = result.status === glpk.GLP_FEAS && model.generals.length > 0 && time < 0.99 * tmlim;
    if (result.status === glpk.GLP_OPT || reachedGap)
      return { status: 'optimal', objective: result.z + problem.offset };
    return { status: result.status === glpk.GLP_NOFEAS ? 'infeasible' : 'unsolved' };
  };
};
