import { print } from '../write-output.ts';

/** Control characters, and the marks that break a line or reverse the text after them. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Users' text on one line, with nothing in it that a terminal would act on. */
export function safeText(text: string): string {
  return text.replace(/[\t\r\n]+/g, ' ').replace(UNSAFE, '');
}

/** The same for a message of several lines. */
export function safeLines(text: string): string {
  return text.split(/\r?\n/).map(safeText).join('\n');
}

export interface Column {
  readonly title: string;
  /** Left where not given. */
  readonly align?: 'left' | 'right';
}

/** The lines of a table in aligned columns. Cells pass through `safeText`. With no title there is no header line. */
export function table(columns: readonly Column[], rows: readonly (readonly string[])[], indent = '  '): string[] {
  const header = columns.some(({ title }) => title !== '') ? [columns.map(({ title }) => title)] : [];
  const cells = [...header, ...rows].map((row) => row.map(safeText));
  const widths = columns.map((_, at) => cells.reduce((width, row) => Math.max(width, row[at]?.length ?? 0), 0));
  const pad = (cell: string, at: number): string =>
    columns[at].align === 'right' ? cell.padStart(widths[at]) : cell.padEnd(widths[at]);
  return cells.map((row) => (indent + row.map(pad).join('  ')).trimEnd());
}

export function printLines(lines: readonly string[]): void {
  print(`${lines.join('\n')}\n`);
}

export function printJson(value: unknown): void {
  print(`${JSON.stringify(value)}\n`);
}

export function printWarning(message: string): void {
  process.stderr.write(`warning: ${safeLines(message)}\n`);
}
