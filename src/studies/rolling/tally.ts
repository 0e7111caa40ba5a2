// A study's savings so far, and the gaps that they need.
import { DEFAULT_GAP } from '../../benders/api.ts';
import { amountToResolve, gapToResolve } from '../resolve-savings.ts';
import { addSaving, NO_SAVING, type SavingRange } from '../saving.ts';
import { type StoredDay, savingOfDay } from './stored-day.ts';

/** Over the days on which a mode and the first both have a secure schedule. */
export interface Tally {
  readonly days: number;
  readonly saving: SavingRange;
  readonly baselineCost: number;
  /** With the look-aheads, of which a gap is a share. */
  readonly horizonCost: number;
}

export const NO_DAYS: Tally = { days: 0, saving: NO_SAVING, baselineCost: 0, horizonCost: 0 };

/** Both lists are by mode. */
export function withDay(tallies: readonly Tally[], modes: readonly StoredDay[]): Tally[] {
  return tallies.map((tally, mode) => {
    const saving = mode > 0 && savingOfDay(modes[0], modes[mode]);
    if (!saving) return tally;
    return {
      days: tally.days + 1,
      saving: addSaving(tally.saving, saving),
      baselineCost: tally.baselineCost + (modes[0].cost ?? 0),
      horizonCost: tally.horizonCost + (modes[0].study.horizon.cost ?? 0),
    };
  });
}

/** The first mode is on one side of every saving. */
function gapsFor(tallies: readonly Tally[], amountOf: (tally: Tally) => number | null): number[] {
  const gaps = tallies.map((tally) => {
    const amount = tally.days > 0 ? amountOf(tally) : null;
    return amount === null ? DEFAULT_GAP : Math.min(DEFAULT_GAP, gapToResolve(amount, tally.horizonCost));
  });
  return gaps.with(0, Math.min(...gaps));
}

/** By mode: the gap that would resolve the savings, were it every day's. */
export function gapsToKeep(tallies: readonly Tally[]): number[] {
  return gapsFor(tallies, ({ saving }) => saving.amount);
}

/** The same for the savings that are not yet resolved. */
export function gapsToClose(tallies: readonly Tally[]): number[] {
  return gapsFor(tallies, ({ saving, baselineCost }) => amountToResolve(saving, baselineCost));
}
