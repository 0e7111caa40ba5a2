import type { NamedProblem } from '../formats/named-problem.ts';
import { withRows } from '../mip/sparse.ts';
import { ModelError } from '../model-error.ts';
import type { Problem, SparseRow } from '../problem.ts';
import { NO_ROWS, rowAt } from '../problem.ts';
import { checkBounds, checkCoefficient, checkKeys, checkObject, checkSides, describe, type Place } from './checks.ts';
import { Names } from './names.ts';
import type { Constraint, Terms, Variable } from './types.ts';

export const COLUMN_KEYS = ['lower', 'upper', 'cost', 'quadratic', 'integer'];
const VARIABLE_KEYS = ['name', ...COLUMN_KEYS];
const CONSTRAINT_KEYS = ['name', 'terms', 'lower', 'upper', 'equal'];

/** The costs are those of the minimisation. */
export type Column = Required<Omit<Variable, 'name'>>;

const DEFAULT_COLUMN: Column = { lower: 0, upper: Infinity, cost: 0, quadratic: 0, integer: false };

/** A model in the form that is easy to edit, and the checks that let a user's numbers into it. */
export class ModelData {
  name = '';
  /** −1 for a maximisation: the user's objective times this is minimised. */
  sign = 1;
  offset = 0;
  variableNames = new Names('variable');
  constraintNames = new Names('constraint');
  rows: SparseRow[] = [];
  private readonly columnList: Column[] = [];
  private nonlinearColumns = 0;

  get columns(): readonly Column[] {
    return this.columnList;
  }

  /** With no integer variable and no square. */
  get isLinear(): boolean {
    return this.nonlinearColumns === 0;
  }

  setColumn(index: number, column: Column): void {
    const weight = (item: Column | undefined): number => (item?.integer || item?.quadratic ? 1 : 0);
    this.nonlinearColumns += weight(column) - weight(this.columnList[index]);
    this.columnList[index] = column;
  }

  /** What `variable` leaves out comes from `base`. */
  checkedColumn(variable: Variable, owner: Place, base: Column = DEFAULT_COLUMN): Column {
    checkKeys(variable, VARIABLE_KEYS, owner);
    const { lower: from = base.lower, upper: to = base.upper, integer = base.integer } = variable;
    const { cost = this.signed(base.cost), quadratic = this.signed(base.quadratic) } = variable;
    const [lower, upper] = checkBounds(from, to, owner);
    if (typeof integer !== 'boolean')
      throw new ModelError(`integer must be true or false in ${owner()}, not ${describe(integer)}`);
    const column = {
      lower,
      upper,
      cost: this.signed(checkCoefficient(cost, () => `the cost of ${owner()}`)),
      quadratic: this.signed(checkCoefficient(quadratic, () => `the quadratic cost of ${owner()}`)),
      integer,
    };
    if (column.quadratic < 0) throw new ModelError(`the quadratic cost of ${owner()} makes the problem nonconvex`);
    return column;
  }

  checkedRow(constraint: Constraint, owner: Place): SparseRow {
    checkKeys(constraint, CONSTRAINT_KEYS, owner);
    const [lower, upper] = checkSides(constraint, owner, { lower: -Infinity, upper: Infinity });
    const indices: number[] = [];
    const values: number[] = [];
    for (const [column, value] of this.checkedTerms(constraint.terms, owner)) {
      if (value === 0) continue;
      indices.push(column);
      values.push(value);
    }
    return { lower, upper, indices, values };
  }

  /** By column. A variable that is given twice gets the sum. */
  checkedTerms(terms: Terms, owner: Place): Map<number, number> {
    checkObject(terms, () => `the terms of ${owner()}`);
    const sums = new Map<number, number>();
    for (const pair of Symbol.iterator in terms ? terms : Object.entries(terms)) {
      if (!Array.isArray(pair))
        throw new ModelError(`the terms of ${owner()} must be pairs of a variable and a number`);
      const column = this.variableNames.index(pair[0], undefined, owner);
      const value = checkCoefficient(pair[1], () => `the number for ${this.variableNames.label(column)} in ${owner()}`);
      sums.set(column, (sums.get(column) ?? 0) + value);
    }
    return sums;
  }

  /** Turns an objective's figure from the user's sense to the minimisation's, or back. Never gives −0. */
  signed(value: number): number {
    return this.sign * value + 0;
  }

  load({ problem, name, columnNames, rowNames, maximize }: NamedProblem): void {
    this.name = name;
    this.sign = maximize ? -1 : 1;
    this.offset = problem.offset;
    this.variableNames = new Names('variable', columnNames);
    this.constraintNames = new Names('constraint', rowNames);
    for (let column = 0; column < problem.columnCount; column++) {
      this.setColumn(column, {
        lower: problem.columnLower[column],
        upper: problem.columnUpper[column],
        cost: problem.cost[column],
        quadratic: problem.quadratic?.[column] ?? 0,
        integer: problem.integer[column] === 1,
      });
    }
    this.rows = rowNames.map((_, row) => rowAt(problem, row));
  }

  toProblem(): Problem {
    const { columns, rows } = this;
    const hasSquares = columns.some((column) => column.quadratic !== 0);
    const bare = {
      columnCount: columns.length,
      offset: this.offset,
      cost: new Float64Array(columns.map((column) => column.cost)),
      quadratic: hasSquares ? new Float64Array(columns.map((column) => column.quadratic)) : undefined,
      columnLower: new Float64Array(columns.map((column) => column.lower)),
      columnUpper: new Float64Array(columns.map((column) => column.upper)),
      integer: new Uint8Array(columns.map((column) => Number(column.integer))),
      ...NO_ROWS,
    };
    return withRows(bare, rows);
  }

  toNamedProblem(): NamedProblem {
    return {
      problem: this.toProblem(),
      name: this.name,
      columnNames: this.variableNames.complete('x'),
      rowNames: this.constraintNames.complete('c'),
      maximize: this.sign < 0,
    };
  }
}
