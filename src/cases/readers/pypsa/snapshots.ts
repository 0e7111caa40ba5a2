import { quote } from '../../../model/input-error.ts';
import type { LoadOptions } from '../../load-options.ts';
import { dayMinutes, inOrder, parseStamp } from '../../tables/dates.ts';
import type { Row } from '../../tables/split-rows.ts';
import { hasHeading } from '../../tables/table.ts';
import { findIn } from '../folder/paths.ts';
import { SeriesFile } from '../folder/series-file.ts';
import type { Span } from '../folder/span.ts';

/** Early releases have one column for all three weightings. */
const WEIGHTINGS = [/^(objective|weightings)$/, /^stores$/];
/** A weighting of a twelfth is printed to a few digits. */
const WEIGHTING_TOLERANCE = 1e-4;

/** The times of a network, from `snapshots.csv`. */
export class Snapshots {
  readonly span: Span = { periods: 1, periodMinutes: 60 };
  readonly #options: LoadOptions;
  readonly #labels: string[] = [];

  constructor(folder: string, options: LoadOptions) {
    this.#options = options;
    const path = findIn(folder, 'snapshots.csv');
    if (path === undefined) return;
    const isHeader = (cells: readonly string[]): boolean =>
      hasHeading(cells, /^(snapshot|name|timestep|objective|weightings)$/);
    const file = new SeriesFile(path, isHeader, '"snapshot"', options);
    const { table } = file;
    const period = table.column(/^period$/);
    if (period !== undefined)
      table.fail(table.header, period, 'investment periods are not supported. Export one of them');
    const time = table.column(/^snapshot$/, /^name$/) ?? 0;
    const weightings = WEIGHTINGS.flatMap((pattern) => table.column(pattern) ?? []);
    const rows = Array.from({ length: file.length }, (_, index) => file.row(index));
    this.#labels = rows.map((row) => table.text(row, time));
    // A count that runs into five digits looks like a spreadsheet's day numbers.
    const isDated = this.#minutesOf(this.#labels[0]) !== undefined;
    const minutes = this.#labels.map((label) => (isDated ? this.#minutesOf(label) : undefined));
    const [startMinutes, second] = minutes;
    const hoursAt = (row: Row, column: number | undefined): number => table.number(row, column, { above: 0 }) ?? 1;
    const periodMinutes =
      startMinutes === undefined || second === undefined
        ? Math.round(60 * hoursAt(rows[0], weightings[0]))
        : second - startMinutes;
    if (!(periodMinutes >= 1 && periodMinutes <= 1440))
      table.fail(
        rows[1] ?? rows[0],
        undefined,
        `snapshots must be 1 to 1440 minutes apart, and these are ${periodMinutes}`,
      );
    for (const [index, row] of rows.entries()) {
      const expected = startMinutes === undefined ? undefined : startMinutes + index * periodMinutes;
      if (minutes[index] !== expected) {
        const advice = /^\d+\/\d+\//.test(this.#labels[index])
          ? '. If the day comes first, give --date-order day-first'
          : '';
        table.fail(row, time, `snapshots must be evenly spaced, and ${quote(this.#labels[index])} is not${advice}`);
      }
      for (const column of weightings.length > 0 ? weightings : [undefined])
        if (Math.abs((hoursAt(row, column) * 60) / periodMinutes - 1) > WEIGHTING_TOLERANCE)
          table.fail(row, column, `the weighting must be the snapshot's length, ${periodMinutes / 60} hours`);
    }
    this.span = { startMinutes, periods: rows.length, periodMinutes };
  }

  /** A series' first cell is the snapshot's position, or in early releases its name. */
  isAt(key: string, index: number): boolean {
    if (key.replace(/[.,]0+$/, '') === String(index) || key === (this.#labels[index] ?? 'now')) return true;
    const { startMinutes, periodMinutes } = this.span;
    return startMinutes !== undefined && this.#minutesOf(key) === startMinutes + index * periodMinutes;
  }

  /** Undefined for a count, or a name such as `now`. */
  #minutesOf(label: string): number | undefined {
    const stamp = parseStamp(label);
    if (!stamp) return undefined;
    const { year, month = 1, day = 1, minute = 0 } = inOrder(stamp, this.#options.dateOrder ?? 'month-first');
    return year === undefined ? undefined : dayMinutes(year, month, day) + minute;
  }
}
