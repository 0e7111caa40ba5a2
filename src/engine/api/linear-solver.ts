import { ModelError } from '../model-error.ts';
import { widened } from '../numerics.ts';
import { Simplex } from '../simplex/simplex.ts';
import { type Basis, BasisStatus, type LpStatus } from '../simplex/types.ts';
import { type LpResult, solveInSlices, stepLp } from '../solve-lp.ts';
import type { Limits } from './limits.ts';
import type { ModelData } from './model-data.ts';
import type { Outcome } from './solution.ts';
import type { Steps } from './steps.ts';
import { infeasibilityFault, optimumFault } from './verify.ts';

type LpFigures = Pick<LpResult, 'objective' | 'values' | 'duals' | 'reducedCosts'>;

/**
 * Solves a model's LP: the first time through presolve, and from then on warm, on the model as it stands. An answer
 * that fails its check is sought again with tighter tolerances, from its basis and then from none.
 */
export class LinearSolver {
  /** Made at the second solve, so that a model that is solved once never pays for it. It must see every edit. */
  warm: Simplex | undefined;
  /** Where `warm` will start. */
  private basis: Basis | undefined;

  constructor(private readonly data: ModelData) {}

  removeRows(removed: ReadonlySet<number>): void {
    this.warm?.removeRows(Int32Array.from(removed).sort());
    if (this.basis) this.basis = { ...this.basis, rows: this.basis.rows.filter((_, row) => !removed.has(row)) };
  }

  getBasis(): Basis | null {
    return this.warm?.getBasis() ?? (this.basis ? this.fitted(this.basis) : null);
  }

  setBasis(basis: Basis): void {
    const isStatusList = (list: unknown): boolean =>
      list instanceof Uint8Array && list.every((status) => status <= BasisStatus.freeAtZero);
    if (!isStatusList(basis?.columns) || !isStatusList(basis.rows)) {
      throw new ModelError('setBasis takes what getBasis returned');
    }
    if (this.warm) this.warm.setBasis(this.fitted(basis));
    else this.basis = this.fitted(basis);
  }

  *solve(limits: Limits): Steps<Outcome> {
    if (this.basis) {
      this.warm = new Simplex(this.data.toProblem());
      this.warm.setBasis(this.fitted(this.basis));
      this.basis = undefined;
    }
    const { shouldStop } = limits;
    const isFinal = (outcome: Outcome): boolean => outcome.status !== 'unknown' || limits.stoppedBy !== null;
    if (this.warm) {
      const outcome = yield* this.solveFrom(this.warm, limits);
      if (isFinal(outcome)) return outcome;
      // Numerical trouble: a fresh start through presolve takes another path.
      this.warm = undefined;
    }
    const problem = this.data.toProblem();
    const result = yield* stepLp(problem, { shouldStop });
    this.basis = result.basis;
    let outcome = this.checked(result.status, result, () => result.farkasRay);
    for (const basis of [result.basis, undefined]) {
      if (isFinal(outcome)) break;
      const lp = new Simplex(widened(problem), true);
      if (basis) lp.setBasis(basis);
      outcome = yield* this.solveFrom(lp, limits);
      this.basis = lp.getBasis();
    }
    return outcome;
  }

  private *solveFrom(lp: Simplex, { shouldStop }: Limits): Steps<Outcome> {
    return this.checked(yield* solveInSlices(lp, { shouldStop }, Infinity), lp, () => lp.farkasRay());
  }

  /** What the simplex found, if it holds in the model as given. */
  private checked(status: LpStatus, found: LpFigures, farkasRay: () => Float64Array | undefined): Outcome {
    if (status === 'infeasible') {
      // Where two bounds cross, they are the proof, and the ray is all zero.
      const ray = farkasRay();
      if (!ray?.some((weight) => weight !== 0)) return { status };
      const reason = infeasibilityFault(this.data, ray);
      return reason ? { status: 'unknown', reason } : { status, farkasRay: ray };
    }
    if (status === 'unknown') return { status, reason: 'rounding error kept the simplex method from an answer' };
    if (status !== 'optimal') return { status: status === 'unbounded' ? status : 'unknown' };
    const reason = optimumFault(this.data, found.values, found.duals);
    if (reason) return { status: 'unknown', reason };
    const { columns, rows } = this.data;
    return {
      status,
      objective: found.objective,
      bound: found.objective,
      values: found.values.slice(0, columns.length),
      duals: found.duals.slice(0, rows.length),
      reducedCosts: found.reducedCosts.slice(0, columns.length),
    };
  }

  /** A copy with an entry for each of today's columns and rows. */
  private fitted(basis: Basis): Basis {
    const columns = new Uint8Array(this.data.columns.length).fill(BasisStatus.atLower);
    const rows = new Uint8Array(this.data.rows.length).fill(BasisStatus.basic);
    columns.set(basis.columns.subarray(0, columns.length));
    rows.set(basis.rows.subarray(0, rows.length));
    return { columns, rows };
  }
}
