// The tables of a folder that have one element in each row.
import type { Case } from '../../../model/case.ts';
import { InputError, quote } from '../../../model/input-error.ts';
import { readTextFile } from '../../files/read-text.ts';
import type { LoadOptions } from '../../load-options.ts';
import { SeenRows } from '../../tables/id-lookup.ts';
import { MAX_TABLE_BYTES, type Row, splitRows } from '../../tables/split-rows.ts';
import { headingKey, type Range, Table } from '../../tables/table.ts';
import { CaseDraft } from '../case-draft.ts';
import type { Import } from '../notes.ts';

const INFINITY = /^[+-]?inf(inity)?$/i;

/** One row, whose cells are found by their headings. A column that the table lacks reads as empty. */
export class Entry {
  readonly #sheet: Sheet;
  readonly #row: Row;
  readonly id: string;

  constructor(sheet: Sheet, row: Row, idHeading: string) {
    this.#sheet = sheet;
    this.#row = row;
    this.id = this.text(idHeading) || this.fail(idHeading, 'a name is needed here');
  }

  text(heading: string): string {
    return this.#sheet.table.text(this.#row, this.#sheet.column(heading));
  }

  /** Undefined for no value, or for an infinite limit. */
  limit(heading: string): number | undefined {
    return INFINITY.test(this.text(heading)) ? undefined : this.optional(heading);
  }

  optional(heading: string, range?: Range): number | undefined {
    return this.#sheet.table.number(this.#row, this.#sheet.column(heading), range);
  }

  number(heading: string, range?: Range): number {
    return this.optional(heading, range) ?? this.fail(heading, 'a number is needed here');
  }

  flag(heading: string): boolean | undefined {
    return this.#sheet.table.flag(this.#row, this.#sheet.column(heading));
  }

  /** The element that a cell names. */
  among<Element>(heading: string, elements: ReadonlyMap<string, Element>, kind: string): Element {
    const id = this.text(heading);
    return elements.get(id) ?? this.fail(heading, `unknown ${kind} ${quote(id)}`);
  }

  fail(heading: string | undefined, cause: string): never {
    const column = heading === undefined ? undefined : this.#sheet.column(heading);
    const lack = heading !== undefined && column === undefined ? `there is no column ${quote(heading)}: ` : '';
    return this.#sheet.table.fail(this.#row, column, lack + cause);
  }
}

export class Sheet {
  readonly table: Table;
  readonly entries: readonly Entry[];
  readonly #columns = new Map<string, number | undefined>();

  /** The header is the first row with `idHeading`. */
  constructor(path: string, idHeading: string, options: LoadOptions) {
    const isHeader = (cells: readonly string[]): boolean => cells.map(headingKey).includes(headingKey(idHeading));
    const split = splitRows(readTextFile(path, MAX_TABLE_BYTES), path, isHeader);
    if (!split) throw new InputError(`${path}: found no header row with ${quote(idHeading)}`);
    this.table = new Table(path, split, options);
    if (split.rows.length > 0) this.table.checkShape();
    this.entries = split.rows.map((row) => new Entry(this, row, idHeading));
  }

  column(heading: string): number | undefined {
    if (!this.#columns.has(heading))
      this.#columns.set(heading, this.table.column(new RegExp(`^${headingKey(heading)}$`)));
    return this.#columns.get(heading);
  }

  /** The entries, where no two may have one id. */
  distinct(): readonly Entry[] {
    const seen = new SeenRows();
    for (const [index, { id }] of this.entries.entries()) seen.add(this.table, this.table.rows[index], id);
    return this.entries;
  }

  /** Refuses a table without these columns, since every row would read as empty there. */
  require(...headings: string[]): this {
    const missing = headings.find((heading) => this.column(heading) === undefined);
    if (missing) this.table.fail(this.table.header, undefined, `there is no column ${quote(missing)}`);
    return this;
  }
}

/** A case whose places are rows of tables. */
export class FolderImport extends CaseDraft<Entry> {
  readonly folder: string;

  constructor(folder: string) {
    super();
    this.folder = folder;
  }

  protected error(entry: Entry | undefined, subject: string, cause: string): Error {
    const message = `read as ${subject}: ${cause}`;
    return entry ? entry.fail(undefined, message) : new InputError(`${this.folder}: ${message}`);
  }

  from<Element extends object>(entry: Entry, element: Element): Element {
    return this.element(element, () => entry);
  }

  finish(caseData: Omit<Case, 'format'>): Import {
    return this.check(caseData, false);
  }
}
