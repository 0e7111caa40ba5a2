import type { Grid } from '../../model/grid.ts';
import { asksFor, type MasterPoint, type StateOutcome, type StateTask } from '../../model/network/state-check.ts';
import { SETTINGS } from '../settings.ts';

const { checksBeyondRepair } = SETTINGS.givingUp;

/** Thrown to unwind a search for a first schedule that only these states' periods hold up. */
export class HeldUp extends Error {
  constructor(
    readonly point: MasterPoint,
    readonly pairs: readonly { state: number; periods: number[]; rivals: []; isStubborn: true }[],
  ) {
    super('some outages are beyond repair');
  }
}

/** Counts for how many checks in a row no reserve at any price has secured a state in a period. */
export class StubbornPairs {
  /** By state, then period. */
  private readonly failures = new Map<number, Map<number, number>>();

  /** A state with no redispatch has no use for reserve: only cuts can secure it. */
  note({ states }: Grid, tasks: readonly StateTask[], outcomes: readonly StateOutcome[]): void {
    const taskOf = new Map(tasks.map((task) => [task.state, task]));
    for (const { state, violations } of outcomes.filter((each) => states[each.state].redispatch)) {
      const before = this.failures.get(state) ?? new Map<number, number>();
      const now = new Map([...before].filter(([period]) => !asksFor(taskOf.get(state) as StateTask, period)));
      for (const { period, repairCost } of violations)
        if (repairCost === undefined) now.set(period, (before.get(period) ?? 0) + 1);
      this.failures.set(state, now);
    }
  }

  throwIfAny(point: MasterPoint): void {
    const pairs = [...this.failures].flatMap(([state, counts]): HeldUp['pairs'] => {
      const periods = [...counts.keys()].filter((period) => (counts.get(period) ?? 0) >= checksBeyondRepair);
      return periods.length > 0
        ? [{ state, periods: periods.sort((a, b) => a - b), rivals: [], isStubborn: true }]
        : [];
    });
    if (pairs.length > 0) throw new HeldUp(point, pairs);
  }
}
