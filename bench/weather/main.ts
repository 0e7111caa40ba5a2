// `npm run bench:weather [-- risk|spans]`: whether a stated risk is kept, and what long lines cost a solve.
import { readFileSync } from 'node:fs';
import type { Case } from '../../src/model/case.ts';
import { hasSharedData, sharedPath } from '../../test/support/shared-data.ts';
import { built } from '../support/built.ts';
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

async function spans(): Promise<void> {
  const source: Case = JSON.parse(readFileSync(sharedPath('cases', 'ieee118.json'), 'utf8'));
  const long = withSpans(source, 20, 25);
  const rows: string[][] = [];
  const seconds: number[] = [];
  const cases = {
    'warm-up': source,
    'as given': source,
    '20 spans, like limits': withLimitsLike(source, long),
    '20 spans, lower limits': long,
  };
  for (const [name, caseData] of Object.entries(cases)) {
    const before = process.cpuUsage();
    const { schedule } = await built.solve(caseData, { network: 'dc', workers: 0 });
    seconds.push(process.cpuUsage(before).user / 1e6);
    rows.push([
      name,
      schedule.status,
      schedule.cost?.toFixed(0) ?? '',
      String(schedule.passes),
      threeDigits(seconds.at(-1) ?? 0),
    ]);
  }
  const withRatios = rows.map((row, at) => [...row, (seconds[at] / seconds[1]).toFixed(2)]).slice(1);
  console.log(markdownTable(['ieee118', 'status', 'cost', 'passes', 'CPU seconds', 'ratio'], withRatios));
  if (seconds[2] > MOST_TIME_RATIO * seconds[1]) process.exitCode = 1;
}

const part = process.argv[2];
if (!hasSharedData) throw new Error('this benchmark needs the shared data: set HEATLINE_DATA');
if (part !== 'spans') risks();
if (part !== 'risk') await spans();
