import { InputError } from '../../model/input-error.ts';

const DOS_END_MARK = '\u001a';

/** A file's text, which turns an offset into a line and column for messages. */
export class SourceText {
  readonly text: string;

  constructor(
    text: string,
    readonly fileName: string,
  ) {
    const content = text.endsWith(DOS_END_MARK) ? text.slice(0, -1) : text;
    this.text = content.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  }

  /** The file's name without its folders and extensions. */
  get stem(): string {
    const baseName = this.fileName.split(/[\\/]/).at(-1) ?? '';
    return baseName.replace(/(\.(m|json|raw|txt))?(\.gz)?$/i, '');
  }

  endOfLine(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end;
  }

  /** Costs a scan of the text, so it is for errors and not for every row. */
  place(offset: number): string {
    let line = 1;
    let lineStart = 0;
    for (let end = this.endOfLine(0); end < Math.min(offset, this.text.length); end = this.endOfLine(lineStart)) {
      line++;
      lineStart = end + 1;
    }
    return `${this.fileName}, line ${line}, column ${offset - lineStart + 1}`;
  }

  error(offset: number | undefined, cause: string): InputError {
    return new InputError(`${offset === undefined ? this.fileName : this.place(offset)}: ${cause}`);
  }
}
