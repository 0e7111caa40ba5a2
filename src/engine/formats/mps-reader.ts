import { ModelError, quote } from '../model-error.ts';
import { Draft } from './draft.ts';
import { declaredColumn, MpsBounds } from './mps-bounds.ts';
import { MpsLines } from './mps-lines.ts';
import type { NamedProblem } from './named-problem.ts';
import { negate } from './numbers.ts';

const OBJECTIVE_ROW = -1;

const UNSUPPORTED_SECTIONS = new Map([
  ['SOS', 'special ordered sets'],
  ['SETS', 'special ordered sets'],
  ['INDICATORS', 'indicator constraints'],
  ['QCMATRIX', 'quadratic constraints'],
  ['CSECTION', 'cone constraints'],
  ['GENCONS', 'general constraints'],
  ['PWLOBJ', 'piecewise-linear objectives'],
  ['LAZYCONS', 'lazy constraints in a file'],
  ['USERCUTS', 'user cuts'],
]);

/** Reads free or fixed MPS. Throws a `ModelError` that carries the line. */
export function readMps(text: string): NamedProblem {
  try {
    return new MpsReader(new MpsLines(text, false)).read();
  } catch (freeError) {
    if (!(freeError instanceof ModelError)) throw freeError;
    try {
      return new MpsReader(new MpsLines(text, true)).read();
    } catch (fixedError) {
      if (!(fixedError instanceof ModelError)) throw fixedError;
      // The form that got further is the one that the file is written in.
      throw (fixedError.line ?? 0) > (freeError.line ?? 0) ? fixedError : freeError;
    }
  }
}

type RecordReader = (fields: string[]) => void;

class MpsReader {
  private readonly bounds: MpsBounds;
  private readonly draft = new Draft();
  private readonly rowIndex = new Map<string, number>();
  private readonly rowTypes: string[] = [];
  private readonly rightSides = new Map<number, number>();
  private readonly ranges = new Map<number, number>();
  /** By row + 1, so that the objective has a place: finds an entry given twice. */
  private readonly lastColumnInRow: number[] = [-1];
  private readonly firstSetName = new Map<string, string>();
  private readonly quadraticLines = new Map<number, number>();
  private objectiveName: string | undefined;
  private inIntegerBlock = false;
  private section = '';

  private readonly sections = new Map<string, RecordReader>([
    ['OBJSENSE', (fields) => this.readSense(fields)],
    ['OBJNAME', (fields) => this.readObjectiveName(fields)],
    ['ROWS', (fields) => this.readRow(fields)],
    ['COLUMNS', (fields) => this.readColumn(fields)],
    ['RHS', (fields) => this.readRowValues(fields, this.rightSides)],
    ['RANGES', (fields) => this.readRowValues(fields, this.ranges)],
    ['BOUNDS', (fields) => this.bounds.read(fields)],
    ['QUADOBJ', (fields) => this.readQuadratic(fields)],
    ['QMATRIX', (fields) => this.readQuadratic(fields)],
    ['QSECTION', (fields) => this.readQuadratic(fields)],
  ]);

  constructor(private readonly lines: MpsLines) {
    this.bounds = new MpsBounds(lines, this.draft, (name) => this.isFirstSet(name));
  }

  read(): NamedProblem {
    while (this.lines.advance()) {
      const mayBeHeader = !this.lines.isIndented || this.section === '' || this.lines.isOneWord;
      if (mayBeHeader && this.enterSection()) {
        if (this.section === 'ENDATA') return this.finish();
        continue;
      }
      const readRecord = this.sections.get(this.section);
      if (!readRecord)
        this.lines.fail(
          `expected NAME or ROWS (MPS), or Minimize or Maximize (LP), found ${quote(this.lines.text.trim())}`,
        );
      readRecord(this.section.startsWith('OBJ') ? this.lines.words() : this.lines.fields());
    }
    return this.lines.fail(this.section ? 'the file ends before ENDATA: it may be cut short' : 'the file is empty');
  }

