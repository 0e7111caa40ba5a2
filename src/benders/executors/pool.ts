import { Piscina } from 'piscina';
import { InputError } from '../../model/input-error.ts';
import type { StateOutcome } from '../../model/network/state-check.ts';
import type { Batch, Executor, Subject } from './executor.ts';
import type { WorkerReply } from './worker.ts';

const ATTEMPTS = 3;

/** One thread, which keeps its states warm. If it dies, a new one takes over from cold. */
class Lane {
  private pool: Piscina;
  private closed = false;

  constructor(
    private readonly subject: Subject,
    private readonly workerUrl: URL,
  ) {
    this.pool = this.open();
  }

  private open(): Piscina {
    const pool = new Piscina({
      filename: this.workerUrl.href,
      workerData: this.subject,
      minThreads: 1,
      maxThreads: 1,
      execArgv: [],
    });
    // A failure here, or between batches, shows again in the next batch.
    pool.on('error', () => {});
    pool.run(null).catch(() => {});
    return pool;
  }

  async check(batch: Batch): Promise<StateOutcome[]> {
    for (let attempt = 1; ; attempt++) {
      let reply: WorkerReply;
      try {
        reply = await this.pool.run(batch);
      } catch (error) {
        if (this.closed) throw error;
        if (attempt === ATTEMPTS)
          throw new Error(`a worker thread failed ${ATTEMPTS} times: ${error}`, { cause: error });
        const failed = this.pool;
        this.pool = this.open();
        await failed.destroy();
        continue;
      }
      if ('inputError' in reply) throw new InputError(reply.inputError);
      return reply.outcomes;
    }
  }

  close(): Promise<void> {
    this.closed = true;
    return this.pool.destroy();
  }
}

/**
 * Checks states on Piscina threads. A state always goes to the same thread, and what a thread remembers of a
 * state depends on that state alone, so the result is the same for any number of threads.
 */
export function poolExecutor(
  subject: Subject,
  threads: number,
  workerUrl: URL,
  laneOf = (state: number): number => state % threads,
): Executor {
  const lanes = Array.from({ length: threads }, () => new Lane(subject, workerUrl));
  return {
    async check(batch: Batch): Promise<StateOutcome[]> {
      const shares = await Promise.all(
        lanes.map((lane, index) => {
          const tasks = batch.tasks.filter(({ state }) => laneOf(state) === index);
          return tasks.length === 0 ? [] : lane.check({ ...batch, tasks });
        }),
      );
      const taken = lanes.map(() => 0);
      return batch.tasks.map(({ state }) => shares[laneOf(state)][taken[laneOf(state)]++]);
    },
    async close(): Promise<void> {
      await Promise.all(lanes.map((lane) => lane.close()));
    },
  };
}
