import type { Grid } from '../model/grid.ts';
import type { StateOutcome, StateTask } from '../model/network/state-check.ts';
import { SETTINGS } from './settings.ts';

/** The states and periods that were violated lately. Rechecking these alone saves most sweeps of all states. */
export class Watchlist {
  /** By state, then period: the clean checks since its last violation. */
  private readonly watched = new Map<number, Map<number, number>>();
  /** By state: what its last check left undecided. A state that is missing has had none. */
  readonly undecided = new Map<number, StateOutcome['undecided']>();

  constructor(private readonly grid: Grid) {}

  everything(): StateTask[] {
    return this.grid.states.map(({ index }) => ({ state: index, periods: null }));
  }

  /** The base case, and what is on the list. */
  tasks(): StateTask[] {
    const tasks = [...this.watched]
      .filter(([state]) => state > 0)
      .sort(([a], [b]) => a - b)
      .map(([state, periods]) => ({
        state,
        periods: [...periods.keys()].sort((a, b) => a - b),
      }));
    return [{ state: 0, periods: null }, ...tasks];
  }

  /** Goes on watching what another loop on the same states did. */
  inherit({ watched }: Watchlist): void {
    for (const [state, periods] of watched) this.watched.set(state, new Map(periods));
  }

  note({ state, violations, undecided, cuts }: StateOutcome): void {
    this.undecided.set(state, undecided);
    const periods = this.watched.get(state) ?? new Map<number, number>();
    for (const [period, clean] of periods) {
      if (clean + 1 < SETTINGS.passes.cleanChecks) periods.set(period, clean + 1);
      else periods.delete(period);
    }
    for (const { period } of [...violations, ...undecided]) periods.set(period, 0);
    for (const { prices } of cuts) for (const { period } of prices) periods.set(period, 0);
    if (periods.size > 0) this.watched.set(state, periods);
    else this.watched.delete(state);
  }
}
