import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';

const MAY_IMPORT = {
  engine: ['engine'],
  model: ['model', 'engine'],
  benders: ['benders', 'model', 'engine'],
  cases: ['cases', 'model'],
};

/** Each import of a layer's files, with the layer or package that it reaches. */
function importsOf(layer) {
  const files = readdirSync(join('src', layer), { recursive: true }).filter((name) => name.endsWith('.ts'));
  return files.flatMap((name) => {
    const file = join('src', layer, name);
    const specifiers = [...readFileSync(file, 'utf8').matchAll(/(?:from |import\(|^import )'([^']+)'/gm)].map(
      (match) => match[1],
    );
    return specifiers.map((specifier) => {
      const local = specifier.startsWith('.');
      return { file, local, target: local ? relative('src', join(dirname(file), specifier)).split(sep)[0] : specifier };
    });
  });
}

test.each(Object.entries(MAY_IMPORT))('%s imports only %j', (layer, allowed) => {
  const local = importsOf(layer).filter((entry) => entry.local);
  expect(local.length).toBeGreaterThan(0);
  expect(local.filter(({ target }) => !allowed.includes(target))).toEqual([]);
});

test('the engine imports no package and no Node module', () => {
  expect(importsOf('engine').filter(({ local }) => !local)).toEqual([]);
});
