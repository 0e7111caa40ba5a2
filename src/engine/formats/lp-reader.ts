import { quote } from '../model-error.ts';
import { Draft } from './draft.ts';
import { type LpToken, LpTokens } from './lp-tokens.ts';
import type { NamedProblem } from './named-problem.ts';
import { asBound, HUGE, negate } from './numbers.ts';
import { NameClaims } from './writable-names.ts';

/** Few solvers read a row with two bounds, so it is written as two rows. This ends the second one's name. */
export const UPPER_HALF_SUFFIX = '~upper';

type Relation = '<' | '=' | '>';

interface Expression {
  readonly terms: Map<number, number>;
  constant: number;
}

const REVERSED = { '<': '>', '=': '=', '>': '<' } as const;

const isInfinity = (token: LpToken): boolean => token.kind === 'name' && /^inf(inity)?$/i.test(token.text);

/** Reads the CPLEX LP format. Throws a `ModelError` that carries the line. */
export function readLp(text: string): NamedProblem {
  const draft = new Draft();
  draft.name = /^\\ ?Problem name:(.*)/im.exec(text.slice(0, 1000).trimStart())?.[1].trim() ?? '';
  return new LpReader(new LpTokens(text), draft).read();
}

class LpReader {
  private readonly rowLabels = new Set<string>();
  private readonly binaries: number[] = [];
  private previousTerms = new Map<number, number>();
  /** What is being read, for messages. */
  private place = 'the objective';

  constructor(
    private readonly tokens: LpTokens,
    private readonly draft: Draft,
  ) {}

  read(): NamedProblem {
    const { tokens } = this;
    this.readObjective();
    // Keywords are not reserved, so one that stands where a variable could is in doubt.
    const inDoubt: LpToken[] = [];
    let mayBeName = tokens.previous.kind !== 'name' && tokens.current.section !== 'rows';
    for (;;) {
      if (tokens.is('eof')) tokens.fail('the file ends before End: it may be cut short');
      const header = tokens.take();
      if (header.section === 'end') {
        while (mayBeName && !tokens.is('eof')) if (tokens.take().section === 'end') this.refuseAmbiguous(header);
        break;
      }
      if (mayBeName) inDoubt.push(header);
      while (!tokens.atSectionEnd) this.readStatement(header);
      mayBeName = header.section === 'general' || header.section === 'binary';
    }
    for (const header of inDoubt) if (this.draft.columnIndex.has(header.text)) this.refuseAmbiguous(header);
    return this.finish();
  }

  private refuseAmbiguous(word: LpToken): never {
    const advice = 'rename the variable, or do not begin a line with it';
    return this.tokens.fail(
      `${quote(word.text)} is ambiguous: it could be a keyword or a variable here; ${advice}`,
      word,
    );
  }

  private readObjective(): void {
    const { tokens, draft } = this;
    const { section } = tokens.current;
    if (section !== 'minimize' && section !== 'maximize')
      tokens.expected('Minimize or Maximize, as in the CPLEX LP format');
    tokens.take();
    draft.maximize = section === 'maximize';
    this.readLabel();
    const { terms, constant } = this.readExpression(true);
    if (!tokens.atSectionEnd) tokens.expected('+, - or Subject To at the start of a line');
    for (const [column, value] of terms) draft.cost[column] = value;
    draft.offset = constant;
  }

  private readStatement(header: LpToken): void {
    const { section } = header;
    if (section === 'rows') {
      this.readRow();
    } else if (section === 'bounds') {
      this.readBound();
    } else if (section === 'general' || section === 'binary') {
      this.place = header.text;
      const column = this.readColumn();
      this.draft.integer[column] = 1;
      if (section === 'binary') this.binaries.push(column);
    } else {
      const what = section === 'unsupported' ? `the section ${quote(header.text)}` : 'a second objective';
      this.tokens.fail(`${what} is not supported`, header);
    }
  }

  private readLabel(): string {
    const { tokens } = this;
    if (tokens.next.text !== ':' || !(tokens.is('name') || tokens.is('number'))) return '';
    const label = tokens.take().text;
    tokens.take();
    return label;
  }

