// `solve --out`: the schedule as JSON and as tidy tables. Every run writes every file, so none is left from an older one.

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { onFile } from '../../cases/files/system-error.ts';
import { writeFileWhole } from '../../cases/files/write-file.ts';
import type { Case } from '../../model/case.ts';
import type { Schedule } from '../../model/schedule.ts';
import type { Solution } from '../../results/solution.ts';
import { type CsvCell, csvLine } from '../csv.ts';
import { BRANCH_COLUMNS, branchRows } from './branch-table.ts';
import { TIME_COLUMNS, timeCells } from './time-columns.ts';

interface CsvTable {
  readonly header: readonly string[];
  readonly rows: (schedule: Schedule, solution: Solution, caseData: Case) => Iterable<readonly CsvCell[]>;
}

/** A row for each item and period, with a column for each of its series. */
function* byPeriod<Item extends { id: string }>(
  items: readonly Item[],
  seriesOf: (item: Item) => (readonly CsvCell[])[],
): Generator<CsvCell[]> {
  for (const item of items) {
    const series = seriesOf(item);
    for (const period of series[0].keys()) yield [item.id, period, ...series.map((values) => values[period])];
  }
}

const DEVICE_LISTS = ['renewables', 'storage', 'flexibleLoads', 'dcLines', 'unserved', 'overloads'] as const;

function* deviceRows(schedule: Schedule): Generator<CsvCell[]> {
  for (const kind of DEVICE_LISTS)
    for (const { id, ...quantities } of schedule[kind] ?? [])
      for (const [quantity, values] of Object.entries<number[]>(quantities))
        for (const [period, value] of values.entries()) yield [kind, id, period, quantity, value];
}

function* spinningRows({ units }: Schedule): Generator<CsvCell[]> {
  for (const { id, spinningMw = {} } of units)
    for (const [reserve, values] of Object.entries(spinningMw))
      for (const [period, mw] of values.entries()) yield [reserve, id, period, mw];
}

function* reservePriceRows({ reservePrices }: Schedule): Generator<CsvCell[]> {
  for (const kind of ['up', 'down'] as const)
    for (const row of byPeriod(reservePrices.units, (unit) => [unit[kind]])) yield [kind, ...row];
  for (const row of byPeriod(reservePrices.spinning, ({ price }) => [price])) yield ['spinning', ...row];
}

const TABLES: Record<string, CsvTable> = {
  'units.csv': {
    header: ['unit', 'period', 'on', 'mw', 'reserveUpMw', 'reserveDownMw', 'mvar'],
    rows: ({ units }) => byPeriod(units, (unit) => [unit.on, unit.mw, unit.reserveUpMw, unit.reserveDownMw, unit.mvar]),
  },
  'branches.csv': { header: BRANCH_COLUMNS, rows: (_, solution, caseData) => branchRows(solution, caseData) },
  'prices.csv': { header: ['bus', 'period', 'price'], rows: ({ buses }) => byPeriod(buses, ({ price }) => [price]) },
  'reserve-prices.csv': { header: ['kind', 'id', 'period', 'price'], rows: reservePriceRows },
  'spinning-reserves.csv': { header: ['reserve', 'unit', 'period', 'mw'], rows: spinningRows },
  'devices.csv': { header: ['kind', 'id', 'period', 'quantity', 'value'], rows: deviceRows },
  'line-values.csv': {
    header: ['branch', 'perMva', 'perKelvin'],
    rows: ({ lineValues }) => lineValues.map(({ id, perMva, perKelvin }) => [id, perMva, perKelvin]),
  },
  'hottest-lines.csv': {
    header: ['branch', 'temperatureC', 'limitC', 'contingency', 'period'],
    rows: ({ hottestLines }) =>
      hottestLines.map((hot) => [hot.id, hot.temperatureC, hot.limitC, hot.contingency, hot.period]),
  },
  'violations.csv': {
    header: ['kind', 'contingency', 'period', 'id', 'excess', 'message'],
    rows: ({ violations }) =>
      violations.map(({ kind, contingency, period, id, excess, message }) => [
        kind,
        contingency,
        period,
        id,
        excess,
        message,
      ]),
  },
};

const JSON_NAME = 'schedule.json';

export function scheduleFiles(folder: string): string[] {
  return [JSON_NAME, ...Object.keys(TABLES)].map((name) => join(folder, name));
}

/** A table by period ends with the period's time, where the case has a start. */
function* linesOf({ header, rows }: CsvTable, solution: Solution, caseData: Case): Generator<string> {
  const periodColumn = header.indexOf('period');
  const times = periodColumn < 0 ? null : timeCells(caseData);
  yield csvLine(times ? [...header, ...TIME_COLUMNS] : header);
  for (const row of rows(solution.schedule, solution, caseData))
    yield csvLine(times ? [...row, ...(times[Number(row[periodColumn] ?? -1)] ?? TIME_COLUMNS.map(() => null))] : row);
}

export function writeScheduleFolder(folder: string, caseData: Case, solution: Solution): void {
  onFile(folder, 'write', () => mkdirSync(folder, { recursive: true }));
  writeFileWhole(join(folder, JSON_NAME), `${JSON.stringify(solution.schedule)}\n`);
  for (const [name, table] of Object.entries(TABLES))
    writeFileWhole(join(folder, name), linesOf(table, solution, caseData));
}
