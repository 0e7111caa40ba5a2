// A study's picture and figures for the manual: node --import tsx bench/study/picture.ts STUDY.json [PICTURE.svg]
import { readFileSync, writeFileSync } from 'node:fs';
import type { Study } from '../../src/api/index.ts';
import { RATING_COLORS } from '../../src/cli/report/page/colors.ts';
import { partLength, studyHeadline, studyParts, studyTable, trialTables } from '../../src/cli/wording/study.ts';
import { line, linearAxis, text } from '../support/svg.ts';
import { markdownTable } from '../support/table.ts';

const [PANEL_WIDTH, HEIGHT, TOP, BOTTOM, MARGIN] = [440, 290, 56, 260, 44];

interface Bar {
  readonly value: number;
  readonly range?: readonly [number, number];
}

/** `groups` has a bar for each mode after the first. */
function panel(left: number, title: string, labels: string[], groups: Bar[][], colours: string[]): string[] {
  const ends = groups.flat().flatMap(({ value, range = [] }) => [value, ...range]);
  const axis = linearAxis(Math.max(...ends));
  const lowest = axis.share(Math.min(0, ...ends));
  const y = (value: number): number => BOTTOM - ((BOTTOM - TOP) * (axis.share(value) - lowest)) / (1 - lowest);
  const [start, end] = [left + MARGIN, left + PANEL_WIDTH - 10];
  const step = (end - start) / groups.length;
  const width = (0.8 * step) / colours.length;
  return [
    text(start, TOP - 12, 'start', title),
    ...axis.ticks.flatMap((tick) => [
      line(
        [
          [start, y(tick)],
          [end, y(tick)],
        ],
        '#e3e7eb',
        1,
      ),
      text(start - 6, y(tick) + 4, 'end', tick),
    ]),
    ...labels.map((label, at) => text(start + (at + 0.5) * step, BOTTOM + 18, 'middle', label)),
    ...groups.flatMap((bars, at) =>
      bars.flatMap(({ value, range }, mode) => {
        const x = start + (at + 0.1) * step + (mode + 0.5) * width;
        return [
          line(
            [
              [x, y(0)],
              [x, y(value)],
            ],
            colours[mode],
            width,
          ),
          range
            ? line(
                range.map((each) => [x, y(each)]),
                '#1c2530',
                1,
              )
            : '',
        ];
      }),
    ),
  ];
}

function picture(study: Study): string {
  const [first, ...others] = study.ratings;
  const colours = others.map(({ rating }) => RATING_COLORS[rating]);
  const by = partLength(study);
  const parts = studyParts(study, by);
  const byPart = parts.map(({ savings, baselineCost }) =>
    savings.slice(1).map((saving): Bar => {
      const percent = (amount: number | null | undefined): number => (100 * (amount ?? 0)) / (baselineCost || 1);
      return { value: percent(saving?.amount), range: [percent(saving?.low), percent(saving?.high)] };
    }),
  );
  const hours = Array.from({ length: 24 }, (_, hour) => hour);
  const byHour = hours.map((hour) => others.map(({ savingByHour }) => ({ value: (savingByHour?.[hour] ?? 0) / 1000 })));
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * PANEL_WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...others.flatMap(({ rating }, at) => [
      line(
        [
          [MARGIN + 130 * at, 14],
          [MARGIN + 130 * at + 14, 14],
        ],
        colours[at],
        12,
      ),
      text(MARGIN + 130 * at + 20, 18, 'start', rating),
    ]),
    ...panel(
      0,
      `Saving by ${by}, in % of the ${first.rating} cost, with its range`,
      parts.map(({ label }) => label.slice(-2)),
      byPart,
      colours,
    ),
    ...panel(
      PANEL_WIDTH,
      'Saving by hour of the day, in thousands',
      hours.map((hour) => (hour % 3 ? '' : String(hour))),
      byHour,
      colours,
    ),
    '</svg>\n',
  ].join('\n');
}

const [studyPath, picturePath = 'docs/images/study.svg'] = process.argv.slice(2);
const study: Study = JSON.parse(readFileSync(studyPath, 'utf8'));
writeFileSync(picturePath, picture(study));
console.log(studyHeadline(study));
for (const { title, note = '', columns, rows } of [studyTable(study), ...trialTables(study)])
  if (rows.length > 0)
    console.log(
      `\n${title}. ${note}\n\n${markdownTable(
        columns.map((column) => column.title),
        rows.map((row) => [...row]),
      )}`,
    );