  /** `label: terms <= 5`, `label: 1 <= terms` or `label: 1 <= terms <= 5`. */
  private readRow(): void {
    const { tokens } = this;
    const first = tokens.current;
    const label = this.readLabel();
    if (this.rowLabels.has(label)) tokens.fail(`constraint ${quote(label)} is declared twice`, first);
    if (label) this.rowLabels.add(label);
    this.place = label ? `constraint ${quote(label)}` : 'a constraint';

    const bounds = { lower: -Infinity, upper: Infinity };
    let expression = this.readExpression(false);
    const relation = this.readRelation();
    if (expression.terms.size > 0 || tokens.oneValueEndsLine()) {
      this.narrow(bounds, relation, this.readValue() - expression.constant);
    } else {
      const left = asBound(expression.constant);
      expression = this.readExpression(false);
      this.narrow(bounds, REVERSED[relation], left - expression.constant);
      if (tokens.is('relation'))
        this.narrow(bounds, this.readSecondRelation(relation), this.readValue() - expression.constant);
    }
    this.requireLineEnd();
    this.addRow(label, bounds.lower, bounds.upper, expression.terms);
  }

  private requireLineEnd(): void {
    const { tokens } = this;
    if (tokens.current.text === '->' || tokens.current.text === '<->')
      tokens.fail('indicator constraints are not supported');
    if (tokens.opensLine || tokens.atSectionEnd || tokens.next.text === ':') return;
    tokens.expected(`the end of ${this.place}, whose right side must be one number`);
  }

  private addRow(label: string, lower: number, upper: number, terms: Map<number, number>): void {
    const { draft, previousTerms } = this;
    const previous = draft.rowNames.length - 1;
    const isUpperHalf =
      label === draft.rowNames[previous] + UPPER_HALF_SUFFIX &&
      lower === -Infinity &&
      draft.rowUpper[previous] === Infinity &&
      terms.size === previousTerms.size &&
      [...terms].every(([column, value]) => previousTerms.get(column) === value);
    if (isUpperHalf) {
      draft.rowUpper[previous] = upper;
      return;
    }
    const row = draft.addRow(label, lower, upper);
    for (const [column, value] of terms) draft.addEntry(row, column, value);
    this.previousTerms = terms;
  }

  /** `x free`, `x <= 5`, `1 <= x` or `1 <= x <= 5`. */
  private readBound(): void {
    const { tokens, draft } = this;
    this.place = 'a bound';
    const left = tokens.is('name') && !isInfinity(tokens.current) ? undefined : this.readValue();
    const leftRelation = left === undefined ? undefined : this.readRelation();
    const column = this.readColumn();
    this.place = `the bound of ${quote(draft.columnNames[column])}`;
    const bounds = { lower: draft.columnLower[column], upper: draft.columnUpper[column] };
    if (left !== undefined && leftRelation) {
      this.narrow(bounds, REVERSED[leftRelation], left);
      if (tokens.is('relation')) this.narrow(bounds, this.readSecondRelation(leftRelation), this.readValue());
    } else if (tokens.current.text.toLowerCase() === 'free') {
      tokens.take();
      Object.assign(bounds, { lower: -Infinity, upper: Infinity });
    } else {
      this.narrow(bounds, this.readRelation(), this.readValue());
    }
    draft.columnLower[column] = bounds.lower;
    draft.columnUpper[column] = bounds.upper;
  }

  private narrow(bounds: { lower: number; upper: number }, relation: Relation, value: number): void {
    if (relation !== '<') bounds.lower = value;
    if (relation !== '>') bounds.upper = value;
    if (bounds.lower < Infinity && bounds.upper > -Infinity) return;
    this.tokens.fail(`${this.place} asks for an infinite value`, this.tokens.previous);
  }

  private readRelation(): Relation {
    if (!this.tokens.is('relation')) this.tokens.expected(`<=, >= or = in ${this.place}`);
    const { text } = this.tokens.take();
    return text.includes('<') ? '<' : text.includes('>') ? '>' : '=';
  }

  private readSecondRelation(first: Relation): Relation {
    if (this.readRelation() === first && first !== '=') return first;
    return this.tokens.fail(`the two relations of ${this.place} must both be <= or both >=`, this.tokens.previous);
  }

  /** 0 where there is no sign. */
  private readSigns(): number {
    let sign = 0;
    for (;;) {
      if (this.tokens.skip('+')) sign ||= 1;
      else if (this.tokens.skip('-')) sign = -(sign || 1);
      else return sign;
    }
  }

