// Which states stand in each other's way, where each can be secured alone.

import type { Need } from '../benders/cuts/commitment-needs.ts';
import { shortfallMw } from '../benders/cuts/commitment-needs.ts';
import type { Incumbent } from '../benders/loop.ts';
import type { Master } from '../benders/master/master.ts';
import { cutsPricedByUnserved } from '../benders/master/shadows.ts';
import type { Conflict } from '../model/schedule.ts';

const NOISE_MW = 0.01;

/** The states with a need that would break if a unit were switched to help one of these. */
function blockers(needs: readonly Need[], failing: ReadonlySet<number>, on: Float64Array): number[] {
  const gainMw = ({ worthMw }: Need, unit: number): number => worthMw[unit] * (1 - 2 * on[unit]);
  const unmet = needs.filter((need) => failing.has(need.state) && shortfallMw(need, on) > NOISE_MW);
  const helpful = [...on.keys()].filter((unit) => unmet.some((need) => gainMw(need, unit) > NOISE_MW));
  const breaks = (need: Need): boolean => {
    const shortMw = shortfallMw(need, on);
    return shortMw <= NOISE_MW && helpful.some((unit) => shortMw - gainMw(need, unit) > NOISE_MW);
  };
  return needs.filter(breaks).map(({ state }) => state);
}

/** From the schedule with the least unserved load: in each period, the states that fail and those that hold them back. */
export function conflictsOf(
  { grid, formulation, needs, pool }: Master,
  { outcomes, shadows, point }: Incumbent,
): Conflict[] {
  const failingIn = (period: number): number[] =>
    outcomes.filter(({ violations }) => violations.some((each) => each.period === period)).map(({ state }) => state);
  const unservedCuts = cutsPricedByUnserved(formulation, shadows);
  const conflicts = new Map<string, Conflict>();
  for (const [period, own] of needs.of(pool.cuts, (each) => failingIn(each).length > 0).entries()) {
    const failing = new Set(failingIn(period));
    if (failing.size === 0 || failing.has(0)) continue;
    const priced = unservedCuts.filter(({ terms }) => terms.some((each) => each.period === period));
    const others = [...priced.map(({ state }) => state), ...blockers(own, failing, point[period].on)];
    const states = [...new Set([...failing, ...others])].sort((a, b) => a - b);
    // With no other outage in its way, it is the base case and the units' rules.
    const ids = [...new Set(states.map((state) => grid.states[state].id))];
    const contingencies = ids.length > 1 ? ids : [null, ...ids];
    const conflict = conflicts.get(states.join()) ?? { contingencies, periods: [] };
    conflicts.set(states.join(), conflict);
    conflict.periods.push(period);
  }
  return [...conflicts.values()];
}
