import type { RunData } from '../report-data.ts';
import { type Axis, chart } from './charts.ts';
import { BLUE, VERMILION } from './colors.ts';
import { columns, section } from './dom.ts';

const PASS_TICKS = [1, 10, 100, 1000, 10_000, 100_000].flatMap((power) => [power, 2 * power, 5 * power]);

export function convergenceSection({ history }: RunData): HTMLElement | null {
  if (history.length < 2) return null;
  const values = history.map((_, at) => at + 1);
  const x: Axis = { label: 'Pass (count)', values, ticks: PASS_TICKS, pointName: 'Pass', describe: String };
  const gaps = history.map(({ lowerBound, bestCost }) =>
    lowerBound !== null && bestCost ? (100 * Math.max(0, bestCost - lowerBound)) / Math.abs(bestCost) : null,
  );
  const bounds = [
    { label: 'best secure cost', color: VERMILION, stepped: true, values: history.map(({ bestCost }) => bestCost) },
    { label: 'lower bound', color: BLUE, stepped: true, values: history.map(({ lowerBound }) => lowerBound) },
  ];
  const gap = [{ label: 'gap', color: BLUE, stepped: true, values: gaps }];
  return section(
    'convergence',
    'Convergence',
    columns(
      chart({
        id: 'bounds',
        title: 'Bounds on the cost',
        x,
        yLabel: "Cost (the case's currency)",
        digits: 2,
        curves: bounds,
      }),
      gaps.some((value) => value !== null) &&
        chart({ id: 'gap', title: 'Gap between them', x, yLabel: 'Gap (%)', digits: 3, fromZero: true, curves: gap }),
    ),
  );
}
