import { describe, expect, it } from 'vitest';
import { solve } from '../../src/api/core.ts';
import { Clock } from '../../src/benders/clock.ts';
import { DEFAULT_STRATEGY } from '../../src/benders/cuts/strategies/index.ts';
import { loopFor } from '../../src/benders/driver.ts';
import { tryStart } from '../../src/benders/heuristics/start.ts';
import { FirstOrderRelaxation } from '../../src/benders/relaxations/first-order-relaxation.ts';
import { simplexRelaxation } from '../../src/benders/relaxations/simplex-relaxation.ts';
import { Tracker } from '../../src/benders/tracker.ts';
import { buildGrid } from '../../src/model/grid.ts';
import { inlineExecutor } from '../../src/security/executors/inline.ts';
import { asIfLarge } from '../support/settings.ts';
import { disagreements, GAP } from './compare.ts';
import { solveExtensive } from './extensive.ts';
import { ORACLE_GAP } from './mip.ts';
import { randomCase } from './random-case.ts';

function loopOf({ grid: source, options }) {
  const clock = new Clock(Infinity, undefined);
  const executor = inlineExecutor({ source, options }, () => clock.pause());
  const setting = {
    gap: 1e-3,
    screening: true,
    heuristics: true,
    executor,
    tracker: new Tracker(clock),
    knownSecure: null,
  };
  return loopFor(buildGrid(source, options), 'cost', DEFAULT_STRATEGY, setting);
}

const optima = new Map();

function optimumOf(seed) {
  const { grid, options } = randomCase(seed);
  if (!optima.has(seed)) optima.set(seed, solveExtensive(grid, options));
  return optima.get(seed);
}

describe('the first-order method against the whole model as one MIP on HiGHS', () => {
  it("bounds as the simplex method does, to 0.7%, and its dive's costs are within 2% on average", async () => {
    const excesses = [];
    for (const seed of [8, 9, 11, 21, 23, 31, 34, 37, 49, 56]) {
      const [loop, exact] = [loopOf(randomCase(seed)), loopOf(randomCase(seed))];
      const relaxation = new FirstOrderRelaxation(loop);
      expect(await relaxation.settle()).toBe('optimal');
      await simplexRelaxation(exact).settle();
      expect(loop.lowerBound / optimumOf(seed).cost, `seed ${seed}`).toBeLessThanOrEqual(1 + ORACLE_GAP);
      expect(loop.lowerBound / exact.lowerBound, `seed ${seed}`).toBeGreaterThan(0.993);
      await relaxation.dive();
      excesses.push(loop.bestCost / optimumOf(seed).cost - 1);
    }
    expect(Math.min(...excesses)).toBeGreaterThan(-1e-3);
    expect(excesses.reduce((sum, excess) => sum + excess) / excesses.length).toBeLessThan(0.02);
  });

  it.each([4, 9, 11, 21, 37, 49])('seed %d: a whole solve that starts with it ends at the optimum', async (seed) => {
    const { grid, options } = randomCase(seed);
    const solution = await asIfLarge(() => solve(grid, { ...options, gap: GAP[options.network] }));
    expect(disagreements(grid, options, optimumOf(seed), solution)).toEqual([]);
  });

  it.each(['multi', 'single', 'in-out', 'rows'])('and so it does with the cuts of %s', async (cuts) => {
    const { grid, options } = randomCase(37);
    const solution = await asIfLarge(() => solve(grid, { ...options, gap: GAP.dc, cuts }));
    expect(disagreements(grid, options, optimumOf(37), solution)).toEqual([]);
  });
});

it('a start is tried before any relaxation has been solved', async () => {
  const loop = loopOf(randomCase(9));
  await tryStart(loop, optimumOf(9).decisions);
  expect(loop.bestCost / optimumOf(9).cost).toBeCloseTo(1, 3);
});
