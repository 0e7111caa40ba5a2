import { writeLp } from '../formats/lp-writer.ts';
import { writeMps } from '../formats/mps-writer.ts';
import { readProblem } from '../formats/read-problem.ts';
import { ModelError, quote } from '../model-error.ts';
import type { Basis } from '../simplex/types.ts';
import { checkCoefficient, checkKeys, checkObject, checkSides, describe } from './checks.ts';
import { Limits } from './limits.ts';
import { LinearSolver } from './linear-solver.ts';
import { COLUMN_KEYS, ModelData } from './model-data.ts';
import { toSolution } from './solution.ts';
import { runInSlices, runToEnd, type Steps } from './steps.ts';
import { treeSolve } from './tree-solve.ts';
import type { Constraint, Key, LazyConstraints, ModelDefinition, Solution, SolveOptions, Variable } from './types.ts';

const DEFINITION_KEYS = ['name', 'sense', 'offset', 'variables', 'constraints'];

/**
 * A linear, mixed-integer or separable convex quadratic program that can be edited and solved again.
 * Whatever it cannot use throws a `ModelError` and leaves the model as it was.
 */
export class Model {
  readonly #data = new ModelData();
  readonly #linear = new LinearSolver(this.#data);
  #warnings: readonly string[] = [];
  #solving = false;

  constructor(definition: ModelDefinition = {}) {
    checkKeys(definition, DEFINITION_KEYS, () => 'the model');
    const { name = '', sense = 'minimize', offset = 0, variables = {}, constraints = {} } = definition;
    if (sense !== 'minimize' && sense !== 'maximize') {
      throw new ModelError(`sense must be "minimize" or "maximize", not ${describe(sense)}`);
    }
    const data = this.#data;
    data.name = String(name);
    data.sign = sense === 'maximize' ? -1 : 1;
    data.offset = data.signed(checkCoefficient(offset, () => 'the offset'));
    for (const variable of named(variables, 'variables')) this.addVariable(variable);
    for (const constraint of named(constraints, 'constraints')) this.addConstraint(constraint);
  }

  /** Reads MPS (free or fixed) or the CPLEX LP format, whichever the text holds. */
  static read(text: string): Model {
    if (typeof text !== 'string') throw new ModelError(`Model.read takes a file's text, not ${describe(text)}`);
    const file = readProblem(text);
    const model = new Model();
    model.#data.load(file);
    model.#warnings = file.warnings ?? [];
    return model;
  }

