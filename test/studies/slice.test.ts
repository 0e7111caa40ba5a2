import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sliceCase } from '../../src/model/slice.ts';
import { longCase } from './support.ts';

const schema = JSON.parse(readFileSync('dist/case.schema.json', 'utf8'));
const resolved = (node) =>
  node.$ref
    ? node.$ref
        .split('/')
        .slice(1)
        .reduce((at, key) => at[key], schema)
    : node;
const options = (node) => resolved(node).anyOf?.flatMap(options) ?? [resolved(node)];
const isNumeric = (node) =>
  options(node).some(({ type }) => [type].flat().some((name) => /number|integer|boolean/.test(name)));

/** The path of every list of numbers or flags that the schema allows. */
const listsIn = (node, path) =>
  options(node).flatMap(({ properties = {}, items }) => [
    ...(items ? (isNumeric(items) ? [path] : listsIn(items, [...path, 0])) : []),
    ...Object.entries(properties).flatMap(([key, child]) => listsIn(child, [...path, key])),
  ]);

const NOT_BY_PERIOD = ['units.0.cost.mw', 'units.0.cost.perHour'];
const paths = listsIn(schema, []);

test('the schema has the series that are known today', () => {
  expect(paths.map((path) => path.join('.'))).toEqual(
    expect.arrayContaining([
      'unservedLoadCost',
      'units.0.commitment',
      'branches.0.inService',
      'stations.0.windDirectionDeg',
    ]),
  );
});

test('every series of the schema is sliced, and no other list', () => {
  for (const path of paths) {
    const name = path.join('.');
    const isStation = path[0] === 'stations';
    const values = isStation ? [0, 1, 2, 3, 4] : [0, 1, 2, 3];
    const source = path.reduceRight(
      (inner, key) => (key === 0 ? [Object.assign(inner, { stepMinutes: 60 })] : { [key]: inner }),
      values,
    );
    const sliced = sliceCase({ ...source, periods: 4, periodMinutes: 60 }, 1, 3);
    const expected = NOT_BY_PERIOD.includes(name) ? values : isStation ? [1, 2, 3] : [1, 2];
    expect([name, path.reduce((at, key) => at[key], sliced)]).toEqual([name, expected]);
  }
});

test("the start moves on, and a final level holds only at the case's end", () => {
  const source = longCase(3);
  source.storage[0].finalMinMwh = 70;
  expect(sliceCase(source, 13, 18)).toMatchObject({
    start: '2024-02-01T04:00-05:00',
    periods: 5,
    storage: [{ finalMinMwh: 70 }],
  });
  expect(sliceCase(source, 0, 17).storage[0]).not.toHaveProperty('finalMinMwh');
});
