import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../model/input-error.ts';
import type { StateOutcome, StateTask } from '../../../model/network/state-check.ts';
import type { Batch, Executor, ExecutorFactory, Subject } from '../executor.ts';
import { Broker, briefly } from './broker.ts';
import { Placement } from './placement.ts';
import { type Answer, BEAT_MS, encode, names, type Reply } from './protocol.ts';
import { type LinkListener, SolveLink } from './solve-link.ts';
import { stateCount, Validator } from './validation.ts';

/** A worker that misses this many calls in a row is taken for dead. */
const SILENT_BEATS = 8;
/** How long a solve waits for a worker, and for a Redis that has hung up. */
const STARTING_BEATS = 10;
const RECONNECTING_BEATS = 4;
/** The first jobs wait this long for all who heard the first call, so that no state has to move. */
const GATHERING_BEATS = 4;
/** A job is sent again once its worker has denied having it this often, and then twice as often, and so on. */
const DENIALS = 3;
const MOST_SENDS = 6;

interface RemoteWorker {
  readonly session: string;
  readonly threads: number;
  silentBeats: number;
}

/** A job that has had no reply. It ends with null where its worker is lost. */
interface OpenJob {
  readonly worker: RemoteWorker;
  readonly batch: Batch;
  readonly encoded: string;
  sends: number;
  denials: number;
  readonly end: (outcomes: StateOutcome[] | null) => void;
}

/** Where states are checked while the queue cannot do it. */
export interface Standby {
  readonly create: ExecutorFactory;
  readonly onWarning?: (message: string) => void;
}

/** What the executors of one solve share. */
interface Service {
  readonly broker: Broker;
  readonly version: string;
  readonly standby?: Standby;
  /** Until a worker has answered, a silent queue is the user's to mend. */
  hasServed: boolean;
}

function noWorker({ address }: Broker): InputError {
  return new InputError(`no worker answers at ${address.shown}: start one with "heatline worker --queue URL"`);
}

/** Checks states on other machines. It alone remembers what is owed, so Redis and any worker may forget anything. */
class QueueExecutor implements Executor, LinkListener {
  private readonly link: SolveLink;
  private readonly validator: Validator;
  private readonly placement: Placement<RemoteWorker>;
  private readonly workers = new Map<string, RemoteWorker>();
  private readonly jobs = new Map<number, OpenJob>();
  private readonly timer = setInterval(() => this.beat(), BEAT_MS);
  private expectedWorkers = Infinity;
  private otherVersion: string | undefined;
  private jobCount = 0;
  private beats = 0;
  private beatsWithoutService = 0;
  /** Why the queue is of no use for now, and why it is of none for good. */
  private outage: Error | undefined;
  private failure: Error | undefined;
  private local: Executor | undefined;
  private closed = false;

  constructor(
    private readonly service: Service,
    private readonly subject: Subject,
    private readonly pause: () => Promise<void>,
  ) {
    const { broker, version } = service;
    this.validator = new Validator(subject);
    this.placement = new Placement(stateCount(subject));
    this.link = new SolveLink(broker, version, subject, this);
    this.link.watch(
      this.link.start().then((hearers) => {
        this.expectedWorkers = hearers;
      }),
    );
  }

  async check(batch: Batch): Promise<StateOutcome[]> {
    while (!this.failure && !this.outage && !this.hasWorkers) await sleep(5);
    const trouble = this.failure ?? this.outage;
    if (trouble) return this.standIn(trouble).check(batch);
    const owners = batch.tasks.map(({ state }) => this.placement.ownerOf(state));
    const outcomes = new Map<StateTask, StateOutcome>();
    await Promise.all(
      [...new Set(owners)].map(async (worker) => {
        const share = { ...batch, tasks: batch.tasks.filter((_, at) => owners[at] === worker) };
        const found = (await this.runOn(worker, share)) ?? (await this.check(share));
        for (const [at, task] of share.tasks.entries()) outcomes.set(task, found[at]);
      }),
    );
    return batch.tasks.map((task) => outcomes.get(task) as StateOutcome);
  }

  async close(): Promise<void> {
    const { isHeard } = this;
    this.closed = true;
    this.onFailure(new Error('the solve has ended'));
    await Promise.all([this.link.close(isHeard ? undefined : BEAT_MS), this.local?.close()]);
  }

  private standIn(trouble: Error): Executor {
    const { standby, hasServed } = this.service;
    if (this.closed || !standby || (!hasServed && this.link.isConnected)) throw trouble;
    if (!this.local) standby.onWarning?.(`${trouble.message}. The solve goes on with this machine's threads`);
    this.local ??= standby.create(this.subject, this.pause);
    return this.local;
  }

  onFailure(error: Error): void {
    this.failure ??= error;
    clearInterval(this.timer);
    for (const worker of this.workers.values()) this.lose(worker);
  }

