import type { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Case } from '../../../model/case.ts';
import { modelOptionsOf } from '../../../model/check-options.ts';
import { InputError } from '../../../model/input-error.ts';
import type { Executor, Subject } from '../executor.ts';
import { poolExecutor } from '../pool.ts';
import { type Broker, briefly, deleteKeys, ignore } from './broker.ts';
import {
  type Answer,
  BEAT_MS,
  decode,
  encode,
  hashOf,
  type JobData,
  jobShape,
  KEY_SECONDS,
  names,
  newId,
  type Reply,
} from './protocol.ts';
import { stateCount, Validator } from './validation.ts';

/** Jobs are taken at once, so that the solve can tell a long one from a lost one. */
const JOBS_AT_ONCE = 16;
/** A job that comes again gets the same reply, and leaves the warm states as they were. */
const KEPT_REPLIES = 2;

export interface WorkerSettings {
  readonly version: string;
  readonly threads: number;
  /** The entry of a pool thread. */
  readonly threadUrl: URL;
  readonly parseCase: (data: unknown) => Case;
  readonly log: (line: string) => void;
}

interface Loaded {
  readonly executor: Executor;
  readonly validator: Validator;
}

/** A worker's part in one solve: a queue of its own, and threads that keep that solve's states warm. */
export class Session {
  silentBeats = 0;
  private readonly id = newId();
  private readonly consumer: Worker;
  private readonly inHand: number[] = [];
  private readonly replies = new Map<number, Promise<Buffer>>();
  private loaded: Loaded | undefined;
  private closed = false;

  constructor(
    broker: Broker,
    private readonly redis: Redis,
    private readonly settings: WorkerSettings,
    private readonly solve: string,
    private readonly subjectHash: string,
  ) {
    // The solve sends a lost job again, so BullMQ need not look for any.
    this.consumer = new broker.bullmq.Worker(this.id, ({ data }) => this.take(data), {
      connection: redis,
      prefix: names.prefix(solve),
      concurrency: JOBS_AT_ONCE,
      skipStalledCheck: true,
      runRetryDelay: BEAT_MS,
    }).on('error', ignore);
    // The threads start while the master is being built. A failure shows again in the first job.
    this.load().catch(ignore);
  }

  get answer(): Answer {
    const { version, threads } = this.settings;
    return { session: this.id, version, threads: this.closed ? 0 : threads, inHand: this.inHand };
  }

  /** Where the solve may go on, only this session's keys are deleted. */
  async close(solveHasEnded: boolean): Promise<void> {
    this.closed = true;
    const { redis, solve } = this;
    redis.publish(names.answers(solve), JSON.stringify(this.answer)).catch(ignore);
    const keys = solveHasEnded ? names.prefix(solve) : `${names.prefix(solve)}:${this.id}`;
    const tidied = briefly(this.consumer.close(true).then(() => deleteKeys(redis, keys)));
    await Promise.allSettled([tidied, this.loaded?.executor.close()]);
  }

  private async take(data: unknown): Promise<void> {
    const job = jobShape.safeParse(data).data;
    if (!job) return this.settings.log(`solve ${this.solve}: passed over a malformed job`);
    this.inHand.push(job.number);
    try {
      const reply = this.replies.get(job.number) ?? this.replyTo(job).then(encode);
      this.replies.set(job.number, reply);
      for (const number of [...this.replies.keys()].slice(0, -KEPT_REPLIES)) this.replies.delete(number);
      const bytes = await reply;
      const key = names.replies(this.solve);
      if (!this.closed) await this.redis.multi().rpush(key, bytes).expire(key, KEY_SECONDS).exec();
    } finally {
      this.inHand.splice(this.inHand.indexOf(job.number), 1);
    }
  }

  private async replyTo({ number, version, subject, batch }: JobData): Promise<Reply> {
    const { settings } = this;
    try {
      if (version !== settings.version)
        throw new InputError(`it is from Heatline ${version}, and the worker runs ${settings.version}`);
      if (subject !== this.subjectHash) throw new InputError('it is for another case than its solve');
      const loaded = await this.load();
      if (!loaded) {
        this.replies.delete(number);
        return { kind: 'no-subject', number };
      }
      const outcomes = await loaded.executor.check(loaded.validator.batch(decode(Buffer.from(batch, 'base64'))));
      return { kind: 'outcomes', number, outcomes };
    } catch (error) {
      const kind = error instanceof InputError ? 'refused' : 'failed';
      const message = error instanceof Error ? error.message : String(error);
      if (!this.closed) settings.log(`solve ${this.solve}: ${kind} a job: ${message}`);
      return { kind, number, message };
    }
  }

  /** Undefined where Redis does not have the case. */
  private async load(): Promise<Loaded | undefined> {
    const bytes = this.loaded ? null : await this.redis.getBuffer(names.subject(this.solve, this.subjectHash));
    if (bytes && !this.closed) this.loaded ??= this.start(this.subjectOf(bytes));
    return this.loaded;
  }

  private subjectOf(bytes: Buffer): Subject {
    if (hashOf(bytes) !== this.subjectHash) throw new InputError('the case does not match its hash');
    const given = decode(bytes) as Partial<Subject> | null | undefined;
    if (!given?.options) throw new InputError('the case cannot be read: use the same major version of Node everywhere');
    const source = this.settings.parseCase(given.source);
    return { source, options: modelOptionsOf(source, given.options) };
  }

  private start(subject: Subject): Loaded {
    const { threadUrl, log } = this.settings;
    const threads = Math.min(this.settings.threads, stateCount(subject));
    log(`solve ${this.solve}: ${subject.source.name} under ${subject.options.network}`);
    return { executor: poolExecutor(subject, threads, threadUrl), validator: new Validator(subject) };
  }
}
