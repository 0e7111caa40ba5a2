/** Ctrl-C, a scheduler's or container's request to stop, and a terminal that closes. */
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Returns the function that stops listening. */
export function onStopSignal(listener: () => void): () => void {
  for (const signal of STOP_SIGNALS) process.on(signal, listener);
  return (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, listener);
  };
}
