// `npm run bench:ac [-- opf|day|bound]`: ac's costs against MATPOWER's, its time on the 118-bus day against lpac's,
// and its proven gaps against PGLib's.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Progress } from '../src/benders/api.ts';
import type { Schedule } from '../src/model/schedule.ts';
import { isSecure } from '../src/model/schedule-figures.ts';
import { PGLIB_CONE_GAPS_PERCENT } from '../test/support/cone-gaps.ts';
import { hasSharedData, referenceRows, sharedPath } from '../test/support/shared-data.ts';
import { type ChildRun, runChild } from './support/child.ts';
import { markdownTable, threeDigits } from './support/table.ts';

const TIME_LIMIT_SECONDS = 900;
const MOST_COST_EXCESS = 0.01;
const MOST_TIME_RATIO = 3;
const MOST_MEGABYTES = 2048;
const MOST_POINTS_OVER_PGLIB = 0.3;
const MOST_DAY_GAP_PERCENT = 4;
const MOST_BOUND_SHARE = 0.25;

interface Run extends ChildRun {
  readonly schedule: Schedule;
}

async function solve(file: string, network: string, ...flags: string[]): Promise<Run> {
  const args = ['dist/cli.js', 'solve', file, '--network', network, '--time-limit', `${TIME_LIMIT_SECONDS}`, '--json'];
  const run = await runChild(process.execPath, [...args, ...flags], { timeLimitSeconds: 1.1 * TIME_LIMIT_SECONDS });
  if (run.stdout === '') throw new Error(`${file} under ${network} gave no schedule:\n${run.stderr.slice(-2000)}`);
  return { ...run, schedule: JSON.parse(run.stdout) };
}

function percent(ratio: number): string {
  return `${(100 * (ratio - 1)).toFixed(4)}%`;
}

function demand(holds: boolean, what: string): void {
  if (holds) return;
  console.error(`missed: ${what}`);
  process.exitCode = 1;
}

async function compareCosts(): Promise<void> {
  const rows: string[][] = [];
  for (const { case: name, ac_objective: reference } of referenceRows('opf.csv')) {
    const folder = name.startsWith('pglib') ? 'pglib-opf' : 'matpower';
    const { schedule, wallSeconds } = await solve(sharedPath('data', folder, `${name}.m`), 'ac');
    const ratio = (schedule.cost ?? Number.NaN) / Number(reference);
    rows.push([name, schedule.status, schedule.cost?.toFixed(2) ?? '', percent(ratio), threeDigits(wallSeconds)]);
    demand(isSecure(schedule) && ratio <= 1 + MOST_COST_EXCESS, `${name} secure and within 1%`);
  }
  console.log(`${markdownTable(['case', 'status', 'cost', 'over MATPOWER', 'seconds'], rows)}\n`);
}

async function compareTimes(): Promise<void> {
  const file = sharedPath('cases', 'ieee118.json');
  const ac = await solve(file, 'ac');
  const lpac = await solve(file, 'lpac');
  const rows = [ac, lpac].map(({ schedule, wallSeconds, peakMegabytes }) => [
    schedule.options.network,
    schedule.status,
    schedule.cost?.toFixed(0) ?? '',
    percent((schedule.cost ?? Number.NaN) / (lpac.schedule.cost ?? Number.NaN)),
    threeDigits(wallSeconds),
    threeDigits(wallSeconds / lpac.wallSeconds),
    peakMegabytes?.toFixed(0) ?? '',
  ]);
  console.log(markdownTable(['ieee118', 'status', 'cost', 'over lpac', 'seconds', 'times lpac', 'MB'], rows));
  demand(isSecure(ac.schedule), 'ieee118 secure under ac');
  demand(ac.wallSeconds <= MOST_TIME_RATIO * lpac.wallSeconds, `ac within ${MOST_TIME_RATIO} times lpac's time`);
  demand((ac.peakMegabytes ?? 0) < MOST_MEGABYTES, 'ac under 2 GB');
}

/** The solve's proven gap, in per cent, and the time that its bound took, as a share of the rest. */
async function bounded(file: string, ...flags: string[]): Promise<{ gapPercent: number; share: number }> {
  const folder = mkdtempSync(join(tmpdir(), 'heatline-bound-'));
  const trace = join(folder, 'trace');
  const { schedule } = await solve(file, 'ac', '--unsecurable', 'skip', '--trace', trace, ...flags);
  const history: Progress[] = readFileSync(trace, 'utf8')
    .trim()
    .split('\n')
    .map((text) => JSON.parse(text));
  rmSync(folder, { recursive: true });
  // Only a round of the bound raises it, and each one reports.
  const seconds = history.reduce(
    (sum, now, at) =>
      sum + (at > 0 && now.lowerBound !== history[at - 1].lowerBound ? now.seconds - history[at - 1].seconds : 0),
    0,
  );
  return {
    gapPercent: 100 * (schedule.gap ?? Number.NaN),
    share: seconds / (history[history.length - 1].seconds - seconds),
  };
}

async function compareGaps(): Promise<void> {
  const rows: string[][] = [];
  for (const [name, published] of Object.entries(PGLIB_CONE_GAPS_PERCENT)) {
    const { gapPercent, share } = await bounded(sharedPath('data/pglib-opf', `${name}.m`));
    rows.push([name, gapPercent.toFixed(2), published.toFixed(2), threeDigits(share)]);
    demand(gapPercent <= published + MOST_POINTS_OVER_PGLIB, `${name} near PGLib's gap`);
  }
  const weather = ['--weather', sharedPath('data/weather/tmy3-greensboro.csv'), '--date', '07-10'];
  const days = [
    ['cases/ieee118.json', '--gap', '0.01'],
    ...[
      'pglib-opf/pglib_opf_case24_ieee_rts.m',
      'pglib-opf/pglib_opf_case118_ieee.m',
      'networks/case_ACTIVSg200.m',
    ].map((file) => [`data/${file}`, ...weather, '--contingencies', 'n-1']),
  ];
  for (const [file, ...flags] of days) {
    const { gapPercent, share } = await bounded(sharedPath(file), ...flags);
    rows.push([`${basename(file)}, a day, N-1`, gapPercent.toFixed(2), '', threeDigits(share)]);
    demand(gapPercent >= 0 && share <= MOST_BOUND_SHARE, `${file}: a bound in about a fifth of the time`);
    if (file.endsWith('.json')) demand(gapPercent <= MOST_DAY_GAP_PERCENT, `${file} within ${MOST_DAY_GAP_PERCENT}%`);
  }
  console.log(markdownTable(['case', 'gap, %', "PGLib's", "bound's time ÷ the rest"], rows));
}

const part = process.argv[2];
if (!hasSharedData) throw new Error('this benchmark needs the shared data: set HEATLINE_DATA');
for (const [name, run] of Object.entries({ opf: compareCosts, day: compareTimes, bound: compareGaps }))
  if (!part || part === name) await run();
