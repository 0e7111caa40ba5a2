import { describe, expect, it } from 'vitest';
import { Model, ModelError } from '../../../src/engine/index.ts';
import { LP, MPS, OPTIMUM } from '../formats/samples.ts';

/** Both rows bind at (24, 14). Their prices solve 5w + 10h = 45 and 20w + 15h = 80. */
const workshop = () =>
  new Model({
    sense: 'maximize',
    offset: 7,
    variables: { chairs: { cost: 45 }, tables: { cost: 80 }, stools: { cost: 2 } },
    constraints: {
      wood: { terms: { chairs: 5, tables: 20, stools: 1 }, upper: 400 },
      hours: { terms: { chairs: 10, tables: 15, stools: 1 }, upper: 450 },
    },
  });

const near = (values) => values.map((value) => expect.closeTo(value, 7));

describe('an LP', () => {
  it.each([1, 2])('gives its figures in the sense of a maximisation, at solve %d', (count) => {
    const model = workshop();
    const solution = Array.from({ length: count }, () => model.solve()).at(-1);
    expect(solution).toMatchObject({ status: 'optimal', stoppedBy: null, gap: 0, farkasRay: null });
    expect([solution.objective, solution.bound]).toEqual(near([2207, 2207]));
    expect([...solution.values]).toEqual(near([24, 14, 0]));
    expect([solution.dual('wood'), solution.dual(1), solution.reducedCost('stools')]).toEqual(near([1, 4, -3]));
  });

  it.each([0, 1])('proves infeasibility by a ray after %d earlier solves', (earlier) => {
    const model = workshop();
    if (earlier) model.solve();
    model.addConstraint({ terms: { chairs: 1, tables: 1 }, lower: 50 });
    const { status, objective, farkasRay, value } = model.solve();
    expect([status, objective]).toEqual(['infeasible', null]);
    const [wood, hours, order] = farkasRay;
    const combined = [5 * wood + 10 * hours + order, 20 * wood + 15 * hours + order, wood + hours];
    expect(Math.max(wood, hours, -order, ...combined)).toBeLessThan(1e-9);
    expect(400 * wood + 450 * hours + 50 * order).toBeGreaterThan(1e-6);
    expect(() => value('chairs')).toThrow('(infeasible) has no values');
  });

  it('can be unbounded, or empty', () => {
    expect(new Model({ variables: { x: { cost: -1 } } }).solve()).toMatchObject({ status: 'unbounded', bound: null });
    expect(new Model({ offset: 3 }).solve()).toMatchObject({ status: 'optimal', objective: 3 });
  });

  it('leaves an earlier solution as it was', () => {
    const model = workshop();
    model.solve();
    const before = model.solve();
    model.removeConstraints(['wood']);
    model.addVariable({ name: 'desks' });
    expect(model.solve().dual('hours')).toBeCloseTo(80 / 15);
    expect([before.dual('hours'), before.value('chairs')]).toEqual(near([4, 24]));
    expect(() => before.value('desks')).toThrow('no variable "desks"');
  });

  it('returns to the vertex of a saved basis, also in another model', () => {
    const tied = () =>
      new Model({
        variables: { x: { cost: 1 }, y: { cost: 1 } },
        constraints: { sum: { terms: { x: 1, y: 1 }, lower: 1 } },
      });
    const model = tied();
    expect(model.getBasis()).toBeNull();
    const bases = [0.5, 2].map((cost) => {
      model.updateVariable('x', { cost });
      model.solve();
      return model.getBasis();
    });
    model.updateVariable('x', { cost: 1 });
    for (const [index, basis] of bases.entries()) {
      for (const target of [model, tied()]) {
        target.setBasis(basis);
        expect(target.solve().values[index]).toBeCloseTo(1);
      }
    }
  });
});

it('follows a change of integrality', () => {
  const model = workshop();
  model.updateConstraint('wood', { upper: 402 });
  expect(model.solve().objective).toBeCloseTo(2209);
  for (const name of ['chairs', 'tables', 'stools']) model.updateVariable(name, { integer: true });
  expect(model.solve({ gap: 0 })).toMatchObject({ objective: expect.closeTo(2207), duals: null });
  for (const name of ['chairs', 'tables', 'stools']) model.updateVariable(name, { integer: false });
  expect(model.solve().objective).toBeCloseTo(2209);
});

