import { readFileSync } from 'node:fs';

/** The JavaScript blocks of the engine's page that import from this module. */
export function examplesImporting(specifier: string): string[] {
  const blocks = readFileSync('docs/engine.md', 'utf8').matchAll(/^```js\n(.*?)^```/gms);
  return [...blocks].map(([, code]) => code).filter((code) => code.includes(`from '${specifier}'`));
}
