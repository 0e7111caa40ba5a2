// PyPSA writes a kind of component as `KIND.csv`, and each attribute that changes with time as `KIND-ATTRIBUTE.csv`.
import type { Bus, Series } from '../../../model/case.ts';
import { InputError, quote } from '../../../model/input-error.ts';
import type { LoadOptions } from '../../load-options.ts';
import { IdLookup } from '../../tables/id-lookup.ts';
import { findIn } from '../folder/paths.ts';
import { compact } from '../folder/series.ts';
import { SeriesFile } from '../folder/series-file.ts';
import { type Entry, type FolderImport, Sheet } from '../folder/sheet.ts';
import type { ChosenSpan } from '../folder/span.ts';
import type { Snapshots } from './snapshots.ts';

/** By their keys: labels, results, and what only a plan of new capacity looks at. */
const INERT_COLUMNS = new RegExp(
  `^(${[
    'type|carrier|unit|location|control|generator|subnetwork|country|length|terrainfactor|numparallel|weight',
    'vnom|[rxgb]pu(eff)?|[pse]nom(opt|min|max|mod)|capitalcost|overnightcost|discountrate|fomcost|buildyear|lifetime',
    'efficiency|qset|vangm(in|ax)|.*perperiod',
  ].join('|')})$`,
);

/** What the readers of each kind of component share. */
export interface PypsaFolder {
  readonly result: FolderImport;
  readonly options: LoadOptions;
  readonly snapshots: Snapshots;
  readonly span: ChosenSpan;
  readonly buses: Map<string, Bus>;
}

/** One kind of component. A folder without its table has none. */
export class Components {
  /** Those that are active. */
  readonly entries: readonly Entry[];
  readonly #folder: PypsaFolder;
  readonly #kind: string;
  readonly #sheet: Sheet | undefined;
  readonly #series = new Map<string, Map<string, number[]>>();

