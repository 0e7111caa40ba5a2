// The assignments of a MATPOWER file, in order.
import { quote } from '../../../model/input-error.ts';
import type { SourceText } from '../source-text.ts';
import { CONSTANTS, INDEX_FUNCTIONS } from './columns.ts';
import { Expressions, isMatrix, type Value } from './expressions.ts';
import { isScalar, replace, scalar } from './matrix.ts';
import { Tokens } from './tokens.ts';

export interface Field {
  value: Value;
  /** Where it was assigned. */
  offset: number;
}

const BLOCK_OPENERS = new Set(['if', 'for', 'while', 'switch', 'try']);
const BLOCK_ENDS = new Set(['end', 'endif', 'endfor', 'endwhile', 'endswitch', 'endfunction']);

class Statements {
  readonly #tokens: Tokens;
  readonly #expressions: Expressions;
  readonly #offsets = new Map<string, number>();
  /** The struct that the function returns. Version 1 of the format returns the tables themselves. */
  #outputs = ['mpc'];
  #hasHeader = false;
  #openIfs = 0;

  constructor(source: SourceText) {
    this.#tokens = new Tokens(source);
    this.#expressions = new Expressions(this.#tokens);
  }

  read(): Map<string, Field> {
    const tokens = this.#tokens;
    while (!tokens.at('end') && !this.#atEndOfFunction()) {
      const keyword = tokens.at('name') ? tokens.word : '';
      if (this.#atSeparator()) tokens.advance();
      else if (keyword === 'if') this.#branch();
      else if (keyword === 'else' && this.#openIfs > 0) this.#skipBlock(tokens.start, false);
      else {
        this.#statement();
        if (!this.#atSeparator()) throw tokens.unexpected('the end of the statement');
      }
    }
    const prefix = this.#outputs.length === 1 ? `${this.#outputs[0]}.` : '';
    const fields = new Map<string, Field>();
    for (const [name, value] of this.#expressions.variables) {
      if (prefix ? !name.startsWith(prefix) : !this.#outputs.includes(name)) continue;
      fields.set(name.slice(prefix.length), { value, offset: this.#offsets.get(name) ?? 0 });
    }
    return fields;
  }

  /** The function's one result, or a script's variable of this name. */
  returned(name: string): Field | undefined {
    const output = this.#hasHeader ? this.#outputs[0] : name;
    const value = this.#expressions.variables.get(output);
    return value === undefined ? undefined : { value, offset: this.#offsets.get(output) ?? 0 };
  }

  #atSeparator(): boolean {
    const tokens = this.#tokens;
    return tokens.at('newline') || tokens.at('end') || tokens.is(';') || tokens.is(',');
  }

  #atEndOfFunction(): boolean {
    const { kind, word } = this.#tokens;
    if (kind !== 'name') return false;
    return (
      word === 'return' || (word === 'function' && this.#hasHeader) || (BLOCK_ENDS.has(word) && this.#openIfs === 0)
    );
  }

  #statement(): void {
    const tokens = this.#tokens;
    const { start } = tokens;
    if (tokens.is('[')) {
      this.#defineColumns();
      return;
    }
    const name = this.#expressions.fullName();
    if (name === 'function') this.#header();
    else if (BLOCK_ENDS.has(name)) this.#openIfs--;
    else if (name === 'define_constants') this.#defineConstants();
    else this.#assignment(name, start);
  }

  #nameList(): string[] {
    const tokens = this.#tokens;
    const names: string[] = [];
    tokens.expect('[');
    while (!tokens.accept(']')) {
      names.push(tokens.accept('~') ? '~' : tokens.takeName());
      tokens.accept(',');
    }
    return names;
  }

  #header(): void {
    const tokens = this.#tokens;
    this.#hasHeader = true;
    this.#outputs = tokens.is('[') ? this.#nameList() : [tokens.takeName()];
    while (!tokens.at('newline') && !tokens.at('end') && !tokens.is(';')) tokens.advance();
  }

  #defineConstants(): void {
    for (const [name, value] of CONSTANTS) this.#expressions.variables.set(name, scalar(value));
  }

  /** `[PQ, PV, ...] = idx_bus` */
  #defineColumns(): void {
    const tokens = this.#tokens;
    const names = this.#nameList();
    tokens.expect('=');
    const { start } = tokens;
    const called = tokens.takeName();
    if (tokens.accept('(')) tokens.accept(')');
    const results = INDEX_FUNCTIONS.get(called);
    if (!results || names.length > results.length)
      throw this.#expressions.unsupported(start, `this call of ${quote(called)}`);
    names.forEach((name, k) => {
      this.#expressions.variables.set(name, scalar(CONSTANTS.get(results[k]) ?? 0));
    });
  }

  /** Some files guard an optional change with a flag: `fixed = 0; if fixed ... end`. */
  #branch(): void {
    const { start } = this.#tokens;
    this.#tokens.advance();
    const condition = this.#expressions.matrix();
    if (!isScalar(condition) || !this.#atSeparator()) throw this.#expressions.unsupported(start, 'this condition');
    this.#openIfs++;
    if (condition.values[0] === 0) this.#skipBlock(start, true);
  }

  #skipBlock(start: number, stopAtElse: boolean): void {
    const tokens = this.#tokens;
    let depth = 1;
    for (let startsStatement = false, parentheses = 0; depth > 0; tokens.advance()) {
      if (tokens.at('end')) throw tokens.source.error(start, 'this block has no closing "end"');
      const keyword: string = startsStatement && tokens.at('name') ? tokens.word : '';
      if (depth === 1 && keyword === 'elseif') throw this.#expressions.unsupported(tokens.start, '"elseif"');
      if (depth === 1 && keyword === 'else' && stopAtElse) {
        tokens.advance();
        return;
      }
      depth += Number(BLOCK_OPENERS.has(keyword)) - Number(BLOCK_ENDS.has(keyword));
      parentheses += Number(tokens.is('(')) - Number(tokens.is(')'));
      startsStatement = parentheses === 0 && this.#atSeparator();
    }
    this.#openIfs--;
  }

  #assignment(name: string, start: number): void {
    const tokens = this.#tokens;
    const expressions = this.#expressions;
    if (tokens.accept('=')) {
      expressions.variables.set(name, expressions.value());
      this.#offsets.set(name, start);
      return;
    }
    const table = expressions.variables.get(name);
    if (!tokens.is('(') || !isMatrix(table))
      throw expressions.unsupported(start, `the statement that begins ${quote(name)}`);
    const selection = expressions.selection(table);
    tokens.expect('=');
    const updated = replace(table, selection, expressions.matrix());
    if (!updated) throw expressions.unsupported(start, 'an assignment whose two sides differ in size');
    // A copy is far cheaper per number than arithmetic.
    expressions.spend(table.values.length / 64);
    expressions.variables.set(name, updated);
  }
}

/** The fields of the case that the file would return, such as `baseMVA` and `bus`. */
export function readFields(source: SourceText): Map<string, Field> {
  return new Statements(source).read();
}

/** For a file that gives one table, and no case. */
export function readReturnedTable(source: SourceText, name: string): Field | undefined {
  const statements = new Statements(source);
  statements.read();
  return statements.returned(name);
}
