import { type Case, seriesAt } from '../../../model/case.ts';
import { sumOf } from '../../../model/lists.ts';
import type { UnitSchedule } from '../../../model/schedule.ts';
import { counted, decimal, money } from '../../wording/quantities.ts';
import { costRows, left, right } from '../../wording/tables.ts';
import type { ReportedSchedule } from '../report-data.ts';
import { type Curve, DASHED, periodChart } from './charts.ts';
import { GREY, INK, OUTPUT, RENEWABLES, STORAGE, scaleLegend, shade } from './colors.ts';
import { columns, figure, section, tableFigure } from './dom.ts';
import { type Cell, heatMap } from './heat-map.ts';
import { QUANTITIES, type UnitColors } from './unit-colors.ts';

const OFF_FILL = '#f4f6f8';
const MOST_FIRST_ROWS = 60;

function addUp({ periods }: Case, series: readonly (readonly number[])[]): number[] {
  return Array.from({ length: periods }, (_, period) => sumOf(series.map((mw) => Math.max(0, mw[period]))));
}

/** None where it would be empty. */
function band(label: string, color: string, values: readonly number[]): Curve[] {
  return sumOf(values) > 1e-6 ? [{ label, color, values, stacked: true }] : [];
}

/** A band for each unit that has a colour, and one for the rest. */
function unitBands(
  caseData: Case,
  units: readonly UnitSchedule[],
  colors: UnitColors,
  kind: keyof typeof QUANTITIES,
): Curve[] {
  const series = new Map(units.map((unit) => [unit.id, addUp(caseData, QUANTITIES[kind](unit))]));
  const rest = [...series].flatMap(([id, mw]) => (colors.has(id) || sumOf(mw) <= 1e-6 ? [] : [mw]));
  return [
    ...[...colors].flatMap(([id, color]) => band(id, color, series.get(id) ?? [])),
    ...band(counted(rest.length, 'other'), GREY, addUp(caseData, rest)),
  ];
}

function dispatchChart(caseData: Case, schedule: ReportedSchedule, colors: UnitColors): HTMLElement {
  const { units, renewables = [], storage = [] } = schedule;
  const [renewableMw, storageMw] = [renewables.map(({ mw }) => mw), storage.map(({ dischargeMw }) => dischargeMw)];
  const loadMw = units[0].mw.map((_, period) => sumOf(caseData.buses.map((bus) => seriesAt(bus.loadMw, period))));
  const curves = [
    ...unitBands(caseData, units, colors, 'Output'),
    ...band('renewables', RENEWABLES, addUp(caseData, renewableMw)),
    ...band('storage', STORAGE, addUp(caseData, storageMw)),
    {
      label: caseData.storage || caseData.flexibleLoads ? 'fixed load' : 'load',
      color: INK,
      values: loadMw,
      dash: DASHED,
    },
  ];
  return periodChart(caseData, {
    id: 'dispatch',
    title: 'Dispatch',
    yLabel: 'Output (MW)',
    digits: 1,
    fromZero: true,
    curves,
  });
}

/** One for each kind of reserve that any unit holds. */
function reserveCharts(caseData: Case, units: readonly UnitSchedule[], colors: UnitColors): HTMLElement[] {
  return (['Up', 'Down', 'Spinning'] as const).flatMap((kind) => {
    const curves = unitBands(caseData, units, colors, kind);
    const spec = { id: `reserve-${kind.toLowerCase()}`, title: `${kind} reserve`, yLabel: 'Reserve (MW)', digits: 1 };
    return curves.length > 0 ? periodChart(caseData, { ...spec, fromZero: true, curves }) : [];
  });
}

function commitmentFigure(caseData: Case, units: readonly UnitSchedule[]): HTMLElement {
  const maxMw = new Map(caseData.units.map((unit) => [unit.id, unit.maxMw]));
  const rows = units.toSorted((a, b) => sumOf(b.mw) - sumOf(a.mw) || sumOf(b.on) - sumOf(a.on));
  const firstRows = Math.min(MOST_FIRST_ROWS, units.filter(({ on }) => on.includes(1)).length);
  const digits = rows.reduce((most, { mw }) => Math.max(most, ...mw.map((value) => value.toFixed(0).length)), 1);
  const cell = (row: number, period: number): Cell => {
    const { id, on, mw } = rows[row];
    if (!on[period]) return { text: '', detail: 'off', fill: OFF_FILL, dark: false };
    const colour = shade(OUTPUT, mw[period] / (maxMw.get(id) ?? 0));
    return { text: mw[period].toFixed(0), detail: `${decimal(mw[period], 1)} MW`, ...colour };
  };
  const title = 'Commitment and output (MW), the largest producers first';
  return figure(
    title,
    scaleLegend(OUTPUT, 'on at 0', 'at its maximum', { off: OFF_FILL }),
    heatMap(caseData, {
      id: 'commitment',
      title,
      rowTitle: 'unit',
      rowNames: rows.map(({ id }) => id),
      cell,
      firstRows,
      digits,
    }),
  );
}

export function scheduleSection(caseData: Case, schedule: ReportedSchedule, colors: UnitColors): HTMLElement | null {
  const { units, cost, costParts } = schedule;
  if (units.length === 0 || !costParts) return null;
  const rows = [...costRows(costParts), ['total', money(cost)]];
  return section(
    'schedule',
    'Schedule',
    commitmentFigure(caseData, units),
    columns(
      dispatchChart(caseData, schedule, colors),
      tableFigure('cost-parts', { title: 'Cost', columns: [left('part'), right('amount')], rows }, rows.length),
      ...reserveCharts(caseData, units, colors),
    ),
  );
}
