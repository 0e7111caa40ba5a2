import { isDeepStrictEqual } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { generateCase } from '../../bench/generator/generate-case.ts';
import { solveWith } from '../../src/api/solve-with.ts';
import { createChecker } from '../../src/security/checker.ts';
import { Dealer } from '../../src/security/executors/dealer.ts';
import { playHand } from '../../src/security/executors/hand.ts';
import { inlineExecutor } from '../../src/security/executors/inline.ts';

const source = generateCase({ seed: 2, buses: 60, units: 16, periods: 3, contingencies: 6, congestion: 1 });

/** Every batch of a solve in one thread, with its outcomes. */
async function record(network) {
  const recording = { subject: null, passes: [] };
  await solveWith(source, { network, gap: 0.05 }, (subject, pause) => {
    const { check, close } = inlineExecutor(subject, pause);
    recording.subject = subject;
    return {
      close,
      async check(batch) {
        const outcomes = await check(batch);
        recording.passes.push(structuredClone({ batch, outcomes }));
        return outcomes;
      },
    };
  });
  return recording;
}

const recordings = {};
beforeAll(async () => {
  for (const network of ['dc', 'lpac', 'ac']) recordings[network] = await record(network);
});

test.each(['dc', 'lpac', 'ac'])(
  '%s states that keep changing threads have the same outcomes, to the bit',
  (network) => {
    const { subject, passes } = recordings[network];
    const checkers = [0, 1, 2].map(() => createChecker(subject));
    const dealer = new Dealer(checkers.length);
    const lanes = new Map();
    let moves = 0;
    passes.forEach(({ batch, outcomes }, pass) => {
      const hands = dealer.deal(batch);
      const found = [];
      // Played one after another, the first hand takes all that it may.
      for (const lane of [pass, pass + 1, pass + 2].map((turn) => turn % checkers.length)) {
        for (const done of hands[lane] ? playHand(checkers[lane], hands[lane]) : []) {
          dealer.note(lane, done);
          found.push(done.outcome);
          if ((lanes.get(done.outcome.state) ?? lane) !== lane) moves++;
          lanes.set(done.outcome.state, lane);
        }
      }
      expect(found.sort((a, b) => a.state - b.state)).toEqual(outcomes);
    });
    expect(moves).toBeGreaterThan(0);
  },
);

test.each(['lpac', 'ac'])('%s states would have other outcomes if they lost their memory', (network) => {
  const { subject, passes } = recordings[network];
  const checker = createChecker(subject);
  const differs = passes.some(({ batch: { point, tasks, settings }, outcomes }) =>
    tasks.some((task, index) => {
      if (checker.memoryKind(task.state) === 'movable') checker.release(task.state);
      return !isDeepStrictEqual(checker.check(point, task, settings), outcomes[index]);
    }),
  );
  expect(differs).toBe(true);
});

test('an LP that starts where the last one ended finds the same slack with less work', () => {
  const { subject, passes } = recordings.lpac;
  const { point } = passes[0].batch;
  const settings = { screening: false, witnesses: false, slack: 'unserved' };
  const [first, second] = [0, 1].map(() => createChecker(subject));
  let warmStarts = 0;
  for (let state = 1; state <= source.contingencies.length; state++) {
    const cold = first.check(point, { state, periods: [1] }, settings);
    const memory = structuredClone(first.release(state));
    if (!memory.starts) continue;
    warmStarts++;
    second.adopt(state, memory);
    const warm = second.check(point, { state, periods: [1] }, settings);
    expect(warm.simplexIterations).toBeLessThan(cold.simplexIterations / 4);
    expect(warm.violations[0]?.slackMw ?? 0).toBeCloseTo(cold.violations[0]?.slackMw ?? 0, 1);
  }
  expect(warmStarts).toBeGreaterThan(0);
});

describe('the dealer', () => {
  const batchOf = (...states) => ({
    point: [],
    settings: {},
    tasks: states.map((state) => ({ state, periods: null })),
  });
  const done = (state, rest) => ({ outcome: { state }, kept: false, parcel: null, slowMs: 0, ...rest });
  const orders = (hands) => hands.map((hand) => hand?.order.map((task) => hand.batch.tasks[task].state) ?? null);

  test('offers every thread work, whatever the states’ numbers', () => {
    expect(orders(new Dealer(2).deal(batchOf(10, 20, 30, 40)))).toEqual([
      [10, 30, 40, 20],
      [20, 40, 30, 10],
    ]);
  });

  test('gives a kept state to its own thread alone, and then the slowest first', () => {
    const dealer = new Dealer(2);
    dealer.note(1, done(0, { kept: true }));
    dealer.note(0, done(1));
    dealer.note(0, done(2, { slowMs: 5 }));
    dealer.note(1, done(3, { slowMs: 9 }));
    expect(orders(dealer.deal(batchOf(0, 1, 2, 3)))).toEqual([
      [3, 2, 1],
      [0, 3, 2, 1],
    ]);
    expect(orders(dealer.deal(batchOf(0)))).toEqual([null, [0]]);
  });

  test('frees what a dead thread kept, and keeps what it gave back', () => {
    const dealer = new Dealer(2);
    const parcel = new Uint8Array(1);
    dealer.note(1, done(0, { kept: true }));
    dealer.note(1, done(1, { parcel }));
    dealer.forgetLane(1);
    const [hand] = dealer.deal(batchOf(0, 1));
    expect([hand.order, hand.parcels]).toEqual([
      [0, 1],
      [null, parcel],
    ]);
  });
});
