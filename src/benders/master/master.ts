import type { SparseRow } from '../../engine/problem.ts';
import { Simplex } from '../../engine/simplex/simplex.ts';
import type { LpStatus } from '../../engine/simplex/types.ts';
import { committedMw, costTangent, exactCurvature } from '../../model/commitment/cost-tangents.ts';
import { type Formulation, formulate, type Goal } from '../../model/commitment/formulation.ts';
import { masterPoint } from '../../model/commitment/solution.ts';
import type { Grid } from '../../model/grid.ts';
import type { MasterPoint, StateOutcome } from '../../model/network/state-check.ts';
import { FOR_GOOD, RowLedger, type TrackedRow } from '../../model/row-ledger.ts';
import type { Clock } from '../clock.ts';
import { commitmentCuts } from '../cuts/commitment-cuts.ts';
import { CommitmentNeeds } from '../cuts/commitment-needs.ts';
import { blamed } from '../cuts/guards.ts';
import { curvedLoad, type MasterCut } from '../cuts/master-cut.ts';
import { CutPool, isInMaster, type PooledCut } from '../cuts/pool.ts';
import { RedispatchColumns } from '../cuts/redispatch-columns.ts';
import { selectDiverse } from '../cuts/selection.ts';
import type { CutStrategy, Normalisation } from '../cuts/strategy.ts';
import { SETTINGS } from '../settings.ts';
import { buyReserves } from './buy-reserves.ts';

const { idleSolves } = SETTINGS.master;

/** A cost error below this is lost in the LP's own tolerance. */
const LEAST_COST_ERROR = 2e-6;

/** The LP relaxation of the master problem (10), with the cuts and cost tangents that its solutions have needed. */
export class Master {
  readonly formulation: Formulation;
  readonly lp: Simplex;
  readonly pool: CutPool;
  readonly needs: CommitmentNeeds;
  /** A cut broken by more than this enters the LP. It is below the subproblems' tolerance, so each of their cuts does. */
  readonly cutToleranceMw: number;
  readonly normalisation: Normalisation;
  readonly freeChoiceCount: number;
  readonly redispatch: RedispatchColumns;
  /** Cuts and tangents together. */
  rowsAdded = 0;
  cutsAdded = 0;
  cutsDropped = 0;
  /** Whether each solve adds a round of commitment cuts. */
  roundsCuts = false;
  private solution = { values: new Float64Array(0) as Float64Array, objective: -Infinity, point: [] as MasterPoint };
  private workLimit = Infinity;
  private marginShare = 0;
  private readonly ledger: RowLedger;
  /** Cost tangents and commitment cuts, which are found again and so need no pool. */
  private ownRows: { readonly row: SparseRow; readonly tracked: TrackedRow }[] = [];
  private readonly curvedCount: number;

  /** `costPrecision` is the share of the objective by which tangents may fall short of the exact costs, all together. */
  constructor(
    readonly grid: Grid,
    readonly goal: Goal,
    readonly clock: Clock,
    public costPrecision: number,
    readonly strategy: CutStrategy,
  ) {
    this.formulation = formulate(grid, goal);
    this.lp = new Simplex(this.formulation.problem);
    this.ledger = new RowLedger(this.lp);
    this.pool = new CutPool(this.formulation);
    this.needs = new CommitmentNeeds(this.formulation);
    this.redispatch = new RedispatchColumns(grid, this.formulation, this.lp, this.ledger);
    this.cutToleranceMw = grid.network.slackToleranceMw / 2;
    // Local cuts have one normalisation alone.
    this.normalisation =
      goal === 'cost' ? (grid.network.convex && strategy.normalisation) || 'worst-limit' : 'unserved';
    this.freeChoiceCount = this.freeChoices().length;
    this.curvedCount = this.formulation.units.filter(({ curvature }) => curvature[0] >= 0).length * grid.periods;
    for (const row of this.tangentGrid(0, SETTINGS.master.firstTangents)) this.addOwnRow(row);
  }

  /** These three are of the last solution, which no later one changes. */
  get values(): Float64Array {
    return this.solution.values;
  }

  get objective(): number {
    return this.solution.objective;
  }

  get point(): MasterPoint {
    return this.solution.point;
  }

  freeChoices(): number[] {
    return this.formulation.choices.filter((column) => this.lp.columnLower(column) < this.lp.columnUpper(column));
  }

  /** Evenly spread tangents of every curved cost. */
  tangentGrid(error: number, limit: number, wanted = (_period: number): boolean => true): SparseRow[] {
    return this.formulation.units.flatMap((columns) => {
      const points = columns.curvature[0] < 0 ? [] : columns.cost.tangentPoints(error, limit);
      return columns.on.flatMap((_, period) =>
        wanted(period) ? points.map((atMw) => costTangent(columns, period, atMw)) : [],
      );
    });
  }