  write(format: 'mps' | 'lp'): string {
    if (format !== 'mps' && format !== 'lp')
      throw new ModelError(`the format must be "mps" or "lp", not ${describe(format)}`);
    return (format === 'mps' ? writeMps : writeLp)(this.#data.toNamedProblem());
  }

  /** Where the file that was read has two meanings: which one was taken. */
  get warnings(): readonly string[] {
    return this.#warnings;
  }

  get sense(): 'minimize' | 'maximize' {
    return this.#data.sign < 0 ? 'maximize' : 'minimize';
  }

  get variableCount(): number {
    return this.#data.columns.length;
  }

  get constraintCount(): number {
    return this.#data.rows.length;
  }

  /** A copy of a variable as it stands. */
  variable(key: Key): Variable & Required<Omit<Variable, 'name'>> {
    const data = this.#data;
    const index = data.variableNames.index(key);
    const column = data.columns[index];
    const costs = { cost: data.signed(column.cost), quadratic: data.signed(column.quadratic) };
    return { name: data.variableNames.name(index), ...column, ...costs };
  }

  /** A copy of a constraint as it stands, with its terms by index. */
  constraint(key: Key): { name?: string; lower: number; upper: number; terms: [number, number][] } {
    const { constraintNames, rows } = this.#data;
    const index = constraintNames.index(key);
    const { lower, upper, indices, values } = rows[index];
    const terms = Array.from(indices, (column, entry): [number, number] => [column, values[entry]]);
    return { name: constraintNames.name(index), lower, upper, terms };
  }

  /** Returns its index. */
  addVariable(variable: Variable = {}): number {
    const data = this.#idleData();
    const column = data.checkedColumn(variable, () => data.variableNames.label(variable?.name ?? data.columns.length));
    const index = data.variableNames.add(variable.name);
    data.setColumn(index, column);
    this.#linear.warm?.addColumn(column.lower, column.upper, column.cost);
    return index;
  }

  /** Returns its index. */
  addConstraint(constraint: Constraint): number {
    const data = this.#idleData();
    const row = data.checkedRow(constraint, () => data.constraintNames.label(constraint?.name ?? data.rows.length));
    const index = data.constraintNames.add(constraint.name);
    data.rows.push(row);
    this.#linear.warm?.addRow(row.lower, row.upper, row.indices, row.values);
    return index;
  }

  /** The others keep their order and their names, and their indices close up. */
  removeConstraints(constraints: readonly Key[]): void {
    const data = this.#idleData();
    if (!Array.isArray(constraints))
      throw new ModelError(`removeConstraints takes a list, not ${describe(constraints)}`);
    const removed = new Set(constraints.map((key) => data.constraintNames.index(key)));
    data.constraintNames = data.constraintNames.without(removed);
    data.rows = data.rows.filter((_, index) => !removed.has(index));
    this.#linear.removeRows(removed);
  }

  /** Changes the bounds, costs or integrality that are given, and keeps the rest. */
  updateVariable(key: Key, changes: Omit<Variable, 'name'>): void {
    const data = this.#idleData();
    const index = data.variableNames.index(key);
    const owner = (): string => data.variableNames.label(index);
    checkKeys(changes, COLUMN_KEYS, owner);
    const before = data.columns[index];
    const column = data.checkedColumn(changes, owner, before);
    data.setColumn(index, column);
    const { warm } = this.#linear;
    if (column.lower !== before.lower || column.upper !== before.upper)
      warm?.setColumnBounds(index, column.lower, column.upper);
    if (column.cost !== before.cost) warm?.setCost(index, column.cost);
  }

  /** Changes the bounds that are given, and keeps the rest. */
  updateConstraint(key: Key, changes: Omit<Constraint, 'name' | 'terms'>): void {
    const data = this.#idleData();
    const index = data.constraintNames.index(key);
    const owner = (): string => data.constraintNames.label(index);
    checkKeys(changes, ['lower', 'upper', 'equal'], owner);
    const [lower, upper] = checkSides(changes, owner, data.rows[index]);
    data.rows[index] = { ...data.rows[index], lower, upper };
    this.#linear.warm?.setRowBounds(index, lower, upper);
  }

  /** Where the last LP solve ended, or null before there was one. */
  getBasis(): Basis | null {
    return this.#linear.getBasis();
  }

  /** The next LP solve starts here. A basis from before the model was edited is mended to fit. */
  setBasis(basis: Basis): void {
    this.#idleData();
    this.#linear.setBasis(basis);
  }

  /** Solves in one go. An LP that was solved before starts from its last basis. */
  solve(options: SolveOptions = {}): Solution {
    this.#idleData();
    this.#solving = true;
    try {
      return runToEnd(this.#steps(options));
    } finally {
      this.#solving = false;
    }
  }

  /** The same solve in slices, between which timers and events run. The model cannot be edited until it ends. */
  async solveAsync(options: SolveOptions<LazyConstraints | PromiseLike<LazyConstraints>> = {}): Promise<Solution> {
    this.#idleData();
    this.#solving = true;
    try {
      return await runInSlices(this.#steps(options));
    } finally {
      this.#solving = false;
    }
  }

  *#steps(options: SolveOptions<unknown>): Steps<Solution> {
    const data = this.#data;
    const limits = new Limits(options);
    const isLp = data.isLinear && !options.lazyConstraints;
    return toSolution(yield* isLp ? this.#linear.solve(limits) : treeSolve(data, options, limits), data, limits);
  }

  #idleData(): ModelData {
    if (this.#solving) throw new ModelError('the model cannot be changed or solved while a solve runs');
    return this.#data;
  }
}

function named<Item extends object>(items: Readonly<Record<string, Item>>, key: string): (Item & { name: string })[] {
  checkObject(items, () => key);
  if (Symbol.iterator in items) throw new ModelError(`${key} must be a plain object, by name`);
  return Object.entries(items).map(([name, item]) => {
    checkObject(item, () => `${quote(name)} in ${key}`);
    return { ...item, name };
  });
}
