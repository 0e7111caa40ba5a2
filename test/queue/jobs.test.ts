// The two ends of a queue, each against a stand-in for the other.
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { modelOptionsOf } from '../../src/model/check-options.ts';
import { inlineExecutor } from '../../src/security/executors/inline.ts';
import { Placement } from '../../src/security/executors/queue/placement.ts';
import { decode, encode, hashOf, names, newId } from '../../src/security/executors/queue/protocol.ts';
import { queueExecutors } from '../../src/security/executors/queue/queue-executor.ts';
import { fiveBusEvening } from '../support/five-bus-evening.ts';
import { freePort, hasRedis, type Started, startRedis, startWorker, until } from '../support/redis.ts';

const { version } = manifest;
const source = fiveBusEvening();
const subject = { source, options: modelOptionsOf(source, { network: 'dc' }) };
const byUnit = (value) => new Float64Array(source.units.length).fill(value);
const period = { on: byUnit(1), mw: byUnit(50), upMw: byUnit(0), downMw: byUnit(0), otherMw: null, overloadMva: null };
/** 200 MW is far short of the load, so every state is violated. */
const batch = {
  point: [period, period, period],
  tasks: [0, 1, 2].map((state) => ({ state, periods: null })),
  settings: { screening: true, witnesses: false, slack: 'worst-limit' },
};
const checkHere = (given) => inlineExecutor(subject, async () => {}).check(given);

test('states go to workers by their threads, and move only as they must', () => {
  const placement = new Placement(12);
  const [small, large, late] = [{ threads: 1 }, { threads: 3 }, { threads: 2 }];
  const owners = () => Array.from({ length: 12 }, (_, state) => placement.ownerOf(state));
  const counts = () => [small, large, late].map((worker) => owners().filter((owner) => owner === worker).length);
  placement.add(small);
  placement.add(large);
  const before = owners();
  expect(counts()).toEqual([3, 9, 0]);
  placement.add(late);
  expect(counts()).toEqual([2, 6, 4]);
  expect(owners().filter((owner, state) => owner !== before[state])).toEqual([late, late, late, late]);
  placement.remove(large);
  expect(counts()).toEqual([4, 0, 8]);
});

