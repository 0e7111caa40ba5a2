// The records of PSS/E's contingency and monitored element files: one to a line, in words of any letter case.
import { InputError, quote } from '../../model/input-error.ts';
import { MAX_LINE_CHARACTERS, MAX_ROWS } from '../tables/split-rows.ts';
import type { TextFile } from '../tables/table.ts';
import type { Element, Elements, Refuse } from './elements.ts';

/** Text in quotes, a word, or an open quote. A slash starts a comment unless it is inside a word. */
const WORD = /'([^']*)'|"([^"]*)"|(?:\/|@!).*|([^\s,'"][^\s,]*)|(['"])/g;
const COMMENT = /^\s*(COM\b|[/#]|@!)/i;

export class PsseRecord {
  readonly #words: string[] = [];
  readonly refuse: Refuse;
  #next = 0;

  constructor(text: string, fileName: string, line: number) {
    this.refuse = (cause) => {
      throw new InputError(`${fileName}, line ${line}: ${cause}`);
    };
    if (text.length > MAX_LINE_CHARACTERS) this.refuse(`longer than the limit of ${MAX_LINE_CHARACTERS} characters`);
    for (const [, single, double, word, open] of text.matchAll(WORD)) {
      if (open) this.refuse('a closing quote is missing');
      const value = single ?? double ?? word;
      if (value !== undefined) this.#words.push(value.trim());
    }
  }

  get isDone(): boolean {
    return this.#next >= this.#words.length;
  }

  /** The words that are still to come. */
  get rest(): string[] {
    return this.#words.slice(this.#next);
  }

  isAt(...keywords: string[]): boolean {
    return keywords.includes(this.#words[this.#next]?.toUpperCase());
  }

  /** Takes the next word if it is one of these keywords, and gives it in capitals. */
  accept(...keywords: string[]): string | undefined {
    return this.isAt(...keywords) ? this.#words[this.#next++].toUpperCase() : undefined;
  }

  expect(...keywords: string[]): string {
    return this.accept(...keywords) ?? this.unexpected(keywords.join(', ').replace(/, (\w+)$/, ' or $1'));
  }

  take(what: string): string {
    return this.isDone ? this.unexpected(what) : this.#words[this.#next++];
  }

  end(): void {
    if (!this.isDone) this.unexpected('the end of the line');
  }

  unexpected(expected: string): never {
    return this.refuse(
      `expected ${expected}, but found ${this.isDone ? 'the end of the line' : quote(this.#words[this.#next])}`,
    );
  }

  /** `[BUS] i` */
  bus(): string {
    this.accept('BUS');
    return this.take('a bus');
  }

  /** `FROM BUS i TO BUS j [TO BUS k] [CIRCUIT c]` */
  circuit(elements: Elements): { buses: string[]; found: ReturnType<Elements['circuit']> } {
    this.accept('FROM', 'AT');
    const buses = [this.bus()];
    this.expect('TO');
    buses.push(this.bus());
    if (this.accept('TO')) buses.push(this.bus());
    const label = this.accept('CIRCUIT', 'CKT') ? this.take('a circuit') : '1';
    return { buses, found: elements.circuit(buses, label, this.refuse) };
  }

  /** `AREA n`, `SUBSYSTEM label` and the like. Undefined where the case does not know its buses. */
  region(elements: Elements): Set<string> | undefined {
    const kind = this.expect('AREA', 'ZONE', 'OWNER', 'KV', 'SUBSYSTEM', 'SYSTEM');
    return elements.region(kind, this.take('its number or label'), this.refuse);
  }
}

export const asBranches = (branches: readonly { id: string }[]): Element[] =>
  branches.map(({ id }) => ({ key: 'branches', id }));

export class PsseRecords {
  readonly #lines: string[];
  readonly #fileName: string;
  #line = 0;

  constructor({ name, text }: TextFile) {
    this.#lines = text.replaceAll('\u001a', '').split('\n', MAX_ROWS + 1);
    this.#fileName = name;
    if (this.#lines.length > MAX_ROWS)
      throw new InputError(`${name}: the file has more than the limit of ${MAX_ROWS} lines`);
  }

  /** Those up to the end of the file. An `END` there closes nothing, so that files may be joined. */
  *all(): Generator<PsseRecord> {
    for (let record = this.#read(); record; record = this.#read()) {
      if (record.accept('BUSNAMES')) record.refuse('buses must be given by number');
      if (!record.accept('END', 'BUSNUMBERS', 'ECHO')) yield record;
    }
  }

  /** Those up to the `END` of the block that `head` opens. */
  *block(head: PsseRecord): Generator<PsseRecord> {
    for (;;) {
      const record = this.#read();
      if (!record || record.accept('CONTINGENCY')) head.refuse('this block has no END');
      else if (record.accept('END')) return;
      else yield record;
    }
  }

  skipBlock(head: PsseRecord): void {
    Array.from(this.block(head));
  }

  #read(): PsseRecord | undefined {
    while (this.#line < this.#lines.length) {
      const text = this.#lines[this.#line++];
      const record = COMMENT.test(text) ? undefined : new PsseRecord(text, this.#fileName, this.#line);
      if (record && !record.isDone) return record;
    }
    return undefined;
  }
}
