import type { Case } from '../../model/case.ts';
import type { OutageKey } from '../../model/contingencies.ts';

/** What a reader of one format returns. */
export interface Import {
  case: Case;
  /** Features of the file that the case does not model. What was assumed is in `case.assumptions`. */
  warnings: string[];
  /** The file gives no costs, and every unit's is zero. */
  needsCosts: boolean;
  leftOut?: LeftOut;
}

/** The ids of what a file has out of service. A list of outages may still name them. */
export type LeftOut = Readonly<Partial<Record<OutageKey | 'buses', Set<string>>>>;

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

const LEFT_OUT_NOTES = {
  buses: 'Isolated buses were left out, with their load and all that connects to them',
  branches: 'Branches out of service were left out',
  units: 'Units out of service were left out',
  dcLines: 'DC lines out of service were left out',
};

export class ImportNotes {
  readonly assumptions = new Notes();
  readonly warnings = new Notes();
  readonly leftOut = {
    buses: new Set<string>(),
    branches: new Set<string>(),
    units: new Set<string>(),
    dcLines: new Set<string>(),
  };

  leaveOut(kind: keyof typeof LEFT_OUT_NOTES, id: string, shown = id): void {
    this.leftOut[kind].add(id);
    this.assumptions.add(LEFT_OUT_NOTES[kind], shown);
  }
}

/** Drops the keys whose value is undefined, so that a case equals its own JSON. */
export function defined<T extends object>(element: T): T {
  const result: Partial<T> = {};
  for (const key in element) if (element[key] !== undefined) result[key] = element[key];
  return result as T;
}

export const nonZero = (value: number | undefined): number | undefined => (value === 0 ? undefined : value);

export const nonEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);
