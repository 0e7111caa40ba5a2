// What a built package shows its users, as one line for each fact, so that an addition only adds lines.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const fixture = (name: string): string => resolve('test/release/fixtures', name);
const read = (...path: string[]): string => readFileSync(join(...path), 'utf8');

function heatlineAt(root: string) {
  const cli = resolve(root, JSON.parse(read(root, 'package.json')).bin.heatline);
  return (...args: string[]): string => {
    const run = spawnSync(process.execPath, [cli, ...args], { encoding: 'utf8' });
    if (run.status !== 0 && run.status !== 3) throw new Error(`heatline ${args.join(' ')}: ${run.stderr}`);
    return run.stdout;
  };
}

/** Each flag, whether it takes a value, and its choices. */
export function flagFacts(root: string): string[] {
  const heatline = heatlineAt(root);
  return ['', 'solve', 'compare', 'audit', 'import', 'rate', 'powerflow', 'worker', 'mps'].flatMap((command) => {
    const entries = heatline(...(command ? [command] : []), '--help').split(/^ {2}(?=-)/m);
    return entries.slice(1).flatMap((entry) => {
      const [, names, value] = /^(-[\w-]+(?:, -[\w-]+)*)( [<[])?/.exec(entry);
      const choices = /choices:((?:\s+"[^"]+",?)+)/.exec(entry)?.[1].match(/[^\s",]+/g) ?? [];
      const uses = value ? [' VALUE', ...choices.map((choice) => ` ${choice}`)] : [''];
      return names.split(', ').flatMap((name) => uses.map((use) => `${command || 'heatline'} ${name}${use}`));
    });
  });
}

export async function exportFacts(root: string): Promise<string[]> {
  const facts = [];
  for (const [entry, target] of Object.entries(JSON.parse(read(root, 'package.json')).exports)) {
    facts.push(`entry ${entry}`);
    if (typeof target === 'string') continue;
    const module = await import(pathToFileURL(resolve(root, target.default)).href);
    for (const [name, value] of Object.entries(module)) facts.push(`entry ${entry} ${name}: ${typeof value}`);
  }
  return facts;
}

/** Each key's path with all its types. Null counts only where a key is nothing else, since a search may vary. */
export function jsonFacts(name: string, documents: unknown[]): string[] {
  const types = new Map<string, Set<string>>();
  const visit = (value: unknown, path: string): void => {
    if (!types.has(path)) types.set(path, new Set());
    if (value === null) return;
    types.get(path).add(Array.isArray(value) ? 'array' : typeof value);
    if (typeof value !== 'object') return;
    for (const [key, inner] of Object.entries(value))
      visit(inner, Array.isArray(value) ? `${path}[]` : `${path}.${key}`);
  };
  for (const document of documents) visit(document, name);
  const formats = new Set(documents.flatMap(({ format }) => (format ? [`${name}.format = ${format}`] : [])));
  return [...formats, ...[...types].map(([path, seen]) => `${path}: ${[...seen].sort().join(' | ') || 'null'}`)];
}

/** With their places, since programs also read columns by number. */
function csvFacts(name: string, text: string): string[] {
  const columns = text.split(/\r?\n/)[0].split(',');
  return columns.map((column, index) => `${name} column ${index + 1}: ${column}`);
}

export function outputFacts(root: string, folder: string): string[] {
  const heatline = heatlineAt(root);
  const json = (...args: string[]) => JSON.parse(heatline(...args, '--json'));
  const jsonLines = (path: string) => JSON.parse(`[${read(path).trim().split('\n')}]`);
  const [out, trace, points, overloaded] = ['out', 'trace', 'points', 'case.json'].map((name) => join(folder, name));
  const [stored, schedule] = [fixture('case.json'), fixture('schedule.json')];

  // More load than the lines can carry fills the lists of faults and penalties.
  const source = JSON.parse(read(stored));
  source.buses[1].loadMw = [260, 900];
  source.branches[1].ratingMva = 50;
  writeFileSync(overloaded, JSON.stringify(source));

  const files = ['--out', out, '--trace', trace, '--certificate', points];
  const secure = json('solve', stored, '--workers', '0', '--network', 'lpac', ...files);
  const insecure = json('solve', overloaded, '--workers', '0', '--network', 'dc');
  const tables = readdirSync(out).filter((name) => name.endsWith('.csv'));
  return [
    ...jsonFacts('schedule', [secure, insecure, JSON.parse(read(out, 'schedule.json'))]),
    ...jsonFacts('trace', jsonLines(trace)),
    ...jsonFacts('certificate', jsonLines(points)),
    ...jsonFacts('audit', [json('audit', overloaded, schedule, '--network', 'lpac', '--certificate', points)]),
    ...jsonFacts('comparison', [json('compare', stored, '--workers', '0')]),
    ...jsonFacts('ratings', [json('rate', stored)]),
    ...jsonFacts('powerflow', [json('powerflow', stored)]),
    ...jsonFacts('mps', [json('mps', fixture('model.lp'))]),
    ...csvFacts('ratings.csv', heatline('rate', stored)),
    ...tables.flatMap((name) => csvFacts(name, read(out, name))),
  ];
}

/** The released facts that no longer hold. A key that the release left null may have any type. */
export function brokenFacts(released: string[], current: string[]): string[] {
  const held = new Set(current.flatMap((fact) => [fact, fact.replace(/: .*/, ': null')]));
  return released.filter((fact) => !held.has(fact));
}
