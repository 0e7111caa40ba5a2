import type { Case } from '../../model/case.ts';
import { checkCase } from '../schema/check-case.ts';
import { describePath, Fault, valueAt } from '../schema/fault.ts';
import { CASE_FORMAT } from '../schema/shape.ts';
import { defined, type Import, ImportNotes } from './notes.ts';

/** Stands in where a file gives no voltage. It is below that of any overhead line. */
export const UNKNOWN_BASE_KV = 1;

/**
 * Gathers a case from another format. The case's own checks then judge it, and this remembers where each element came
 * from, so that a fault points into the user's file.
 */
export abstract class CaseDraft<Place> extends ImportNotes {
  readonly #origins = new Map<unknown, (key: string) => Place>();

  /** `subject` is the wrong value's path in the case. */
  protected abstract error(place: Place | undefined, subject: string, cause: string): Error;

  /** `origin` says where the value of each of the element's keys came from. */
  element<T extends object>(element: T, origin: (key: string) => Place): T {
    const compact = defined(element);
    this.#origins.set(compact, origin);
    return compact;
  }

  protected check(
    { name, source, ...rest }: Omit<Case, 'format'>,
    needsCosts: boolean,
    origin?: (key: string) => Place,
  ): Import {
    const draft = defined({ format: CASE_FORMAT, name, source, assumptions: this.assumptions.list(), ...rest });
    try {
      return { case: checkCase(draft), warnings: this.warnings.list(), needsCosts, leftOut: this.leftOut };
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const [rootKey, index, key] = error.path;
      const elementOrigin = this.#origins.get(valueAt(draft, [rootKey, index]));
      const place = elementOrigin ? elementOrigin(String(key)) : origin?.(String(rootKey));
      throw this.error(place, describePath(draft, error.path), error.message);
    }
  }
}
