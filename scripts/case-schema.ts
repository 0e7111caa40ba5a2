// The case's JSON Schema, for editors. The build writes it, so none of this ships in a bundle.
import * as z from 'zod/mini';
import { caseShape } from '../src/cases/schema/shape.ts';

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** From the manual's tables: the last cell of each row, by the key that its section is named for and the row's keys. */
function meaningsIn(manual: string): Map<string, string> {
  const meanings = new Map<string, string>();
  let section = '';
  for (const line of manual.split('\n')) {
    if (line.startsWith('#')) section = /`(\w+)`/.exec(line)?.[1] ?? '';
    if (!line.startsWith('| `')) continue;
    const cells = line.split(/(?<!\\)\|/).slice(1, -1);
    const meaning = cells[cells.length - 1].trim().replaceAll('\\|', '|');
    for (const [, key] of cells[0].matchAll(/`([$\w]+)`/g)) meanings.set(`${section}.${key}`, meaning);
  }
  return meanings;
}

function describe(schema: unknown, section: string, meanings: Map<string, string>): void {
  if (typeof schema !== 'object' || schema === null) return;
  const { properties = {}, items, anyOf = [] } = schema as JsonSchema;
  for (const inner of [items, ...anyOf]) describe(inner, section, meanings);
  for (const [key, property] of Object.entries(properties)) {
    (property as JsonSchema).description = meanings.get(`${section}.${key}`);
    describe(property, key, meanings);
  }
}

/** `manual` is the text of docs/case-format.md, so that each key is explained in one place. */
export function caseJsonSchema(manual: string): JsonSchema {
  const schema = z.toJSONSchema(caseShape, { target: 'draft-7' });
  describe(schema, '', meaningsIn(manual));
  return { $schema: schema.$schema, title: 'Heatline case', ...schema };
}
