import type { Case } from '../../model/case.ts';

/** What a reader of one format returns. */
export interface Import {
  case: Case;
  /** Features of the file that the case does not model. What was assumed is in `case.assumptions`. */
  warnings: string[];
  /** The file gives no costs, and every unit's is zero. */
  needsCosts: boolean;
}

const NAMES_SHOWN = 5;

/** Sentences for the user. One that holds for many elements is said once, with the first few names. */
export class Notes {
  readonly #subjects = new Map<string, { first: string[]; count: number }>();

  add(sentence: string, subject?: string): void {
    const subjects = this.#subjects.get(sentence) ?? { first: [], count: 0 };
    this.#subjects.set(sentence, subjects);
    if (subject === undefined || subjects.first.includes(subject)) return;
    if (subjects.count++ < NAMES_SHOWN) subjects.first.push(subject);
  }

  list(): string[] {
    return [...this.#subjects].map(([sentence, { first, count }]) => {
      if (count === 0) return `${sentence}.`;
      return `${sentence}: ${first.join(', ')}${count > first.length ? ` and ${count - first.length} more` : ''}.`;
    });
  }
}

export class ImportNotes {
  readonly assumptions = new Notes();
  readonly warnings = new Notes();
}

/** Drops the keys whose value is undefined, so that a case equals its own JSON. */
export function defined<T extends object>(element: T): T {
  const result: Partial<T> = {};
  for (const key in element) if (element[key] !== undefined) result[key] = element[key];
  return result as T;
}

export const nonZero = (value: number | undefined): number | undefined => (value === 0 ? undefined : value);

export const nonEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);
