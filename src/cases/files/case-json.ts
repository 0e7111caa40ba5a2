import type { Case } from '../../model/case.ts';
import { defined } from '../readers/notes.ts';

/** A case as JSON with one element a line, so that it is easy to read, edit and compare. */
export function* caseJsonLines(caseData: Case): Generator<string> {
  const { format, name, source, assumptions, ...rest } = caseData;
  const entries = Object.entries(defined({ format, name, source, assumptions, ...rest }));
  yield '{\n';
  for (const [index, [key, value]] of entries.entries()) {
    const end = index < entries.length - 1 ? ',\n' : '\n';
    if (!Array.isArray(value) || value.length === 0 || typeof value[0] === 'number') {
      yield `  "${key}": ${JSON.stringify(value)}${end}`;
      continue;
    }
    yield `  "${key}": [\n`;
    for (const [at, element] of value.entries())
      yield `    ${JSON.stringify(element)}${at < value.length - 1 ? ',' : ''}\n`;
    yield `  ]${end}`;
  }
  yield '}\n';
}
