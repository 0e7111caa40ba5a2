// Lists as CSV. A row names elements by id, or a branch by its buses and circuit.
import type { OutageKey } from '../../model/contingencies.ts';
import { quote } from '../../model/input-error.ts';
import type { Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { asTyped } from '../tables/id-lookup.ts';
import type { Row } from '../tables/split-rows.ts';
import { hasHeading, headingKey, Table, type TextFile } from '../tables/table.ts';
import type { Element, Elements, Refuse } from './elements.ts';
import type { Outage, OutageList } from './outages.ts';

type Kind = OutageKey | 'buses';

/** As headings, and as words in the column `type`. */
const KINDS: readonly (readonly [Kind, RegExp])[] = [
  ['branches', /^(branch(es)?|lines?|transformers?)(id|name)?$/],
  ['units', /^(units?|gen|generators?|machines?)(id|name)?$/],
  ['dcLines', /^(dclines?|links?)(id|name)?$/],
  ['renewables', /^renewables?(id|name)?$/],
  ['storage', /^(storage|stores?)(id|name)?$/],
  ['buses', /^bus(es)?(id|number)?$/],
];
const LABEL = /^(contingency|outage)(id|name|label)?$|^label$/;
const ID = /^(id|name)$/;
const ELEMENT = /^(element|equipment)(id|name)?$/;
const FROM = /^from(bus)?(number)?$/;

/** The columns that name elements. */
class ElementColumns {
  readonly #table: Table;
  readonly #elements: Elements;
  readonly #kinds: (readonly [Kind, number])[];
  readonly #ends: (number | undefined)[];
  readonly #type: number | undefined;
  readonly #element: number | undefined;
  /** Where a row may give only an id, its kind. */
  readonly #onlyKind: Kind | undefined;

  constructor(table: Table, elements: Elements, onlyKind?: Kind) {
    this.#table = table;
    this.#elements = elements;
    this.#onlyKind = onlyKind;
    const kinds = KINDS.filter(([kind]) => kind === (onlyKind ?? kind));
    this.#kinds = kinds.flatMap(([kind, heading]) =>
      table.matching(heading).map((column) => [kind, table.take(column)] as const),
    );
    this.#ends = [FROM, /^to(bus)?(number)?$/, /^(circuit|ckt)(id)?$/].map((heading) => table.column(heading));
    this.#type = onlyKind ? undefined : table.column(/^(element)?(type|kind)$/);
    const hasOthers = this.#kinds.length > 0 || (!onlyKind && this.#ends[0] !== undefined);
    this.#element = table.column(ELEMENT) ?? (hasOthers ? undefined : table.column(/^id$/, ID, LABEL));
    if (this.#element === undefined && !hasOthers && this.#ends[0] === undefined)
      table.fail(table.header, undefined, 'no column names a branch or a unit');
  }

  /** The ids in a row, as they are written. */
  labelOf(row: Row): string {
    const columns = [this.#element, ...this.#kinds.map(([, column]) => column)];
    const cells = (list: readonly (number | undefined)[]): string[] =>
      list.map((column) => this.#table.text(row, column)).filter(Boolean);
    return cells(columns).join(' + ') || cells(this.#ends).join('-');
  }

  read(row: Row): Element[] {
    const table = this.#table;
    const at =
      (column: number | undefined): Refuse =>
      (cause) =>
        table.fail(row, column, cause);
    if (this.labelOf(row) === '') table.fail(row, undefined, 'this row names no element');
    const cells = [...this.#kinds, [this.#kindIn(row), this.#element] as const].filter(([, column]) =>
      table.text(row, column),
    );
    const has = (...kinds: (Kind | undefined)[]): boolean => cells.some(([kind]) => kinds.includes(kind));
    // Beside a plant's id a bus only says where it is, as do the ends beside a branch's.
    const busColumn = cells.find(([kind]) => kind === 'buses')?.[1];
    const place = has('units', 'renewables', 'storage', undefined) ? table.text(row, busColumn) : '';
    const named = cells.flatMap(([kind, column]) => {
      const [id, refuse] = [table.text(row, column), at(column)];
      if (kind === undefined) return this.#elements.withIdOfAnyKind(id, refuse);
      if (kind === 'buses') return place ? [] : this.#elements.atBus(id, refuse);
      if (kind === 'units' && place) return this.#elements.machine(place, id, refuse);
      return this.#elements.withId(kind, id, refuse);
    });
    const [from, to, circuit] = this.#ends.map((column) => asTyped(table.text(row, column)));
    if (has('branches', 'dcLines', undefined) || from + to + circuit === '') return named;
    const parallel = this.#elements.between([from, to], at(undefined));
    if (circuit === '' && parallel.length > 1)
      table.fail(row, undefined, `${parallel.length} branches join these buses. Give the circuit`);
    const isOnlyOne = circuit === '' && parallel.length === 1;
    return [...named, ...(isOnlyOne ? parallel : this.#elements.circuit([from, to], circuit || '1', at(undefined)))];
  }

  #kindIn(row: Row): Kind | undefined {
    const type = this.#table.text(row, this.#type);
    if (type === '' || this.#element === undefined) return this.#onlyKind;
    const [kind] = KINDS.find(([, word]) => word.test(headingKey(type))) ?? [];
    return (
      kind ??
      this.#table.fail(row, this.#type, `${quote(type)} must be branch, unit, DC line, renewable, storage or bus`)
    );
  }
}

function readListTable(file: TextFile, expected: string, options: LoadOptions): Table {
  const headings = [LABEL, ID, ELEMENT, FROM, ...KINDS.map(([, heading]) => heading)];
  const isHeader = (cells: readonly string[]): boolean => headings.some((heading) => hasHeading(cells, heading));
  const table = new Table(file.name, Table.split(file, isHeader, expected), options);
  table.checkShape();
  return table;
}

/** The rows with one label are one outage. */
export function readOutageTable(
  file: TextFile,
  elements: Elements,
  list: OutageList,
  options: LoadOptions,
  notes: Notes,
): void {
  const table = readListTable(
    file,
    '"contingency", "branch" or "unit", nor a PSS/E .con record or a MATPOWER change table',
    options,
  );
  const columns = new ElementColumns(table, elements);
  const [labels, redispatches] = [table.column(LABEL, ID), table.column(/^redispatch$/)];
  const outages = new Map<string, Outage>();
  for (const row of table.rows) {
    const refuse: Refuse = (cause) => table.fail(row, labels, cause);
    const found = columns.read(row);
    const label = labels === undefined ? columns.labelOf(row) : table.text(row, labels).normalize();
    // A slip in a label would split an outage into two milder ones.
    const key = label.normalize('NFKC').toLowerCase().replace(/\.$/, '');
    const outage = outages.get(key) ?? list.open(label, refuse);
    if (labels !== undefined && outage.id !== label)
      refuse(`${quote(label)} is nearly ${quote(outage.id)}. Spell them alike for one outage, or rename one`);
    if (labels !== undefined) outages.set(key, outage);
    list.add(outage, found, refuse);
    const redispatch = table.flag(row, redispatches) ?? outage.redispatch;
    if (redispatch !== (outage.redispatch ?? redispatch))
      table.fail(row, redispatches, 'an earlier row of this outage says otherwise');
    outage.redispatch = redispatch;
  }
  table.warnOfUnused(notes);
}

/** The ids of the monitored branches. A table in which every row says no lists the exceptions. */
export function readMonitorTable(file: TextFile, elements: Elements, options: LoadOptions, notes: Notes): Set<string> {
  const table = readListTable(file, '"branch", or "from" and "to", nor a PSS/E .mon record', options);
  const columns = new ElementColumns(table, elements, 'branches');
  const flags = table.column(/^monitor(ed)?$/);
  const rows = table.rows.map((row) => ({ found: columns.read(row), isMonitored: table.flag(row, flags) ?? true }));
  const monitored = new Set(
    rows.some(({ isMonitored }) => isMonitored) ? [] : elements.caseData.branches.map(({ id }) => id),
  );
  for (const { found, isMonitored } of rows) for (const { id } of found) monitored[isMonitored ? 'add' : 'delete'](id);
  table.warnOfUnused(notes);
  return monitored;
}
