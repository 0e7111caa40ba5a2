import type { IncrementalLp, LpStatus } from './simplex/types.ts';

/** Some tens of milliseconds. */
const WORK_PER_STEP = 5e6;

/** Solves in steps and yields between them, so that a caller can stay responsive. The pauses change no result. */
export function* stepSimplex(lp: IncrementalLp, shouldStop?: () => boolean): Generator<undefined, LpStatus> {
  for (;;) {
    const pauseAt = lp.work + WORK_PER_STEP;
    const status = lp.solve({ shouldStop: () => lp.work >= pauseAt || shouldStop?.() === true });
    if (status !== 'stopped' || shouldStop?.()) return status;
    yield;
  }
}
