// The words of a MATPOWER file: the part of MATLAB that data files use.
import type { InputError } from '../../../model/input-error.ts';
import { quote } from '../../../model/input-error.ts';
import type { SourceText } from '../source-text.ts';

export type TokenKind = 'number' | 'name' | 'text' | 'symbol' | 'newline' | 'end';

const NUMBER = /(?:\d+(?:\.(?![*/^]|\.\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?/y;
const NAME = /[A-Za-z]\w*/y;
const TWO_CHARACTER_SYMBOL = /\.[*/^]|[=~<>]=/y;
const SPACE = /[^\S\n]/;

/** A cursor on the current token. It makes no object per token, since a large file has millions. */
export class Tokens {
  kind: TokenKind = 'newline';
  /** The token as written. For text, what is between the quotes. */
  word = '';
  start = 0;
  /** Within brackets, `1 -2` is two entries and `1 - 2` is one. */
  spaceBefore = false;
  #end = 0;

  constructor(readonly source: SourceText) {
    this.advance();
  }

  get spaceAfter(): boolean {
    return SPACE.test(this.source.text.charAt(this.#end));
  }

  at(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  is(symbol: string): boolean {
    return this.kind === 'symbol' && this.word === symbol;
  }

  accept(symbol: string): boolean {
    if (!this.is(symbol)) return false;
    this.advance();
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`"${symbol}"`);
  }

  takeName(): string {
    if (this.kind !== 'name') throw this.unexpected('a name');
    const { word } = this;
    this.advance();
    return word;
  }

  unexpected(expected: string): InputError {
    const endings: Partial<Record<TokenKind, string>> = { newline: 'the end of the line', end: 'the end of the file' };
    return this.source.error(this.start, `expected ${expected}, but found ${endings[this.kind] ?? quote(this.word)}`);
  }

  advance(): void {
    const { text } = this.source;
    const followsValue = this.kind === 'name' || this.kind === 'number' || this.is(')') || this.is(']');
    this.start = this.#skipBlanks(this.#end);
    this.spaceBefore = this.start > this.#end;
    const first = text.charAt(this.start);
    const isTranspose = followsValue && !this.spaceBefore;
    if (first === '') this.#take('end', this.start);
    else if (first === '\n') this.#take('newline', this.start + 1);
    else if (first === '"' || (first === "'" && !isTranspose)) this.#takeText(first);
    else if (
      !(this.#match('number', NUMBER) || this.#match('name', NAME) || this.#match('symbol', TWO_CHARACTER_SYMBOL))
    ) {
      this.#take('symbol', this.start + 1);
    }
  }

  #take(kind: TokenKind, end: number): void {
    this.kind = kind;
    this.word = this.source.text.slice(this.start, end);
    this.#end = end;
  }

  #match(kind: TokenKind, pattern: RegExp): boolean {
    pattern.lastIndex = this.start;
    if (!pattern.test(this.source.text)) return false;
    this.#take(kind, pattern.lastIndex);
    return true;
  }

  #takeText(mark: string): void {
    const { text } = this.source;
    let end = this.start + 1;
    for (; text[end] !== mark || text[end + 1] === mark; end += text[end] === mark ? 2 : 1) {
      if (end >= text.length || text[end] === '\n') throw this.source.error(this.start, 'a closing quote is missing');
    }
    this.#take('text', end + 1);
    this.word = this.word.slice(1, -1).replaceAll(mark + mark, mark);
  }

  /** Skips spaces, comments and continuations. */
  #skipBlanks(from: number): number {
    const { text } = this.source;
    for (let at = from; ; ) {
      const character = text.charAt(at);
      if (character === ' ' || character === '\t') at++;
      else if (character === '%' || character === '#') at = this.#endOfComment(at);
      else if (character === '.' && text.startsWith('...', at))
        at = Math.min(this.source.endOfLine(at) + 1, text.length);
      else if ((character < '!' || character > '~') && SPACE.test(character)) at++;
      else return at;
    }
  }

  /** `%{` and `%}`, each alone on its line, enclose a comment of many lines. They nest. */
  #endOfComment(start: number): number {
    const { text } = this.source;
    let depth = 0;
    for (let lineStart = text.lastIndexOf('\n', start) + 1; ; ) {
      const end = this.source.endOfLine(lineStart);
      const line = text.slice(lineStart, end).trim();
      if (line === '%{') depth++;
      else if (line === '%}' && depth > 0) depth--;
      if (depth === 0) return end;
      if (end === text.length) throw this.source.error(start, 'this block comment has no closing "%}"');
      lineStart = end + 1;
    }
  }
}
