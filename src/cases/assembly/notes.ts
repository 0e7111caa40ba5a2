/** What is said to the user while files become a case. Both lists are printed, and kept in the case. */
export class Notes {
  readonly assumptions = new Set<string>();
  readonly warnings = new Set<string>();

  /** Something that the files do not say, and that we chose. */
  assume(text: string): void {
    this.assumptions.add(text);
  }

  /** Something that the files say, and that has no effect or looks wrong. */
  warn(text: string): void {
    this.warnings.add(text);
  }
}

const LONGEST_QUOTE = 40;

export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
}

/** `"a", "b", "c" and 9 more` */
export function listed(names: readonly string[], most = 4): string {
  const shown = names.slice(0, most).map(quoted).join(', ');
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** Keeps the noise of floating point out of the case, and never gives −0. */
export function rounded(value: number, decimals: number): number {
  const scale = 10 ** decimals;
  return Math.round(value * scale) / scale + 0;
}
