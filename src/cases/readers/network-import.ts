// What the readers of power-flow networks share.
import type { Bus, Case, Unit } from '../../model/case.ts';
import { CaseDraft, UNKNOWN_BASE_KV } from './case-draft.ts';
import type { Import, ImportNotes } from './notes.ts';
import type { SourceText } from './source-text.ts';

/** A power flow is a snapshot, so it says nothing of time. These values bind nothing in one period. */
export const RUNNING_UNIT = { minUpHours: 1, minDownHours: 1, initialHours: 24, mustRun: true } satisfies Partial<Unit>;

export const NO_COST = { quadratic: 0, linear: 0, fixed: 0 };

/** Undefined where it adds nothing to the normal rating. */
export function emergencyRating(
  normalMva: number | undefined,
  givenMva: number | undefined,
  id: string,
  notes: ImportNotes,
): number | undefined {
  if (normalMva === undefined || givenMva === undefined) return undefined;
  if (givenMva < normalMva) notes.assumptions.add('Emergency ratings below the normal rating were ignored', id);
  return givenMva > normalMva ? givenMva : undefined;
}

/** Files give every bus an area. One alone tells nothing. */
export function dropSoleArea(buses: readonly Bus[]): void {
  if (new Set(buses.flatMap(({ area }) => area ?? [])).size === 1) for (const bus of buses) delete bus.area;
}

/** A one-period case, whose places are offsets in the text. */
export class NetworkImport extends CaseDraft<number> {
  constructor(readonly source: SourceText) {
    super();
  }

  protected error(offset: number | undefined, subject: string, cause: string): Error {
    return this.source.error(offset, `${subject}: ${cause}`);
  }

  baseKv(given: number, busId: string): number {
    if (given !== 0) return given;
    this.assumptions.add(`Buses with no base voltage were given ${UNKNOWN_BASE_KV} kV, as a placeholder`, busId);
    return UNKNOWN_BASE_KV;
  }

  finish(network: Omit<Case, 'format' | 'name' | 'periods' | 'periodMinutes'>, needsCosts: boolean): Import {
    return this.check({ name: this.source.stem, periods: 1, periodMinutes: 60, ...network }, needsCosts);
  }
}