  constructor(folder: PypsaFolder, kind: string) {
    this.#folder = folder;
    this.#kind = kind;
    const path = findIn(folder.result.folder, `${kind}.csv`);
    this.#sheet = path === undefined ? undefined : new Sheet(path, 'name', folder.options);
    this.entries = (this.#sheet?.distinct() ?? []).filter((entry) => {
      const isActive = entry.flag('active') !== false;
      if (!isActive) folder.result.assumptions.add('Components that are not active were left out', quote(entry.id));
      return isActive;
    });
  }

  /** Reads each entry, and then names the columns that nothing looked at. */
  read<Element>(read: (entry: Entry) => Element): Element[] {
    const elements = this.entries.map(read);
    const table = this.#sheet?.table;
    if (!table || elements.length === 0) return elements;
    for (const column of table.unused())
      if (!INERT_COLUMNS.test(table.keys[column]))
        this.#folder.result.warnings.add(
          `These columns of ${this.#kind}.csv are not used`,
          quote(table.header.cells[column]),
        );
    return elements;
  }

  busOf(entry: Entry, attribute = 'bus'): Bus {
    return entry.among(attribute, this.#folder.buses, 'bus');
  }

  hasSeries(entry: Entry, attribute: string): boolean {
    return this.#seriesOf(attribute).has(entry.id);
  }

  /** An empty cell has the attribute's default. */
  series(entry: Entry, attribute: string, fallback: number): Series {
    const fixed = entry.optional(attribute) ?? fallback;
    const values = this.#seriesOf(attribute).get(entry.id);
    if (!values) return fixed;
    if (!Number.isNaN(fallback) && values.some(Number.isNaN))
      this.#folder.result.warnings.add(
        `Empty cells of ${this.#kind}-${attribute}.csv are read as ${fallback}`,
        quote(entry.id),
      );
    const filled = values.map((value) => (Number.isNaN(value) ? fallback : value));
    return filled.every(Number.isNaN) ? fallback : compact(filled);
  }

  /** For an attribute of which a case has one value. */
  constant(entry: Entry, attribute: string, fallback: number): number {
    const value = this.series(entry, attribute, fallback);
    return typeof value === 'number' ? value : this.refuse(entry, `its ${attribute} changes with time`);
  }

  /** Refuses attributes that would change the result, unless they have their defaults. NaN stands for none. */
  requireDefaults(entry: Entry, defaults: Readonly<Record<string, number>>): void {
    for (const [attribute, fallback] of Object.entries(defaults)) {
      const isUnlimited =
        Number.isNaN(fallback) && entry.limit(attribute) === undefined && !this.hasSeries(entry, attribute);
      if (!isUnlimited && !Object.is(this.series(entry, attribute, fallback), fallback))
        this.refuse(entry, `it sets ${attribute}`);
    }
  }

  /** `p_nom`, `s_nom` or `e_nom`. Where PyPSA was free to choose it, its choice. */
  capacity(entry: Entry, attribute: string): number {
    const given = entry.optional(attribute, { min: 0 }) ?? 0;
    if (!entry.flag(`${attribute}_extendable`)) return given;
    const chosen = entry.optional(`${attribute}_opt`);
    if (chosen === undefined) this.refuse(entry, `its ${attribute} is extendable, and has not been optimised`);
    this.#folder.result.assumptions.add(
      'Extendable capacities are fixed at the optimum in the folder, and their capital cost is left out',
      quote(entry.id),
    );
    return Math.max(0, chosen);
  }

  refuse(entry: Entry, cause: string): never {
    return entry.fail(undefined, `${quote(entry.id)} cannot be modelled: ${cause}`);
  }

  #seriesOf(attribute: string): Map<string, number[]> {
    const series = this.#series.get(attribute) ?? this.#readSeries(`${this.#kind}-${attribute}.csv`);
    this.#series.set(attribute, series);
    return series;
  }

  #readSeries(fileName: string): Map<string, number[]> {
    const { result, options, snapshots, span } = this.#folder;
    const path = findIn(result.folder, fileName);
    if (path === undefined) return new Map();
    const names = new IdLookup('name', this.#sheet?.entries ?? []);
    const isHeader = (cells: readonly string[]): boolean => cells.some((cell) => names.find(cell));
    const file = new SeriesFile(path, isHeader, `names from ${this.#kind}.csv`, options);
    const { table } = file;
    if (file.length !== snapshots.span.periods)
      throw new InputError(`${path}: has ${file.length} rows, where there are ${snapshots.span.periods} snapshots`);
    const headings = table.header.cells;
    const time = names.find(headings[0])
      ? Math.max(
          0,
          headings.findIndex((heading) => !names.find(heading)),
        )
      : 0;
    const seen = new Set<string>();
    const columns = [...file.namedColumns()].flatMap(([heading, column]) => {
      const id = names.find(heading)?.id;
      const isRemark = id === undefined && !table.rows.some(({ cells }) => /^-?[\d.]/.test(cells[column] ?? ''));
      if (column === time || isRemark) return [];
      if (id === undefined) return table.fail(table.header, column, `${this.#kind}.csv has no such name`);
      if (seen.has(id)) table.fail(table.header, column, `${quote(id)} already has a column`);
      seen.add(id);
      return { id, column, values: [] as number[] };
    });
    for (let index = span.skipped; index < span.skipped + span.periods; index++) {
      const row = file.row(index);
      const key = table.text(row, time);
      if (!snapshots.isAt(key, index)) table.fail(row, time, `expected snapshot ${index}, but found ${quote(key)}`);
      for (const { column, values } of columns) values.push(file.optional(row, column) ?? Number.NaN);
    }
    return new Map(columns.map(({ id, values }) => [id, values]));
  }
}

/** PyPSA's names differ only within one kind. Where two kinds share a list and a name, the second gets a prefix. */
export function joinKinds<Element extends { id: string }>(
  first: Element[],
  second: Element[],
  prefix: string,
): Element[] {
  const taken = new Set(first.map(({ id }) => id));
  if (second.some(({ id }) => taken.has(id))) for (const element of second) element.id = `${prefix} ${element.id}`;
  return [...first, ...second];
}
