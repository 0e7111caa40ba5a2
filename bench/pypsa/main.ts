// The whole process of a solve beside PyPSA's on native HiGHS: node --import tsx bench/pypsa/main.ts [REPEATS]
// PYPSA_PYTHON names a Python that has both, such as that of `micromamba create -p DIR -c conda-forge pypsa highspy`.
import { fileURLToPath } from 'node:url';
import { hasSharedData, referenceRows, sharedPath } from '../../test/support/shared-data.ts';
import { type ChildRun, runChild } from '../support/child.ts';
import { median } from '../support/statistics.ts';
import { markdownTable, threeDigits } from '../support/table.ts';

const TOLERANCE = 1e-5;
const TIME_LIMIT_SECONDS = 600;

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
const gap = String(TOLERANCE);
const python = process.env.PYPSA_PYTHON ?? 'python3';

interface Run extends ChildRun {
  readonly cost: number;
}

async function run(command: string, args: string[], resultIn: (stdout: string) => string): Promise<Run> {
  const child = await runChild(command, args, { timeLimitSeconds: TIME_LIMIT_SECONDS });
  if (child.exitCode !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${child.stderr.slice(-2000)}`);
  return { ...child, cost: JSON.parse(resultIn(child.stdout)).cost };
}

function heatline(folder: string): Promise<Run> {
  const flags = ['--network', 'dc', '--rating', 'static', '--gap', gap, '--json'];
  return run(process.execPath, [pathOf('../../dist/cli.js'), 'solve', folder, ...flags], (stdout) => stdout);
}

function pypsa(folder: string): Promise<Run> {
  return run(python, [pathOf('optimize.py'), folder, gap], (stdout) => stdout.trim().split('\n').at(-1) ?? '');
}

if (!hasSharedData) throw new Error('this benchmark needs the shared data: set HEATLINE_DATA');
const repeats = Number(process.argv[2] ?? 3);
const rows: string[][] = [];
for (const { folder: name, objective } of referenceRows('pypsa.csv')) {
  const folder = sharedPath('data', 'pypsa', name);
  const [ours, theirs]: Run[][] = [[], []];
  for (let repeat = 0; repeat < repeats; repeat++) {
    ours.push(await heatline(folder));
    theirs.push(await pypsa(folder));
  }
  const [seconds, peerSeconds] = [ours, theirs].map((runs) => median(runs.map(({ wallSeconds }) => wallSeconds)));
  const error = Math.max(...[...ours, ...theirs].map(({ cost }) => Math.abs(cost / Number(objective) - 1)));
  const megabytes = [ours, theirs].map(([{ peakMegabytes }]) => peakMegabytes?.toFixed(0) ?? '');
  rows.push([
    name,
    error.toExponential(0),
    ...[seconds, peerSeconds, seconds / peerSeconds].map(threeDigits),
    ...megabytes,
  ]);
  if (!(error <= TOLERANCE && seconds < peerSeconds)) {
    console.error(`missed: ${name} at the reference's cost, and faster than PyPSA`);
    process.exitCode = 1;
  }
}
console.log(markdownTable(['folder', 'cost error', 'seconds', 'PyPSA', 'times PyPSA', 'MB', 'PyPSA MB'], rows));
