import { quote } from '../../model/input-error.ts';
import { listed } from '../assembly/notes.ts';
import { defined } from '../readers/notes.ts';
import type { Row } from './split-rows.ts';
import type { Table } from './table.ts';

/** What a spreadsheet may do to an id: change its case, drop leading zeros, add `.0`. */
function loose(id: string): string {
  const text = id.trim().toLowerCase();
  return /^\d+([.,]0+)?$/.test(text) ? text.replace(/^0+(?=\d)|[.,]0+$/g, '') : text;
}

/** A whole number as it was before a spreadsheet wrote `2.0` or `2E+00`. */
export function asTyped(cell: string): string {
  return /^\d+([.,]0+|([.,]\d+)?e\+\d+)$/i.test(cell) ? String(Number(cell.replace(',', '.'))) : cell;
}

/** Finds the element that a cell names: exactly, or loosely where only one fits. */
export class IdLookup<Element extends { readonly id: string }> {
  private readonly exact: Map<string, Element>;
  private readonly loose = new Map<string, Element | undefined>();

  constructor(
    private readonly kind: string,
    elements: readonly Element[],
  ) {
    this.exact = new Map(elements.map((element) => [element.id, element]));
    for (const element of elements) {
      const key = loose(element.id);
      this.loose.set(key, this.loose.has(key) ? undefined : element);
    }
  }

  find(id: string): Element | undefined {
    return this.exact.get(id) ?? this.loose.get(loose(id));
  }

  unknown(id: string): string {
    return `the network has no ${this.kind} ${quote(id)} in service. Its ids are ${listed([...this.exact.keys()])}`;
  }

  inCell(table: Table, row: Row, column: number): Element {
    const id = table.text(row, column);
    return this.find(id) ?? table.fail(row, column, this.unknown(id));
  }
}

/** Refuses a second row for an element. */
export class SeenRows {
  private readonly lines = new Map<string, number>();

  add(table: Table, row: Row, id: string): void {
    const line = this.lines.get(id);
    if (line !== undefined) table.fail(row, undefined, `${quote(id)} already has a row, on line ${line}`);
    this.lines.set(id, row.line);
  }
}

/** Copies the values that are given. An empty cell leaves the element as it is. */
export function assignGiven<Element extends object>(element: Element, values: Partial<Element>): void {
  Object.assign(element, defined(values));
}
