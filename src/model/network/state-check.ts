// What passes between the master and the check of one state. All of it is plain data, since it crosses threads.
import type { Grid, State } from '../grid.ts';

/** The master's decisions for one period, by unit. `on` is fractional in a relaxation. */
export interface PeriodPoint {
  readonly on: Float64Array;
  readonly mw: Float64Array;
  readonly upMw: Float64Array;
  readonly downMw: Float64Array;
  /** By bus: what renewables, storage, flexible loads, DC lines and shed load inject. Null where the case has none. */
  readonly otherMw: Float64Array | null;
  /** By terminal: each device's part of that. Absent where none gives or takes any. */
  readonly terminalMw?: Float64Array;
  /** By branch: what the master adds to its limit, as by paying for an overload. Null where it adds nothing. */
  readonly overloadMva: Float64Array | null;
  /** By branch: the base case's current, where Mvar move and an immediate stage starts from it. */
  readonly baseMva?: Float64Array;
}

export type MasterPoint = readonly PeriodPoint[];

/** The dual of a branch's limit. */
export interface LimitPrice {
  readonly branch: number;
  /** By how much the slack falls for one more MVA. Never negative. */
  readonly perMva: number;
  /** Where the limit is a tangent of the heat balance and not the outer cap: that tangent's step. */
  readonly heatStep?: number;
}

/** A subproblem's duals in one period: by how much its objective rises for one more MW, or Mvar, of load at each bus. */
export interface PeriodPrices {
  readonly period: number;
  readonly busMw: Float64Array;
  readonly busMvar: Float64Array | null;
  readonly limits: readonly LimitPrice[];
  /** In an immediate stage's cut: whether these are on the base case's flows, which warm the line first. */
  readonly beforeOnset?: boolean;
}

/**
 * A dual solution of a state's subproblem. At any master point it bounds the subproblem's objective from below, by
 * `constant` plus what its prices make of that point's loads, limits and unit ranges (`cutValue` in cut-value.ts).
 */
export interface DualCut {
  readonly state: number;
  /** Slack must be 0. Reactive cost is what the base case pays for its Mvar. */
  readonly bounds: 'slack' | 'reactive-cost';
  readonly constant: number;
  readonly prices: readonly PeriodPrices[];
  /** Whether the same duals hold in every period. */
  readonly shareable: boolean;
  /** Whether, though the equations are convex, it holds only near where it was found. */
  readonly local?: boolean;
}

/** How a state runs in one period. */
export interface Witness {
  /** Null where every unit keeps its base-case MW. */
  readonly unitMw: Float64Array | null;
  /** These four are null under `dc`, whose angles follow from the injections. `cosine` is for `lpac` alone. */
  readonly unitMvar: Float64Array | null;
  readonly voltagePu: Float64Array | null;
  readonly angleRad: Float64Array | null;
  readonly cosine: Float64Array | null;
  /** By bus: load that is not served, or if negative power that has nowhere to go. Null where there is none. */
  readonly unservedMw: Float64Array | null;
  /** The same for Mvar. */
  readonly unservedMvar?: Float64Array | null;
}

export interface StateTask {
  readonly state: number;
  /** The periods to check, ascending. Null checks them all, and the heat balance that couples them. */
  readonly periods: readonly number[] | null;
  /** The periods that are left out even so. They have no witness, and pass on no heat. */
  readonly setAside?: readonly number[];
}

export interface CheckSettings {
  /** Whether a power flow may prove a state secure without an LP. */
  readonly screening: boolean;
  /** Whether to return witnesses. */
  readonly witnesses: boolean;
  /**
   * What the subproblem minimises. `worst-limit` is the largest excess over any limit, which gives sparse duals.
   * `unserved` is the paper's (15a), the sum of the buses' slacks. Under `lpac` the first counts those slacks too.
   * `shedding`, under `dc` alone, keeps those to the load that each bus has. Its cuts hold in no other period.
   */
  readonly slack: 'worst-limit' | 'unserved' | 'shedding';
  /** Whether units may go past their reserves, anywhere within their limits. The witnesses show what that takes. */
  readonly buying?: boolean;
}

export interface PeriodViolation {
  readonly period: number;
  readonly slackMw: number;
  /** Under `ac`, where more reserve alone would secure it: what that costs. The period's witness then draws on it. */
  readonly repairCost?: number;
  /** The part of it that is power with nowhere to go, where the subproblem has a slack at each bus. */
  readonly surplusMw?: number;
}