  /** False where the line is a record: some writers of the free form do not indent them. */
  private enterSection(): boolean {
    const [first, ...rest] = this.lines.words();
    const keyword = first.toUpperCase();
    const unsupported = UNSUPPORTED_SECTIONS.get(keyword);
    if (unsupported && rest.length <= 1) this.lines.fail(`${unsupported} (${keyword}) are not supported`);
    if (keyword === 'NAME' && this.rowIndex.size === 0) {
      this.draft.name = this.lines.text.trimStart().slice(keyword.length).trim();
    } else if ((keyword === 'OBJSENSE' || keyword === 'OBJNAME') && rest.length === 1) {
      this.sections.get(keyword)?.(rest);
    } else if (keyword === 'QSECTION' && rest.length === 1) {
      if (this.row(rest[0]) !== OBJECTIVE_ROW) this.lines.fail('quadratic constraints (QSECTION) are not supported');
    } else if (rest.length > 0 || (this.section.startsWith('OBJ') && !this.sections.has(keyword))) {
      return false;
    } else if (keyword !== 'ENDATA' && !this.sections.has(keyword)) {
      if (this.lines.isIndented || this.section === '') return false;
      this.lines.fail(`${quote(first)} is not an MPS section`);
    }
    this.section = keyword;
    return true;
  }

  private readSense(fields: string[]): void {
    const sense = fields.join(' ');
    if (!/^(min|max)(imi[sz]e)?$/i.test(sense)) this.lines.fail(`OBJSENSE must be MIN or MAX, not ${quote(sense)}`);
    this.draft.maximize = /^max/i.test(sense);
  }

  private readObjectiveName(fields: string[]): void {
    if (this.rowIndex.size > 0) this.lines.fail('OBJNAME must come before ROWS');
    this.objectiveName = fields.join(' ');
  }

  private readRow(fields: string[]): void {
    if (fields.length !== 2) this.lines.fail('a ROWS line holds a type and a name');
    const type = fields[0].toUpperCase();
    const name = fields[1];
    if (!/^[NLGE]$/.test(type)) this.lines.fail(`a row's type is N, L, G or E, not ${quote(fields[0])}`);
    if (this.rowIndex.has(name)) this.lines.fail(`row ${quote(name)} is declared twice`);
    if (type === 'N') this.objectiveName ??= name;
    if (type === 'N' && name === this.objectiveName) {
      this.rowIndex.set(name, OBJECTIVE_ROW);
      return;
    }
    this.rowIndex.set(name, this.draft.addRow(name, -Infinity, Infinity));
    this.rowTypes.push(type);
    this.lastColumnInRow.push(-1);
  }

  private readColumn(fields: string[]): void {
    const { draft } = this;
    if (fields.includes("'MARKER'")) {
      this.readMarker(fields[fields.length - 1]);
      return;
    }
    if (fields.length !== 3 && fields.length !== 5) {
      this.lines.fail('a COLUMNS line holds a column and one or two pairs of a row and a number');
    }
    const name = fields[0];
    let column = draft.columnNames.length - 1;
    if (name !== draft.columnNames[column]) {
      if (draft.columnIndex.has(name)) this.lines.fail(`the lines of column ${quote(name)} must stand together`);
      column = draft.addColumn(name);
      draft.integer[column] = Number(this.inIntegerBlock);
    }
    for (let field = 1; field < fields.length; field += 2) {
      const row = this.row(fields[field]);
      const value = this.lines.coefficient(fields[field + 1], 'row', fields[field]);
      if (this.lastColumnInRow[row + 1] === column) {
        this.lines.fail(`column ${quote(name)} has two entries in row ${quote(fields[field])}`);
      }
      this.lastColumnInRow[row + 1] = column;
      if (row === OBJECTIVE_ROW) draft.cost[column] = value;
      else draft.addEntry(row, column, value);
    }
  }

  private readMarker(marker: string): void {
    if (marker.startsWith("'SOS")) this.lines.fail('special ordered sets (SOSORG) are not supported');
    if (marker !== "'INTORG'" && marker !== "'INTEND'") this.lines.fail(`${quote(marker)} is not a known marker`);
    this.inIntegerBlock = marker === "'INTORG'";
  }

