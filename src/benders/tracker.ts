import type { StateOutcome } from '../model/network/state-check.ts';
import type { Progress } from './api.ts';
import type { Clock } from './clock.ts';
import type { Loop } from './loop.ts';

/** Counts and times the passes of a solve, and tells the caller of each. */
export class Tracker {
  readonly history: Progress[] = [];
  passes = 0;
  private readonly seconds = { masterSeconds: 0, subproblemSeconds: 0 };
  private checkedStates = 0;
  private violatedStates = 0;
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
    this.checkedStates = outcomes.length;
    this.violatedStates = outcomes.filter(({ violations }) => violations.length > 0).length;
    this.countIterations(outcomes);
  }

  countIterations(outcomes: readonly StateOutcome[]): void {
    for (const { simplexIterations } of outcomes) this.subproblemIterations += simplexIterations;
  }

  report({ master, phase, lowerBound, bestCost, proves }: Loop): void {
    const known = (value: number): number | null => (master.goal === 'cost' && Number.isFinite(value) ? value : null);
    const progress: Progress = {
      pass: this.passes,
      phase: master.goal === 'cost' ? phase : 'least-unserved',
      seconds: this.clock.seconds,
      lowerBound: proves ? known(Math.min(lowerBound, bestCost)) : null,
      bestCost: known(bestCost),
      checkedStates: this.checkedStates,
      violatedStates: this.violatedStates,
      cutsAdded: master.cutsAdded,
      cutsDropped: master.cutsDropped,
      simplexIterations: master.lp.iterations + this.subproblemIterations,
      ...this.seconds,
    };
    this.history.push(progress);
    this.listener?.(progress);
  }
}
