import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { loadCase, solve } from '../../src/api/index.ts';
import { fiveBusNoon } from '../response/support.ts';
import { fiveBusEvening } from '../support/five-bus-evening.ts';
import { freePort, hasRedis, type Started, startRedis, startWorker, until } from '../support/redis.ts';

const fiveBus = loadCase('five-bus').case;
const QUICK = { network: 'dc', rating: 'static', gap: 0.02 };

/** By HiGHS the optimum is between 8715.57 and 8715.75. */
function expectRight({ schedule, audit }) {
  expect([schedule.status, audit.secure]).toEqual(['optimal', true]);
  expect(schedule.cost).toBeGreaterThan(8715.5);
  expect(schedule.lowerBound).toBeLessThan(8715.8);
}

describe.skipIf(!hasRedis)('solves on two worker processes', () => {
  let port: number;
  let queue: string;
  let server: Started;
  let workers: Started[];
  let redis: Redis;
  const sessions = (worker, word) => worker.output().split(word).length - 1;
  const expectNoKeys = async () => {
    await until(() => workers.every((worker) => sessions(worker, ' under ') <= sessions(worker, /: (?:ended|left)/)));
    expect(await redis.keys('*')).toEqual([]);
  };

  /** Solves, and starts this once, just before the jobs of the third pass go out. */
  async function solveThrough(trouble, options = {}) {
    let done: Promise<void> | undefined;
    const onProgress = ({ pass }) => {
      if (pass === 2) done ??= trouble();
    };
    const solution = await solve(fiveBus, { ...QUICK, ...options, queue, onProgress });
    expect(done).toBeDefined();
    await done;
    expect(solution.schedule.passes).toBeGreaterThan(2);
    return solution;
  }

  beforeAll(async () => {
    port = await freePort();
    queue = `redis://127.0.0.1:${port}`;
    server = await startRedis(port);
    workers = await Promise.all([startWorker(queue), startWorker(queue)]);
    redis = new Redis(queue, { maxRetriesPerRequest: null }).on('error', () => {});
  });
  afterAll(async () => {
    redis.disconnect();
    await Promise.all([...workers, server].map((each) => each.stop()));
  });

  test('solves at once under dc, lpac and ac each give their local result, and leave no keys', async () => {
    const runs = [
      [fiveBusEvening(), { ...QUICK, rating: 'heat-balance', contingencies: 'n-1', cuts: 'in-out' }],
      [fiveBusEvening(), { network: 'lpac', gap: 0.02 }],
      [fiveBusEvening(), { network: 'ac', gap: 0.02 }],
      [fiveBusNoon(), { network: 'lpac', gap: 0.02, responseMinutes: 15 }],
    ];
    const remote = await Promise.all(runs.map(([source, options]) => solve(source, { ...options, queue })));
    await expectNoKeys();
    for (const [at, [source, options]] of runs.entries()) {
      const local = await solve(source, { ...options, workers: 0 });
      expect(remote[at].audit.secure).toBe(true);
      expect(remote[at].schedule.cost).toBeCloseTo(local.schedule.cost, 2);
    }
    for (const worker of workers) expect(worker.output()).toMatch(/under ac/);
  });

  test('a solve that is aborted with jobs out leaves no keys', async () => {
    const controller = new AbortController();
    const onProgress = () => setImmediate(() => controller.abort());
    const { schedule } = await solve(fiveBus, { ...QUICK, queue, signal: controller.signal, onProgress });
    expect(schedule.status).toBe('unknown');
    await expectNoKeys();
  });

  test('a worker that is killed loses nothing', async () => {
    expectRight(await solveThrough(() => workers.pop().stop('SIGKILL')));
    await expectNoKeys();
  });

  test('a worker that joins takes over from one that is stopped', async () => {
    const replace = async () => {
      await workers.pop().stop('SIGTERM');
      workers.push(await startWorker(queue));
    };
    expectRight(await solveThrough(replace));
    expect(workers[0].output()).toMatch(/under dc/);
    await expectNoKeys();
  });

  test('a restart of Redis that forgets everything loses nothing, even for a worker that has yet to read the case', async () => {
    const restart = async () => {
      await Promise.all([server.stop(), workers.pop().stop()]);
      server = await startRedis(port);
      workers.push(await startWorker(queue));
    };
    expectRight(await solveThrough(restart));
    await expectNoKeys();
  });

  test('a worker outlives a restart of Redis', async () => {
    const restart = async () => {
      await server.stop();
      server = await startRedis(port);
    };
    expectRight(await solveThrough(restart));
    await expectNoKeys();
  });

  test('with Redis gone for good, the solve says so and finishes on local threads', async () => {
    const warnings = [];
    expectRight(await solveThrough(() => server.stop(), { workers: 0, onWarning: (text) => warnings.push(text) }));
    expect(warnings).toEqual([expect.stringMatching(/connection was lost.*this machine's threads/)]);
    server = await startRedis(port);
  });
});
