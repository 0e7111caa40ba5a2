// The entry of a pool thread.
import { workerData } from 'piscina';
import { InputError } from '../../model/input-error.ts';
import type { StateChecker, StateOutcome } from '../../model/network/state-check.ts';
import { createChecker } from './checker.ts';
import type { Batch, Subject } from './executor.ts';

/** An error's class does not survive the way between threads, so bad input comes back as a value. */
export type WorkerReply = { outcomes: StateOutcome[] } | { inputError: string };

let checker: StateChecker | undefined;

/** With no batch it only sets itself up, while the master is being built. */
export default function checkBatch(batch: Batch | null): WorkerReply {
  try {
    const ready = checker ?? createChecker(workerData as Subject);
    checker = ready;
    return { outcomes: batch?.tasks.map((task) => ready.check(batch.point, task, batch.settings)) ?? [] };
  } catch (error) {
    if (error instanceof InputError) return { inputError: error.message };
    throw error;
  }
}
