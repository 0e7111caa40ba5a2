// A solve takes the rough phases only where the master is large, so here they are run by hand on small ones.
import { expect, it } from 'vitest';
import { Clock } from '../../src/benders/clock.ts';
import { DEFAULT_STRATEGY } from '../../src/benders/cuts/strategies/index.ts';
import { Loop } from '../../src/benders/loop.ts';
import { Master } from '../../src/benders/master/master.ts';
import { tryStart } from '../../src/benders/optimise.ts';
import { RoughPhases } from '../../src/benders/relaxations/first-order-relaxation.ts';
import { Tracker } from '../../src/benders/tracker.ts';
import { buildGrid } from '../../src/model/grid.ts';
import { solutionOf } from '../../src/results/solution.ts';
import { inlineExecutor } from '../../src/security/executors/inline.ts';
import { solveExtensive } from './extensive.ts';
import { ORACLE_GAP } from './mip.ts';
import { randomCase } from './random-case.ts';

function loopOf({ grid: source, options }) {
  const clock = new Clock(Infinity, undefined);
  const master = new Master(buildGrid(source, options), 'cost', clock, 1e-5, DEFAULT_STRATEGY);
  const executor = inlineExecutor({ source, options }, () => clock.pause());
  return new Loop(master, executor, new Tracker(clock, undefined), 1e-3, true, null);
}

it.each([4, 8, 9, 11, 21, 23, 31, 34, 37, 49, 56])(
  'seed %d: the rough phases bracket the optimum of the whole MIP',
  async (seed) => {
    const subject = randomCase(seed);
    const loop = loopOf(subject);
    await new RoughPhases(loop).run();
    const optimum = solveExtensive(subject.grid, subject.options);
    const { schedule, audit } = solutionOf(loop, 'stalled');
    if (!optimum) return expect(audit).toBeNull();
    expect(loop.lowerBound / optimum.cost).toBeLessThanOrEqual(1 + ORACLE_GAP);
    expect(loop.lowerBound / optimum.cost).toBeGreaterThan(0.9);
    expect(schedule.cost / optimum.cost).toBeGreaterThan(0.999);
    expect(audit.violations.filter(({ message }) => !/pays for|is not served/.test(message))).toEqual([]);
  },
);

it('a start is tried before any relaxation has been solved', async () => {
  const subject = randomCase(9);
  const optimum = solveExtensive(subject.grid, subject.options);
  const loop = loopOf(subject);
  await tryStart(loop, optimum.decisions);
  expect(loop.bestCost / optimum.cost).toBeCloseTo(1, 3);
});
