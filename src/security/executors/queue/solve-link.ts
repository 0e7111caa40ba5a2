import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Subject } from '../executor.ts';
import { type Broker, briefly, deleteKeys, ignore } from './broker.ts';
import {
  type Answer,
  answerShape,
  type Call,
  decode,
  encode,
  hashOf,
  type JobData,
  KEY_SECONDS,
  names,
  newId,
  parseMessage,
  type Reply,
  replyShape,
} from './protocol.ts';

export interface LinkListener {
  onAnswer(answer: Answer): void;
  onReply(reply: Reply): void;
  onFailure(error: Error): void;
}

/** A solve's side of Redis: its keys, channels and queues. It promises no delivery. */
export class SolveLink {
  private readonly solve = newId();
  private readonly subjectBytes: Buffer;
  private readonly subjectHash: string;
  private readonly commands: Redis;
  private readonly answers: Redis;
  private readonly replies: Redis;
  private readonly queues = new Map<string, Queue<JobData>>();
  private closed = false;

  constructor(
    private readonly broker: Broker,
    private readonly version: string,
    subject: Subject,
    private readonly listener: LinkListener,
  ) {
    this.subjectBytes = encode(subject);
    this.subjectHash = hashOf(this.subjectBytes);
    [this.commands, this.answers, this.replies] = [broker.open(), broker.open(), broker.open()];
    this.answers.on('message', (_, text) => {
      const answer = parseMessage(answerShape, text);
      if (answer && !this.closed) listener.onAnswer(answer);
    });
    this.watch(this.takeReplies());
  }

  get isConnected(): boolean {
    return this.commands.status === 'ready' && this.answers.status === 'ready';
  }

  /** Stores the case and makes the first call. It says how many workers heard that. */
  async start(): Promise<number> {
    await Promise.all([this.answers.subscribe(names.answers(this.solve)), this.storeSubject()]);
    return this.publish({});
  }

  async storeSubject(): Promise<void> {
    await this.commands.set(names.subject(this.solve, this.subjectHash), this.subjectBytes, 'EX', KEY_SECONDS);
  }

  callRoll(): void {
    this.watch(this.commands.expire(names.subject(this.solve, this.subjectHash), KEY_SECONDS));
    this.watch(this.publish({}));
  }

  send(session: string, number: number, batch: string): void {
    if (this.closed) return;
    const data = { number, version: this.version, subject: this.subjectHash, batch };
    this.watch(this.queueOf(session).add('check', data, { removeOnComplete: true, removeOnFail: true }));
  }

  /** Commands wait out a lost connection, so one that fails was refused by Redis, as when it is full or read-only. */
  watch(work: Promise<unknown>): void {
    work.catch((error: Error) => {
      const passing = /^(LOADING|UNBLOCKED)|Connection is closed/.test(error.message);
      if (!this.closed && !passing) this.listener.onFailure(this.broker.unusable(error));
    });
  }

  /** Keys that cannot be deleted in `waitMs` expire by themselves. */
  async close(waitMs?: number): Promise<void> {
    this.closed = true;
    this.answers.disconnect();
    this.replies.disconnect();
    await briefly(this.tidy(), this.commands.status === 'ready' ? waitMs : 0).catch(ignore);
    this.commands.disconnect();
  }

  private async tidy(): Promise<void> {
    await this.publish({ ended: true });
    await Promise.all([...this.queues.values()].map((queue) => queue.close()));
    await deleteKeys(this.commands, names.prefix(this.solve));
  }

  private async publish(more: Partial<Call>): Promise<number> {
    if (this.closed && !more.ended) return 0;
    const call: Call = { solve: this.solve, version: this.version, subject: this.subjectHash, ...more };
    return this.commands.publish(names.calls(this.broker.address), JSON.stringify(call));
  }

  private queueOf(session: string): Queue<JobData> {
    const known = this.queues.get(session);
    if (known) return known;
    const queue = new this.broker.bullmq.Queue<JobData>(session, {
      connection: this.commands,
      prefix: names.prefix(this.solve),
      streams: { events: { maxLen: 10 } },
    });
    this.queues.set(session, queue.on('error', ignore));
    return queue;
  }

  private async takeReplies(): Promise<void> {
    while (!this.closed) {
      const taken = await this.replies.blpopBuffer(names.replies(this.solve), 0);
      const reply = taken && replyShape.safeParse(decode(taken[1])).data;
      if (reply) this.listener.onReply(reply);
    }
  }
}
