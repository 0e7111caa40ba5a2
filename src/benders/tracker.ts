import type { StateOutcome } from '../model/network/state-check.ts';
import type { Progress } from './api.ts';
import type { Clock } from './clock.ts';

/** Counts and times the passes of a solve, and tells the caller of each. */
export class Tracker {
  readonly history: Progress[] = [];
  passes = 0;
  /** Under the exact equations, where the checks take most of the time. */
  checkWork = 0;
  private readonly seconds = { masterSeconds: 0, subproblemSeconds: 0 };
  private lastPass = { checkedStates: 0, violatedStates: 0 };
  private subproblemIterations = 0;

  constructor(
    readonly clock: Clock,
    private readonly listener: ((progress: Progress) => void) | undefined,
  ) {}

  async timed<Result>(
    account: 'masterSeconds' | 'subproblemSeconds',
    work: () => Promise<Result> | Result,
  ): Promise<Result> {
    const startSeconds = this.clock.seconds;
    try {
      return await work();
    } finally {
      this.seconds[account] += this.clock.seconds - startSeconds;
    }
  }

  countPass(outcomes: readonly StateOutcome[]): void {
    this.passes++;
    const violated = outcomes.filter(({ violations }) => violations.length > 0);
    this.lastPass = { checkedStates: outcomes.length, violatedStates: violated.length };
  }

  countIterations(outcomes: readonly StateOutcome[]): void {
    for (const { simplexIterations } of outcomes) this.subproblemIterations += simplexIterations;
  }

  /** `simplexIterations` is the master's alone. */
  report(
    own: Pick<Progress, 'phase' | 'lowerBound' | 'bestCost' | 'cutsAdded' | 'cutsDropped' | 'simplexIterations'>,
  ): void {
    const { passes: pass, clock, lastPass, seconds } = this;
    const simplexIterations = own.simplexIterations + this.subproblemIterations;
    const progress = { pass, seconds: clock.seconds, ...own, ...lastPass, simplexIterations, ...seconds };
    this.history.push(progress);
    this.listener?.(progress);
  }
}
