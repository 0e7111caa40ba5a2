import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fromJSONSchema } from 'zod';
import { bundledCase } from '../../../src/cases/bundled.ts';
import { parseCase } from '../../../src/cases/schema.ts';

const published = JSON.parse(
  readFileSync(JSON.parse(readFileSync('package.json', 'utf8')).exports['./case.schema.json'], 'utf8'),
);

function keysOf(schema, path = '') {
  const inner = [schema.items, ...(schema.anyOf ?? [])].filter(Boolean).flatMap((option) => keysOf(option, path));
  const own = Object.entries(schema.properties ?? {});
  return [
    ...inner,
    ...own.flatMap(([key, property]) => [[`${path}.${key}`, property], ...keysOf(property, `${path}.${key}`)]),
  ];
}

test('the manual explains every key of the published schema', () => {
  const keys = keysOf(published);
  expect(keys.map(([path]) => path)).toContain('.units.startupCosts.afterHours');
  expect(keys.filter(([, property]) => !property.description).map(([path]) => path)).toEqual([]);
});

test('the published schema takes a sound case, and no misspelt key', () => {
  const validator = fromJSONSchema(published);
  const grid = bundledCase('five-bus');
  expect(validator.safeParse({ $schema: './case.schema.json', ...grid }).success).toBe(true);
  expect(validator.safeParse({ ...grid, buses: [{ ...grid.buses[0], load: 1 }] }).success).toBe(false);
});

test("the manual's example is a sound case", () => {
  const [, example] = /```json\n(.*?)```/s.exec(readFileSync('docs/case-format.md', 'utf8'));
  expect(parseCase(JSON.parse(example)).name).toBe('Two buses');
});
