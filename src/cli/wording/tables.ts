// The tables of a schedule that the terminal and the report share.

import type { Case } from '../../model/case.ts';
import { groupedBy } from '../../model/lists.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { Network } from '../../model/options.ts';
import type {
  BindingContingency,
  CostParts,
  CutOff,
  HotLine,
  Schedule,
  Unsecurable,
  Violation,
} from '../../model/schedule.ts';
import { overheats } from '../../model/schedule-figures.ts';
import type { Column } from '../terminal/text.ts';
import {
  celsius,
  counted,
  decimal,
  money,
  NO_VALUE,
  shortList,
  smallMoney,
  timeSpan,
  timeSpans,
} from './quantities.ts';
import { peakCutOffMw, stateName } from './verdict.ts';
import { spanName } from './weather.ts';

export interface TextTable {
  readonly title: string;
  readonly note?: string;
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly string[])[];
}

export const left = (title: string): Column => ({ title });
export const right = (title: string): Column => ({ title, align: 'right' });

const COST_NAMES: Record<keyof CostParts, string> = {
  running: 'running',
  reserves: 'reserves',
  reactive: 'reactive power',
  startups: 'start-ups',
  shutdowns: 'shut-downs',
  other: 'renewables, storage, flexible load',
  penalties: 'penalties',
};

/** The parts that are not zero. */
export function costRows(parts: CostParts): string[][] {
  const keys = Object.keys(COST_NAMES) as (keyof CostParts)[];
  return keys.filter((key) => Math.abs(parts[key]) >= 0.005).map((key) => [COST_NAMES[key], money(parts[key])]);
}

export function hottestLinesTable(lines: readonly HotLine[], caseData: Case): TextTable {
  const spans = lines.map((line) => spanName(caseData, line));
  const hasSpans = spans.some(Boolean);
  return {
    title: 'Hottest lines',
    columns: [
      left('line'),
      right('peak'),
      right('limit'),
      left('outage'),
      left('time'),
      ...(hasSpans ? [left('hottest span')] : []),
      left(''),
    ],
    rows: lines.map((line, at) => [
      line.id,
      celsius(line.temperatureC),
      celsius(line.limitC),
      stateName(line.contingency),
      timeSpan(line.period, caseData.periodMinutes),
      ...(hasSpans ? [spans[at]] : []),
      overheats(line) ? 'TOO HOT' : '',
    ]),
  };
}

/** A schedule from an earlier version names only branches. Under `dc` the one other limit is reserve. */
function limitsOf({ branches, limits = [] }: BindingContingency, network: Network): string[] {
  if (limits.length > 0) return limits;
  if (branches.length > 0) return branches;
  return [!TRAITS[network].reactive ? 'reserve' : 'reserve or voltage'];
}

export function bindingOutagesTable(
  outages: readonly BindingContingency[],
  network: Network,
  periodMinutes: number,
): TextTable {
  return {
    title: 'Outages that raise the cost',
    columns: [left('outage'), left('time'), left('limited by')],
    rows: outages
      .toSorted((a, b) => b.periods.length - a.periods.length)
      .map((outage) => [
        outage.id,
        shortList(timeSpans(outage.periods, periodMinutes), 3),
        shortList(limitsOf(outage, network), 4),
      ]),
  };
}

export function unsecurableTable(outages: readonly Unsecurable[] | undefined, periodMinutes: number): TextTable {
  const mostShedMw = ({ shedMw }: Unsecurable): number => Math.max(...shedMw);
  return {
    title: 'Unsecurable outages',
    note: 'They are set aside in these periods.',
    columns: [left('outage'), right('MW to shed'), left('time'), left('remedy')],
    rows: (outages ?? [])
      .toSorted((a, b) => mostShedMw(b) - mostShedMw(a))
      .map((outage) => [
        outage.contingency,
        decimal(mostShedMw(outage), 1),
        shortList(timeSpans(outage.periods, periodMinutes), 2),
        `${outage.remedy} At fault: ${shortList(outage.limits, 3)}.`,
      ]),
  };
}

/** What keeps a schedule from being secure, besides its violations. */
export function obstaclesTable(
  { conflicts = [], undecided = [] }: Pick<Schedule, 'conflicts' | 'undecided'>,
  periodMinutes: number,
): TextTable {
  const time = (periods: number[]): string => shortList(timeSpans(periods, periodMinutes), 2);
  return {
    title: conflicts.length > 0 ? 'In conflict' : 'Undecided',
    columns: [left('outages'), left('time'), left('why')],
    rows: [
      ...conflicts.map(({ contingencies, periods, setAside }) => [
        shortList(contingencies.map(stateName), 6),
        time(periods),
        `Each can be survived, but not together.${setAside ? ` ${setAside.contingency} is set aside. ${setAside.remedy}` : ''}`,
      ]),
      ...undecided.map(({ contingency, periods, reason }) => [stateName(contingency), time(periods), reason]),
    ],
  };
}

export function cutOffTable(cutOff: readonly CutOff[] | undefined, periodMinutes: number): TextTable {
  return {
    title: 'Load cut off',
    note: 'It is lost with the outage itself, whatever the schedule.',
    columns: [left('outage'), right('most MW'), left('time'), left('dead buses')],
    rows: (cutOff ?? [])
      .toSorted((a, b) => peakCutOffMw(b) - peakCutOffMw(a))
      .map((outage) => {
        const periods = [...outage.mw.keys()].filter((period) => outage.mw[period] > 0);
        const time = shortList(timeSpans(periods, periodMinutes), 2);
        return [outage.contingency, decimal(peakCutOffMw(outage), 2), time, shortList(outage.buses, 4)];
      }),
  };
}

export function lineValuesTable(values: Schedule['lineValues']): TextTable {
  return {
    title: 'Most valuable lines',
    note: 'What a slightly higher limit would save over the horizon, with the commitment kept.',
    columns: [left('line'), right('per MVA'), right('per K')],
    rows: values.map(({ id, perMva, perKelvin }) => [id, smallMoney(perMva), smallMoney(perKelvin)]),
  };
}

/** One row for each thing at fault in each state, with its worst period's message. */
export function faultsTable(violations: readonly Violation[], periodMinutes: number): TextTable {
  const groups = groupedBy(violations, ({ kind, contingency, id }) => JSON.stringify([kind, contingency, id]));
  const rows = groups.map((group) => {
    const worst = group.reduce((a, b) => (b.excess > a.excess ? b : a));
    const periods = group.flatMap(({ period }) => period ?? []);
    const limits = [...new Set(group.flatMap((violation) => violation.limits ?? []))];
    const notes = [
      group.length > 1 && `the worst of ${counted(group.length, 'period')}`,
      limits.length > 0 && `held back by ${shortList(limits, 4)}`,
    ].filter(Boolean);
    return [
      stateName(worst.contingency),
      shortList(timeSpans(periods, periodMinutes), 2) || NO_VALUE,
      notes.length > 0 ? `${worst.message} (${notes.join('; ')})` : worst.message,
    ];
  });
  return { title: 'At fault', columns: [left('outage'), left('time'), left('what')], rows };
}
