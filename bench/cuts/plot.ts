import type { Progress } from '../../src/api/index.ts';
import { type Axis, line, linearAxis, text } from '../support/svg.ts';
import { bestCost, type CaseRuns } from './tables.ts';

const COLOURS = [
  '#000',
  '#e69f00',
  '#56b4e9',
  '#d55e00',
  '#009e73',
  '#0072b2',
  '#cc79a7',
  '#888',
  '#8c510a',
  '#5e3c99',
];
const PANEL = { width: 320, height: 240, top: 56 };
const LEAST_GAP_PERCENT = 0.01;

const GAP_AXIS: Axis = {
  ticks: [0.01, 0.1, 1, 10, 100],
  share: (percent) => Math.log10(Math.min(100, Math.max(LEAST_GAP_PERCENT, percent)) / LEAST_GAP_PERCENT) / 4,
};

function panel(
  { runs }: CaseRuns,
  left: number,
  title: string,
  up: Axis,
  measure: (progress: Progress) => number | null,
): string[] {
  const across = linearAxis(Math.max(...runs.map(({ passes }) => passes)));
  const x = (pass: number): number => left + PANEL.width * across.share(pass);
  const y = (value: number): number => PANEL.top + PANEL.height * (1 - up.share(value));
  const bottom = PANEL.top + PANEL.height;
  const curves = runs.map(({ history }, at) => {
    const points = history.flatMap((progress) => {
      const value = measure(progress);
      return value === null ? [] : [[x(progress.pass), y(value)]];
    });
    return line(points, COLOURS[at % COLOURS.length]);
  });
  return [
    text(left, PANEL.top - 12, 'start', title),
    ...up.ticks.flatMap((tick) => [
      line(
        [left, left + PANEL.width].map((end) => [end, y(tick)]),
        '#ddd',
        1,
      ),
      text(left - 6, y(tick) + 4, 'end', tick),
    ]),
    ...across.ticks.map((tick) => text(x(tick), bottom + 16, 'middle', tick)),
    text(left + PANEL.width / 2, bottom + 34, 'middle', 'pass'),
    ...curves.reverse(),
  ];
}

/** The bound and the violated states, pass by pass. A strategy that is not valid has no bound to draw. */
export function convergencePlot(result: CaseRuns): string {
  const best = bestCost(result);
  const mostViolated = Math.max(...result.runs.flatMap(({ history }) => history.map((each) => each.violatedStates)));
  const legend = result.runs.flatMap(({ strategy }, at) => {
    const y = PANEL.top + 20 * at;
    return [
      line(
        [770, 792].map((x) => [x, y]),
        COLOURS[at % COLOURS.length],
        3,
      ),
      text(798, y + 4, 'start', strategy),
    ];
  });
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 340" font-family="sans-serif" font-size="12">',
    '<rect width="900" height="340" fill="#fff"/>',
    `<g font-weight="bold">${text(48, 20, 'start', result.name)}</g>`,
    ...panel(result, 48, 'Lower bound, % under the best cost found', GAP_AXIS, ({ lowerBound }) =>
      lowerBound === null ? null : 100 * (1 - lowerBound / best),
    ),
    ...panel(result, 426, 'Violated states', linearAxis(mostViolated), ({ violatedStates }) => violatedStates),
    ...legend,
    '</svg>\n',
  ].join('\n');
}
