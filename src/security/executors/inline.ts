import type { StateOutcome } from '../../model/network/state-check.ts';
import { createChecker } from '../checker.ts';
import type { Batch, Executor, Subject } from './executor.ts';

/** Checks states in the calling thread. */
export function inlineExecutor(subject: Subject, pause: () => Promise<void>): Executor {
  const checker = createChecker(subject);
  return {
    async check({ point, tasks, settings }: Batch): Promise<StateOutcome[]> {
      const outcomes: StateOutcome[] = [];
      for (const task of tasks) {
        await pause();
        outcomes.push(checker.check(point, task, settings));
      }
      return outcomes;
    },
    close: async () => {},
  };
}