  private readValue(): number {
    const { tokens } = this;
    const sign = this.readSigns();
    if (!tokens.is('number') && !isInfinity(tokens.current)) tokens.expected(`a number in ${this.place}`);
    const value = this.readMagnitude();
    return asBound(sign < 0 ? negate(value) : value);
  }

  /** 1 where there is no number. */
  private readMagnitude(): number {
    const { tokens } = this;
    if (tokens.is('number')) return Number(tokens.take().text);
    if (!isInfinity(tokens.current)) return 1;
    tokens.take();
    return Infinity;
  }

  private readColumn(): number {
    const { tokens, draft } = this;
    if (!tokens.is('name') || isInfinity(tokens.current)) tokens.expected(`a variable in ${this.place}`);
    const { text } = tokens.current;
    if (/^nan$/i.test(text)) tokens.fail(`${quote(text)} is not a number (${this.place})`);
    // 1,5 x would otherwise be read as 1 of a variable ",5".
    if (text[0] === ',' || text[0] === ';') tokens.expected(`a variable in ${this.place}`);
    tokens.take();
    return draft.columnIndex.get(text) ?? draft.addColumn(text);
  }

  private readExpression(isObjective: boolean): Expression {
    const { tokens } = this;
    const expression: Expression = { terms: new Map(), constant: 0 };
    for (let isFirst = true; ; isFirst = false) {
      const sign = this.readSigns();
      if (sign === 0 && (!isFirst || tokens.atSectionEnd || tokens.is('relation'))) return expression;
      if (tokens.current.text === '[') {
        if (!isObjective) tokens.fail(`quadratic constraints are not supported (${this.place})`);
        this.readSquares(sign || 1);
        continue;
      }
      const hasNumber = tokens.is('number') || isInfinity(tokens.current);
      const value = (sign || 1) * this.readMagnitude();
      if (hasNumber && !tokens.skip('*') && !tokens.is('name')) {
        expression.constant += value;
        // A lone constant on the left is a bound, and may be infinite.
        if (isObjective || !isFirst || !tokens.is('relation')) this.requireModerate(expression.constant);
        continue;
      }
      const column = this.readColumn();
      expression.terms.set(column, this.requireModerate((expression.terms.get(column) ?? 0) + value));
    }
  }

  /** `[ 2 x ^ 2 + y * y ] / 2` */
  private readSquares(outerSign: number): void {
    const { tokens, draft } = this;
    const opening = tokens.take();
    const squares: [column: number, value: number][] = [];
    while (!tokens.skip(']')) {
      const sign = this.readSigns();
      if (sign === 0 && squares.length > 0) tokens.expected('+, - or ] among the quadratic terms');
      const value = outerSign * (sign || 1) * this.readMagnitude();
      const column = this.readColumn();
      if (tokens.skip('*')) {
        if (this.readColumn() !== column)
          tokens.fail('off-diagonal quadratic terms are not supported', tokens.previous);
      } else if (!tokens.skip('^') || !tokens.skip('2')) {
        tokens.expected('^ 2 after a variable in square brackets');
      }
      squares.push([column, value]);
    }
    // Solvers differ on brackets that are not halved, so no guess is made.
    if (!tokens.skip('/') || !tokens.skip('2')) tokens.expected('/ 2 after the quadratic terms');
    for (const [column, value] of squares)
      draft.quadratic[column] = this.requireModerate(draft.quadratic[column] + value / 2);
    for (const [column] of squares) {
      if (!draft.isNonconvex(draft.quadratic[column])) continue;
      tokens.fail(`the square of ${quote(draft.columnNames[column])} makes the problem nonconvex`, opening);
    }
  }

  private requireModerate(value: number): number {
    if (Math.abs(value) < HUGE) return value;
    return this.tokens.fail(`a coefficient must be below 1e20 in size (${this.place})`, this.tokens.previous);
  }

  private finish(): NamedProblem {
    const { draft } = this;
    for (const column of this.binaries) {
      draft.columnLower[column] = Math.max(draft.columnLower[column], 0);
      draft.columnUpper[column] = Math.min(draft.columnUpper[column], 1);
    }
    const claims = new NameClaims(this.rowLabels);
    for (let row = 0; row < draft.rowNames.length; row++) draft.rowNames[row] ||= claims.claim(`c${row}`);
    return draft.finish();
  }
}
