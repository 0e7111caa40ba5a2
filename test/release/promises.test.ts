// The fixtures come from release e3804d6. Programs and files from then must keep working, so they are never remade.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { audit, loadCase } from 'heatline';
import { expect, it } from 'vitest';
import { heatline, scratchFolder } from '../support/cli.ts';
import { runIn } from '../support/package.ts';
import { run } from './fixtures/program.ts';
import { brokenFacts, exportFacts, fixture, flagFacts, jsonFacts, outputFacts } from './surface.ts';

const lines = (name) => readFileSync(fixture(name), 'utf8').trim().split('\n');
const json = (path) => JSON.parse(readFileSync(path, 'utf8'));

it('keeps every flag and its choices', () => {
  expect(brokenFacts(lines('flags.txt'), flagFacts('.'))).toEqual([]);
});

it('keeps every export', async () => {
  expect(brokenFacts(lines('exports.txt'), await exportFacts('.'))).toEqual([]);
});

it('keeps every JSON key with its type, and every CSV column in its place', () => {
  expect(brokenFacts(lines('outputs.txt'), outputFacts('.', scratchFolder()))).toEqual([]);
});

it('lets an output gain a key, but not lose one or change its type', () => {
  const released = jsonFacts('a', [{ rows: [{ mw: 1, gap: null }] }]);
  const broken = (...rows) => brokenFacts(released, jsonFacts('a', [{ rows }]));
  expect(broken({ mw: 2, gap: 0.1, mvar: 3 })).toEqual([]);
  expect(broken({ mw: 2 })).toEqual(['a.rows[].gap: null']);
  expect(broken({ mw: 2, gap: null }, { mw: '2' })).toEqual(['a.rows[].mw: number']);
});

it("keeps the release's types, and compiles a program written against them", () => {
  // The tests' build writes no declarations, so each entry stands for the source that they are made from.
  const entries = Object.entries(json('package.json').exports).filter(([, target]) => target.types);
  const sourceOf = (types) => resolve(types.replace(/dist\/types\/(.*)\.d\.ts/, 'src/$1.ts'));
  const paths = Object.fromEntries(
    entries.map(([entry, { types }]) => [`heatline${entry.slice(1)}`, [sourceOf(types)]]),
  );
  const project = join(scratchFolder(), 'tsconfig.json');
  const compilerOptions = {
    ...json('tsconfig.json').compilerOptions,
    ...{ noEmit: true, declaration: false, emitDeclarationOnly: false, rootDir: resolve('.') },
    paths,
    typeRoots: [resolve('node_modules/@types')],
  };
  writeFileSync(project, JSON.stringify({ compilerOptions, files: ['types.ts', 'program.ts'].map(fixture) }));
  expect(runIn('.', resolve('node_modules/.bin/tsc'), '--project', project)).toBe('');
});

it('runs that program, with its own cut strategy', async () => {
  const { costs, ...rest } = await run(fixture('case.json'));
  const releasedCost = 13655.53;
  for (const cost of costs) expect(cost / releasedCost).toBeCloseTo(1, 4);
  expect(rest).toEqual({
    words: ['optimal', 'smoothed', 'secure', 'heat-balance', 'heatline-case/1'],
    strategyCalled: true,
    progressHeard: true,
    invalidCuts: [],
    masterRead: true,
    tableShape: [2, 2],
    objective: 10,
    tangentError: 8,
  });
});

it('opens the stored case whole', () => {
  expect(loadCase(fixture('case.json')).case).toMatchObject(json(fixture('case.json')));
});

it('finds the stored schedule secure at its cost, with its certificate and without', () => {
  const [source, schedule, certificate] = ['case.json', 'schedule.json', 'certificate.jsonl'].map(fixture);
  const { code, stdout } = heatline('audit', source, schedule, '--certificate', certificate, '--json');
  expect(code).toBe(0);
  const stored = json(schedule);
  for (const result of [JSON.parse(stdout), audit(json(source), stored)]) {
    expect([result.verdict, result.options.network]).toEqual(['secure', 'ac']);
    for (const [part, cost] of Object.entries(stored.costParts)) expect(result.costParts[part]).toBeCloseTo(cost, 6);
  }
});
