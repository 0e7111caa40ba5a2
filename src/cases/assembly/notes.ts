import { quote } from '../../model/input-error.ts';

export type Topic =
  | 'Horizon'
  | 'Tables'
  | 'Load'
  | 'Units'
  | 'Renewables'
  | 'Lines'
  | 'Conductors'
  | 'Weather'
  | 'Outages'
  | 'Monitoring';

/** How a case stores an assumption. The label is part of the format, and the sentence is free to change. */
export type Assumption = `${Topic}: ${string}`;

/** Warnings, and what a network's reader or a user wrote, have no label and are always kept. */
export function withoutTopics(assumptions: readonly string[], topics: readonly Topic[]): string[] {
  return assumptions.filter((text) => !topics.some((topic) => text.startsWith(`${topic}: `)));
}

/** What is said to the user while files become a case. Both lists are printed, and kept in the case. */
export class Notes {
  readonly assumptions = new Set<string>();
  readonly warnings = new Set<string>();

  /** Something that the files do not say, and that we chose. */
  assume(text: Assumption): void {
    this.assumptions.add(text);
  }

  /** Something that the files say, and that has no effect or looks wrong. */
  warn(text: string): void {
    this.warnings.add(text);
  }
}

/** `"a", "b", "c" and 9 more` */
export function listed(names: readonly string[], most = 4): string {
  const shown = names.slice(0, most).map(quote).join(', ');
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
