import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { expect, test } from 'vitest';

const MAY_IMPORT = {
  engine: [],
  model: ['engine'],
  security: ['model', 'engine'],
  benders: ['security', 'model', 'engine', 'results', 'audit'],
  'audit/check': ['model'],
  cases: ['model'],
};

const FILES = readdirSync('src', { recursive: true })
  .map((name) => name.replaceAll('\\', '/'))
  .filter((name) => name.endsWith('.ts'));
const textOf = (file) => readFileSync(join('src', file), 'utf8');

/** What a file imports, types included: files by their path under src/, and packages by name. */
function importsOf(file) {
  const specifiers = [...textOf(file).matchAll(/(?:from |import\(|^import )'([^']+)'/gm)].map((match) => match[1]);
  const local = specifiers.filter((specifier) => specifier.startsWith('.'));
  return {
    files: local.map((specifier) => posix.join(dirname(file), specifier)),
    packages: specifiers.filter((specifier) => !local.includes(specifier)),
  };
}

const filesOf = (layer) => FILES.filter((file) => file.startsWith(`${layer}/`));

test.each(Object.entries(MAY_IMPORT))('%s imports only itself and %j', (layer, allowed) => {
  const isAllowed = (target) => [layer, ...allowed].some((name) => target.startsWith(`${name}/`));
  const strays = filesOf(layer).flatMap((file) =>
    importsOf(file).files.flatMap((target) => (isAllowed(target) ? [] : [`${file} imports ${target}`])),
  );
  expect(filesOf(layer).length).toBeGreaterThan(0);
  expect(strays).toEqual([]);
});

test('the engine imports no package and no Node module', () => {
  expect(filesOf('engine').flatMap((file) => importsOf(file).packages)).toEqual([]);
});
