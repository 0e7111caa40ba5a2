import { EXIT } from './exit-codes.ts';
import { onStopSignal } from './stop-signals.ts';
import { type ProgressDisplay, progressDisplay } from './terminal/progress.ts';

/** npm and npx pass a Ctrl-C on to a child that the terminal has already told, so one key press can arrive twice. */
const ECHO_MS = 250;

/** Runs long work with a progress display. The first Ctrl-C or like signal aborts it, and the second ends the process. */
export async function runInterruptibly<Result>(
  work: (signal: AbortSignal, display: ProgressDisplay) => Promise<Result>,
  stopping = 'Stopping with the best secure schedule so far.',
): Promise<Result> {
  const controller = new AbortController();
  const display = progressDisplay();
  let firstMs = 0;
  const onInterrupt = (): void => {
    if (controller.signal.aborted) {
      if (performance.now() - firstMs > ECHO_MS) process.exit(EXIT.interrupted);
      return;
    }
    firstMs = performance.now();
    display.clear();
    process.stderr.write(`${stopping} Press Ctrl-C again to quit at once.\n`);
    controller.abort();
    // With no listener the system ends the process, even while this thread is busy.
    setTimeout(stopListening, ECHO_MS).unref();
  };
  const stopListening = onStopSignal(onInterrupt);
  try {
    return await work(controller.signal, display);
  } finally {
    display.clear();
    if (!controller.signal.aborted) stopListening();
  }
}
