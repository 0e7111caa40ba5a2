import { dualBound, pricedViolation } from '../../engine/first-order/dual-bound.ts';
import { type Estimate, HybridGradient } from '../../engine/first-order/hybrid-gradient.ts';
import { withRows } from '../../engine/mip/sparse.ts';
import type { Problem, SparseRow } from '../../engine/problem.ts';
import { activityOf } from '../../engine/problem.ts';
import { commitmentCuts } from '../cuts/commitment-cuts.ts';
import { cutRow } from '../cuts/master-cut.ts';
import type { PooledCut } from '../cuts/pool.ts';
import { selectDiverse } from '../cuts/selection.ts';
import type { Master } from '../master/master.ts';
import { SETTINGS } from '../settings.ts';
import { checkablePoint } from './checkable-point.ts';

const { firstOrder } = SETTINGS;

const STEPS_PER_PAUSE = 8;

interface LazyRow {
  readonly kind: keyof typeof firstOrder.idleRounds;
  readonly row: SparseRow;
  readonly pooled?: PooledCut;
  idleRounds: number;
}

/**
 * The master's relaxation, solved approximately by a first-order method. It shares the master's pool, and leaves its
 * solution in the master for the states to be checked against.
 */
export class FirstOrderMaster {
  /** By column. A caller raises these to commit units. */
  readonly lower: Float64Array;
  /** Proven for the column bounds of the last solve. */
  bound = -Infinity;
  /** How far the last solution seems to be from the optimum, as a share of it. */
  error = Infinity;
  private rows: LazyRow[] = [];
  private estimate: Estimate | undefined;

  constructor(
    private readonly master: Master,
    private readonly roundsCuts: boolean,
  ) {
    this.lower = master.formulation.problem.columnLower.slice();
    this.add('tangent', master.tangentGrid(0, firstOrder.firstTangents));
  }

  get values(): Float64Array {
    return this.estimate?.values ?? this.lower;
  }

  release(): void {
    this.lower.set(this.master.formulation.problem.columnLower);
  }

  /** Rounds of steps, each with the rows that the last one broke, until the error is within the precision. */
  async solve(precision: number, mostRounds: number): Promise<void> {
    this.bound = -Infinity;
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

  bindingCuts(): PooledCut[] {
    return this.binding('security').flatMap(({ pooled }) => pooled ?? []);
  }

  bindingRoundings(): SparseRow[] {
    return this.binding('commitment').map(({ row }) => row);
  }

  /** The rows of a kind that have a price. */
  private binding(kind: LazyRow['kind']): LazyRow[] {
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
    for (let steps = 0; steps < firstOrder.stepsPerRound; steps += STEPS_PER_PAUSE) {
      await master.clock.pause();
      method.iterate(STEPS_PER_PAUSE);
    }
    this.estimate = method.estimate();
    const { values, duals } = this.estimate;
    const objective = master.costOf(values);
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
    for (const pooled of cuts) {
      // It has no columns for a state's redispatch, so the reserves stand in for them.
      const row = pooled.cut.explicit ? cutRow(master.formulation, pooled.cut) : master.pool.rowOf(pooled);
      this.rows.push({ kind: 'security', row, pooled, idleRounds: 0 });
    }
    master.cutsAdded += cuts.length;
    if (this.error < firstOrder.trustedError) {
      this.add('tangent', master.brokenTangents(this.onTangents(values), firstOrder.tangentLeniency));
      if (this.roundsCuts) this.add('commitment', commitmentCuts(master.needs, master.pool.cuts, values));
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
      const stays = lazy.idleRounds < firstOrder.idleRounds[lazy.kind];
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
      .filter(({ violation }) => violation > firstOrder.leastViolationMw)
      .map((pooled) => ({
        pooled,
        cut: pooled.cut,
        violation: pooled.violation * (inside.has(pooled) ? firstOrder.seniority : 1),
      }));
    return selectDiverse(broken, firstOrder.cutsPerPeriod).flatMap(({ pooled }) =>
      inside.has(pooled) ? [] : [pooled],
    );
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
