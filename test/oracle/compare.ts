import type { Solution, SolveOptions } from '../../src/api/core.ts';
import { auditSchedule } from '../../src/audit/check/audit.ts';
import type { Case } from '../../src/model/case.ts';
import type { ModelOptions } from '../../src/model/options.ts';
import type { Schedule } from '../../src/model/schedule.ts';
import type { solveExtensive } from './extensive.ts';
import { ORACLE_GAP } from './mip.ts';

export type Solver = (grid: Case, options: SolveOptions) => Promise<Solution>;
export type Optimum = ReturnType<typeof solveExtensive>;

export const GAP = { dc: 1e-4, lpac: 1e-3, ac: 1e-3 };
/** No MIP holds the exact equations, so their oracle is the linearised ones, whose optimum lies this near on small grids. */
const LINEARISATION = { dc: 0, lpac: 0, ac: 0.01 };
/** How far under the optimum a cost may lie, as a share, since the solver's tolerances relax the model a little. */
const UNDERSHOOT = { dc: 1e-4, lpac: 1e-3, ac: LINEARISATION.ac };

function paysPenalty({ unserved = [], overloads = [] }: Schedule): boolean {
  return [...unserved.flatMap(({ mw }) => mw), ...overloads.flatMap(({ mva }) => mva)].some((amount) => amount > 1e-3);
}

/** Where a solution and the oracle's optimum disagree, in words. */
export function disagreements(grid: Case, options: ModelOptions, optimum: Optimum, solution: Solution): string[] {
  const { schedule, certificate } = solution;
  const { status, cost, lowerBound } = schedule;
  if (!optimum) {
    if (status !== 'insecure') return [`the oracle finds no schedule, and the status is ${status}`];
    return schedule.violations.length > 0 ? [] : ['an insecure result names no fault'];
  }
  const found: string[] = [];
  const share = (value: number | null) => ((value ?? Number.NaN) - optimum.cost) / Math.abs(optimum.cost);
  const secure = options.network === 'ac' && status === 'feasible' ? status : 'optimal';
  if (status !== secure && !(status === 'insecure' && paysPenalty(schedule)))
    found.push(`the status is ${status} (${schedule.violations[0]?.message ?? schedule.statement})`);
  // A cut that removed a secure schedule would lift the bound past the optimum.
  if (share(lowerBound) > ORACLE_GAP + LINEARISATION[options.network])
    found.push(`the bound ${lowerBound} is over the optimum ${optimum.cost}`);
  if (!(share(cost) <= GAP[options.network] * 1.01 + ORACLE_GAP + LINEARISATION[options.network]))
    found.push(`the cost ${cost} is over the optimum ${optimum.cost}`);
  if (share(cost) < -UNDERSHOOT[options.network]) found.push(`the cost ${cost} is under the optimum ${optimum.cost}`);
  if (status === secure) {
    const [violation] = auditSchedule(grid, schedule, certificate ?? [], options).violations;
    if (violation) found.push(`the audit fails: ${violation.message}`);
  }
  return found;
}
