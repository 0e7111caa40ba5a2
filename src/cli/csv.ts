export type CsvCell = string | number | boolean | null | undefined;

/** A spreadsheet takes a cell that starts with one of these, even after spaces, for a formula. */
const FORMULA = /^(\s*[=+\-@]|[\t\r'])/;

/** Numbers stay numbers, and text stays text: an apostrophe goes before what would be a formula. */
function csvCell(value: CsvCell): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  const text = FORMULA.test(String(value)) ? `'${value}` : String(value);
  // Semicolons and tabs separate cells in some locales.
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine(cells: readonly CsvCell[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}

/** The lines of a table, each with its line ending, for `writeFileWhole`. */
export function* csvLines(header: readonly string[], rows: Iterable<readonly CsvCell[]>): Generator<string> {
  yield csvLine(header);
  for (const row of rows) yield csvLine(row);
}
