// The lines of a RAW file: values apart by commas or blanks, text in quotes, comments after a slash.
import { type InputError, quote } from '../../../model/input-error.ts';
import type { SourceText } from '../source-text.ts';
import { END } from './layouts.ts';

const BARE_VALUE = /[^\s,/]+/y;
const BLANK = /\s/;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?$/;

interface Line {
  start: number;
  /** An empty one takes its default. */
  values: string[];
  offsets: number[];
  comment: string;
}

/** A name may hold an apostrophe, alone or doubled: the closing quote is the one that ends the value. */
function closingQuote(text: string, open: number): number {
  const mark = text[open];
  const last = text.lastIndexOf(mark);
  for (let at = text.indexOf(mark, open + 1); at >= 0; at = text.indexOf(mark, at + 1)) {
    if (/[^\s,/]/.test(text.charAt(at + 1))) continue;
    const isDoubled = at > open + 1 && text[at - 1] === mark && BLANK.test(text.charAt(at + 1)) && at < last;
    if (!isDoubled) return at;
  }
  return -1;
}

function splitLine(source: SourceText, start: number, end: number): Line {
  const text = source.text.slice(start, end);
  const line: Line = { start, values: [], offsets: [], comment: '' };
  const add = (value: string, at: number): void => {
    line.values.push(value);
    line.offsets.push(start + at);
  };
  let at = 0;
  for (let afterComma = true; at < text.length && text[at] !== '/'; ) {
    const first = text[at];
    if (first === ',') {
      if (afterComma) add('', at);
      afterComma = true;
      at++;
    } else if (first === ' ' || BLANK.test(first)) at++;
    else if (first === "'" || first === '"') {
      const close = closingQuote(text, at);
      if (close < 0) throw source.error(start + at, 'a closing quote is missing');
      add(
        text
          .slice(at + 1, close)
          .replaceAll(first + first, first)
          .trim(),
        at,
      );
      [at, afterComma] = [close + 1, false];
    } else {
      BARE_VALUE.lastIndex = at;
      BARE_VALUE.test(text);
      add(text.slice(at, BARE_VALUE.lastIndex), at);
      [at, afterComma] = [BARE_VALUE.lastIndex, false];
    }
  }
  line.comment = text.slice(at);
  return line;
}

/** One line, with its values under the names that the PSS/E manual gives them. */
export class RawRecord {
  constructor(
    private readonly source: SourceText,
    private readonly line: Line,
    private readonly names: readonly string[],
  ) {}

  text(name: string, fallback = ''): string {
    return this.line.values[this.names.indexOf(name)] || fallback;
  }

  /** With no fallback, the value is required. */
  number(name: string, fallback?: number): number {
    const text = this.text(name);
    if (text === '' && fallback !== undefined) return fallback;
    if (text === '') throw this.error(name, 'is required, but is missing');
    const value = NUMBER.test(text) ? Number(text.replace(/d/i, 'e')) + 0 : Number.NaN;
    if (!Number.isFinite(value)) throw this.error(name, `must be a number, but is ${quote(text)}`);
    return value;
  }

  code(name: string, allowed: readonly number[], fallback: number): number {
    const code = this.number(name, fallback);
    if (!allowed.includes(code)) throw this.error(name, `must be one of ${allowed.join(', ')}, but is ${code}`);
    return code;
  }

  get comment(): string {
    return this.line.comment;
  }

  /** Up to the last one that is not empty. */
  get valueCount(): number {
    return this.line.values.findLastIndex((value) => value !== '') + 1;
  }

  /** The line has more values than its version of the format. Some programs do add their own. */
  get isOverlong(): boolean {
    return this.names.at(-1) === END && this.valueCount >= this.names.length;
  }

  get hasDecimalPoint(): boolean {
    return this.line.values.some((value) => value.includes('.') && NUMBER.test(value));
  }

  /** A decimal comma splits a number in two, and moves every later value along. */
  shifted(name: string): InputError {
    const cause = 'the values of this line seem to be out of place. Write numbers with a decimal point, as in 50.0';
    return this.source.error(this.offset(name), cause);
  }

  get inService(): boolean {
    return this.code('STAT', [0, 1], 1) === 1;
  }

  offset(name: string): number {
    return this.line.offsets[this.names.indexOf(name)] ?? this.line.offsets[0];
  }

  error(name: string, cause: string): InputError {
    return this.source.error(this.offset(name), `${name}: ${cause}`);
  }
}

export class RawLines {
  #position = 0;
  #peeked: Line | undefined;
  /** The comment on the line that closed the last section. It often names the next one. */
  lastHeading = '';

  constructor(private readonly source: SourceText) {}

  /** The next line that holds values. */
  peek(): Line | undefined {
    const { text } = this.source;
    while (!this.#peeked && this.#position < text.length) {
      const [start, end] = [this.#position, this.source.endOfLine(this.#position)];
      this.#position = end + 1;
      if (text.slice(start, end).trimStart().startsWith('@!')) continue;
      const line = splitLine(this.source, start, end);
      if (line.values.some((value) => value !== '')) this.#peeked = line;
    }
    return this.#peeked;
  }

  /** Free text, which may be empty. */
  title(): string {
    const end = this.source.endOfLine(this.#position);
    const title = this.source.text.slice(this.#position, end).trim();
    this.#position = end + 1;
    return title;
  }

  next(names: readonly string[]): RawRecord {
    const line = this.peek();
    if (!line) throw this.source.error(this.source.text.length, 'the file ends in the middle of a record');
    this.#peeked = undefined;
    const record = new RawRecord(this.source, line, names);
    if (record.isOverlong && !record.hasDecimalPoint) throw record.shifted(END);
    return record;
  }

  /** The first line of each record, up to the 0 that closes the section. A line `Q` closes all that remain. */
  *section(title: string, names: readonly string[], mayBeAbsent = false): Generator<RawRecord> {
    for (let isFirst = true; ; isFirst = false) {
      const line = this.peek();
      if (!line && isFirst && mayBeAbsent) return;
      if (!line) throw this.source.error(this.source.text.length, `the file ends before its ${title} data does`);
      const [first, second = ''] = line.values;
      if (/^Q$/i.test(first) && this.source.text[line.offsets[0]] === first) return;
      if (first === '0' && !NUMBER.test(second)) {
        this.lastHeading = line.comment;
        this.#peeked = undefined;
        return;
      }
      yield this.next(names);
    }
  }
}
