import { readFileSync } from 'node:fs';
import { createContext, runInContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { build, transform } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { LP, OPTIMUM } from '../engine/formats/samples.ts';

const FORBIDDEN_GLOBALS = [
  'eval',
  'Function',
  'WebAssembly',
  'process',
  'Buffer',
  'global',
  'require',
  'setImmediate',
  '__dirname',
];

/** A parser's view, so that a property or a message that holds one of these words does not count. */
async function forbiddenUses(code) {
  const names = FORBIDDEN_GLOBALS.flatMap((name) => [name, `globalThis.${name}`]);
  const define = Object.fromEntries(names.map((name) => [name, `FORBIDDEN_${name}`]));
  const { metafile, outputFiles } = await build({
    stdin: { contents: code },
    bundle: true,
    external: ['*'],
    format: 'esm',
    treeShaking: false,
    define,
    metafile: true,
    write: false,
    logLevel: 'silent',
  });
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports.map(({ path }) => path));
  return [...imports, ...(outputFiles[0].text.match(/(?<=FORBIDDEN_)[\w.]+|\bimport\(/g) ?? [])];
}

it('the scan sees what it looks for', async () => {
  const code = 'import "node:fs"; eval("1"); new Function("x"); f(globalThis.WebAssembly, process, a.eval, "Buffer")';
  expect(await forbiddenUses(code)).toEqual(['node:fs', 'eval', 'Function', 'globalThis.WebAssembly', 'process']);
});

describe.each([
  ['dist/engine.js', 60_000],
  ['dist/core.js', 200_000],
])('%s', (path, largestBytes) => {
  it(`is under ${largestBytes} bytes gzipped`, () => {
    expect(gzipSync(readFileSync(path)).length).toBeLessThan(largestBytes);
  });

  it('has no import, Node API, WebAssembly, eval or Function constructor', async () => {
    expect(await forbiddenUses(readFileSync(path, 'utf8'))).toEqual([]);
  });
});

it('the engine exports two names, and solves with no global but a clock', async () => {
  const { code } = await transform(readFileSync('dist/engine.js', 'utf8'), { format: 'iife', globalName: 'engine' });
  const context = createContext({ performance, text: LP }, { codeGeneration: { strings: false, wasm: false } });
  expect(runInContext(`${code}; engine.Model.read(text).solve().objective`, context)).toBeCloseTo(OPTIMUM);
  expect(Object.keys(context.engine)).toEqual(['Model', 'ModelError']);
});
