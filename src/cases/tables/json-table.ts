import { InputError, quote } from '../../model/input-error.ts';
import { MAX_CELLS, MAX_ROWS, type Row } from './split-rows.ts';
import { Table, type TextFile } from './table.ts';

/** Such as a comment or a code fence above it, which the JSON parser can name and a table's reader cannot. */
export function isDamagedJson({ name, text }: TextFile): boolean {
  return /\.(geo)?json$/i.test(name) && /^[ \t]*\{/m.test(text);
}

/** A value of parsed JSON as a cell. Anything but a number or text fails where a number is wanted. */
function cellOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  return typeof value === 'object' ? '[...]' : String(value).trim();
}

/** A list in a JSON file, read as a table. Its errors name the entry, where a table's name the line. */
export class JsonTable extends Table {
  constructor(
    fileName: string,
    private readonly listPath: string,
    headings: readonly string[],
    length: number,
    valuesOf: (entry: number) => readonly unknown[],
  ) {
    if (length > MAX_ROWS || length * headings.length > MAX_CELLS)
      throw new InputError(
        `${fileName}: ${listPath} has more than the limit of ${MAX_ROWS} entries or ${MAX_CELLS} values`,
      );
    const all = Array.from({ length }, (_, entry) => ({ line: entry, cells: valuesOf(entry).map(cellOf) }));
    const rows = all.filter(({ cells }) => cells.length > 0);
    if (rows.length === 0) throw new InputError(`${fileName}: ${listPath} is empty`);
    const header = { line: -1, cells: headings };
    super(fileName, { delimiter: ',', preamble: [], header, rows }, { decimalMark: 'point' });
  }

  override fail(row: Row, column: number | undefined, cause: string): never {
    const entry = row.line < 0 ? '' : `[${row.line}]`;
    const key = column === undefined ? '' : `, ${quote(this.header.cells[column] ?? '')}`;
    throw new InputError(`${this.fileName}: ${this.listPath}${entry}${key}: ${cause}`);
  }
}
