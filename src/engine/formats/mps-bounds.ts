import { quote } from '../model-error.ts';
import type { Draft } from './draft.ts';
import type { MpsLines } from './mps-lines.ts';

const BOUNDS_WITH_VALUE = new Set(['UP', 'LO', 'FX', 'LI', 'UI']);
const BOUNDS_WITHOUT_VALUE = new Set(['FR', 'MI', 'PL', 'BV']);

export function declaredColumn(lines: MpsLines, draft: Draft, name: string): number {
  return draft.columnIndex.get(name) ?? lines.fail(`column ${quote(name)} is not declared in COLUMNS`);
}

/** The BOUNDS section of an MPS file. */
export class MpsBounds {
  private readonly boundedColumns = new Set<number>();
  private readonly columnsWithLower = new Set<number>();

  constructor(
    private readonly lines: MpsLines,
    private readonly draft: Draft,
    private readonly isFirstSet: (name: string) => boolean,
  ) {}

  read(fields: string[]): void {
    const type = (fields[0] ?? '').toUpperCase();
    if (type === 'SC' || type === 'SI') this.lines.fail(`semi-continuous variables (${type}) are not supported`);
    const needsValue = BOUNDS_WITH_VALUE.has(type);
    if (!needsValue && !BOUNDS_WITHOUT_VALUE.has(type)) this.lines.fail(`${quote(type)} is not a bound type`);
    if (fields.length < (needsValue ? 3 : 2) || fields.length > 4) {
      this.lines.fail(`a ${type} bound holds a set's name, a column${needsValue ? ' and a number' : ''}`);
    }
    // The set's name may be left out, and a type that needs no value may still have one.
    const { columnIndex } = this.draft;
    const hasSetName =
      fields.length === 4 ||
      (fields.length === 3 && !needsValue && (columnIndex.has(fields[2]) || !columnIndex.has(fields[1])));
    const [name, text] = fields.slice(hasSetName ? 2 : 1);
    const column = declaredColumn(this.lines, this.draft, name);
    if (hasSetName && !this.isFirstSet(fields[1])) return;
    this.applyBound(type, column, text === undefined ? 0 : this.lines.bound(text, 'column', name));
  }

  private applyBound(type: string, column: number, value: number): void {
    const { columnLower: lower, columnUpper: upper, integer, columnNames } = this.draft;
    if (type === 'UP' || type === 'UI') {
      upper[column] = value;
    } else if (type === 'PL') {
      upper[column] = Infinity;
    } else {
      this.columnsWithLower.add(column);
      lower[column] = type === 'MI' || type === 'FR' ? -Infinity : type === 'BV' ? 0 : value;
      if (type === 'FX') upper[column] = value;
      if (type === 'FR') upper[column] = Infinity;
      if (type === 'BV') upper[column] = 1;
    }
    if (type === 'BV' || type === 'LI' || type === 'UI') integer[column] = 1;
    if (lower[column] === Infinity || upper[column] === -Infinity) {
      this.lines.fail(`column ${quote(columnNames[column])} would have to be infinite`);
    }
    this.boundedColumns.add(column);
  }

  finish(): void {
    const { draft } = this;
    for (let column = 0; column < draft.integer.length; column++) {
      // By the format's custom, an integer column with no bound at all is binary.
      if (draft.integer[column] && !this.boundedColumns.has(column)) draft.columnUpper[column] = 1;
      if (draft.columnUpper[column] < 0 && !this.columnsWithLower.has(column)) {
        draft.columnLower[column] = -Infinity;
        draft.warnings.add('a column with a negative upper bound and no lower bound is taken as unbounded below');
      }
    }
  }
}
