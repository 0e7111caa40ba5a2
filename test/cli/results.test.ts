import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadCase, solve } from '../../src/api/index.ts';
import { certify } from '../../src/audit/certify.ts';
import { certificateLines, readCertificateFile } from '../../src/cases/certificate-file.ts';
import { readScheduleFile } from '../../src/cases/schedule-file.ts';
import { warnOfIdleFlags } from '../../src/cli/idle-flags.ts';
import { CLI, scratchFolder } from '../support/cli.ts';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';

const hasShell = existsSync('/bin/sh');

test
  .skipIf(!hasShell)
  .each([
    ['import five-bus'],
    ['rate five-bus'],
    ['solve five-bus-100c --network dc --rating static --gap 0.2 --json'],
  ])('output of %s that is cut short is exit 2', (command) => {
  const script = `ulimit -f 1; "$0" "$1" ${command} > out`;
  const run = spawnSync('/bin/sh', ['-c', script, process.execPath, CLI], { cwd: scratchFolder(), encoding: 'utf8' });
  expect([run.status, run.stderr]).toEqual([2, expect.stringContaining('cannot write to standard output: EFBIG')]);
});

test.skipIf(!hasShell)('SIGHUP ends a search of mps with what it has', async () => {
  // A market split, which branch and bound takes very long to close.
  const weights = (seed) => Array.from({ length: 40 }, (_, at) => `${((seed * (at + 3) ** 3) % 97) + 1} x${at}`);
  const rows = [5, 7, 11, 13, 17].map((seed) => ` r${seed}: ${weights(seed).join(' + ')} + s${seed} = 981`);
  const binaries = Array.from({ length: 40 }, (_, at) => `x${at}`).join(' ');
  const path = join(scratchFolder(), 'split.lp');
  writeFileSync(
    path,
    `Minimize\n s5 + s7 + s11 + s13 + s17\nSubject To\n${rows.join('\n')}\nBinary\n ${binaries}\nEnd\n`,
  );
  // The child says when it listens.
  const hook = `data:text/javascript,process.on('newListener',(name)=>name==='SIGHUP'&&setImmediate(console.error,'ready'))`;
  const child = spawn(process.execPath, ['--import', hook, CLI, 'mps', path, '--json']);
  onTestFinished(() => child.kill('SIGKILL'));
  const stdout = child.stdout.toArray();
  await once(child.stderr, 'data');
  child.kill('SIGHUP');
  expect(JSON.parse((await stdout).join('')).stoppedBy).toBe('abort');
});

const AWKWARD = [
  '__proto__',
  'constructor',
  'toString',
  'length',
  'null',
  '0',
  '01',
  '-1',
  ' a ',
  '"',
  "'",
  '\\',
  '=1',
];
AWKWARD.push(
  'a,b',
  '\ufeffx',
  '\ufffd',
  '\u2028',
  '\ud800',
  '😀',
  'é',
  'e\u0301',
  'Â°',
  '/* x',
  'NaN',
  'x'.repeat(200),
);

test('whatever the ids, audit reads what solve writes', async () => {
  const folder = scratchFolder();
  const save = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const roundTrip = async ([a, b, c]) => {
    const written = smallCase({
      name: a,
      buses: [bus(a), bus(b, { loadMw: 100 })],
      branches: [branch(a, a, b), branch(b, a, b)],
      units: [unit(a, a, 10, { reserves: [a] }), unit(b, b, 20, { reserves: [b, c] })],
      reserves: [a, b, c].map((id) => ({ id, mw: 5 })),
      renewables: [{ id: a, bus: a, maxMw: 10 }],
      storage: [{ id: a, bus: b, maxMwh: 5, maxChargeMw: 5, maxDischargeMw: 5 }],
      flexibleLoads: [{ id: a, bus: b, maxMw: 5, value: 50 }],
      dcLines: [{ id: a, from: a, to: b, minMw: 0, maxMw: 5 }],
      contingencies: [
        { id: a, branches: [a] },
        { id: b, units: [a] },
      ],
    });
    const source = loadCase(save('case.json', JSON.stringify(written))).case;
    const { schedule, certificate } = await solve(source, { network: 'dc', workers: 0 });
    const claimed = readScheduleFile(save('schedule.json', JSON.stringify(schedule)), source);
    const points = readCertificateFile(save('points.jsonl', [...certificateLines(certificate)].join('')));
    expect(certify(source, claimed, { certificate: points }).report.verdict).toBe('secure');
  };
  const ids = fc.shuffledSubarray(AWKWARD, { minLength: 3, maxLength: 3 });
  const examples = AWKWARD.map((id) => [[id, 'b', 'c']]);
  await fc.assert(fc.asyncProperty(ids, roundTrip), { seed: 19, numRuns: examples.length + 15, examples });
});

test.each([
  [{ ampacityMargin: 15 }, 'heat-balance', /--ampacity-margin has no effect under heat-balance/],
  [{ ampacityMargin: 15 }, 'ampacity', /^$/],
  [{ dynamicLines: ['L1'], thermalStep: 5 }, 'static', /--thermal-step has no.*--dynamic-lines has no/s],
  [{ islands: 'trip', contingencies: 'none' }, 'static', /--islands has no effect with no outages/],
  [{ islands: 'trip' }, 'static', /^$/],
])('%j under %s', (flags, rating, message) => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  warnOfIdleFlags(flags, loadCase('five-bus').case, [rating]);
  expect(write.mock.calls.join('')).toMatch(message);
});
