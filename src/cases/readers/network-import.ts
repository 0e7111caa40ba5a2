// What the readers of power-flow networks share.
import type { Case, Unit } from '../../model/case.ts';
import { checkCase } from '../schema/check-case.ts';
import { describePath, Fault, valueAt } from '../schema/fault.ts';
import { CASE_FORMAT } from '../schema/shape.ts';
import { defined, type Import, ImportNotes } from './notes.ts';
import type { SourceText } from './source-text.ts';

/** Stands in where a file gives no voltage. It is below that of any overhead line. */
export const UNKNOWN_BASE_KV = 1;

/** A power flow is a snapshot, so it says nothing of time. These values bind nothing in one period. */
export const RUNNING_UNIT = { minUpHours: 1, minDownHours: 1, initialHours: 24, mustRun: true } satisfies Partial<Unit>;

export const NO_COST = { quadratic: 0, linear: 0, fixed: 0 };

/** Where in the text the value of an element's key came from. */
type Origin = (key: string) => number;

/** Gathers a one-period case, and remembers where each element came from so that a fault can be placed. */
export class NetworkImport extends ImportNotes {
  readonly source: SourceText;
  readonly #origins = new Map<unknown, Origin>();

  constructor(source: SourceText) {
    super();
    this.source = source;
  }

  element<T extends object>(element: T, origin: Origin): T {
    const compact = defined(element);
    this.#origins.set(compact, origin);
    return compact;
  }

  baseKv(given: number, busId: string): number {
    if (given !== 0) return given;
    this.assumptions.add(`Buses with no base voltage were given ${UNKNOWN_BASE_KV} kV, as a placeholder`, busId);
    return UNKNOWN_BASE_KV;
  }

  finish(network: Omit<Case, 'format' | 'name' | 'periods' | 'periodMinutes'>, needsCosts: boolean): Import {
    const draft = defined({
      format: CASE_FORMAT,
      name: this.source.stem,
      assumptions: this.assumptions.list(),
      periods: 1,
      periodMinutes: 60,
      ...network,
    });
    try {
      return { case: checkCase(draft), warnings: this.warnings.list(), needsCosts };
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const origin = this.#origins.get(valueAt(draft, error.path.slice(0, 2)));
      throw this.source.error(origin?.(String(error.path[2])), `${describePath(draft, error.path)}: ${error.message}`);
    }
  }
}
