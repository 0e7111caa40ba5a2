// `npm run bench:weather [-- risk|spans]`: whether a stated risk is kept, and what long lines cost a solve.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Case } from '../../src/model/case.ts';
import type { Schedule } from '../../src/model/schedule.ts';
import { hasSharedData, sharedPath } from '../../test/support/shared-data.ts';
import { runChild } from '../support/child.ts';
import { markdownTable, threeDigits } from '../support/table.ts';
import { withLimitsLike, withSpans } from './long-lines.ts';
import { measureRisk, missedBy, type TriedLine } from './risk.ts';

const LINES: readonly TriedLine[] = [
  ['drake', 100, 20],
  ['drake', 100, 110],
  ['drake', 75, 65],
  ['hawk', 80, 155],
  ['penguin', 60, 0],
  ['bluebird', 50, 90],
  ['drake-acss', 200, 135],
  ['drake', 100, 10, 50, 120],
];
const MOST_TIME_RATIO = 1.5;

function risks(): void {
  const rows = [0.01, 0.02, 0.05].flatMap((risk) =>
    measureRisk(LINES, risk, ['ampacity', 'heat-balance']).map((figures) => {
      const { line, rating, share, worstSeason, worstThird, gain, timesStatic, constantTimesStatic } = figures;
      if (missedBy(figures).length > 0) process.exitCode = 1;
      const ratios = [share, worstSeason, worstThird, timesStatic, constantTimesStatic, gain];
      return [line.join(' '), rating, risk, ...ratios.map((ratio) => ratio.toFixed(3)), missedBy(figures).join(', ')];
    }),
  );
  const header = ['conductor, °C, bearings', 'rating', 'risk', 'share / risk', 'worst season', 'worst third'];
  console.log(`${markdownTable([...header, 'times static', 'best constant', 'gain', 'missed'], rows)}\n`);
}

async function secondsOf(caseData: Case, network: string): Promise<{ seconds: number; schedule: Schedule }> {
  const folder = mkdtempSync(join(tmpdir(), 'heatline-'));
  const file = join(folder, 'case.json');
  writeFileSync(file, JSON.stringify(caseData));
  const args = ['dist/cli.js', 'solve', file, '--network', network, '--json'];
  const run = await runChild(process.execPath, args, { timeLimitSeconds: 900 });
  rmSync(folder, { recursive: true });
  return { seconds: run.wallSeconds, schedule: JSON.parse(run.stdout) };
}

async function spans(): Promise<void> {
  const source: Case = JSON.parse(readFileSync(sharedPath('cases', 'ieee118.json'), 'utf8'));
  const long = withLimitsLike(source, withSpans(source, 20, 25));
  const rows: (string | number)[][] = [];
  for (const network of ['dc', 'ac']) {
    const [given, spanned] = [await secondsOf(source, network), await secondsOf(long, network)];
    const ratio = spanned.seconds / given.seconds;
    const figures = [given, spanned].flatMap(({ seconds, schedule }) => [schedule.passes, threeDigits(seconds)]);
    rows.push([network, spanned.schedule.status, ...figures, ratio.toFixed(2)]);
    if (ratio > MOST_TIME_RATIO) process.exitCode = 1;
  }
  console.log(markdownTable(['ieee118', 'status', 'passes', 'seconds', 'passes with spans', 'seconds', 'ratio'], rows));
}

const part = process.argv[2];
if (!hasSharedData) throw new Error('this benchmark needs the shared data: set HEATLINE_DATA');
if (part !== 'spans') risks();
if (part !== 'risk') await spans();
