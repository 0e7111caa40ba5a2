import type { Case } from '../../../model/case.ts';
import { lineValuesTable } from '../../wording/tables.ts';
import type { ReportedSchedule } from '../report-data.ts';
import { type Curve, DASHED, DOTTED, periodChart } from './charts.ts';
import type { Chosen } from './chosen.ts';
import { BLUE, CATEGORIES, INK, ORANGE, SKY, VERMILION } from './colors.ts';
import {
  type Choice,
  chooser,
  columns,
  controls,
  element,
  labelled,
  note,
  replaceContent,
  section,
  tableFigure,
} from './dom.ts';

/** For each period, the value at this rank among the series: 0 is the lowest, and 1 the highest. */
function atRank(series: readonly (readonly number[])[], rank: number): number[] {
  return series[0].map((_, period) => {
    const sorted = Float64Array.from(series, (values) => values[period]).sort();
    return sorted[Math.round(rank * (sorted.length - 1))];
  });
}

function energyPrices(caseData: Case, buses: ReportedSchedule['buses'], chosen: Chosen): HTMLElement {
  const prices = buses.map(({ price }) => price);
  const spread: Curve[] = [
    { label: 'highest', color: VERMILION, values: atRank(prices, 1), dash: DASHED },
    { label: 'median', color: INK, values: atRank(prices, 0.5), dash: DOTTED },
    { label: 'lowest', color: SKY, values: atRank(prices, 0), dash: DASHED },
  ];
  const holder = element('div');
  chosen.watch(['bus'], () => {
    const at = chosen.now.bus;
    const own = { label: `bus ${buses[at].id}`, color: BLUE, values: prices[at], width: 2.5 };
    const curves = buses.length > 1 ? [...spread, own] : [own];
    const title = 'Energy prices over all buses';
    replaceContent(holder, [
      periodChart(caseData, { id: 'energy-prices', title, yLabel: 'Price (per MWh)', digits: 3, curves }),
    ]);
  });
  const choices = buses.map(({ id }, at): Choice => [at, id]);
  const list = chooser('bus', choices, (bus) => chosen.set({ bus }));
  list.value = String(chosen.now.bus);
  return element('div', {}, holder, buses.length > 1 && controls(labelled('Bus', list)));
}

function reservePrices(caseData: Case, { units, spinning }: ReportedSchedule['reservePrices']): HTMLElement | null {
  const highest = (direction: 'up' | 'down', color: string): Curve[] =>
    units.length > 0
      ? [
          {
            label: `${direction}, highest`,
            color,
            values: atRank(
              units.map((unit) => unit[direction]),
              1,
            ),
          },
        ]
      : [];
  const curves = [
    ...highest('up', BLUE),
    ...highest('down', ORANGE),
    ...spinning
      .slice(0, CATEGORIES.length - 2)
      .map(({ id, price }, at) => ({ label: id, color: CATEGORIES[at + 2], values: price })),
  ].filter(({ values }) => values.some((price) => price !== 0));
  if (curves.length === 0) return null;
  const yLabel = 'Price (per MW and hour)';
  return periodChart(caseData, {
    id: 'reserve-prices',
    title: 'Reserve prices',
    yLabel,
    digits: 3,
    fromZero: true,
    curves,
  });
}

export function pricesSection(caseData: Case, schedule: ReportedSchedule, chosen: Chosen): HTMLElement | null {
  if (schedule.buses.length === 0) return null;
  return section(
    'prices',
    'Prices',
    note("Marginal values with the commitment kept as it is, in the case's currency."),
    columns(
      energyPrices(caseData, schedule.buses, chosen),
      reservePrices(caseData, schedule.reservePrices),
      tableFigure('line-values', lineValuesTable(schedule.lineValues)),
    ),
  );
}
