import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadCase } from '../../src/cases/load-case.ts';
import { InputError } from '../../src/model/input-error.ts';
import { scratchFolder } from '../support/cli.ts';

const TOKENS = [
  ...['', ',', ';', ' ', '\n', '"', "'", '-', '.', '/', '(', '0', '1', '2', '-1', '0.5', '1e308', '1e-9', '99999'],
  ...['NaN', 'inf', 'True', '\x1b', '__proto__', 'name', 'Period', 'END', 'BUS', 'TO', 'DISPATCH', 'SKIP', 'AREA'],
];
const edits = fc.array(fc.tuple(fc.nat(3000), fc.nat(2), fc.constantFrom(...TOKENS)), { minLength: 1, maxLength: 2 });

const LISTS = 'test/cases/lists/fixtures';
const READERS = 'test/cases/readers/fixtures';
const withList = (network, key) => (_, path) => loadCase(network, { [key]: path });

test.each([
  ['a PyPSA folder', `${READERS}/pypsa`, /\.csv$/, (folder) => loadCase(folder)],
  ['an RTS-GMLC folder', `${READERS}/rts-gmlc`, /\.csv$/, (folder) => loadCase(folder, { hours: 48 })],
  ['a PSS/E list of outages', LISTS, /\.con$/, withList(`${LISTS}/ring.json`, 'contingencies')],
  ['a table of outages', LISTS, /outages\.csv$/, withList(`${LISTS}/ring.json`, 'contingencies')],
  ['a change table', LISTS, /\.m$/, withList(`${READERS}/three-bus.m`, 'contingencies')],
  ['a list of monitored branches', LISTS, /monitored/, withList(`${LISTS}/ring.json`, 'monitor')],
])('damage to %s gives a sound case or a clear error', (_, source, pattern, load) => {
  const folder = scratchFolder();
  cpSync(source, folder, { recursive: true });
  const names = readdirSync(folder, { recursive: true }).filter((name) => pattern.test(name));
  const outcomes = new Set();
  const property = fc.property(fc.constantFrom(...names.sort()), edits, (name, changes) => {
    const path = join(folder, name);
    const text = readFileSync(path, 'utf8');
    const tokens = text.match(/[\w.]+|[^\w.]/g);
    for (const [at, removed, token] of changes) tokens.splice(at % tokens.length, removed, token);
    writeFileSync(path, tokens.join(''));
    try {
      const loaded = load(folder, path).case;
      expect(loadCase(writeCase(folder, loaded)).case).toEqual(loaded);
      outcomes.add('case');
    } catch (error) {
      if (!(error instanceof InputError) || /stored\.json|with the other files/.test(error.message)) throw error;
      outcomes.add('error');
    } finally {
      writeFileSync(path, text);
    }
  });
  fc.assert(property, { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 40) });
  expect(outcomes.size).toBe(2);
});

function writeCase(folder, loaded) {
  const path = join(folder, 'stored.json');
  writeFileSync(path, JSON.stringify(loaded));
  return path;
}
