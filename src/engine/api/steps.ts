import { ModelError } from '../model-error.ts';

/** A solve in short steps. It yields to give its driver a turn, or a callback's reply for the driver to settle. */
export type Steps<Result> = Generator<unknown, Result, unknown>;

/** Long enough that the timer's delay (4 ms in a browser) costs little, short enough that a page stays usable. */
const SLICE_MS = 50;

const isPromise = (reply: unknown): reply is PromiseLike<unknown> =>
  typeof (reply as PromiseLike<unknown> | undefined)?.then === 'function';

export function runToEnd<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) {
    if (isPromise(step.value)) throw new ModelError('lazyConstraints returned a promise: use solveAsync');
    step = steps.next(step.value);
  }
  return step.value;
}

/** Lets the event loop turn between slices, so that timers and events, an abort among them, can fire. */
export async function runInSlices<Result>(steps: Steps<Result>): Promise<Result> {
  let sliceEndMs = performance.now() + SLICE_MS;
  let step = steps.next();
  while (!step.done) {
    const reply = isPromise(step.value) ? await step.value : step.value;
    if (performance.now() >= sliceEndMs) {
      await new Promise((resolve) => setTimeout(resolve));
      sliceEndMs = performance.now() + SLICE_MS;
    }
    step = steps.next(reply);
  }
  return step.value;
}
