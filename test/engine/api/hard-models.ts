import { Model } from '../../../src/engine/index.ts';

function randomIntegers(limit: number): () => number {
  let seed = 738;
  return () => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
}

/** A market split problem (Cornuéjols and Dawande) with slacks: solutions are easy to find, and a proof takes days. */
export function marketSplit(): Model {
  const model = new Model();
  const random = randomIntegers(100);
  const items = Array.from({ length: 60 }, () => model.addVariable({ upper: 1, integer: true }));
  for (let row = 0; row < 7; row++) {
    const terms = items.map((item): [number, number] => [item, random()]);
    const half = Math.floor(terms.reduce((sum, [, weight]) => sum + weight, 0) / 2);
    terms.push([model.addVariable({ cost: 1 }), 1], [model.addVariable({ cost: 1 }), -1]);
    model.addConstraint({ terms, equal: half });
  }
  return model;
}

/** A random covering LP, whose factors fill in so that it takes many seconds. */
export function slowLp(): Model {
  const size = 5000;
  const model = new Model();
  const random = randomIntegers(size);
  for (let column = 0; column < size; column++) model.addVariable({ cost: 1 + random() / size });
  for (let row = 0; row < size; row++) {
    model.addConstraint({
      terms: Array.from({ length: 10 }, () => [random(), 1 + random() / size] as const),
      lower: 1,
    });
  }
  return model;
}
