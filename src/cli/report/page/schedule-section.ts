import { type Case, seriesAt } from '../../../model/case.ts';
import type { UnitSchedule } from '../../../model/schedule.ts';
import { counted, decimal, money } from '../../wording/quantities.ts';
import { costRows, left, right } from '../../wording/tables.ts';
import type { ReportedSchedule } from '../report-data.ts';
import { type Curve, DASHED, periodChart } from './charts.ts';
import { CATEGORIES, GREY, INK, OUTPUT, scaleLegend, shade } from './colors.ts';
import { columns, figure, section, tableFigure } from './dom.ts';
import { type Cell, heatMap } from './heat-map.ts';

interface Source {
  readonly id: string;
  readonly mw: readonly number[];
}

const OFF_FILL = '#f4f6f8';
const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);
const largestFirst = (a: Source, b: Source): number => total(b.mw) - total(a.mw);

function addUp(caseData: Case, sources: readonly Pick<Source, 'mw'>[]): number[] {
  return Array.from({ length: caseData.periods }, (_, period) =>
    total(sources.map(({ mw }) => Math.max(0, mw[period]))),
  );
}

/** A band for each of the largest sources, and one for the rest. With few units, each keeps its colour in all charts. */
function bands(caseData: Case, sources: readonly Source[]): Curve[] {
  const ordered = sources.length <= CATEGORIES.length ? sources : sources.toSorted(largestFirst);
  const named = ordered
    .slice(0, CATEGORIES.length)
    .map(({ id, mw }, at) => ({ label: id, values: mw, color: CATEGORIES[at] }));
  const rest = ordered.slice(CATEGORIES.length).filter(({ mw }) => total(mw) > 0);
  const others =
    rest.length > 0 ? [{ label: counted(rest.length, 'other'), values: addUp(caseData, rest), color: GREY }] : [];
  return [...named, ...others].filter(({ values }) => total(values) > 1e-6).map((band) => ({ ...band, stacked: true }));
}

function dispatchChart(caseData: Case, { units, renewables = [], storage = [] }: ReportedSchedule): HTMLElement {
  const pooled = [
    { id: 'renewables', members: renewables },
    { id: 'storage', members: storage.map(({ dischargeMw }) => ({ mw: dischargeMw })) },
  ].flatMap(({ id, members }) => (members.length > 0 ? { id, mw: addUp(caseData, members) } : []));
  const loadMw = units[0].mw.map((_, period) => total(caseData.buses.map((bus) => seriesAt(bus.loadMw, period))));
  const curves = [
    ...bands(caseData, [...units, ...pooled]),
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

const RESERVES: Record<string, (unit: UnitSchedule, caseData: Case) => readonly number[]> = {
  Up: (unit) => unit.reserveUpMw,
  Down: (unit) => unit.reserveDownMw,
  Spinning: (unit, caseData) =>
    addUp(
      caseData,
      Object.values(unit.spinningMw ?? {}).map((mw) => ({ mw })),
    ),
};

/** One for each kind of reserve that any unit holds. */
function reserveCharts(caseData: Case, units: readonly UnitSchedule[]): HTMLElement[] {
  return Object.entries(RESERVES).flatMap(([kind, reserveOf]) => {
    const curves = bands(
      caseData,
      units.map((unit) => ({ id: unit.id, mw: reserveOf(unit, caseData) })),
    );
    const spec = { id: `reserve-${kind.toLowerCase()}`, title: `${kind} reserve`, yLabel: 'Reserve (MW)', digits: 1 };
    return curves.length > 0 ? periodChart(caseData, { ...spec, fromZero: true, curves }) : [];
  });
}

function commitmentFigure(caseData: Case, units: readonly UnitSchedule[]): HTMLElement {
  const maxMw = new Map(caseData.units.map((unit) => [unit.id, unit.maxMw]));
  // Of many units, those that start or stop show the most.
  const switches = ({ on }: UnitSchedule): number => Number(on.includes(0) && on.includes(1));
  const rows =
    units.length <= CATEGORIES.length
      ? units
      : units.toSorted((a, b) => switches(b) - switches(a) || largestFirst(a, b));
  const cell = (row: number, period: number): Cell => {
    const { id, on, mw } = rows[row];
    if (!on[period]) return { text: '', detail: 'off', fill: OFF_FILL, dark: false };
    const colour = shade(OUTPUT, mw[period] / (maxMw.get(id) ?? 0));
    return { text: mw[period].toFixed(0), detail: `${decimal(mw[period], 1)} MW`, ...colour };
  };
  const title = `Commitment and output (MW)${rows === units ? '' : ', first the units that start or stop'}`;
  return figure(
    title,
    scaleLegend(OUTPUT, 'on at 0', 'at its maximum', { off: OFF_FILL }),
    heatMap(caseData, { id: 'commitment', title, rowTitle: 'unit', rowNames: rows.map(({ id }) => id), cell }),
  );
}

export function scheduleSection(caseData: Case, schedule: ReportedSchedule): HTMLElement | null {
  const { units, cost, costParts } = schedule;
  if (units.length === 0 || !costParts) return null;
  const rows = [...costRows(costParts), ['total', money(cost)]];
  return section(
    'schedule',
    'Schedule',
    commitmentFigure(caseData, units),
    columns(
      dispatchChart(caseData, schedule),
      tableFigure('cost-parts', { title: 'Cost', columns: [left('part'), right('amount')], rows }, rows.length),
      ...reserveCharts(caseData, units),
    ),
  );
}
