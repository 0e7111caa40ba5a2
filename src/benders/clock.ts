/** Thrown to unwind a solve whose time or work is up, or that was aborted. */
export class Stopped extends Error {
  constructor(readonly reason: 'time limit' | 'abort' | 'effort') {
    super(`stopped by the ${reason}`);
  }
}

const TURN_EVERY_MS = 100;
const WATCH_EVERY_MS = 50;

/** The one place that reads the time. Nothing but stopping depends on it, so a run that ends by itself is repeatable. */
export class Clock {
  private readonly startMs = performance.now();
  private lastTurnMs = this.startMs;
  /** What must follow a stop, and still end within the limit. */
  reservedSeconds = 0;

  constructor(
    readonly limitSeconds: number,
    private readonly signal: AbortSignal | undefined,
  ) {}

  get seconds(): number {
    return (performance.now() - this.startMs) / 1000;
  }

  private stop(): Stopped | null {
    if (this.signal?.aborted) return new Stopped('abort');
    return this.seconds + this.reservedSeconds >= this.limitSeconds ? new Stopped('time limit') : null;
  }

  /** Now and then lets the event loop turn, so that an abort can arrive. */
  async pause(): Promise<void> {
    if (performance.now() - this.lastTurnMs >= TURN_EVERY_MS) {
      await new Promise((resolve) => setTimeout(resolve, 0));
      this.lastTurnMs = performance.now();
    }
    const stop = this.stop();
    if (stop) throw stop;
  }

  /** Waits for work that runs elsewhere, but not past a stop. */
  race<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const watch = setInterval(() => {
        const stop = this.stop();
        if (!stop) return;
        clearInterval(watch);
        reject(stop);
      }, WATCH_EVERY_MS);
      work.then(resolve, reject).finally(() => clearInterval(watch));
    });
  }
}
