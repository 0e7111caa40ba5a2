// What a report adds to a solve, how large it is, and how quickly its page answers.
//   node --import tsx bench/report.ts [CASE [--weather FILE --date DAY --contingencies SET --gap FRACTION]]
// With no case it takes the 118-bus one. It uses the built package, so run `npm run build` first.
import { mkdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import type * as Heatline from '../src/api/index.ts';
import { solvedRun, writeReport } from '../src/cli/report/index.ts';
import { withContingencies } from '../src/model/contingencies.ts';
import type { ContingencySet } from '../src/model/options.ts';
import { hasChromium, launchChromium } from '../test/support/browser.ts';
import { markdownTable, threeDigits } from './support/table.ts';

const REPORT = resolve('bench/out/report.html');

async function timed<Result>(work: () => Result | Promise<Result>): Promise<[Result, number]> {
  const startMs = performance.now();
  const result = await work();
  return [result, (performance.now() - startMs) / 1000];
}

async function pageRows(): Promise<string[][]> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const untilDrawn = async (name: string, act: () => Promise<unknown>): Promise<string[]> => {
      const [, seconds] = await timed(async () => {
        await act();
        await page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
      });
      return [`${name} (s)`, threeDigits(seconds)];
    };
    return [
      await untilDrawn('open the page', () => page.goto(pathToFileURL(REPORT).href)),
      await untilDrawn('choose a line', () => page.selectOption('#line', { index: 1 })),
      ...((await page.locator('#period').count()) > 0
        ? [await untilDrawn('move the time', () => page.press('#period', 'Home'))]
        : []),
    ];
  } finally {
    await browser.close();
  }
}

const text = { type: 'string' } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { weather: text, date: text, contingencies: text, gap: text },
});
const { loadCase, solve }: typeof Heatline = await import(pathToFileURL('dist/index.js').href);
const casePath = positionals[0] ?? join(process.env.HEATLINE_DATA ?? '../shared', 'cases', 'ieee118.json');
const source = loadCase(casePath, { weather: values.weather, date: values.date }).case;
const contingencies = (values.contingencies ?? 'case') as ContingencySet;
const gap = values.gap === undefined ? undefined : Number(values.gap);

const [solution, solveSeconds] = await timed(() => solve(source, { network: 'dc', contingencies, gap }));
mkdirSync('bench/out', { recursive: true });
const caseData = withContingencies(source, contingencies);
const [, writeSeconds] = await timed(() =>
  writeReport(REPORT, { command: 'solve', caseData, runs: [solvedRun(caseData, solution)] }),
);
const rows = [
  ['status', solution.schedule.status],
  ['solve under dc (s)', threeDigits(solveSeconds)],
  ['write the report (s)', threeDigits(writeSeconds)],
  ['as a share of the solve', `${threeDigits((100 * writeSeconds) / solveSeconds)}%`],
  ['size (MB)', threeDigits(statSync(REPORT).size / 1e6)],
];
console.log(markdownTable([caseData.name, 'value'], rows));
if (hasChromium) console.log(`\n${markdownTable(['in Chromium', 'value'], await pageRows())}`);
