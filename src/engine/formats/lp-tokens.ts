import { ModelError, quote } from '../model-error.ts';

export type LpSection = 'minimize' | 'maximize' | 'rows' | 'bounds' | 'general' | 'binary' | 'unsupported' | 'end';

export interface LpToken {
  readonly kind: 'number' | 'name' | 'relation' | 'symbol' | 'section' | 'eof';
  readonly text: string;
  readonly line: number;
  /** Where it begins in the text. */
  readonly start: number;
  readonly section?: LpSection;
}

const SECTION_WORDS: [LpSection, string][] = [
  ['minimize', 'min(?:imi[sz]e|imum)?'],
  ['maximize', 'max(?:imi[sz]e|imum)?'],
  ['rows', 'subject[ \\t]+to|such[ \\t]+that|s\\.t\\.|st\\.?'],
  ['bounds', 'bounds?'],
  ['unsupported', 'semi-continuous|semis?|sos|lazy[ \\t]+constraints|user[ \\t]+cuts|general[ \\t]+constraints|pwlobj'],
  ['general', 'generals?|gen|integers?'],
  ['binary', 'binary|binaries|bin'],
  ['end', 'end'],
];

/** A keyword opens a line, and is not used there as a name: before a colon, a relation or `free`. */
const SECTION = new RegExp(
  `(?:${SECTION_WORDS.map(([, words]) => `(${words})`).join('|')})(?=\\s|\\\\|$)(?![ \\t]*(?:[:<>=]|free\\s))`,
  'iy',
);
const NAME_PART = '[^\\s\\x00-\\x1f\\\\:<>=+*^[\\]-]';
const PATTERNS: [LpToken['kind'], RegExp][] = [
  ['number', /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy],
  ['symbol', /<?->|[:+*^/[\]-]/y],
  ['relation', /[<>]=?|=[<>=]?/y],
  // Square brackets are not the format's own in a name, but x[1,2] is how many programs write an index.
  ['name', new RegExp(`(?!\\.)${NAME_PART}+(?:\\[${NAME_PART}*\\]${NAME_PART}*){0,8}`, 'y')],
];
const LAST_VALUE = /(?:[+-][ \t]*)?(?:[\d.]+(?:e[+-]?\d+)?|inf(?:inity)?)[ \t]*(?:[\r\n\\]|$)/iy;
const BLANK_OR_COMMENT = /[^\S\r\n]+|\\[^\r\n]*/y;

/** The tokens of an LP file, with one of lookahead. */
export class LpTokens {
  previous: LpToken;
  current: LpToken;
  next: LpToken;
  private position = 0;
  private line = 1;
  private lastTokenLine = 0;

  constructor(private readonly source: string) {
    this.current = this.scan();
    this.previous = this.current;
    this.next = this.scan();
  }

  take(): LpToken {
    this.previous = this.current;
    this.current = this.next;
    this.next = this.scan();
    return this.previous;
  }

  /** Takes the current token if it is this symbol. */
  skip(symbol: string): boolean {
    if (this.current.text !== symbol) return false;
    this.take();
    return true;
  }

  is(kind: LpToken['kind']): boolean {
    return this.current.kind === kind;
  }

  get atSectionEnd(): boolean {
    return this.is('section') || this.is('eof');
  }

  get opensLine(): boolean {
    return this.current.line !== this.previous.line;
  }

  /** Whether the rest of the line is one number, as after the relation of `empty: 0 <= 5`. */
  oneValueEndsLine(): boolean {
    LAST_VALUE.lastIndex = this.current.start;
    return LAST_VALUE.test(this.source);
  }

  expected(what: string): never {
    return this.fail(`expected ${what}, found ${this.is('eof') ? 'the end of the file' : quote(this.current.text)}`);
  }

  fail(message: string, at: LpToken = this.current): never {
    throw new ModelError(message, at.line);
  }

  private scan(): LpToken {
    this.skipBlanks();
    const { line, position: start } = this;
    if (this.position >= this.source.length)
      return { kind: 'eof', text: '', start, line: Math.max(1, this.lastTokenLine) };
    const opensLine = line !== this.lastTokenLine;
    this.lastTokenLine = line;
    const keyword = opensLine ? this.match(SECTION) : null;
    if (keyword) {
      const section = SECTION_WORDS[keyword.indexOf(keyword[0], 1) - 1][0];
      return { kind: 'section', text: keyword[0], line, start, section };
    }
    for (const [kind, pattern] of PATTERNS) {
      const found = this.match(pattern);
      if (found) return { kind, text: found[0], line, start };
    }
    return { kind: 'symbol', text: this.source[this.position++], line, start };
  }

  private skipBlanks(): void {
    for (;;) {
      const char = this.source[this.position];
      if (char === '\n' || char === '\r') {
        this.position += char === '\r' && this.source[this.position + 1] === '\n' ? 2 : 1;
        this.line++;
      } else if (!this.match(BLANK_OR_COMMENT)) {
        return;
      }
    }
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.source);
    if (found) this.position = pattern.lastIndex;
    return found;
  }
}
