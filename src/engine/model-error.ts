/** A model, or a file of one, that cannot be used. The message names the line, variable or constraint at fault. */
export class ModelError extends Error {
  override readonly name = 'ModelError';
  /** Counted from 1, where the model came from a file. */
  readonly line: number | undefined;

  constructor(message: string, line?: number) {
    super(line === undefined ? message : `line ${line}: ${message}`);
    this.line = line;
  }
}

const LONGEST_QUOTE = 60;

/** A user's text for a message: short, and with nothing that a terminal would act on. */
export function quote(text: string): string {
  const shown = JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
  return shown.replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (char) => `\\u${char.codePointAt(0)?.toString(16).padStart(4, '0')}`,
  );
}