  onAnswer({ session, version, threads, inHand }: Answer): void {
    const worker = this.workers.get(session);
    if (version !== this.service.version) this.otherVersion = version;
    else if (!worker && threads > 0) this.join({ session, threads, silentBeats: 0 });
    else if (worker && threads === 0) this.lose(worker);
    else if (worker) {
      worker.silentBeats = 0;
      for (const [number, job] of this.jobs) {
        if (job.worker !== worker) continue;
        job.denials = inHand.includes(number) ? 0 : job.denials + 1;
        if (job.denials >= DENIALS * 2 ** (job.sends - 1)) this.send(number, job);
      }
    }
  }

  onReply(reply: Reply): void {
    const job = this.jobs.get(reply.number);
    // A second reply, or one from a worker that was given up.
    if (!job) return;
    if (reply.kind === 'outcomes') this.accept(reply.number, job, reply.outcomes);
    else if (reply.kind === 'no-subject')
      this.link.watch(this.link.storeSubject().then(() => this.send(reply.number, job)));
    else if (reply.kind === 'refused') this.onFailure(new InputError(`a worker refused a job: ${reply.message}`));
    else this.onFailure(new Error(`a worker failed: ${reply.message}`));
  }

  /** Some worker has answered of late. */
  private get isHeard(): boolean {
    return [...this.workers.values()].some(({ silentBeats }) => silentBeats <= 1);
  }

  private get hasWorkers(): boolean {
    return this.workers.size > 0 && (this.workers.size >= this.expectedWorkers || this.beats >= GATHERING_BEATS);
  }

  private runOn(worker: RemoteWorker, batch: Batch): Promise<StateOutcome[] | null> {
    return new Promise((end) => {
      const job = { worker, batch, encoded: encode(batch).toString('base64'), sends: 0, denials: 0, end };
      this.jobs.set(++this.jobCount, job);
      this.send(this.jobCount, job);
    });
  }

  private send(number: number, job: OpenJob): void {
    job.denials = 0;
    if (++job.sends <= MOST_SENDS) this.link.send(job.worker.session, number, job.encoded);
    else this.onFailure(this.service.broker.unusable(`a job was sent ${MOST_SENDS} times, and no reply could be read`));
  }

  private accept(number: number, job: OpenJob, outcomes: unknown): void {
    try {
      job.end(this.validator.outcomes(outcomes, job.batch));
      this.jobs.delete(number);
    } catch (error) {
      this.onFailure(new InputError(`a worker's reply was refused: ${(error as Error).message}`));
    }
  }

  private join(worker: RemoteWorker): void {
    this.workers.set(worker.session, worker);
    this.placement.add(worker);
    this.service.hasServed = true;
    this.outage = undefined;
  }

  private lose(worker: RemoteWorker): void {
    this.workers.delete(worker.session);
    this.placement.remove(worker);
    for (const [number, job] of this.jobs) {
      if (job.worker !== worker) continue;
      this.jobs.delete(number);
      job.end(null);
    }
  }

  private beat(): void {
    const { link, workers } = this;
    this.beats++;
    if (link.isConnected) {
      for (const worker of workers.values()) if (++worker.silentBeats > SILENT_BEATS) this.lose(worker);
      link.callRoll();
    }
    this.beatsWithoutService = link.isConnected && this.isHeard ? 0 : this.beatsWithoutService + 1;
    if (this.beatsWithoutService < (link.isConnected ? STARTING_BEATS : RECONNECTING_BEATS)) return;
    this.outage = this.whyNoService();
    for (const worker of workers.values()) this.lose(worker);
  }

  private whyNoService(): InputError {
    const { broker, version } = this.service;
    if (!this.link.isConnected) return broker.unusable('the connection was lost');
    if (this.otherVersion === undefined) return noWorker(broker);
    return new InputError(
      `the workers at ${broker.address.shown} run Heatline ${this.otherVersion}, and refuse jobs from ${version}: install the same version everywhere`,
    );
  }
}

/** Makes sure of Redis and a worker first, since a large case takes a while to reach its first check. */
export async function awaitWorker(broker: Broker): Promise<void> {
  const redis = await broker.connect();
  try {
    for (let beat = 0; beat < STARTING_BEATS; beat++) {
      // Workers pass over an empty call, and Redis says how many heard it.
      const hearers = await briefly(redis.publish(names.calls(broker.address), '')).catch((error) => {
        throw broker.unusable(error);
      });
      if (hearers > 0) return;
      await sleep(BEAT_MS);
    }
    throw noWorker(broker);
  } finally {
    redis.disconnect();
  }
}

export async function queueExecutors(url: string, version: string, standby?: Standby): Promise<ExecutorFactory> {
  const broker = await Broker.load(url);
  await awaitWorker(broker);
  const service = { broker, version, standby, hasServed: false };
  return (subject, pause) => new QueueExecutor(service, subject, pause);
}
