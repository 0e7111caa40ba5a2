import type { Case } from '../../model/case.ts';
import type { CheckSettings, MasterPoint, StateOutcome, StateTask } from '../../model/network/state-check.ts';
import type { ModelOptions } from '../../model/options.ts';

/** All that a worker needs to check any state. */
export interface Subject {
  readonly source: Case;
  readonly options: ModelOptions;
}

/** Some states to check at one master point. */
export interface Batch {
  readonly point: MasterPoint;
  readonly tasks: readonly StateTask[];
  readonly settings: CheckSettings;
}

/** Runs the subproblems: in this thread, on a pool of threads, or on other machines. */
export interface Executor {
  /** One outcome for each task, in the tasks' order. It rejects rather than leave one out. */
  check(batch: Batch): Promise<StateOutcome[]>;
  close(): Promise<void>;
}

/** `pause` lets the event loop turn, and throws once the solve is to stop. */
export type ExecutorFactory = (subject: Subject, pause: () => Promise<void>) => Executor;
