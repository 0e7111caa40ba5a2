// Whole days as jobs on Redis. Any idle worker of the same version takes the next, and says every second that it lives.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import * as z from 'zod/mini';
import { Broker, briefly, deleteKeys, ignore } from '../../security/executors/queue/broker.ts';
import { KEY_SECONDS, names, newId, parseMessage } from '../../security/executors/queue/protocol.ts';
import { awaitWorker } from '../../security/executors/queue/queue-executor.ts';
import type { WorkerSettings } from '../../security/executors/queue/session.ts';
import type { Job } from '../../studies/rolling/jobs.ts';
import { type Runner, threadRunner } from './runners.ts';
import type { JobReply } from './worker.ts';

const BEAT_MS = 1000;
/** A job that has left the list, and has not been heard of for this many beats, is sent again. */
const SILENT_BEATS = 10;
const MOST_SENDINGS = 5;
const WARNING_BEATS = 30;
/** The workers are not counted, and jobs that none is free for only wait. */
const QUEUE_SLOTS = 48;

/** The list holds the keys of the jobs that wait, and a job's news go to its study's list. */
const waitingList = (version: string): string => `heatline:days:${version}`;
const JOB_KEY = /^heatline:([0-9a-f]{16}):day:\d+$/;
const newsShape = z.object({
  key: z.string(),
  reply: z.optional(z.union([z.object({ inputError: z.string() }), z.object({ result: z.unknown() })])),
  failure: z.optional(z.string()),
});
type News = z.infer<typeof newsShape>;

interface Pending {
  readonly text: string;
  readonly resolve: (reply: JobReply) => void;
  readonly reject: (error: unknown) => void;
  silentBeats: number;
  sendings: number;
}

class QueueRunner implements Runner {
  readonly slots = QUEUE_SLOTS;
  private readonly id = newId();
  private readonly pending = new Map<string, Pending>();
  private readonly commands: Redis;
  private readonly news: Redis;
  private readonly timer = setInterval(() => this.beat(), BEAT_MS);
  private jobCount = 0;
  private idleBeats = 0;

  constructor(
    private readonly broker: Broker,
    private readonly version: string,
    private readonly onWarning?: (message: string) => void,
  ) {
    [this.commands, this.news] = [broker.open(), broker.open()];
    void this.listen();
  }

  reply(job: Job, signal: AbortSignal): Promise<JobReply> {
    const key = `${names.prefix(this.id)}:day:${this.jobCount++}`;
    const abort = (): void => this.pending.get(key)?.reject(signal.reason);
    signal.addEventListener('abort', abort);
    return new Promise<JobReply>((resolve, reject) => {
      const pending = { text: JSON.stringify(job), resolve, reject, silentBeats: 0, sendings: 0 };
      this.pending.set(key, pending);
      this.send(key, pending);
    }).finally(() => {
      signal.removeEventListener('abort', abort);
      this.pending.delete(key);
      this.commands.multi().unlink(key).lrem(waitingList(this.version), 0, key).exec().catch(ignore);
    });
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.news.disconnect();
    await sleep(0);
    await briefly(deleteKeys(this.commands, names.prefix(this.id))).catch(ignore);
    this.commands.disconnect();
  }

  private send(key: string, pending: Pending): void {
    pending.silentBeats = 0;
    if (++pending.sendings > MOST_SENDINGS) pending.reject(this.broker.unusable('its workers keep losing a day'));
    else
      Promise.all([
        this.commands.set(key, pending.text, 'EX', KEY_SECONDS),
        this.commands.rpush(waitingList(this.version), key),
      ]).catch((error) => pending.reject(this.broker.unusable(error)));
  }

  private beat(): void {
    const { commands, pending, version } = this;
    this.idleBeats = pending.size > 0 ? this.idleBeats + 1 : 0;
    if (this.idleBeats === WARNING_BEATS)
      this.onWarning?.(
        `no worker of Heatline ${version} at ${this.broker.address.shown} is solving a day: waiting for one`,
      );
    if (commands.status !== 'ready') return;
    for (const key of pending.keys()) commands.expire(key, KEY_SECONDS).catch(ignore);
    commands.lrange(waitingList(version), 0, -1).then((waiting) => {
      for (const [key, job] of pending) {
        job.silentBeats = waiting.includes(key) ? 0 : job.silentBeats + 1;
        if (job.silentBeats > SILENT_BEATS) this.send(key, job);
      }
    }, ignore);
  }

  private async listen(): Promise<void> {
    for await (const text of taken(this.news, names.replies(this.id))) {
      const news = parseMessage(newsShape, text);
      const pending = news && this.pending.get(news.key);
      if (!pending) continue;
      this.idleBeats = pending.silentBeats = 0;
      if (news.reply) pending.resolve(news.reply as JobReply);
      if (news.failure) pending.reject(new Error(`a worker failed: ${news.failure}`));
    }
  }
}

/** What comes onto a list, until the connection is closed. */
async function* taken(redis: Redis, list: string): AsyncGenerator<string> {
  while (redis.status !== 'end') {
    const entry = await redis.blpop(list, 0).catch(() => sleep(BEAT_MS, null, { ref: false }));
    if (entry) yield entry[1];
  }
}

export async function queueRunner(
  url: string,
  version: string,
  onWarning?: (message: string) => void,
): Promise<Runner> {
  const broker = await Broker.load(url);
  await awaitWorker(broker);
  return new QueueRunner(broker, version, onWarning);
}

/** Stops once the job's key is gone, since its study then has no more use for it. */
async function serve(redis: Redis, runner: Runner, key: string, log: (line: string) => void): Promise<void> {
  const study = JOB_KEY.exec(key)?.[1];
  const text = study && (await redis.get(key));
  if (!study || !text) return;
  const unwanted = new AbortController();
  const tell = async (news: Omit<News, 'key'>): Promise<void> => {
    if (!(await redis.exists(key))) return unwanted.abort();
    const list = names.replies(study);
    await redis
      .multi()
      .rpush(list, JSON.stringify({ key, ...news }))
      .expire(list, KEY_SECONDS)
      .exec();
  };
  const timer = setInterval(() => tell({}).catch(ignore), BEAT_MS);
  try {
    const job: Job = JSON.parse(text);
    if (job.kind !== 'survey') log(`study ${study}: a ${job.kind} of ${job.source.name} under ${job.options.rating}`);
    await tell({ reply: await runner.reply(job, unwanted.signal) });
  } catch (error) {
    await tell({ failure: error instanceof Error ? error.message : String(error) });
  } finally {
    clearInterval(timer);
  }
}

/** Solves studies' days, one on each thread, until the function that it gives is called. */
export async function serveDays(
  url: string,
  { version, threads, log }: Pick<WorkerSettings, 'version' | 'threads' | 'log'>,
): Promise<() => Promise<void>> {
  const broker = await Broker.load(url);
  const runner = threadRunner(threads);
  const connections = Array.from({ length: threads }, () => broker.open());
  for (const redis of connections)
    void (async (): Promise<void> => {
      for await (const key of taken(redis, waitingList(version))) await serve(redis, runner, key, log).catch(ignore);
    })();
  return () => {
    for (const redis of connections) redis.disconnect();
    return runner.close();
  };
}
