import { Piscina } from 'piscina';
import { InputError } from '../../model/input-error.ts';
import type { StateOutcome } from '../../model/network/state-check.ts';
import { Dealer } from './dealer.ts';
import type { Batch, Executor, Subject } from './executor.ts';
import type { Done, Hand } from './hand.ts';
import type { WorkerReply } from './worker.ts';

const ATTEMPTS = 3;

interface Thread {
  readonly pool: Piscina;
  /** Aborted where the thread fails outside a batch. Piscina would wait for ever for one that cannot start. */
  readonly failed: AbortSignal;
}

function startThread(subject: Subject, workerUrl: URL): Thread {
  const pool = new Piscina({
    filename: workerUrl.href,
    workerData: subject,
    minThreads: 1,
    maxThreads: 1,
    execArgv: [],
  });
  const failure = new AbortController();
  const fail = (error: unknown): void => failure.abort(error);
  pool.on('error', fail);
  pool.run(null).catch(fail);
  return { pool, failed: failure.signal };
}

/** One thread. If it dies, a new one takes over from cold. */
class Lane {
  private thread: Thread;
  private closed = false;

  constructor(private readonly start: () => Thread) {
    this.thread = start();
  }

  /** What the thread has done, or what it died of. */
  async play(hand: Hand): Promise<Done[] | { death: unknown }> {
    if (this.closed) throw new Error('the pool is closed');
    const { pool, failed } = this.thread;
    let reply: WorkerReply;
    try {
      reply = await pool.run(hand, { signal: failed });
    } catch (error) {
      if (this.closed) throw error;
      const death: unknown = failed.reason ?? error;
      this.thread = this.start();
      await pool.destroy();
      return { death };
    }
    if ('inputError' in reply) throw new InputError(reply.inputError);
    return reply.done;
  }

  close(): Promise<void> {
    this.closed = true;
    return this.thread.pool.destroy();
  }
}

async function checkOn(lanes: readonly Lane[], dealer: Dealer, batch: Batch): Promise<StateOutcome[]> {
  const outcomes = new Map<number, StateOutcome>();
  let death: unknown;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const hands = dealer.deal({ ...batch, tasks: batch.tasks.filter(({ state }) => !outcomes.has(state)) });
    const replies = await Promise.all(hands.map((hand, lane) => (hand ? lanes[lane].play(hand) : [])));
    replies.forEach((reply, lane) => {
      if ('death' in reply) {
        death = reply.death;
        dealer.forgetLane(lane);
        return;
      }
      for (const done of reply) {
        outcomes.set(done.outcome.state, done.outcome);
        dealer.note(lane, done);
      }
    });
    const found = batch.tasks.flatMap(({ state }) => outcomes.get(state) ?? []);
    if (found.length === batch.tasks.length) return found;
    // A state's memory may be what the thread died of.
    for (const { state } of batch.tasks) if (!outcomes.has(state)) dealer.forgetState(state);
  }
  throw new Error(`a worker thread failed ${ATTEMPTS} times: ${death}`, { cause: death });
}

/**
 * Checks states on Piscina threads, each on whichever is free. What is remembered of a state depends on that state
 * alone and moves with it, so the result is the same for any number of threads. A batch names a state at most once.
 */
export function poolExecutor(subject: Subject, threads: number, workerUrl: URL): Executor {
  const lanes = Array.from({ length: threads }, () => new Lane(() => startThread(subject, workerUrl)));
  const dealer = new Dealer(threads);
  let last: Promise<unknown> = Promise.resolve();
  return {
    check(batch: Batch): Promise<StateOutcome[]> {
      // Where a state's memory is, is known only between batches.
      const outcomes = last.then(() => checkOn(lanes, dealer, batch));
      last = outcomes.catch(() => {});
      return outcomes;
    },
    async close(): Promise<void> {
      await Promise.all(lanes.map((lane) => lane.close()));
    },
  };
}
