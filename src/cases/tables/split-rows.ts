// Delimited text as spreadsheets save it: any of four separators, a title above the header, empty rows.
import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../model/input-error.ts';

export interface Row {
  /** Counted from 1. */
  readonly line: number;
  /** Trimmed, with no empty ones at the end. */
  readonly cells: readonly string[];
}

export interface SplitText {
  readonly delimiter: string;
  /** The rows above the header. */
  readonly preamble: readonly Row[];
  readonly header: Row;
  /** The rows below it, without empty ones and `#` comments. */
  readonly rows: readonly Row[];
}

export type HeaderTest = (cells: readonly string[]) => boolean;

export const MAX_TABLE_BYTES = 64 << 20;
export const MAX_ROWS = 1_000_000;
export const MAX_CELLS = 10_000_000;
const MAX_PREAMBLE_LINES = 100;
export const MAX_LINE_CHARACTERS = 1 << 20;

const DELIMITERS = [',', ';', '\t', '|'];
const CSV = { relax_quotes: true, relax_column_count: true, record_delimiter: '\n' } as const;

function tidy(raw: readonly string[]): string[] {
  const cells = raw.map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** `trim` lets a quote follow a space, but would swallow a tab that separates. */
function csvOptions(delimiter: string): typeof CSV & { delimiter: string; trim: boolean } {
  return { ...CSV, delimiter, trim: delimiter !== '\t' };
}

export function splitLine(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return tidy(line.split(delimiter));
  try {
    return tidy(parse(line, csvOptions(delimiter))[0] ?? []);
  } catch {
    // A title may hold a stray quote, and a header cell may run on into the next line.
    return tidy(line.replaceAll('"', '').split(delimiter));
  }
}

function occurrences(text: string, char: string, most: number): number {
  let count = 0;
  for (let at = text.indexOf(char); at >= 0 && count <= most; at = text.indexOf(char, at + 1)) count++;
  return count;
}

function checkSize(body: string, delimiter: string, fileName: string): void {
  if (occurrences(body, '\n', MAX_ROWS) > MAX_ROWS)
    throw new InputError(`${fileName}: the table has more than the limit of ${MAX_ROWS} rows`);
  if (occurrences(body, delimiter, MAX_CELLS) > MAX_CELLS)
    throw new InputError(`${fileName}: the table has more than the limit of ${MAX_CELLS} cells`);
}

/** Drops the quotes around each cell that holds no separator, line break or quote. */
function withoutIdleQuotes(body: string, delimiter: string): string {
  if (!body.includes('"')) return body;
  return body.replace(
    new RegExp(`(^|[\\n${delimiter}]) *"([^"\\n${delimiter}]*)"(?= *(?:[\\n${delimiter}]|$))`, 'g'),
    '$1$2',
  );
}

/** `body` starts at the header, which is line `firstLine`. */
function splitBody(body: string, delimiter: string, firstLine: number, fileName: string): Row[] {
  checkSize(body, delimiter, fileName);
  const rows: Row[] = [];
  const add = (raw: string[], line: number): void => {
    const cells = tidy(raw);
    const isComment = rows.length > 0 && cells.length === 1 && /^#(?![A-Z/0]+[!?]?$)/.test(cells[0]);
    if (cells.length > 0 && !isComment) rows.push({ line, cells });
  };
  // Most files need no quotes, and splitting those is several times faster than parsing them.
  const plain = withoutIdleQuotes(body, delimiter);
  if (!plain.includes('"')) {
    for (const [index, line] of plain.split('\n').entries()) add(line.split(delimiter), firstLine + index);
    return rows;
  }
  let nextLine = firstLine;
  try {
    const onRecord = (record: string[], { lines }: { lines: number }): null => {
      add(record, firstLine + lines - 1);
      nextLine = firstLine + lines;
      return null;
    };
    parse(body, { ...csvOptions(delimiter), skip_empty_lines: true, on_record: onRecord });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is never closed' : 'text follows a closing quote';
    throw new InputError(`${fileName}, line ${nextLine}: ${cause}`);
  }
  return rows;
}

interface HeaderPlace {
  readonly above: readonly string[];
  readonly offset: number;
  readonly delimiter: string;
}

/** The first line that passes the test, with the separator that gives it the most cells. */
export function findHeader(text: string, isHeader: HeaderTest): HeaderPlace | undefined {
  const above: string[] = [];
  for (let offset = 0; offset < text.length && above.length <= MAX_PREAMBLE_LINES; ) {
    const end = text.indexOf('\n', offset);
    const line = text.slice(offset, end < 0 ? text.length : end);
    if (offset + line.length > 2 * MAX_LINE_CHARACTERS || line.length > MAX_LINE_CHARACTERS) return undefined;
    const present = DELIMITERS.filter((delimiter) => line.includes(delimiter));
    // A table of one column is split at semicolons, so that a decimal comma stays in its cell.
    const [best] = (present.length > 0 ? present : [';'])
      .map((delimiter) => ({ delimiter, cells: splitLine(line, delimiter) }))
      .sort((a, b) => b.cells.length - a.cells.length)
      .filter(({ cells }) => cells.length > 0 && isHeader(cells));
    if (best) return { above, offset, delimiter: best.delimiter };
    above.push(line);
    offset += line.length + 1;
  }
  return undefined;
}

export function splitRows(text: string, fileName: string, isHeader: HeaderTest): SplitText | undefined {
  const place = findHeader(text, isHeader);
  if (!place) return undefined;
  const { above, offset, delimiter } = place;
  const preamble = above
    .map((line, index) => ({ line: index + 1, cells: splitLine(line, delimiter) }))
    .filter(({ cells }) => cells.length > 0);
  const [header, ...rows] = splitBody(text.slice(offset), delimiter, above.length + 1, fileName);
  return header && { delimiter, preamble, header, rows };
}
