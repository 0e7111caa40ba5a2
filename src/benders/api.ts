import type { ForecastOptions } from '../model/forecast/calibration.ts';
import type { ModelOptions, UnsecurableRule } from '../model/options.ts';
import type { Commitment, Decisions, Unsecurable } from '../model/schedule.ts';
import type { StrategySource } from './cuts/strategy.ts';

export const DEFAULT_GAP = 0.005;

export const EFFORTS = ['full', 'limited'] as const;
export type Effort = (typeof EFFORTS)[number];

export interface SolveOptions extends Partial<ModelOptions>, ForecastOptions {
  /** Stop once (cost − bound) ≤ gap·cost. 0.005 where not given. */
  readonly gap?: number;
  readonly timeLimitSeconds?: number;
  /** `limited` ends the search after its quick gains, even short of the gap. Unlike a time limit it is repeatable. */
  readonly effort?: Effort;
  /** Aborting returns the best secure schedule so far. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** `fail` where not given. */
  readonly unsecurable?: UnsecurableRule;
  /** The outages to set aside, where they are known. The solve then looks for no others. */
  readonly setAside?: readonly Unsecurable[];
  /** A schedule whose commitment is tried first. */
  readonly start?: Commitment;
  /** False solves an LP for every state and period, where a power flow would have proven it secure. */
  readonly screening?: boolean;
  /** False runs the plain loop, to compare cut strategies in: no first schedule, bought reserves or first-order method. */
  readonly heuristics?: boolean;
  /** A built-in cut strategy's name, or a strategy of your own. */
  readonly cuts?: string | StrategySource;
  /** A secure schedule of the same case. Cuts that remove it are listed as `invalidCuts`. */
  readonly checkCuts?: Decisions;
}

export type Phase = 'relaxation' | 'rounding' | 'search' | 'least-unserved';

/** The state of a solve after a pass: one master solve, and one check of states. */
export interface Progress {
  readonly pass: number;
  readonly phase: Phase;
  readonly seconds: number;
  readonly lowerBound: number | null;
  /** Of the best secure schedule so far. */
  readonly bestCost: number | null;
  readonly checkedStates: number;
  readonly violatedStates: number;
  /** These three and the times count from the start of the solve. */
  readonly cutsAdded: number;
  readonly cutsDropped: number;
  readonly simplexIterations: number;
  readonly masterSeconds: number;
  readonly subproblemSeconds: number;
}
