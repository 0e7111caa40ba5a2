import { once } from 'node:events';
import type { Redis } from 'ioredis';
import { InputError } from '../../../model/input-error.ts';
import { type Address, causeOf, parseAddress } from './address.ts';

const ANSWER_MS = 5000;
const RECONNECT_MS = 250;

/** For work that is tried again, or whose loss shows in another way. */
export function ignore(): void {}

/** Rejects where the work takes long, as a command does while Redis is away. */
export function briefly<Result>(work: Promise<Result>, ms = ANSWER_MS): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${ms / 1000} s`)), ms);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Deletes every key that starts with this. */
export async function deleteKeys(redis: Redis, prefix: string): Promise<void> {
  for await (const keys of redis.scanStream({ match: `${prefix}*`, count: 1000 })) {
    if (keys.length > 0) await redis.unlink(keys);
  }
}

/** One Redis, and the optional packages that speak to it. */
export class Broker {
  private constructor(
    readonly address: Address,
    readonly bullmq: typeof import('bullmq'),
    private readonly Client: typeof Redis,
  ) {}

  static async load(url: string): Promise<Broker> {
    const address = parseAddress(url);
    try {
      const [bullmq, ioredis] = await Promise.all([import('bullmq'), import('ioredis')]);
      return new Broker(address, bullmq, ioredis.Redis);
    } catch (error) {
      if (!String((error as NodeJS.ErrnoException).code).endsWith('MODULE_NOT_FOUND')) throw error;
      throw new InputError('a queue needs two more packages beside Heatline: npm install bullmq ioredis');
    }
  }

  /** A connection that holds its commands while Redis is away, and comes back by itself. */
  open(): Redis {
    const redis = new this.Client({
      ...this.address.options,
      maxRetriesPerRequest: null,
      retryStrategy: () => RECONNECT_MS,
      disconnectTimeout: RECONNECT_MS,
    });
    return redis.on('error', ignore);
  }

  /** The same once it is ready, or an `InputError` that says why it is not. */
  async connect(): Promise<Redis> {
    const redis = this.open();
    try {
      await briefly(once(redis, 'ready'));
      return redis;
    } catch (error) {
      redis.disconnect();
      throw this.unusable(error);
    }
  }

  /** It has no `cause`, since the client's errors carry the command that failed, password and all. */
  unusable(error: unknown): InputError {
    return new InputError(`cannot use Redis at ${this.address.shown}: ${causeOf(error, this.address)}`);
  }
}
