import fc from 'fast-check';
import loadHighs from 'highs';
import { expect, it } from 'vitest';
import { Model } from '../../../src/engine/index.ts';

const highs = await loadHighs();

const small = fc.integer({ min: -5, max: 5 });
const box = fc.record({ lower: fc.integer({ min: -5, max: 0 }), upper: fc.nat(5) });
const sides = fc.oneof(box, fc.record({ upper: small }), fc.record({ equal: small }));
const terms = fc.array(fc.tuple(fc.nat(), small), { minLength: 1, maxLength: 4 });

const variableOf = (model, pick) => pick % model.variableCount;
const onConstraint = (pick, act) => (model) => model.constraintCount > 0 && act(model, pick % model.constraintCount);

const edit = fc.oneof(
  fc.tuple(box, small).map(
    ([bounds, cost]) =>
      (model) =>
        model.addVariable({ ...bounds, cost }),
  ),
  fc.tuple(sides, terms).map(([bounds, picks]) => (model) => {
    model.addConstraint({ ...bounds, terms: picks.map(([pick, value]) => [variableOf(model, pick), value]) });
  }),
  fc.tuple(fc.nat(), fc.oneof(box, fc.record({ cost: small }))).map(([pick, changes]) => (model) => {
    model.updateVariable(variableOf(model, pick), changes);
  }),
  fc
    .tuple(fc.nat(), box)
    .map(([pick, bounds]) => onConstraint(pick, (model, row) => model.updateConstraint(row, bounds))),
  fc.nat().map((pick) => onConstraint(pick, (model, row) => model.removeConstraints([row]))),
  fc.constant((model, saved) => saved && model.setBasis(saved)),
);

function highsOptimum(model) {
  return highs.withModel((peer) => {
    peer.options.set({ output_flag: false });
    peer.readModel({ format: 'mps', data: model.write('mps') });
    return peer.run().modelStatus === highs.constants.modelStatus.optimal ? peer.getObjectiveValue() : null;
  });
}

it('after any edits, a warm solve agrees with HiGHS on the written model', () => {
  const rounds = fc.array(fc.array(edit, { minLength: 1, maxLength: 5 }), { minLength: 3, maxLength: 8 });
  fc.assert(
    fc.property(fc.constantFrom('minimize', 'maximize'), rounds, (sense, batches) => {
      const model = new Model({ sense, offset: 2, variables: { x: { upper: 3, cost: 1 }, y: { upper: 4, cost: -1 } } });
      let firstBasis = null;
      for (const batch of batches) {
        for (const apply of batch) apply(model, firstBasis);
        const expected = highsOptimum(model);
        expect(model.solve()).toMatchObject(
          expected === null ? { status: 'infeasible' } : { status: 'optimal', objective: expect.closeTo(expected, 6) },
        );
        firstBasis ??= model.getBasis();
      }
    }),
    { seed: 738, numRuns: 100 },
  );
});