/** What the check of one state in one period answers. A secure one leaves a witness, and a violated one cuts. */
export type PeriodVerdict =
  | { readonly kind: 'secure' }
  | ({ readonly kind: 'violated' } & Omit<PeriodViolation, 'period'>)
  | { readonly kind: 'undecided'; readonly why: string };

export const SECURE: PeriodVerdict = { kind: 'secure' };
export const NOT_CONVERGED: PeriodVerdict = { kind: 'undecided', why: 'its optimal power flow did not converge' };

export interface StateOutcome {
  readonly state: number;
  /** The periods that are shown not to be secure, each with its slack in MW. */
  readonly violations: readonly PeriodViolation[];
  /** Those on which a numerical method failed. */
  readonly undecided: readonly { readonly period: number; readonly why: string }[];
  readonly cuts: readonly DualCut[];
  /** By period, where they were asked for and all periods were checked. */
  readonly witnesses: readonly (Witness | undefined)[] | null;
  /** For the base case under `lpac` or `ac`: each checked period's reactive cost. */
  readonly reactiveCosts?: readonly { readonly period: number; readonly cost: number }[];
  readonly simplexIterations: number;
}

export function asksFor({ periods, setAside }: StateTask, period: number): boolean {
  return (periods?.includes(period) ?? true) && !setAside?.includes(period);
}

export function isSecureOutcome({ violations, undecided }: StateOutcome): boolean {
  return violations.length === 0 && undecided.length === 0;
}

export function sortVerdicts(
  byPeriod: ReadonlyMap<number, PeriodVerdict>,
): Pick<StateOutcome, 'violations' | 'undecided'> {
  const violations: PeriodViolation[] = [];
  const undecided: { period: number; why: string }[] = [];
  for (const [period, verdict] of byPeriod) {
    if (verdict.kind === 'undecided') undecided.push({ period, why: verdict.why });
    if (verdict.kind !== 'violated') continue;
    violations.push({ period, slackMw: verdict.slackMw, repairCost: verdict.repairCost, surplusMw: verdict.surplusMw });
  }
  return { violations, undecided };
}

/**
 * Checks states against master points. What it remembers of one state depends on that state's own tasks alone, so
 * that a result does not depend on how states are shared among workers.
 */
export interface StateChecker<Memory = unknown> {
  check(point: MasterPoint, task: StateTask, settings: CheckSettings): StateOutcome;
  /** What a check leaves for the state's next one. Only a `movable` memory can be released. */
  memoryKind(state: number): 'none' | 'movable' | 'fixed';
  /** Forgets a state, and returns what it knew of it, as plain data. */
  release(state: number): Memory;
  /** Goes on exactly as the checker that released this would have. */
  adopt(state: number, memory: Memory): void;
}

/** Fills in the MW range that each unit has in this state. */
export function unitRanges(
  grid: Grid,
  state: State,
  period: number,
  point: PeriodPoint,
  low: Float64Array,
  high: Float64Array,
): void {
  for (let unit = 0; unit < grid.units.count; unit++) {
    low[unit] = point.mw[unit] - (state.redispatch ? point.downMw[unit] : 0);
    high[unit] = point.mw[unit] + (state.redispatch ? point.upMw[unit] : 0);
  }
  for (const unit of state.outageAt(period).failedUnits) low[unit] = high[unit] = 0;
}

/** The point with all that each committed unit could hold as reserve. */
export function withAllReserves(grid: Grid, point: MasterPoint): MasterPoint {
  const { units } = grid.source;
  const { reachUpMw, reachDownMw } = grid.units;
  const widened: PeriodPoint[] = [];
  for (const { on, mw, upMw, downMw, otherMw, terminalMw, overloadMva } of point) {
    const maxMw = grid.units.availableMw[widened.length];
    const allUpMw = upMw.map((heldMw, unit) =>
      Math.max(heldMw, Math.min(on[unit] * maxMw[unit] - mw[unit], reachUpMw[unit])),
    );
    const allDownMw = downMw.map((heldMw, unit) =>
      Math.max(heldMw, Math.min(mw[unit] - on[unit] * units[unit].minMw, reachDownMw[unit])),
    );
    widened.push({ on, mw, upMw: allUpMw, downMw: allDownMw, otherMw, terminalMw, overloadMva });
  }
  return widened;
}
