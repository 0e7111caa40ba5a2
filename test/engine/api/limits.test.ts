import { describe, expect, it } from 'vitest';
import { Model } from '../../../src/engine/index.ts';
import { marketSplit, slowLp } from './hard-models.ts';

describe.each([
  ['a MIP', marketSplit],
  ['an LP', slowLp],
])('%s that takes long', (_, build) => {
  it('ends at its time limit, and then by an abort from a timer', async () => {
    const model = build();
    const timed = model.solve({ timeLimitSeconds: 0.2 });
    const aborted = await model.solveAsync({ signal: AbortSignal.timeout(200) });
    expect([timed.stoppedBy, aborted.stoppedBy]).toEqual(['time-limit', 'abort']);
    for (const { status, values } of [timed, aborted]) expect(status).toBe(values ? 'feasible' : 'unknown');
  });

  it('cannot be edited while it is solved', async () => {
    const model = build();
    const abort = new AbortController();
    const solving = model.solveAsync({ signal: abort.signal });
    expect(() => model.addVariable()).toThrow('while a solve runs');
    abort.abort();
    expect((await solving).stoppedBy).toBe('abort');
    expect(model.addVariable()).toBe(model.variableCount - 1);
  });
});

it('ends at the node limit, the same way each time', async () => {
  const first = marketSplit().solve({ nodeLimit: 20 });
  expect(first).toMatchObject({ status: 'feasible', stoppedBy: 'node-limit' });
  expect(first.nodes).toBeLessThanOrEqual(21);
  expect(first.bound).toBeLessThan(first.objective);
  expect((await marketSplit().solveAsync({ nodeLimit: 20 })).values).toEqual(first.values);
});

it('keeps a start that the search had no time to find', () => {
  const { values, objective } = marketSplit().solve({ nodeLimit: 20 });
  const solution = marketSplit().solve({ start: values, timeLimitSeconds: 0 });
  expect(solution).toMatchObject({ status: 'feasible', objective: expect.closeTo(objective) });
});

describe.each([true, false])('lazy constraints (integer: %s)', (integer) => {
  const square = (upper = 9) =>
    new Model({ sense: 'maximize', variables: { x: { cost: 2, upper, integer }, y: { cost: 1, upper, integer } } });
  const hidden = ({ value }) =>
    value('x') + value('y') > 10.5 + 1e-6 ? [{ terms: { x: 1, y: 1 }, upper: 10.5 }] : undefined;
  const optimum = integer ? 19 : 19.5;

  it('bind for one solve', async () => {
    const model = square();
    expect((await model.solveAsync({ lazyConstraints: async (point) => hidden(point) })).objective).toBeCloseTo(
      optimum,
    );
    expect(model.solve().objective).toBeCloseTo(27);
  });

  it('bind a start too', () => {
    expect(square().solve({ lazyConstraints: hidden, start: { x: 9, y: 9 } }).objective).toBeCloseTo(optimum);
  });

  it('bound a model that is unbounded without them', () => {
    expect(square(Infinity).solve({ lazyConstraints: hidden }).objective).toBeCloseTo(integer ? 20 : 21);
  });
});
