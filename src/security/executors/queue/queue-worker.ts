import type { Redis } from 'ioredis';
import { Broker, briefly, ignore } from './broker.ts';
import { type Answer, BEAT_MS, type Call, callShape, names, newId, parseMessage } from './protocol.ts';
import { Session, type WorkerSettings } from './session.ts';

/** A solve that has not called for a minute is taken for dead. If it calls again, it gets a new session. */
const SILENT_BEATS = 120;

/** Serves every solve on one Redis until it is closed. */
export class QueueWorker {
  private readonly sessions = new Map<string, Session>();
  private readonly timer = setInterval(() => this.beat(), BEAT_MS);
  private lastRefusedSolve = '';
  private wasConnected = true;

  private constructor(
    private readonly broker: Broker,
    private readonly commands: Redis,
    private readonly calls: Redis,
    private readonly settings: WorkerSettings,
  ) {
    // Each session's queue listens to this connection.
    commands.setMaxListeners(0);
    calls.on('message', (_, text) => {
      const call = parseMessage(callShape, text);
      if (call) this.hear(call);
    });
  }

  /** Rejects with an `InputError` where Redis cannot be used. Once started, it waits for Redis however long it is away. */
  static async start(url: string, settings: WorkerSettings): Promise<QueueWorker> {
    const broker = await Broker.load(url);
    const worker = new QueueWorker(broker, await broker.connect(), broker.open(), settings);
    try {
      await briefly(worker.calls.subscribe(names.calls(broker.address)));
    } catch (error) {
      await worker.close();
      throw broker.unusable(error);
    }
    const { version, threads, log } = settings;
    log(`Heatline ${version} is ready at ${broker.address.shown} with ${threads} thread${threads === 1 ? '' : 's'}`);
    return worker;
  }

  /** Its solves are told, and give its states to other workers. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    this.calls.removeAllListeners('message').disconnect();
    await Promise.all([...this.sessions.keys()].map((solve) => this.leave(solve, false)));
    this.commands.disconnect();
  }

  private hear({ solve, version, subject, ended }: Call): void {
    if (ended) void this.leave(solve, true);
    else if (version !== this.settings.version) this.refuse(solve, version);
    else if (subject) {
      const session =
        this.sessions.get(solve) ?? new Session(this.broker, this.commands, this.settings, solve, subject);
      this.sessions.set(solve, session);
      session.silentBeats = 0;
      this.answer(solve, session.answer);
    }
  }

  private refuse(solve: string, theirVersion: string): void {
    const { version, log } = this.settings;
    if (solve !== this.lastRefusedSolve) log(`solve ${solve}: refused, since it runs Heatline ${theirVersion}`);
    this.lastRefusedSolve = solve;
    this.answer(solve, { session: newId(), version, threads: 0, inHand: [] });
  }

  private answer(solve: string, answer: Answer): void {
    this.commands.publish(names.answers(solve), JSON.stringify(answer)).catch(ignore);
  }

  private async leave(solve: string, hasEnded: boolean): Promise<void> {
    const session = this.sessions.get(solve);
    if (!session) return;
    this.sessions.delete(solve);
    await session.close(hasEnded);
    this.settings.log(`solve ${solve}: ${hasEnded ? 'ended' : 'left'}`);
  }

  private beat(): void {
    const connected = this.calls.status === 'ready';
    if (connected !== this.wasConnected) this.settings.log(connected ? 'Redis is back' : 'Redis is gone: waiting');
    this.wasConnected = connected;
    if (!connected) return;
    for (const [solve, session] of this.sessions)
      if (++session.silentBeats > SILENT_BEATS) void this.leave(solve, false);
  }
}
