// A week of RTS-GMLC beside the yardstick, its days audited as one schedule, and memory against the number of days.
// npm run bench:study [week] [memory]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Study } from '../../src/api/index.ts';
import { joined, longCase, storedDay } from '../../test/studies/support.ts';
import { sharedPath } from '../../test/support/shared-data.ts';
import { runBaseline } from '../solve/runs.ts';
import { IEEE118 } from '../solve/session.ts';
import { built } from '../support/built.ts';
import { runChild } from '../support/child.ts';
import { markdownTable, threeDigits } from '../support/table.ts';

const MOST_YARDSTICKS = 5;
const LIMIT_SECONDS = 1200;
/** A day's line in the summary takes a few hundred bytes, and one of these schedules tens of thousands. */
const MOST_BYTES_PER_DAY = 10_000;
const [FROM, DAYS] = ['2020-01-13', 7];
const [SYSTEM, WEATHER] = [sharedPath('data/rts-gmlc'), sharedPath('data/weather/tmy3-greensboro.csv')];

const rows: string[][] = [];
function report(name: string, figure: string, isMet = true): void {
  rows.push([name, figure, isMet ? '' : 'MISSED']);
  if (!isMet) process.exitCode = 1;
}

async function week(out: string): Promise<void> {
  const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
  const flags = ['--weather', WEATHER, '--from', FROM, '--days', `${DAYS}`, '--contingencies', 'n-1', '--out', out];
  const run = await runChild(process.execPath, [cli, 'study', SYSTEM, ...flags, '--json'], {
    timeLimitSeconds: LIMIT_SECONDS,
  });
  if (run.exitCode !== 0) throw new Error(`the study failed:\n${run.stderr.slice(-2000)}`);
  const yardstick = await runBaseline(['decomposed.mjs', IEEE118, 'dc', 'hbe-inner', '0.0033'], LIMIT_SECONDS);
  const ratio = run.wallSeconds / yardstick.seconds;
  report(
    'seconds, CPU seconds, MB',
    [run.wallSeconds, run.cpuSeconds, run.peakMegabytes].map((each) => each?.toFixed(0)).join(', '),
  );
  report('yardsticks', threeDigits(ratio), ratio <= MOST_YARDSTICKS);
  const source = built.loadCase(SYSTEM, { weather: WEATHER, date: FROM, hours: 24 * DAYS }).case;
  for (const { rating, days } of (JSON.parse(run.stdout) as Study).ratings) {
    const { violations } = built.audit(source, joined(days.map(({ date }) => storedDay(out, rating, date))));
    // The audit holds every line to its temperature, which only the heat balance promises.
    const broken = violations.filter(({ kind }) => kind !== 'temperature' || rating === 'heat-balance');
    report(`violations of the joined ${rating} days`, String(broken.length), broken.length === 0);
  }
}

async function memory(): Promise<void> {
  const [early, late] = [100, 300];
  const heapBytes = new Map<number, number>();
  const onProgress = ({ done }: { done: number }): void => {
    if (done !== early && done !== late) return;
    globalThis.gc?.();
    heapBytes.set(done, process.memoryUsage().heapUsed);
  };
  await built.study(longCase(late), {
    ratings: ['heat-balance'],
    thermalStepMinutes: 60,
    gap: 0.02,
    workers: 0,
    onProgress,
  });
  const perDay = ((heapBytes.get(late) ?? Number.NaN) - (heapBytes.get(early) ?? 0)) / (late - early);
  report(`bytes of heap for each day from ${early} to ${late}`, perDay.toFixed(0), perDay <= MOST_BYTES_PER_DAY);
}

const sets = process.argv.length > 2 ? process.argv.slice(2) : ['week', 'memory'];
const folder = mkdtempSync(join(tmpdir(), 'heatline-'));
try {
  if (sets.includes('memory')) await memory();
  if (sets.includes('week')) await week(folder);
} finally {
  rmSync(folder, { recursive: true });
}
console.log(markdownTable(['measure', 'figure', ''], rows));
