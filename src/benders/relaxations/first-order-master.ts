import { dualBound, pricedViolation } from '../../engine/first-order/dual-bound.ts';
import { type Estimate, HybridGradient } from '../../engine/first-order/hybrid-gradient.ts';
import { withRows } from '../../engine/mip/sparse.ts';
import type { Problem, SparseRow } from '../../engine/problem.ts';
import { activityOf } from '../../model/linear-form.ts';
import { commitmentCuts } from '../cuts/commitment-cuts.ts';
import type { PooledCut } from '../cuts/pool.ts';
import { selectDiverse } from '../cuts/selection.ts';
import type { Master } from '../master/master.ts';
import { checkablePoint } from './checkable-point.ts';

const STEPS_PER_ROUND = 160;
const STEPS_PER_PAUSE = 8;
const FIRST_TANGENTS = 2;
/** Tangents may be this many times further from the cost curves than in an exact solve. */
const TANGENT_LENIENCY = 4;
/** Tangents and commitment cuts wait until the solution's error is under this. */
const TRUSTED_ERROR = 0.003;
const CUTS_PER_PERIOD = 16;
const LEAST_VIOLATION_MW = 0.05;
/** A broken cut that is in already counts this many times, so that it keeps out its near copies. */
const SENIORITY = 2;
/** A row leaves after this many rounds with no price. */
const IDLE_ROUNDS = { security: 3, tangent: 9, commitment: 9 };

interface LazyRow {
  readonly kind: keyof typeof IDLE_ROUNDS;
  readonly row: SparseRow;
  readonly pooled?: PooledCut;
  idleRounds: number;
}

/**
 * The master's relaxation, solved roughly by a first-order method. It shares the master's pool, and leaves its
 * solution in the master for the states to be checked against.
 */
export class RoughMaster {
  /** By column. A caller raises these to commit units. */
  readonly lower: Float64Array;
  /** Proven for the column bounds of the last solve. */
  bound = Number.NEGATIVE_INFINITY;
  /** How far the last solution seems to be from the optimum, as a share of it. */
  error = Number.POSITIVE_INFINITY;
  private rows: LazyRow[] = [];
  private estimate: Estimate | undefined;

  constructor(private readonly master: Master) {
    this.lower = master.formulation.problem.columnLower.slice();
    this.add('tangent', master.tangentGrid(0, FIRST_TANGENTS));
  }

  get values(): Float64Array {
    return this.estimate?.values ?? this.lower;
  }

  release(): void {
    this.lower.set(this.master.formulation.problem.columnLower);
  }

  /** Rounds of steps, each with the rows that the last one broke, until the error is within the precision. */
  async solve(precision: number, mostRounds: number): Promise<void> {
    this.bound = Number.NEGATIVE_INFINITY;
    for (let round = 0; round < mostRounds; round++) {
      const newCuts = this.estimate ? this.renewRows(this.estimate) : 0;
      const problem = this.problem();
      await this.improve(problem, new HybridGradient(problem, this.estimate));
      if (this.error <= precision && (round > 0 || newCuts === 0)) return;
    }
  }

  /** Goes on with the rows as they stand, which converges faster than rounds do, until the bound is `enough`. */
  async polish(precision: number, mostRounds: number, enough: number): Promise<void> {
    const problem = this.problem();
    const method = new HybridGradient(problem, this.estimate);
    for (let round = 0; round < mostRounds && this.error > precision && this.bound < enough; round++)
      await this.improve(problem, method);
  }

  /** The rows of a kind that have a price. */
  binding(kind: LazyRow['kind']): LazyRow[] {
    const first = this.master.formulation.problem.rowCount;
    return this.rows.filter((lazy, index) => lazy.kind === kind && this.estimate?.duals[first + index]);
  }

  private add(kind: LazyRow['kind'], rows: readonly SparseRow[]): void {
    for (const row of rows) this.rows.push({ kind, row, idleRounds: 0 });
  }

  private problem(): Problem {
    return withRows(
      { ...this.master.formulation.problem, columnLower: this.lower },
      this.rows.map(({ row }) => row),
    );
  }

  private async improve(problem: Problem, method: HybridGradient): Promise<void> {
    const { master } = this;
    for (let steps = 0; steps < STEPS_PER_ROUND; steps += STEPS_PER_PAUSE) {
      await master.clock.pause();
      method.iterate(STEPS_PER_PAUSE);
    }
    this.estimate = method.estimate();
    const { values, duals } = this.estimate;
    const objective = problem.cost.reduce((sum, cost, column) => sum + cost * values[column], 0);
    const bound = dualBound(problem, duals);
    const doubt = Math.max(Math.abs(objective - bound), pricedViolation(problem, values, duals));
    this.bound = Math.max(this.bound, bound);
    this.error = doubt / (Math.abs(objective) || 1);
    master.adopt(values, objective, checkablePoint(master, values));
  }

  /** Drops the idle rows and adds broken ones. Returns how many security cuts came. */
  private renewRows(estimate: Estimate): number {
    const { master } = this;
    const { values } = estimate;
    this.dropIdleRows(estimate);
    const cuts = this.brokenCuts(values);
    for (const pooled of cuts)
      this.rows.push({ kind: 'security', row: master.pool.rowOf(pooled), pooled, idleRounds: 0 });
    master.cutsAdded += cuts.length;
    if (this.error < TRUSTED_ERROR) {
      this.add('tangent', master.brokenTangents(this.onTangents(values), TANGENT_LENIENCY));
      this.add('commitment', commitmentCuts(master.needs, master.pool.cuts, values));
    }
    master.pool.trim();
    return cuts.length;
  }

  private dropIdleRows(estimate: Estimate): void {
    const first = this.master.formulation.problem.rowCount;
    const duals = estimate.duals.slice();
    let kept = first;
    this.rows = this.rows.filter((lazy, index) => {
      lazy.idleRounds = duals[first + index] === 0 ? lazy.idleRounds + 1 : 0;
      const stays = lazy.idleRounds < IDLE_ROUNDS[lazy.kind];
      if (stays) duals[kept++] = duals[first + index];
      else if (lazy.pooled) this.master.cutsDropped++;
      return stays;
    });
    this.estimate = { ...estimate, duals: duals.subarray(0, kept) };
  }

  private brokenCuts(values: Float64Array): PooledCut[] {
    const { pool, point } = this.master;
    const inside = new Set(this.rows.map(({ pooled }) => pooled));
    pool.measure(pool.cuts, point, values);
    const broken = pool.cuts
      .filter(({ violation }) => violation > LEAST_VIOLATION_MW)
      .map((pooled) => ({
        pooled,
        cut: pooled.cut,
        violation: pooled.violation * (inside.has(pooled) ? SENIORITY : 1),
      }));
    return selectDiverse(broken, CUTS_PER_PERIOD).flatMap(({ pooled }) => (inside.has(pooled) ? [] : [pooled]));
  }

  /** The values with each running cost lifted onto the tangents that are in, so that only a missing one shows as broken. */
  private onTangents(values: Float64Array): Float64Array {
    const lifted = values.slice();
    for (const { kind, row } of this.rows) {
      if (kind !== 'tangent') continue;
      const activity = activityOf(row, lifted);
      // A tangent's first column is the cost that it bounds.
      if (activity < 0) lifted[row.indices[0]] -= activity;
    }
    return lifted;
  }
}
