// A saving is often no larger than the default gap. So the schedules on both sides of it are solved again, at smaller
// gaps, until it is known to a tenth.

import { TRAITS } from '../model/network/traits.ts';
import type { Schedule } from '../model/schedule.ts';
import { isSecure } from '../model/schedule-figures.ts';
import type { Solution } from '../results/solution.ts';
import { wasStopped } from '../results/status.ts';
import type { SavingRange } from './saving.ts';
import { roundoffOf, savingOver } from './saving.ts';

/**
 * Why a saving is not known to a tenth: a solve has no lower bound, the caller chose the gap, time ran out or the run
 * was interrupted, the effort was limited, a gap stopped closing, or the saving is too small to tell at the least gap.
 */
export type Unresolved = 'no-bound' | 'gap' | 'stopped' | 'effort' | 'stalled' | 'small';

export interface Resolution {
  readonly solutions: Solution[];
  /** For each solution's saving. Null where it is resolved, or there is none. */
  readonly unresolved: (Unresolved | null)[];
}

export interface Resolver {
  /** Solves the case of solution `at` again. `waiting` counts this solve and those known to follow. */
  solve(at: number, gap: number, start: Schedule, waiting: number): Promise<Solution>;
  isStopped(): boolean;
}

export const LEAST_SAVING_GAP = 1e-4;
/** An amount that is off by this share of itself is off by at most a tenth of the true one. */
const RESOLVED_SHARE = 1 / 11;
/** The amount moves as the schedules improve, so a solve aims a little lower than it must. */
const AIM_SHARE = 0.8 * RESOLVED_SHARE;
/** An amount that is mostly noise says little of the gap needed, so one round closes it by at most this factor. */
const MOST_CLOSING = 10;

/** The gap at which a saving of about this amount is resolved. */
export function gapToResolve(amount: number, cost: number | null): number {
  return Math.max(LEAST_SAVING_GAP, (AIM_SHARE * Math.abs(amount)) / (Math.abs(cost ?? 0) || 1));
}

/** The amount that the next round should resolve. Null where the saving needs no more. */
export function amountToResolve(saving: SavingRange | null, baselineCost: number | null): number | null {
  if (!saving) return null;
  const { amount, low, high } = saving;
  const error = Math.max(amount - (low ?? -Infinity), (high ?? Infinity) - amount);
  if (error <= RESOLVED_SHARE * Math.abs(amount) + roundoffOf(baselineCost ?? 0)) return null;
  return Math.max(Math.abs(amount), error / MOST_CLOSING / AIM_SHARE);
}

function amountBetween(baseline: Schedule, other: Schedule): number | null {
  return amountToResolve(savingOver(baseline, other), baseline.cost);
}

/** Where the equations are not convex, most of a gap is the relaxation's own, and no search closes that. */
export function closesGaps({ network }: Schedule['options']): boolean {
  return TRAITS[network].convex;
}

/** The gap for each schedule that keeps a saving from being resolved, by its index. */
function gapsWanted(schedules: readonly Schedule[]): [at: number, gap: number][] {
  const amounts = schedules.map((schedule, at) => (at > 0 ? amountBetween(schedules[0], schedule) : null) ?? Infinity);
  amounts[0] = Math.min(...amounts);
  return schedules.flatMap(({ status, cost, gap, options }, at): [number, number][] => {
    const wanted = gapToResolve(amounts[at], cost);
    return status === 'optimal' && closesGaps(options) && wanted < Math.min(gap ?? 0, options.gap)
      ? [[at, wanted]]
      : [];
  });
}

/** The cheaper schedule with the higher bound. A later solve that fell short leaves the earlier verdict standing. */
function bestOf(earlier: Solution, later: Solution): Solution {
  const isCheaper = isSecure(later.schedule) && (later.schedule.cost ?? 0) <= (earlier.schedule.cost ?? 0);
  const cheaper = isCheaper ? later : earlier;
  const verdict = later.schedule.status === 'optimal' ? later : earlier;
  const { status, statement, options } = verdict.schedule;
  const cost = cheaper.schedule.cost ?? 0;
  const bounds = [earlier, later].map(({ schedule }) => schedule.lowerBound ?? -Infinity);
  const lowerBound = Math.min(cost, Math.max(...bounds));
  const gap = (cost - lowerBound) / (Math.abs(cost) || 1);
  return {
    ...cheaper,
    ending: verdict.ending,
    schedule: { ...cheaper.schedule, status, statement, options, lowerBound, gap },
  };
}

/** Closes the gaps under each solution's saving against the first. With no resolver they stay as they are. */
export async function resolveSavings(first: readonly Solution[], resolver: Resolver | null): Promise<Resolution> {
  const solutions = [...first];
  const fellShort = new Map<number, Unresolved>();
  const due = (): [number, number][] =>
    gapsWanted(solutions.map(({ schedule }) => schedule)).filter(([at]) => !fellShort.has(at));
  for (let waiting = due(); resolver && waiting.length > 0 && !resolver.isStopped(); waiting = due()) {
    // The last mode's saving is the one asked for. Then the widest gap goes first, as it may change what the others need.
    const urgency = ([at]: [number, number]): number =>
      Number(at === 0 || at === first.length - 1) + Math.min(1, solutions[at].schedule.gap ?? 0);
    const [at, gap] = waiting.reduce((a, b) => (urgency(b) > urgency(a) ? b : a));
    const later = await resolver.solve(at, gap, solutions[at].schedule, waiting.length);
    solutions[at] = bestOf(solutions[at], later);
    if (later.schedule.status !== 'optimal') fellShort.set(at, shortfallOf(later));
  }
  const stillDue = new Set(due().map(([at]) => at));
  const causeIn = (at: number): Unresolved | undefined => {
    const { schedule } = solutions[at];
    if (schedule.status !== 'optimal') return schedule.lowerBound === null ? 'no-bound' : shortfallOf(solutions[at]);
    if (!closesGaps(schedule.options)) return 'stalled';
    return stillDue.has(at) ? (resolver ? 'stopped' : 'gap') : fellShort.get(at);
  };
  const unresolved = solutions.map(({ schedule }, at) =>
    at === 0 || amountBetween(solutions[0].schedule, schedule) === null ? null : (causeIn(0) ?? causeIn(at) ?? 'small'),
  );
  return { solutions, unresolved };
}

export function shortfallOf({ ending }: Pick<Solution, 'ending'>): Unresolved {
  if (ending === 'effort') return ending;
  return wasStopped(ending) ? 'stopped' : 'stalled';
}
