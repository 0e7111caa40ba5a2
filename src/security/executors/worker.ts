// The entry of a pool thread.
import { workerData } from 'piscina';
import { InputError } from '../../model/input-error.ts';
import type { StateChecker } from '../../model/network/state-check.ts';
import { createChecker } from '../checker.ts';
import type { Subject } from './executor.ts';
import { type Done, type Hand, playHand } from './hand.ts';

/** An error's class does not survive the way between threads, so bad input comes back as a value. */
export type WorkerReply = { done: Done[] } | { inputError: string };

let checker: StateChecker | undefined;

/** With no hand it only sets itself up, while the master is being built. */
export default function checkHand(hand: Hand | null): WorkerReply {
  try {
    checker ??= createChecker(workerData as Subject);
    return { done: hand ? playHand(checker, hand) : [] };
  } catch (error) {
    if (error instanceof InputError) return { inputError: error.message };
    throw error;
  }
}
