import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { expect, test } from 'vitest';

const MAY_IMPORT = {
  engine: [],
  model: ['engine'],
  security: ['model', 'engine'],
  benders: ['security', 'model', 'engine'],
  'audit/check': ['model'],
  results: ['benders', 'audit/check', 'security', 'model'],
  audit: ['results', 'security', 'model'],
  studies: ['audit', 'results', 'benders', 'security', 'model'],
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

test('no file imports itself, by way of any others', () => {
  const cleared = new Set();
  const circleFrom = (file, path) => {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (cleared.has(file) || !FILES.includes(file)) return null;
    for (const target of importsOf(file).files) {
      const circle = circleFrom(target, [...path, file]);
      if (circle) return circle;
    }
    cleared.add(file);
    return null;
  };
  expect(FILES.map((file) => circleFrom(file, [])).find(Boolean)).toBeUndefined();
});

test("outside model/network, a network's name picks code in one place", () => {
  const readsName = /[!=]== '(dc|lpac|ac)'|case '(dc|lpac|ac)'|Record<Network,/;
  const readers = FILES.filter((file) => !file.startsWith('model/network/') && readsName.test(textOf(file)));
  expect(readers).toEqual(['security/checker.ts']);
});