it.each([
  [false, 35.875],
  [true, 36],
])('minimises squares with a proven bound (integer: %s)', (integer, optimum) => {
  // Equal marginal costs, 2x = 2y + 1 with x + y = 8, give (4.25, 3.75). The best whole point is (4, 4).
  const model = new Model({
    variables: { x: { quadratic: 1, integer }, y: { quadratic: 1, cost: 1, integer } },
    constraints: { sum: { terms: { x: 1, y: 1 }, equal: 8 } },
  });
  const { status, objective, bound } = model.solve({ gap: 1e-6 });
  expect(status).toBe('optimal');
  expect(objective).toBeCloseTo(optimum, 4);
  expect(bound).toBeLessThanOrEqual(optimum + 1e-9);
});

it.each([MPS, LP])('reads, writes and solves a file', (text) => {
  const model = Model.read(text);
  expect(model.variable('chairs')).toEqual({
    name: 'chairs',
    lower: 0,
    upper: 30,
    cost: 45,
    quadratic: 0,
    integer: true,
  });
  expect(model.constraint(1)).toEqual({ name: 'order', lower: 2, upper: Infinity, terms: [[1, 1]] });
  model.addVariable({ cost: 1, upper: 5 });
  for (const format of ['mps', 'lp'])
    expect(Model.read(model.write(format)).solve().objective).toBeCloseTo(OPTIMUM + 5);
});

it.each([
  [
    (m) => m.addVariable({ name: 'z', cost: Number.NaN }),
    'the cost of variable "z" must be a number below 1e20 in size, not NaN',
  ],
  [(m) => m.addVariable({ lower: Infinity }), 'the lower bound of variable 3'],
  [(m) => m.addVariable({ upper: '5' }), 'not the text "5"'],
  [(m) => m.addVariable({ max: 5 }), '"max" is not a key of variable 3'],
  [(m) => m.addVariable({ name: 'chairs' }), 'already a variable "chairs"'],
  [(m) => m.addVariable({ quadratic: 1 }), 'variable 3 makes the problem nonconvex'],
  [(m) => m.addVariable(null), 'must be an object, not null'],
  [
    (m) => m.addConstraint({ name: 'c', terms: { chairs: Number.NaN }, upper: 1 }),
    'variable "chairs" in constraint "c"',
  ],
  [(m) => m.addConstraint({ terms: { chair: 1 }, upper: 1 }), 'no variable "chair" (used in constraint 2)'],
  [(m) => m.addConstraint({ terms: [[3, 1]], upper: 1 }), 'no variable 3'],
  [(m) => m.addConstraint({ terms: [1, 2], upper: 1 }), 'must be pairs'],
  [(m) => m.addConstraint({ terms: { chairs: 1 } }), 'constraint 2 needs either equal'],
  [(m) => m.addConstraint({ terms: { chairs: 1 }, equal: 1, upper: 2 }), 'constraint 2 needs either equal'],
  [(m) => m.updateVariable(0, { upper: 1, cost: Infinity }), 'the cost of variable "chairs"'],
  [(m) => m.updateVariable(0, { name: 'seats' }), '"name" is not a key'],
  [(m) => m.updateConstraint('wood', { upper: Number.NaN }), 'the upper bound of constraint "wood"'],
  [(m) => m.removeConstraints(['wood', 'glue']), 'no constraint "glue"'],
  [(m) => m.setBasis(null), 'what getBasis returned'],
  [(m) => m.solve({ gap: -1 }), 'gap must be a number of at least 0'],
  [(m) => m.solve({ timeLimit: 1 }), '"timeLimit" is not a key of the options'],
  [(m) => m.solve({ lazyConstraints: async () => [] }), 'use solveAsync'],
  [(m) => m.solve({ lazyConstraints: () => void m.addVariable() }), 'while a solve runs'],
  [() => new Model({ sense: 'max' }), 'sense must be'],
  [() => new Model({ variables: [{ cost: 1 }] }), 'variables must be a plain object'],
])('refuses a bad call and stays as it was: %s', (call, message) => {
  const model = workshop();
  expect(() => call(model)).toThrow(ModelError);
  expect(() => call(model)).toThrow(message);
  expect(model.write('lp')).toBe(workshop().write('lp'));
  expect(model.solve().objective).toBeCloseTo(2207);
});