  private readRowValues(fields: string[], values: Map<number, number>): void {
    if (fields.length < 2 || fields.length > 5) {
      this.lines.fail(`a line of ${this.section} holds a set's name and one or two pairs of a row and a number`);
    }
    const first = fields.length % 2;
    const pairs: [name: string, row: number, value: number][] = [];
    for (let field = first; field < fields.length; field += 2) {
      const name = fields[field];
      const row = this.row(name);
      const text = fields[field + 1];
      const isConstant = row === OBJECTIVE_ROW;
      pairs.push([
        name,
        row,
        isConstant ? this.lines.coefficient(text, 'row', name) : this.lines.bound(text, 'row', name),
      ]);
    }
    if (first === 1 && !this.isFirstSet(fields[0])) return;
    for (const [name, row, value] of pairs) {
      if (values.has(row)) this.lines.fail(`row ${quote(name)} is given twice in ${this.section}`);
      values.set(row, value);
      if (row !== OBJECTIVE_ROW) this.setRowBounds(row);
    }
  }

  /** By the format, further sets are alternatives to the first. Some solvers merge them, hence the warning. */
  private isFirstSet(name: string): boolean {
    const first = this.firstSetName.get(this.section) ?? name;
    this.firstSetName.set(this.section, first);
    if (first === name) return true;
    this.draft.warnings.add(`${this.section} holds several sets: only the first, ${quote(first)}, is used`);
    return false;
  }

  private setRowBounds(row: number): void {
    const type = this.rowTypes[row];
    if (type === 'N') return;
    const side = this.rightSides.get(row) ?? 0;
    const range = this.ranges.get(row) ?? (type === 'E' ? 0 : Infinity);
    const reachesDown = type === 'L' || (type === 'E' && range < 0);
    const width = reachesDown ? -Math.abs(range) : Math.abs(range);
    const otherSide = Number.isFinite(width) ? side + width : width;
    const [lower, upper] = reachesDown ? [otherSide, side] : [side, otherSide];
    if (lower === Infinity || upper === -Infinity) {
      this.lines.fail(`row ${quote(this.draft.rowNames[row])} would have to be infinite`);
    }
    this.draft.rowLower[row] = lower;
    this.draft.rowUpper[row] = upper;
  }

  private readQuadratic(fields: string[]): void {
    if (fields.length !== 3) this.lines.fail(`a ${this.section} line holds two columns and a number`);
    const column = declaredColumn(this.lines, this.draft, fields[0]);
    const value = this.lines.coefficient(fields[2], 'column', fields[0]);
    if (declaredColumn(this.lines, this.draft, fields[1]) !== column) {
      if (value === 0) return;
      this.lines.fail(`off-diagonal quadratic terms (${quote(fields[0])} times ${quote(fields[1])}) are not supported`);
    }
    if (this.quadraticLines.has(column))
      this.lines.fail(`column ${quote(fields[0])} is given twice in ${this.section}`);
    this.quadraticLines.set(column, this.lines.lineNumber);
    // The file's objective is c·x + ½·xᵀQx.
    this.draft.quadratic[column] = value / 2;
  }

  private row(name: string): number {
    return this.rowIndex.get(name) ?? this.lines.fail(`row ${quote(name)} is not declared in ROWS`);
  }

  private finish(): NamedProblem {
    const { draft } = this;
    if (this.objectiveName !== undefined && this.rowIndex.get(this.objectiveName) !== OBJECTIVE_ROW) {
      this.lines.fail(`OBJNAME names ${quote(this.objectiveName)}, which is not an N row`);
    }
    for (const [column, line] of this.quadraticLines) {
      if (!draft.isNonconvex(draft.quadratic[column])) continue;
      throw new ModelError(`the square of ${quote(draft.columnNames[column])} makes the problem nonconvex`, line);
    }
    draft.offset = negate(this.rightSides.get(OBJECTIVE_ROW) ?? 0);
    for (let row = 0; row < this.rowTypes.length; row++) if (!this.rightSides.has(row)) this.setRowBounds(row);
    this.bounds.finish();
    return draft.finish();
  }
}
