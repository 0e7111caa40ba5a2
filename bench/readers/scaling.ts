// How reading grows with the file: each format at one and at ten times the 1,354-bus system, or the 610-unit instance.
// usage: node --import tsx bench/readers/scaling.ts
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { readTextFile } from '../../src/cases/files/read-text.ts';
import { readCaseText } from '../../src/cases/readers/read-case.ts';
import { markdownTable, threeDigits } from '../support/table.ts';
import { asRaw, enlargeInstance, enlargeMatpower } from './enlarge.ts';

interface Cost {
  cpuSeconds: number;
  megabytes: number;
}

const SIZES = [1, 10];

const publicFile = (name: string): string =>
  readTextFile(resolve(process.env.HEATLINE_DATA ?? '../shared', 'data', name));
const matpower = (count: number): string => enlargeMatpower(publicFile('matpower/case1354pegase.m'), count);

const FORMATS: Record<string, (count: number) => string> = {
  MATPOWER: matpower,
  'PSS/E RAW': (count) => asRaw(readCaseText(matpower(count), 'network').case),
  'Heatline case': (count) => JSON.stringify(readCaseText(matpower(count), 'network').case),
  'UnitCommitment.jl': (count) =>
    enlargeInstance(
      publicFile('unitcommitment/case1354pegase-2017-08-01.json.gz'),
      ['Buses', 'Generators', 'Transmission lines', 'Contingencies'],
      count,
    ),
  'PGLib-UC': (count) =>
    enlargeInstance(publicFile('pglib-uc/ca-2014-09-01_reserves_3.json'), ['thermal_generators'], count),
};

const folder = mkdtempSync(join(tmpdir(), 'heatline-bench-'));
try {
  const [reader, file] = [join(folder, 'read-once.mjs'), join(folder, 'input')];
  const entryPoints = [resolve(import.meta.dirname, 'read-once.ts')];
  buildSync({
    entryPoints,
    outfile: reader,
    bundle: true,
    format: 'esm',
    platform: 'node',
    mainFields: ['module', 'main'],
  });
  const rows = Object.entries(FORMATS).flatMap(([format, make]) => {
    let first: Cost | undefined;
    return SIZES.map((size) => {
      const text = make(size);
      writeFileSync(file, text);
      const cost: Cost = JSON.parse(execFileSync(process.execPath, [reader, file], { encoding: 'utf8' }));
      first ??= cost;
      const figures = [
        text.length / 1e6,
        cost.cpuSeconds,
        cost.cpuSeconds / first.cpuSeconds,
        cost.megabytes,
        cost.megabytes / first.megabytes,
      ];
      return [format, size, ...figures.map(threeDigits)];
    });
  });
  console.log(markdownTable(['format', 'copies', 'file MB', 'CPU s', 'ratio', 'added peak MB', 'ratio'], rows));
} finally {
  rmSync(folder, { recursive: true });
}