  /** The cuts and tangents that are in the LP now, each with its place there. */
  lazyRows(): Map<SparseRow, number> {
    const placed = [...this.ownRows, ...this.pool.cuts].flatMap(({ row, tracked }): [SparseRow, number][] =>
      row && tracked && tracked.index >= 0 ? [[row, tracked.index]] : [],
    );
    return new Map(placed);
  }

  fix(column: number, value: number): void {
    this.lp.setColumnBounds(column, value, value);
  }

  release(column: number): void {
    const { columnLower, columnUpper } = this.formulation.problem;
    this.lp.setColumnBounds(column, columnLower[column], columnUpper[column]);
  }

  /** Fixes every choice at the nearest value that its rules allow. */
  fixChoices(values: ArrayLike<number>): void {
    const { columnLower, columnUpper } = this.formulation.problem;
    for (const column of this.formulation.choices) {
      this.fix(column, Math.max(columnLower[column], Math.min(columnUpper[column], Math.round(values[column]))));
    }
  }

  releaseChoices(): void {
    for (let column = 0; column < this.formulation.problem.columnCount; column++) this.release(column);
  }

  /**
   * Tangents close in on a curved limit from outside, and would take many passes to meet it. With a margin, of this
   * share of the load, the solution lands inside in a few. The objective is then no bound.
   */
  setMargin(loadShare: number): void {
    if (loadShare === this.marginShare) return;
    this.marginShare = loadShare;
    for (const { cut, tracked } of this.pool.cuts.filter(isInMaster)) {
      if (tracked) this.lp.setRowBounds(tracked.index, cut.least + this.marginOf(cut), Infinity);
    }
  }

  private marginOf(cut: MasterCut): number {
    return this.marginShare === 0 ? 0 : this.marginShare * curvedLoad(this.grid, cut);
  }

  /** Solves until no pooled cut is broken and, with `exactCosts`, the costs are within their precision. */
  async solve(cutoff: number, exactCosts: boolean): Promise<LpStatus> {
    this.dropIdleRows();
    for (let roundsCuts = this.roundsCuts; ; ) {
      const status = await this.solveLp(cutoff);
      if (status !== 'optimal') return status;
      const cuts = this.addBrokenCuts();
      const tangents = this.brokenTangents(this.values);
      for (const row of tangents) this.addOwnRow(row);
      if (cuts > 0 || (tangents.length > 0 && exactCosts)) continue;
      const rounded = roundsCuts ? commitmentCuts(this.needs, this.pool.cuts, this.values) : [];
      roundsCuts = false;
      for (const row of rounded) this.addOwnRow(row);
      if (rounded.length === 0) break;
    }
    this.pool.trim();
    return 'optimal';
  }

  /** Runs a task whose solves end as `stopped` once the LP has done this much more work. */
  async withinWork<Result>(work: number, task: () => Promise<Result>): Promise<Result> {
    const outerLimit = this.workLimit;
    this.workLimit = Math.min(outerLimit, this.lp.work + work);
    try {
      return await task();
    } finally {
      if (this.lp.work >= this.workLimit) this.forgetBasis();
      this.workLimit = outerLimit;
    }
  }

  /** One LP solve, with no new rows. */
  private async solveLp(cutoff: number): Promise<LpStatus> {
    const { lp } = this;
    let status: LpStatus = 'stopped';
    while (status === 'stopped' && lp.work < this.workLimit) {
      await this.clock.pause();
      status = lp.solve({ iterations: SETTINGS.master.sliceIterations, cutoff });
    }
    if (status !== 'optimal') return status;
    const values = lp.values.slice(0, lp.columnCount);
    this.adopt(values, lp.objective, masterPoint(this.grid, this.formulation, values));
    this.ledger.age();
    return status;
  }

  /** Makes a solution the one that states are checked at, and that cuts are measured against. */
  adopt(values: Float64Array, objective: number, point: MasterPoint): void {
    this.solution = { values, objective, point };
  }

  /** Puts cuts that bind elsewhere into the LP. */
  takeRows(cuts: readonly PooledCut[], roundings: readonly SparseRow[]): void {
    for (const pooled of cuts) if (!isInMaster(pooled)) this.enter(pooled, idleSolves);
    for (const row of roundings) this.addOwnRow(row);
  }

  forgetBasis(): void {
    this.lp.setBasis({ columns: new Uint8Array(0), rows: new Uint8Array(0) });
  }

  /** By how much one period's reactive cost, or one unit's running cost in it, may fall short. */
  costTolerance(count: number): number {
    const { problem, unserved } = this.formulation;
    const penalties = unserved.flat().reduce((sum, column) => sum + problem.cost[column] * this.values[column], 0);
    return Math.max(LEAST_COST_ERROR, (this.costPrecision * Math.abs(this.objective - penalties)) / count);
  }