describe.skipIf(!hasRedis)('on a Redis', () => {
  let url: string;
  let server: Started;
  beforeAll(async () => {
    const port = await freePort();
    url = `redis://127.0.0.1:${port}`;
    server = await startRedis(port);
  });
  afterAll(() => server.stop());

  function connect(db) {
    const redis = new Redis(`${url}/${db}`, { maxRetriesPerRequest: null });
    onTestFinished(() => redis.disconnect());
    return redis;
  }

  describe('a worker', () => {
    let worker: Started;
    beforeAll(async () => {
      worker = await startWorker(url);
    });
    afterAll(() => worker.stop());

    /** Acts as a solve, and returns a function that sends one job and gives its reply. */
    async function openSolve(bytes = encode(subject), hash = hashOf(bytes)) {
      const [redis, listener, solve] = [connect(0), connect(0), newId()];
      await redis.set(names.subject(solve, hash), bytes);
      await listener.subscribe(names.answers(solve));
      const answered = new Promise((resolve) => listener.once('message', (_, text) => resolve(JSON.parse(text))));
      await redis.publish('heatline:0:calls', JSON.stringify({ solve, version, subject: hash }));
      const queue = new Queue((await answered).session, { connection: redis, prefix: names.prefix(solve) });
      let number = 0;
      return async (given, more = {}) => {
        const encoded = encode(given).toString('base64');
        await queue.add('check', { number: ++number, version, subject: hash, batch: encoded, ...more });
        return decode((await redis.blpopBuffer(names.replies(solve), 0))[1]);
      };
    }

    test('gives a job that comes twice the same reply, and refuses bad jobs without harm', async () => {
      const send = await openSolve();
      const reply = await send(batch);
      expect(reply.outcomes).toEqual(await checkHere(batch));
      expect(await send(batch, { number: 1 })).toEqual(reply);
      for (const [given, more, message] of [
        [batch, { version: '0.0.0-other' }, /from Heatline 0\.0\.0-other/],
        [batch, { subject: '0'.repeat(64) }, /another case/],
        [batch, { batch: 'no batch' }, /^batch is malformed/],
        [{ ...batch, tasks: [{ state: 99, periods: null }] }, {}, /batch\.tasks\.0\.state/],
        [{ ...batch, tasks: [1, 1].map((state) => ({ state, periods: null })) }, {}, /batch\.tasks/],
        [{ ...batch, tasks: [{ state: 1, periods: [2, 1] }] }, {}, /batch\.tasks\.0\.periods/],
        [{ ...batch, point: [period, period, { ...period, mw: byUnit(NaN) }] }, {}, /batch\.point\.2\.mw/],
      ]) {
        expect(await send(given, more)).toMatchObject({ kind: 'refused', message: expect.stringMatching(message) });
      }
      expect((await send(batch)).kind).toBe('outcomes');
    });

    test.each([
      ['is not valid', [encode({ ...subject, source: { ...source, periods: -1 } })], /periods/],
      ['has unknown options', [encode({ source, options: { network: 'hvdc' } })], /hvdc/],
      ['does not match its hash', [encode(subject), '1'.repeat(64)], /hash/],
    ])('refuses a case that %s', async (_, stored, message) => {
      const send = await openSolve(...stored);
      expect(await send(batch)).toMatchObject({ kind: 'refused', message: expect.stringMatching(message) });
    });
  });

  describe('a solve', () => {
    let databases = 0;

    /** An executor whose one worker gives each job the replies that `replies` makes of the right one. */
    async function executorOn(replies) {
      const db = ++databases;
      const [redis, listener, session] = [connect(db), connect(db), newId()];
      let consumer: Worker | undefined;
      let deliveries = 0;
      await listener.subscribe(`heatline:${db}:calls`);
      listener.on('message', (_, text) => {
        if (text === '') return;
        const { solve } = JSON.parse(text);
        const take = async ({ data: { number, batch: encoded } }) => {
          const outcomes = await checkHere(decode(Buffer.from(encoded, 'base64')));
          for (const reply of replies({ kind: 'outcomes', number, outcomes }, ++deliveries))
            await redis.rpush(names.replies(solve), encode(reply));
        };
        consumer ??= new Worker(session, take, { connection: redis, prefix: names.prefix(solve) }).on(
          'error',
          () => {},
        );
        redis.publish(names.answers(solve), JSON.stringify({ session, version, threads: 1, inHand: [] }));
      });
      const executor = (await queueExecutors(`${url}/${db}`, version))(subject);
      onTestFinished(async () => {
        listener.removeAllListeners('message');
        await until(() => consumer !== undefined);
        await consumer.close();
        await executor.close();
      });
      return executor;
    }

    test('takes no second reply for that of the next job', async () => {
      const executor = await executorOn((reply) => [reply, reply]);
      const next = { ...batch, point: batch.point.map(() => ({ ...period, mw: byUnit(60) })) };
      expect(await executor.check(batch)).toEqual(await checkHere(batch));
      expect(await executor.check(next)).toEqual(await checkHere(next));
    });

    test('sends a job again that was taken and lost', async () => {
      const executor = await executorOn((reply, delivery) => (delivery === 1 ? [] : [reply]));
      expect(await executor.check(batch)).toEqual(await checkHere(batch));
    });

    test.each([
      ['leaves a state out', (outcomes) => outcomes.slice(1), /not those of the states/],
      ['has no violations listed', (outcomes) => outcomes.map(({ state }) => ({ state })), /outcomes\.0\.violations/],
    ])('refuses a reply that %s', async (_, spoil, message) => {
      const executor = await executorOn((reply) => [{ ...reply, outcomes: spoil(reply.outcomes) }]);
      await expect(executor.check(batch)).rejects.toThrow(message);
    });
  });
});
