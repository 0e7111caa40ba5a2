import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { examplesImporting } from './doc-examples.ts';

it('the examples of heatline/engine print what their comments say', () => {
  const examples = examplesImporting('heatline/engine');
  expect(examples).toHaveLength(3);
  for (const code of examples) {
    const expected = [...code.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, output]) => `${output}\n`).join('');
    const env = { ...process.env, FORCE_COLOR: '0' };
    expect(execFileSync(process.execPath, ['--input-type=module'], { input: code, encoding: 'utf8', env })).toBe(
      expected,
    );
  }
});
