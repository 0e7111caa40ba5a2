// `npm run bench:ac [-- opf|day]`: ac's costs against MATPOWER's, and its time on the 118-bus day against lpac's.
import type { Schedule } from '../src/model/schedule.ts';
import { hasSharedData, referenceRows, sharedPath } from '../test/support/shared-data.ts';
import { type ChildRun, runChild } from './support/child.ts';
import { markdownTable, threeDigits } from './support/table.ts';

const TIME_LIMIT_SECONDS = 900;
const MOST_COST_EXCESS = 0.01;
const MOST_TIME_RATIO = 3;
const MOST_MEGABYTES = 2048;

interface Run extends ChildRun {
  readonly schedule: Schedule;
}

async function solve(file: string, network: string): Promise<Run> {
  const args = ['dist/cli.js', 'solve', file, '--network', network, '--time-limit', `${TIME_LIMIT_SECONDS}`, '--json'];
  const run = await runChild(process.execPath, args, { timeLimitSeconds: 1.1 * TIME_LIMIT_SECONDS });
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
    demand(schedule.status === 'feasible' && ratio <= 1 + MOST_COST_EXCESS, `${name} secure and within 1%`);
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
  demand(ac.schedule.status === 'feasible', 'ieee118 secure under ac');
  demand(ac.wallSeconds <= MOST_TIME_RATIO * lpac.wallSeconds, `ac within ${MOST_TIME_RATIO} times lpac's time`);
  demand((ac.peakMegabytes ?? 0) < MOST_MEGABYTES, 'ac under 2 GB');
}

const part = process.argv[2];
if (!hasSharedData) throw new Error('this benchmark needs the shared data: set HEATLINE_DATA');
if (part !== 'day') await compareCosts();
if (part !== 'opf') await compareTimes();
