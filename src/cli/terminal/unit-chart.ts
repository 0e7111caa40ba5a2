import type { Case } from '../../model/case.ts';
import { sumOf } from '../../model/lists.ts';
import type { UnitSchedule } from '../../model/schedule.ts';
import { counted, decimal } from '../wording/quantities.ts';
import { left, right } from '../wording/tables.ts';
import { table } from './text.ts';

const BARS = '▁▂▃▄▅▆▇█';
const OFF = '·';
const CHART_WIDTH = 48;
const MOST_ROWS = 20;
const LABEL_HOURS = [1, 2, 3, 4, 6, 12, 24, 48, 168, 720];

/** One unit, or several added up. */
interface ChartRow {
  readonly name: string;
  readonly maxMw: number;
  readonly on: readonly number[];
  readonly mw: readonly number[];
}

function addUp(name: string, rows: readonly ChartRow[]): ChartRow {
  const byPeriod = (key: 'on' | 'mw'): number[] =>
    rows[0].mw.map((_, period) => sumOf(rows.map((row) => row[key][period])));
  return { name, maxMw: sumOf(rows.map((row) => row.maxMw)), on: byPeriod('on'), mw: byPeriod('mw') };
}

/** All of a few units. Of many, the largest producers, with half the rows kept for those that start or stop. */
function chooseRows(units: readonly ChartRow[]): ChartRow[] {
  if (units.length <= MOST_ROWS) return [...units];
  const running = units.filter((unit) => unit.on.includes(1)).sort((a, b) => sumOf(b.mw) - sumOf(a.mw));
  const switching = running.filter((unit) => unit.on.includes(0)).slice(0, MOST_ROWS / 2);
  const shown = new Set([...new Set([...switching, ...running])].slice(0, MOST_ROWS));
  const others = running.filter((unit) => !shown.has(unit));
  const idle = units.filter((unit) => !unit.on.includes(1));
  return [
    ...running.filter((unit) => shown.has(unit)),
    ...(others.length > 0 ? [addUp(`(${counted(others.length, 'other')})`, others)] : []),
    ...(idle.length > 0 ? [addUp(`(${decimal(idle.length, 0)} off)`, idle)] : []),
  ];
}

function bars({ on, mw, maxMw }: ChartRow, periodsPerBar: number, barWidth: number): string {
  let text = '';
  for (let first = 0; first < mw.length; first += periodsPerBar) {
    const outputs = mw.slice(first, first + periodsPerBar);
    const share = maxMw > 0 ? sumOf(outputs) / outputs.length / maxMw : 0;
    const level = Math.min(BARS.length - 1, Math.max(0, Math.floor(share * BARS.length)));
    text += sumOf(on.slice(first, first + periodsPerBar)) > 0 ? BARS[level].repeat(barWidth) : OFF.padEnd(barWidth);
  }
  return text;
}

function hourAxis(hours: number, charactersPerHour: number): string {
  const stepHours = LABEL_HOURS.find((step) => step * charactersPerHour >= 6) ?? hours;
  let axis = '';
  for (let hour = 0; hour < hours; hour += stepHours)
    axis = `${axis.padEnd(Math.round(hour * charactersPerHour))}${hour}h`;
  return axis;
}

export function unitChart(caseData: Case, units: readonly UnitSchedule[]): string[] {
  if (units.length === 0) return [];
  const periodHours = caseData.periodMinutes / 60;
  const periodsPerBar = Math.ceil(caseData.periods / CHART_WIDTH);
  const barWidth = 2 * caseData.periods <= CHART_WIDTH ? 2 : 1;
  const rows = chooseRows(units.map(({ id, on, mw }, at) => ({ name: id, maxMw: caseData.units[at].maxMw, on, mw })));
  const axis = hourAxis(caseData.periods * periodHours, barWidth / periodsPerBar / periodHours);
  return [
    `Units (${OFF} off, ${BARS[0]} to ${BARS.at(-1)} output as a share of the maximum)`,
    ...table(
      [left('unit'), left(axis), right('MWh'), right('max MW')],
      rows.map((row) => [
        row.name,
        bars(row, periodsPerBar, barWidth),
        decimal(sumOf(row.mw) * periodHours, 0),
        decimal(row.maxMw, 0),
      ]),
    ),
  ];
}
