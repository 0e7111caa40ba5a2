import type { Grid } from '../../model/grid.ts';
import type { StateOutcome, Witness } from '../../model/network/state-check.ts';
import type { Unsecurable, Uprating } from '../../model/schedule.ts';
import { limitsAtFault } from '../limits-at-fault.ts';
import { additionsOf, remedySentence } from './remedy.ts';

/** The check that measured one period's slack, and the least load to shed there. */
export interface Measured {
  readonly outcome: StateOutcome;
  readonly shedMw: number;
}

export function shedMwIn({ witnesses }: StateOutcome, period: number): number {
  return witnesses?.[period]?.unservedMw?.reduce((sum, mw) => sum + Math.max(0, mw), 0) ?? 0;
}

function worstBus(witness: Witness | undefined): number {
  const { unservedMw, unservedMvar } = witness ?? {};
  const sizes = Array.from(
    unservedMw ?? unservedMvar ?? [],
    (_, bus) => Math.abs(unservedMw?.[bus] ?? 0) + Math.abs(unservedMvar?.[bus] ?? 0),
  );
  return sizes.reduce((worst, size, bus) => (size > sizes[worst] ? bus : worst), 0);
}

/** `wholeDay` has a witness for every period, and `measured` is by period, for those that are set aside. */
export function describeOutage(
  grid: Grid,
  wholeDay: StateOutcome,
  measured: ReadonlyMap<number, Measured>,
  upratings: Uprating[] | null,
): Unsecurable {
  const byPeriod = [...measured].sort(([a], [b]) => a - b);
  const shedMw = byPeriod.map(([, found]) => found.shedMw);
  const slackAt = ([period, { outcome }]: [number, Measured]): number =>
    outcome.violations.find((each) => each.period === period)?.slackMw ?? 0;
  const [period, { outcome }] = byPeriod.reduce((a, b) => (slackAt(b) > slackAt(a) ? b : a));
  const limits = limitsAtFault(grid, outcome, period, worstBus(outcome.witnesses?.[period]));
  const additions = additionsOf(grid, wholeDay);
  const ways = { ...(upratings?.length && { upratings }), ...(additions?.length && { additions }) };
  return {
    contingency: grid.states[wholeDay.state].id ?? '',
    periods: byPeriod.map(([each]) => each),
    shedMw,
    limits: limits.length > 0 ? limits : [`the ${shedMw.some(Boolean) ? 'most' : 'least'} that the units can produce`],
    remedy: remedySentence(ways),
    ...ways,
    proven: grid.network.convex,
  };
}

export function heldByMinimums(outage: Unsecurable): Unsecurable {
  return { ...outage, limits: [...outage.limits, "the units' minimum outputs"] };
}

/** It keeps the limits and the remedy of the one that sheds the most. */
export function mergedOutages(one: Unsecurable, other: Unsecurable): Unsecurable {
  const shedIn = ({ periods, shedMw }: Unsecurable, period: number): number => shedMw[periods.indexOf(period)] ?? 0;
  const periods = [...new Set([...one.periods, ...other.periods])].sort((a, b) => a - b);
  const worse = Math.max(...other.shedMw) > Math.max(...one.shedMw) ? other : one;
  return { ...worse, periods, shedMw: periods.map((period) => Math.max(shedIn(one, period), shedIn(other, period))) };
}
