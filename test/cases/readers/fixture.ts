import { readFileSync } from 'node:fs';
import { readCaseText } from '../../../src/cases/readers/read-case.ts';

export const fixtureText = (name: string): string => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

function readWithNotes(text: string, name: string) {
  const reading = readCaseText(text, name);
  return {
    ...reading,
    ...reading.case,
    assumed: reading.case.assumptions.join('\n'),
    warned: reading.warnings.join('\n'),
  };
}

/** Reads a fixture with one quirk put in: each pair of arguments is a piece of its text and what replaces that. */
export const textFixture =
  (name: string) =>
  (...edits: string[]) => {
    let text = fixtureText(name);
    for (let k = 0; k < edits.length; k += 2) {
      if (!text.includes(edits[k])) throw new Error(`${name} does not hold ${edits[k]}`);
      text = text.replace(edits[k], () => edits[k + 1]);
    }
    return readWithNotes(text, name);
  };

/** Reads a JSON fixture after `edit` has put one quirk in. */
export const jsonFixture =
  (name: string) =>
  (edit = (_data) => {}) => {
    const data = JSON.parse(fixtureText(name));
    edit(data);
    return readWithNotes(JSON.stringify(data, null, 2), name);
  };
