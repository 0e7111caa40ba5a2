import type { Problem } from '../problem.ts';
import type { NamedProblem } from './named-problem.ts';

/** What a reader has gathered so far, in the file's own objective sense. Entries may come in any order. */
export class Draft {
  name = '';
  maximize = false;
  offset = 0;
  readonly warnings = new Set<string>();
  readonly columnIndex = new Map<string, number>();
  readonly columnNames: string[] = [];
  readonly cost: number[] = [];
  readonly quadratic: number[] = [];
  readonly columnLower: number[] = [];
  readonly columnUpper: number[] = [];
  readonly integer: number[] = [];
  readonly rowNames: string[] = [];
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  private readonly entryRow: number[] = [];
  private readonly entryColumn: number[] = [];
  private readonly entryValue: number[] = [];

  addColumn(name: string): number {
    this.columnIndex.set(name, this.columnNames.length);
    this.cost.push(0);
    this.quadratic.push(0);
    this.columnLower.push(0);
    this.columnUpper.push(Infinity);
    this.integer.push(0);
    return this.columnNames.push(name) - 1;
  }

  addRow(name: string, lower: number, upper: number): number {
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
    return this.rowNames.push(name) - 1;
  }

  addEntry(row: number, column: number, value: number): void {
    if (value === 0) return;
    this.entryRow.push(row);
    this.entryColumn.push(column);
    this.entryValue.push(value);
  }

  /** Whether this coefficient of x² would make the problem nonconvex. */
  isNonconvex(quadratic: number): boolean {
    return this.maximize ? quadratic > 0 : quadratic < 0;
  }

  finish(): NamedProblem {
    const sign = this.maximize ? -1 : 1;
    const minimised = (value: number): number => sign * value + 0;
    const problem: Problem = {
      columnCount: this.columnNames.length,
      rowCount: this.rowNames.length,
      offset: minimised(this.offset),
      cost: Float64Array.from(this.cost, minimised),
      ...(this.quadratic.some((value) => value !== 0) && { quadratic: Float64Array.from(this.quadratic, minimised) }),
      columnLower: new Float64Array(this.columnLower),
      columnUpper: new Float64Array(this.columnUpper),
      integer: new Uint8Array(this.integer),
      rowLower: new Float64Array(this.rowLower),
      rowUpper: new Float64Array(this.rowUpper),
      ...this.entriesByRow(),
    };
    const { name, columnNames, rowNames, maximize } = this;
    return { problem, name, columnNames, rowNames, maximize, warnings: [...this.warnings] };
  }

  private entriesByRow(): Pick<Problem, 'rowStart' | 'entryColumn' | 'entryValue'> {
    const rowStart = new Int32Array(this.rowNames.length + 1);
    for (const row of this.entryRow) rowStart[row + 1]++;
    for (let row = 1; row < rowStart.length; row++) rowStart[row] += rowStart[row - 1];
    const next = rowStart.slice();
    const entryColumn = new Int32Array(this.entryRow.length);
    const entryValue = new Float64Array(this.entryRow.length);
    for (let entry = 0; entry < this.entryRow.length; entry++) {
      const place = next[this.entryRow[entry]]++;
      entryColumn[place] = this.entryColumn[entry];
      entryValue[place] = this.entryValue[entry];
    }
    return { rowStart, entryColumn, entryValue };
  }
}
