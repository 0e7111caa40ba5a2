import type { InputError } from '../../../model/input-error.ts';
import type { SourceText } from '../source-text.ts';
import { isMatrix } from './expressions.ts';
import type { Matrix } from './matrix.ts';
import type { Field } from './statements.ts';

export interface Layout<Column extends string> {
  name: string;
  columns: readonly Column[];
  leastColumns: number;
}

interface Table<Column extends string> extends Layout<Column> {
  source: SourceText;
  matrix: Matrix;
  offset: number;
}

/** One row of a MATPOWER table. A column past the table's last reads as 0. */
export class Row<Column extends string> {
  /** `number` is counted from 1. */
  constructor(
    private readonly table: Table<Column>,
    readonly number: number,
  ) {}

  get length(): number {
    return this.table.matrix.columns;
  }

  /** A value that may be infinite. */
  limit(column: Column | number): number {
    const index = this.index(column);
    const value = index < this.length ? this.table.matrix.values[this.cell(index)] : 0;
    if (Number.isNaN(value)) throw this.error(column, 'must be a number, but is NaN');
    return value;
  }

  get(column: Column | number): number {
    const value = this.limit(column);
    if (!Number.isFinite(value)) throw this.error(column, 'must be finite');
    return value;
  }

  offset(column: Column | number = 0): number {
    return this.table.matrix.offsets?.[this.cell(Math.min(this.index(column), this.length - 1))] ?? this.table.offset;
  }

  error(column: Column | number, cause: string): InputError {
    const label = typeof column === 'number' ? `value ${column + 1}` : column;
    return this.table.source.error(this.offset(column), `${this.table.name} row ${this.number}, ${label}: ${cause}`);
  }

  private index(column: Column | number): number {
    return typeof column === 'number' ? column : this.table.columns.indexOf(column);
  }

  private cell(index: number): number {
    return (this.number - 1) * this.length + index;
  }
}

/** The rows of a table, or none where the file has no such table. */
export function readRows<Column extends string>(
  source: SourceText,
  fields: Map<string, Field>,
  layout: Layout<Column>,
): Row<Column>[] {
  const field = fields.get(layout.name);
  if (!field) return [];
  const { value: matrix, offset } = field;
  if (!isMatrix(matrix)) throw source.error(offset, `${layout.name} must be a table of numbers`);
  if (matrix.rows > 0 && matrix.columns < layout.leastColumns) {
    throw source.error(
      offset,
      `${layout.name} has ${matrix.columns} columns, but needs at least ${layout.leastColumns}`,
    );
  }
  const table = { ...layout, source, matrix, offset };
  return Array.from({ length: matrix.rows }, (_, index) => new Row(table, index + 1));
}
