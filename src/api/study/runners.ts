import { Piscina } from 'piscina';
import type { Job } from '../../studies/rolling/jobs.ts';
import { WORKER_URL } from '../solve.ts';
import replyTo, { type JobReply } from './worker.ts';

/** Where a study's jobs are done. */
export interface Runner {
  /** How many can be under way at once. */
  readonly slots: number;
  /** Once the signal is aborted it soon ends, and what it gives does not count. */
  reply(job: Job, signal: AbortSignal): Promise<JobReply>;
  close(): Promise<void>;
}

/** One job after another, in the calling thread. */
export function inlineRunner(): Runner {
  let last: Promise<unknown> = Promise.resolve();
  return {
    slots: 1,
    reply(job: Job, signal: AbortSignal): Promise<JobReply> {
      const reply = last.then(() => {
        signal.throwIfAborted();
        return replyTo(job, signal);
      });
      last = reply.catch(() => undefined);
      return reply;
    },
    async close(): Promise<void> {
      await last;
    },
  };
}

/** A thread that is let go between two days would have to compile the solver again. */
const IDLE_MS = 120_000;

export function threadRunner(threads: number): Runner {
  const filename = new URL('study-worker.js', WORKER_URL).href;
  const pool = new Piscina({ filename, minThreads: 0, maxThreads: threads, idleTimeout: IDLE_MS, execArgv: [] });
  // Piscina would wait for ever for a thread that cannot start.
  const failure = new AbortController();
  pool.on('error', (error) => failure.abort(error));
  return {
    slots: threads,
    reply: (job: Job, signal: AbortSignal): Promise<JobReply> =>
      pool.run(job, { signal: AbortSignal.any([signal, failure.signal]) }).catch((error) => {
        throw failure.signal.reason ?? error;
      }),
    close: (): Promise<void> => pool.destroy(),
  };
}