  /** Pools these cuts, and says how many of them the last solution breaks. */
  offer(cuts: readonly MasterCut[]): number {
    const added = this.pool.add(cuts);
    const broken = this.brokenOf(added).length;
    for (const pooled of added) {
      // No point of the master says whether such a row is broken, so it enters at once and stays.
      const moves = pooled.cut.explicit && this.redispatch.of(pooled.cut);
      if (moves) this.enter(pooled, FOR_GOOD, moves);
    }
    return broken;
  }

  private brokenOf(cuts: readonly PooledCut[]): PooledCut[] {
    this.pool.measure(cuts, this.point, this.values);
    return this.pastTolerance(cuts, 1).filter((pooled) => !isInMaster(pooled));
  }

  private pastTolerance(cuts: readonly PooledCut[], leniency: number): PooledCut[] {
    const costTolerance = this.costTolerance(this.grid.periods);
    return cuts.filter(
      ({ cut, violation }) => violation > leniency * (cut.bounds === 'slack' ? this.cutToleranceMw : costTolerance),
    );
  }

  private enter(pooled: PooledCut, patience: number, moves: number[][] | null = null): void {
    const row = this.pool.rowOf(pooled, moves);
    pooled.tracked = this.ledger.add({ ...row, lower: row.lower + this.marginOf(pooled.cut) }, patience);
    this.cutsAdded++;
    this.rowsAdded++;
  }

  private addBrokenCuts(): number {
    const { strategy } = this;
    const broken = this.brokenOf(this.pool.cuts);
    if (broken.length === 0) return 0;
    let patiences: Map<MasterCut, number>;
    try {
      const chosen =
        strategy.select?.(broken.map(({ cut, violation }) => ({ cut, violation }))) ?? selectDiverse(broken);
      patiences = new Map(chosen.map(({ cut }) => [cut, Math.max(1, strategy.idleSolves?.(cut) || idleSolves)]));
    } catch (error) {
      throw blamed(strategy, error);
    }
    const chosen = broken.filter(({ cut }) => patiences.has(cut));
    if (chosen.length === 0) throw blamed(strategy, 'it makes no progress, since it selected none of the broken cuts');
    for (const pooled of chosen) this.enter(pooled, patiences.get(pooled.cut) ?? idleSolves);
    return chosen.length;
  }

  private addOwnRow(row: SparseRow): void {
    this.ownRows.push({ row, tracked: this.ledger.add(row, idleSolves) });
    this.rowsAdded++;
  }

  brokenTangents(values: Float64Array, leniency = 1): SparseRow[] {
    const tolerance = leniency * this.costTolerance(this.curvedCount);
    const rows = this.formulation.piecewiseHeat?.brokenTangents(values) ?? [];
    for (const columns of this.formulation.units) {
      columns.curvature.forEach((curvature, period) => {
        if (curvature < 0) return;
        const exact = exactCurvature(columns, period, values);
        if (exact - values[curvature] > tolerance + 1e-9 * exact)
          rows.push(costTangent(columns, period, committedMw(columns, period, values)));
      });
    }
    return rows;
  }

  /** A choice of the pooled cuts that a solution from elsewhere breaks. */
  cutsBrokenBy(values: Float64Array): SparseRow[] {
    const { pool } = this;
    pool.measure(pool.cuts, masterPoint(this.grid, this.formulation, values), values);
    const broken = this.pastTolerance(pool.cuts, 4).filter(({ cut }) => !cut.explicit);
    return selectDiverse(broken).map((pooled) => pool.rowOf(pooled));
  }

  rowsBrokenBy(values: Float64Array): SparseRow[] {
    return [...this.brokenTangents(values), ...this.cutsBrokenBy(values)];
  }

  private dropIdleRows(): void {
    const dropped = this.ledger.removeIdle();
    const ownCount = this.ownRows.length;
    this.ownRows = this.ownRows.filter(({ tracked }) => tracked.index >= 0);
    this.cutsDropped += dropped - (ownCount - this.ownRows.length);
  }

  costOf(values: Float64Array): number {
    return this.formulation.problem.cost.reduce((sum, cost, column) => sum + cost * values[column], 0);
  }

  /** A solution with exact running costs, and the reserves, reactive costs and slacks that these outcomes take. */
  withExactCosts(solved: Float64Array, outcomes: readonly StateOutcome[]): Float64Array {
    const { units, reactiveCost, unserved } = this.formulation;
    const values = solved.slice();
    for (const columns of units) {
      columns.curvature.forEach((curvature, period) => {
        if (curvature >= 0) values[curvature] = exactCurvature(columns, period, solved);
      });
    }
    buyReserves(this.grid, this.formulation, values, outcomes);
    for (const { period, cost } of outcomes[0].reactiveCosts ?? []) values[reactiveCost[period]] = cost;
    unserved.forEach((columns, state) => {
      for (const column of columns) values[column] = 0;
      for (const { period, slackMw } of outcomes[state].violations) values[columns[period]] = slackMw;
    });
    return values;
  }
}
