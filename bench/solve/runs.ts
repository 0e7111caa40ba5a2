// One whole-process run of Heatline or of the HiGHS baseline.
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Progress, Schedule } from '../../src/api/index.ts';
import { runChild } from '../support/child.ts';

export const OUT = resolve('bench/out');
const MEMORY_CAP = '--max-old-space-size=4096';

export function sharedPath(path: string): string {
  return resolve(process.env.HEATLINE_DATA ?? '../shared', path);
}

export interface Timing {
  readonly seconds: number;
  readonly megabytes: number | null;
}

export interface OurRun extends Timing {
  readonly cpuSeconds: number | null;
  readonly schedule: Schedule;
  readonly trace: readonly Progress[];
}

/** `heatline solve` of a built checkout, with these arguments. It audits its own result. */
export async function runOurs(args: readonly string[], limitSeconds: number, checkout = '.'): Promise<OurRun> {
  mkdirSync(OUT, { recursive: true });
  const tracePath = resolve(OUT, `trace-${basename(resolve(checkout))}.jsonl`);
  const flags = ['--json', '--trace', tracePath, '--time-limit', String(limitSeconds)];
  const run = await runChild(
    process.execPath,
    [MEMORY_CAP, resolve(checkout, 'dist/cli.js'), 'solve', ...args, ...flags],
    {
      timeLimitSeconds: limitSeconds + 120,
    },
  );
  if (run.exitCode !== 0 && run.exitCode !== 3) throw new Error(`solve ${args.join(' ')} failed:\n${run.stderr}`);
  const trace = readFileSync(tracePath, 'utf8').trim().split('\n');
  return {
    seconds: run.wallSeconds,
    megabytes: run.peakMegabytes,
    cpuSeconds: run.cpuSeconds,
    schedule: JSON.parse(run.stdout),
    trace: trace.filter(Boolean).map((line) => JSON.parse(line)),
  };
}

export interface BaselineRun extends Timing {
  readonly timedOut: boolean;
  readonly output: string;
}

/** The baseline's folder is read-only and has no packages, so it runs from a copy that uses ours. */
export async function runBaseline(args: readonly string[], limitSeconds: number): Promise<BaselineRun> {
  const folder = resolve(OUT, 'baseline');
  if (!existsSync(folder)) {
    mkdirSync(folder, { recursive: true });
    cpSync(sharedPath('baseline'), resolve(folder, 'scripts'), { recursive: true });
    symlinkSync(resolve('node_modules'), resolve(folder, 'node_modules'));
  }
  const run = await runChild(process.execPath, [MEMORY_CAP, ...args], {
    cwd: resolve(folder, 'scripts'),
    timeLimitSeconds: limitSeconds,
  });
  if (run.exitCode !== 0 && !run.timedOut) throw new Error(`${args.join(' ')} failed:\n${run.stderr}`);
  return { seconds: run.wallSeconds, megabytes: run.peakMegabytes, timedOut: run.timedOut, output: run.stdout.trim() };
}
