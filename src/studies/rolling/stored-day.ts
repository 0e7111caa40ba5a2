// A day as a study stores it, and how it joins the day before.

import { scheduleCost } from '../../audit/check/cost.ts';
import { checkDevices } from '../../audit/check/device-rules.ts';
import { Findings } from '../../audit/check/findings.ts';
import { checkUnits } from '../../audit/check/unit-rules.ts';
import type { Case, Series } from '../../model/case.ts';
import { seriesAt } from '../../model/case.ts';
import { endOf, startingFrom } from '../../model/end-state.ts';
import { matchDecisions } from '../../model/match-decisions.ts';
import type { Commitment, EndState } from '../../model/schedule.ts';
import { type CostBounds, type SavingRange, savingRange } from '../saving.ts';
import { costByHour, type KeptDay, periodsPerDay } from './day.ts';

/** A start that is warmer by less than this is lost in the audit's tolerance. */
const NEGLIGIBLE_K = 0.02;

export interface DayRecord extends Omit<KeptDay, 'schedule'> {
  readonly date: string;
  /** The digest of its inputs. */
  readonly inputs: string;
  /** Null is the case's own initial state. */
  readonly solvedFrom: EndState | null;
  /** The first day of a later run starts from a guess, and is solved again once the day before is known. */
  readonly isOverlap: boolean;
  /** Whether the solve had a limit on its effort. */
  readonly isLimited: boolean;
  /** How many of the outages that are set aside this mode could have survived. */
  readonly survivable: number;
}

/** A schedule, with what the study knows of it besides. */
export type StoredDay = KeptDay['schedule'] & { readonly study: DayRecord };

/** What a study has done so far, by names such as `static/2020-01-13`. */
export interface Store {
  /** Undefined where there is no such entry, or it has been damaged. */
  read(name: string): unknown;
  write(name: string, value: object): void;
}

export function commitmentOf({ units, study }: StoredDay): Commitment {
  return { units: units.map(({ id, on }, at) => ({ id, on: [...on, ...study.lookAhead[at].on] })) };
}

/** The whole gap of the solve with its look-ahead might fall on the day. */
function boundsOf({ cost, study: { horizon, figures } }: StoredDay): CostBounds | null {
  if (!figures || cost === null || horizon.cost === null) return null;
  return { cost, lowerBound: horizon.lowerBound === null ? null : cost - (horizon.cost - horizon.lowerBound) };
}

/** Null unless both are secure. */
export function savingOfDay(baseline: StoredDay, other: StoredDay): SavingRange | null {
  const [first, second] = [boundsOf(baseline), boundsOf(other)];
  return first && second && savingRange(first, second);
}

function startsNoHotter(day: Case, assumed: Case, lines: readonly string[]): boolean {
  return day.branches.every(
    (branch, at) =>
      !lines.includes(branch.id) ||
      (['initialTemperatureC', 'emergencyInitialTemperatureC'] as const).every(
        (key) => (branch[key] ?? 0) <= (assumed.branches[at][key] ?? 0) + NEGLIGIBLE_K,
      ),
  );
}

/**
 * The stored day as it follows this state, where its start-ups may cost another amount. Null where it cannot follow:
 * a unit's or a store's rule breaks at midnight, or a line that needs a cool start has a warmer one.
 */
export function following(keptDay: Case, state: EndState | null, stored: StoredDay): StoredDay | null {
  const { solvedFrom, figures } = stored.study;
  if (!figures || !state || !solvedFrom) return JSON.stringify(state) === JSON.stringify(solvedFrom) ? stored : null;
  const day = startingFrom(keptDay, state);
  const decisions = matchDecisions(day, stored);
  const findings = new Findings();
  checkUnits(findings, day, decisions.units, false);
  checkDevices(findings, day, decisions);
  if (findings.count > 0 || !startsNoHotter(day, startingFrom(keptDay, solvedFrom), figures.sensitiveLines))
    return null;
  const end = endOf(day, stored, stored.end.branches);
  const costs = scheduleCost(day, stored);
  if (costs.cost === stored.cost && JSON.stringify(end) === JSON.stringify(stored.end)) return stored;
  return {
    ...stored,
    ...costs,
    end,
    study: { ...stored.study, figures: { ...figures, costByHour: costByHour(day, stored) } },
  };
}

/** Holds the look-ahead to the next day's commitment, and the stores to that day's first levels, so that it can follow. */
export function leadingTo(horizon: Case, next: StoredDay): Case {
  const perDay = periodsPerDay(horizon);
  const each = <Value>(value: (period: number) => Value): Value[] =>
    Array.from({ length: horizon.periods }, (_, period) => value(period));
  const units = horizon.units.map((unit, at) => {
    const nextOn = next.units[at].on;
    const held = (period: number): boolean | null =>
      period - perDay in nextOn ? nextOn[period - perDay] === 1 : (unit.commitment?.[period] ?? null);
    return { ...unit, commitment: each(held) };
  });
  const storage = horizon.storage?.map((store, at) => {
    const levelMwh = Math.max(0, next.study.solvedFrom?.storage[at].levelMwh ?? 0);
    const pinned = (limit: Series | undefined): number[] =>
      each((period) => (period === perDay - 1 ? levelMwh : seriesAt(limit, period)));
    return { ...store, minMwh: pinned(store.minMwh), maxMwh: pinned(store.maxMwh) };
  });
  return { ...horizon, units, storage };
}
