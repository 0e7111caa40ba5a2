import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { CLI, heatline, scratchFolder } from '../support/cli.ts';
import { unit } from '../support/small-case.ts';
import { saveCase, twoBusCase } from '../support/two-bus.ts';

const jsonLines = (path) =>
  readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
const solveTwoBus = (changes, ...flags) =>
  heatline('solve', saveCase(scratchFolder(), twoBusCase(changes)), '--workers', '0', ...flags);

describe('solve', () => {
  it('prints the verdict, the cost and its parts, the units and what binds', () => {
    const { code, stdout } = solveTwoBus({});
    expect(code).toBe(0);
    expect(stdout).toContain('Secure under the DC equations');
    expect(stdout).toMatch(/Cost +1,540\.00\n +running +1,500\.00\n +reserves +40\.00\n/);
    expect(stdout).toMatch(/cheap +▃▃▅▅ +150 +200/);
    expect(stdout).toMatch(/north out +01:00-02:00 +south/);
    // One more MVA spares one MW of reserve.
    expect(stdout).toMatch(/south +1\.00/);
    expect(stdout).not.toContain('heat balance');
  });

  it('warns that a schedule within its ratings overheats a line', () => {
    const { code, stdout } = heatline('solve', 'five-bus-100c', '--network', 'dc', '--rating', 'ampacity');
    expect(code).toBe(0);
    expect(stdout).toMatch(/UNSAFE: Line L1 reaches 10\d\.\d °C in the base case/);
  });

  it('passes the model flags on', () => {
    const flags = '--network dc --rating AMBIENT --thermal-step 30 --ampacity-margin 2 --contingencies none --gap 0.1';
    const { options } = JSON.parse(
      heatline('solve', 'five-bus', '--workers', '0', ...flags.split(' '), '--no-screening', '--json').stdout,
    );
    const expected = {
      network: 'dc',
      rating: 'ambient',
      thermalStepMinutes: 30,
      ampacityMarginK: 2,
      contingencies: 'none',
      gap: 0.1,
    };
    expect(options).toMatchObject(expected);
  });

  it('writes every output, and they agree', () => {
    const out = join(scratchFolder(), 'new', 'day');
    const [certificate, master, trace] = ['points.jsonl', 'master.mps', 'trace.jsonl'].map((name) => join(out, name));
    const units = [unit('=cheap, old', 'west', 10), twoBusCase().units[1]];
    const files = ['--out', out, '--certificate', certificate, '--write-master', master, '--trace', trace];
    const { code, stdout } = solveTwoBus({ units }, '--json', ...files);
    const table = (name) => parse(readFileSync(join(out, name)), { columns: true });

    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      format: 'heatline-schedule/1',
      status: 'optimal',
      cost: expect.closeTo(1540, 4),
    });
    expect(readFileSync(join(out, 'schedule.json'), 'utf8')).toBe(stdout);
    expect(table('units.csv').map((row) => [row.unit, row.period, Math.round(row.mw)])).toEqual([
      ["'=cheap, old", '0', 50],
      ["'=cheap, old", '1', 100],
      ['dear', '0', 0],
      ['dear', '1', 0],
    ]);
    expect(table('branches.csv').map((row) => Math.round(row.mw))).toEqual([25, 50, 25, 50]);
    // In the east's second hour, one more MW also needs one more MW of reserve.
    expect(table('prices.csv').map((row) => Math.round(row.price))).toEqual([10, 10, 10, 11]);
    expect(jsonLines(certificate).map(({ contingency, period }) => [contingency, period])).toEqual([
      [null, 0],
      [null, 1],
      ['north out', 0],
      ['north out', 1],
    ]);
    expect(jsonLines(trace).at(-1)).toMatchObject({ bestCost: expect.closeTo(1540, 4) });
    expect(JSON.parse(heatline('mps', master, '--json').stdout).objective).toBeCloseTo(1540, 2);
    expect(readdirSync(out).filter((name) => name.startsWith('.'))).toEqual([]);
  });

  it('lists renewables in the table of devices', () => {
    const out = scratchFolder();
    solveTwoBus({ renewables: [{ id: 'wind', bus: 'east', maxMw: 80 }] }, '--out', out);
    expect(readFileSync(join(out, 'devices.csv'), 'utf8')).toContain('renewables,wind,0,curtailedMw,30\n');
  });

  it('names an outage that no schedule survives, with its time, remedy and limit, and skips it on request', () => {
    const units = [unit('cheap', 'west', 10), unit('dear', 'east', 30, { maxMw: 25 })];
    const { code, stdout } = solveTwoBus({ units });
    expect(code).toBe(3);
    expect(stdout).toContain('NOT SECURE under the DC equations');
    expect(stdout).toMatch(/north out +15\.0 +01:00-02:00 +Add 15\.1 MVA on branch south.*limit of branch south/);
    const skipped = solveTwoBus({ units }, '--unsecurable', 'skip');
    expect(skipped.code).toBe(0);
    expect(skipped.stdout).toMatch(/^Secure, but for 1 unsecurable outage/m);
  });

  it('names the time and the limit where the base case cannot hold, and writes no certificate', () => {
    const certificate = join(scratchFolder(), 'points.jsonl');
    const units = [unit('cheap', 'west', 10, { maxMw: 85 })];
    const { code, stdout, stderr } = solveTwoBus({ units }, '--certificate', certificate);
    expect(code).toBe(3);
    expect(stdout).toMatch(/base case +01:00-02:00 +15\.00 MW of load is not served at bus east .*most that the units/);
    expect(stderr).toContain('only a secure schedule has a certificate');
    expect(existsSync(certificate)).toBe(false);
  });

  it('exits with 3 where the time ran out before any schedule', () => {
    const { code, stdout } = heatline('solve', 'five-bus', '--time-limit', '1e-6', '--workers', '0', '--json');
    expect([code, JSON.parse(stdout).status]).toEqual([3, 'unknown']);
  });

  it('keeps control characters in names off the terminal', () => {
    const { stdout } = solveTwoBus({ name: 'a\u001b[2Jb\u202ec' });
    expect(stdout.split('\n')[0]).toBe('a[2Jbc');
  });

  it('is quiet, and still writes its files, when the reader closes the pipe', async () => {
    const folder = scratchFolder();
    const child = spawn(process.execPath, [
      CLI,
      'solve',
      saveCase(folder, twoBusCase()),
      '--workers',
      '0',
      '--out',
      folder,
    ]);
    child.stdout.destroy();
    const stderr = child.stderr.toArray();
    expect(await once(child, 'close')).toEqual([0, null]);
    expect((await stderr).join('')).not.toMatch(/EPIPE|error/);
    expect(existsSync(join(folder, 'units.csv'))).toBe(true);
  });

  it.skipIf(process.platform === 'win32').each(['SIGINT', 'SIGTERM'])(
    'keeps its best schedule on %s',
    async (signal) => {
      const trace = join(scratchFolder(), 'trace.jsonl');
      const child = spawn(process.execPath, [
        CLI,
        'solve',
        'five-bus',
        '--network',
        'dc',
        '--gap',
        '0',
        '--json',
        '--trace',
        trace,
      ]);
      const [stdout, closed] = [child.stdout.toArray(), once(child, 'close')];
      const hasSchedule = () => existsSync(trace) && /"bestCost":\d/.test(readFileSync(trace, 'utf8'));
      await expect.poll(hasSchedule, { timeout: 200_000, interval: 10 }).toBe(true);
      child.kill(signal);
      expect(await closed).toEqual([0, null]);
      const schedule = JSON.parse((await stdout).join(''));
      expect(schedule).toMatchObject({
        status: 'feasible',
        violations: [],
        statement: expect.stringContaining('interrupted'),
      });
    },
  );
});
