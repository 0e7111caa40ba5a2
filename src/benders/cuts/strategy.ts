// The public interface of a cut strategy. docs/cut-strategies.md explains it.
import type { Case } from '../../model/case.ts';
import type { MasterPoint, PeriodViolation } from '../../model/network/state-check.ts';
import type { Network } from '../../model/options.ts';
import type { MasterCut } from './master-cut.ts';
import type { BrokenCut } from './selection.ts';

export type Normalisation = 'worst-limit' | 'unserved';

/** One dual solution of a subproblem. */
export interface Dual {
  /** The cut for the period that it was found in, or for the periods that the heat balance couples. */
  readonly cut: MasterCut;
  /** That cut, and the same duals applied to every other period where they hold there. */
  readonly cuts: readonly MasterCut[];
}

/** A state that is not secure at the point checked. */
export interface Subproblem {
  /** 0 for the base case, and otherwise one more than the contingency's index. Immediate stages come after those. */
  readonly state: number;
  readonly contingency: string | null;
  readonly slacks: readonly PeriodViolation[];
  readonly duals: readonly Dual[];
}

/** What a strategy sees in one pass. */
export interface Pass {
  readonly case: Case;
  readonly network: Network;
  readonly point: MasterPoint;
  readonly subproblems: readonly Subproblem[];
  /** Solves the same states again, on the workers, at any point and with any normalisation. */
  solveAt(point: MasterPoint, normalisation?: Normalisation): Promise<Subproblem[]>;
  /** By how much the master's point breaks a cut. Negative is slack. */
  violation(cut: MasterCut): number;
  /** Whether it does so by enough for the cut to enter the master. */
  cutsOff(cut: MasterCut): boolean;
  /** The point this share of the way from one to another. */
  between(from: MasterPoint, to: MasterPoint, share: number): MasterPoint;
  /** The sum of some cuts. */
  sum(cuts: readonly MasterCut[]): MasterCut;
  /** The network's own rows behind a cut, on columns for the state's redispatch that join the master with them. */
  rowsOf(cut: MasterCut): MasterCut[];
}

export interface CutStrategy {
  readonly name: string;
  /** Whether no cut of it can remove a secure schedule. If not, the result claims no bound. */
  readonly valid: boolean;
  /** What the subproblems minimise. `worst-limit` where not given. */
  readonly normalisation?: Normalisation;
  /** `tree`, the default, is one branch and bound with lazy cuts. `mip-per-pass` solves a whole MIP in each pass. */
  readonly loop?: 'tree' | 'mip-per-pass';
  /** At least one of the cuts must cut the point off. They all join the pool. */
  cuts(pass: Pass): readonly MasterCut[] | Promise<readonly MasterCut[]>;
  /** Which of the pool's broken cuts enter the master next: at least one. */
  select?(broken: readonly BrokenCut[]): readonly BrokenCut[];
  /** After how many master solves without binding a cut goes back to the pool. */
  idleSolves?(cut: MasterCut): number;
}

/** A function is called once for each solve, so that a strategy can keep things between passes. */
export type StrategySource = CutStrategy | (() => CutStrategy);
