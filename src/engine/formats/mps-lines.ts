import { ModelError, quote } from '../model-error.ts';
import { asBound, parseNumber } from './numbers.ts';

/** Where the six fields of the fixed form start and end, counted from 0. */
const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
] as const;

/** A cursor over the lines of an MPS file that hold something. Its errors carry the current line. */
export class MpsLines {
  lineNumber = 0;
  text = '';
  private readonly lineEnd = /\r\n?|\n/g;
  private position: number;

  constructor(
    private readonly source: string,
    private readonly fixedForm: boolean,
  ) {
    this.position = source.startsWith('\uFEFF') ? 1 : 0;
  }

  /** Moves to the next line that is neither blank nor a comment. False at the end of the file. */
  advance(): boolean {
    while (this.position < this.source.length) {
      this.lineEnd.lastIndex = this.position;
      const end = this.lineEnd.test(this.source) ? this.lineEnd.lastIndex : this.source.length;
      this.text = this.source.slice(this.position, end).trimEnd();
      this.position = end;
      this.lineNumber++;
      if (this.text !== '' && this.text[0] !== '*') return true;
    }
    return false;
  }

  get isIndented(): boolean {
    return /^\s/.test(this.text);
  }

  get isOneWord(): boolean {
    return /^\s*\S+$/.test(this.text);
  }

  /** The first few words. No record has more than six, so a huge line costs no more than its text. */
  words(): string[] {
    return this.text.trimStart().split(/\s+/, 8);
  }

  /** The fields of a record, without the blank ones. Only the fixed form can hold spaces in a name. */
  fields(): string[] {
    if (!this.fixedForm) {
      const words = this.words();
      // A dollar sign opens a comment where a second pair could start.
      return words[3]?.[0] === '$' ? words.slice(0, 3) : words;
    }
    const fields: string[] = [];
    let previousEnd = 0;
    for (const [start, end] of FIXED_FIELDS) {
      if (this.text.slice(previousEnd, start).trim() !== '') this.fail('a field is outside its columns');
      const field = this.text.slice(start, end).trim();
      if (field[0] === '$' && (start === 14 || start === 39)) return fields;
      if (field !== '') fields.push(field);
      previousEnd = end;
    }
    // Past the last field come a gap and then, on old files, a card number.
    if (this.text.slice(previousEnd, previousEnd + 1).trim() !== '') this.fail('a field is outside its columns');
    return fields;
  }

  /** A number that may be infinite. `kind` and `name` say whose it is. */
  bound(field: string, kind: string, name: string): number {
    const value = parseNumber(field);
    if (Number.isNaN(value)) this.fail(`${quote(field)} is not a number (${kind} ${quote(name)})`);
    return asBound(value) + 0;
  }

  coefficient(field: string, kind: string, name: string): number {
    const value = this.bound(field, kind, name);
    if (!Number.isFinite(value)) this.fail(`${quote(field)} must be below 1e20 in size (${kind} ${quote(name)})`);
    return value;
  }

  fail(message: string): never {
    throw new ModelError(message, Math.max(1, this.lineNumber));
  }
}
