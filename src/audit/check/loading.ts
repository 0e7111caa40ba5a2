import type { Case } from '../../model/case.ts';
import type { MatchedDecisions } from '../../model/match-decisions.ts';
import type { ModelOptions } from '../../model/options.ts';
import { type Findings, figure, TOLERANCE } from './findings.ts';
import { type Flows, indexById } from './flows.ts';
import { type BranchLimits, branchLimitsMva } from './limits.ts';
import type { State } from './states.ts';

/** Swaps a table's rows and columns. The checks run period by period, and results are branch by period. */
export function transposed<Table extends Float64Array | Int32Array>(table: Table, rows: number): Table {
  const result = table.slice() as Table;
  const columns = table.length / rows;
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) result[column * rows + row] = table[row * columns + column];
  return result;
}

/** Keeps the loading of a line whose limit is zero finite. */
const LEAST_LIMIT_MVA = TOLERANCE.power;
/** A later state takes a record only by more than rounding. */
const RECORD_MARGIN_MVA = 1e-6;

/** Checks flows against the MVA limits, and keeps each branch's loading. Tables are period by branch. */
export class Loading {
  readonly baseMw: Float64Array;
  readonly base: Float64Array;
  readonly worst: Float64Array;
  readonly worstMva: Float64Array;
  /** The state with the highest current. */
  readonly worstState: Int32Array;
  readonly lastRecordState: Int32Array;
  private readonly normal: BranchLimits;
  readonly emergency: BranchLimits;
  private readonly paidMva: Float64Array;
  /** In contingencies, a flow up to this is within its limits and sets no record. */
  private readonly quietMva: Float64Array;

  constructor(
    private readonly findings: Findings,
    private readonly grid: Case,
    decisions: MatchedDecisions,
    options: ModelOptions,
  ) {
    const branches = grid.branches.length;
    const limits = (emergency: boolean): BranchLimits => {
      const { onPower, onCurrent, nominal } = branchLimitsMva(grid, options, emergency);
      return {
        onPower: transposed(onPower, branches),
        onCurrent: transposed(onCurrent, branches),
        nominal: transposed(nominal, branches),
      };
    };
    const differs = grid.branches.some(
      (branch) => (branch.emergencyRatingMva ?? branch.emergencyMaxTemperatureC) !== undefined,
    );
    this.normal = limits(false);
    this.emergency = differs ? limits(true) : this.normal;
    const size = branches * grid.periods;
    this.baseMw = new Float64Array(size).fill(Number.NaN);
    this.base = new Float64Array(size);
    this.worst = new Float64Array(size);
    this.worstState = new Int32Array(size);
    this.worstMva = new Float64Array(size);
    this.lastRecordState = new Int32Array(branches);
    this.paidMva = new Float64Array(size);
    this.quietMva = new Float64Array(size);
    const branchIndex = indexById(grid.branches);
    for (const { id, mva } of decisions.overloads)
      for (const [period, value] of mva.entries()) this.paidMva[period * branches + (branchIndex.get(id) ?? 0)] = value;
  }

  check(state: State, period: number, flows: Flows): void {
    const { mva, currentMva } = flows;
    const { quietMva } = this;
    const offset = period * mva.length;
    const isBase = state.index === 0;
    if (isBase) this.baseMw.set(flows.mw, offset);
    for (let branch = 0; branch < mva.length; branch++) {
      const quiet = quietMva[offset + branch];
      if (isBase || !(mva[branch] <= quiet && currentMva[branch] <= quiet))
        this.checkBranch(state, period, branch, mva[branch], currentMva[branch]);
    }
  }

  private checkBranch(state: State, period: number, branch: number, mva: number, currentMva: number): void {
    const at = period * this.grid.branches.length + branch;
    const { onPower, onCurrent, nominal } = state.index === 0 ? this.normal : this.emergency;
    const byConductor = nominal[at] < onPower[at] ? currentMva / Math.max(nominal[at], LEAST_LIMIT_MVA) : 0;
    const loading = Math.max(byConductor, mva / Math.max(onPower[at], LEAST_LIMIT_MVA));
    if (state.index === 0) this.base[at] = loading;
    this.worst[at] = Math.max(this.worst[at], loading);
    if (currentMva > this.worstMva[at] + RECORD_MARGIN_MVA) {
      this.worstMva[at] = currentMva;
      this.worstState[at] = this.lastRecordState[branch] = state.index;
    }
    const limitMva = this.emergency.nominal[at];
    const asLoadedMva = limitMva === Infinity ? Infinity : limitMva * Math.min(1, this.worst[at]);
    this.quietMva[at] = Math.min(asLoadedMva, this.worstMva[at]) + RECORD_MARGIN_MVA;
    this.checkLimits(state, period, branch, [mva, currentMva], [onPower[at], onCurrent[at]]);
  }

  /** Each pair is the power, then the current. */
  checkLimits(
    state: State,
    period: number,
    branch: number,
    flowsMva: readonly number[],
    limitsMva: readonly number[],
  ): void {
    if (this.grid.branches[branch].monitored === false) return;
    const allowedMva = this.paidMva[period * this.grid.branches.length + branch] + TOLERANCE.power;
    const broken = flowsMva.findIndex((mva, which) => !(mva <= limitsMva[which] + allowedMva));
    if (broken >= 0) this.fail(state, period, branch, flowsMva[broken], limitsMva[broken]);
  }

  private fail({ contingency, stage }: State, period: number, branch: number, mva: number, limitMva: number): void {
    const { id } = this.grid.branches[branch];
    const describe = (): string =>
      `branch "${id}" carries ${figure(mva)} MVA, over its limit of ${figure(limitMva)} MVA`;
    this.findings.add('rating', { contingency, period, id, stage }, mva - limitMva, describe);
  }
}
