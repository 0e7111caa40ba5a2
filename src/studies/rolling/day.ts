// One day of a study: the solve with its look-ahead, and what is kept of it.

import { type AuditResult, auditSchedule } from '../../audit/check/audit.ts';
import { scheduleCost } from '../../audit/check/cost.ts';
import type { Case } from '../../model/case.ts';
import type { Certificate } from '../../model/certificate.ts';
import { withContingencies } from '../../model/contingencies.ts';
import { endOf, heldState, startingFrom } from '../../model/end-state.ts';
import type { Commitment, Decisions, EndState, LineEnd, Schedule, Unsecurable } from '../../model/schedule.ts';
import { curtailedMwh, isSecure, overheats, setAsideOf } from '../../model/schedule-figures.ts';
import { sliceCase, sliceSeries } from '../../model/slice.ts';
import { withExposure } from '../../results/exposure.ts';
import type { Solution } from '../../results/solution.ts';
import { blankSchedule } from '../../results/solution.ts';
import { type ExtraFlow, extraFlows } from '../line-ranking.ts';

export const DAY_HOURS = 24;
/** A branch counts as congested from this share of its limit. */
const CONGESTED_LOADING = 0.99;

export const periodsPerDay = ({ periodMinutes }: Case): number => (DAY_HOURS * 60) / periodMinutes;

/** The solve of a day and its look-ahead together. */
export interface HorizonResult extends Pick<Schedule, 'status' | 'cost' | 'lowerBound'>, Pick<Solution, 'ending'> {
  readonly setAside: readonly Unsecurable[];
}

export interface DayFigures {
  readonly costByHour: number[];
  readonly curtailedMwh: number;
  /** In the actual weather, where that is given. */
  readonly minutesOverLimit: number;
  readonly actualEnd?: LineEnd[];
  /** The lines that would overheat from a start at their limits. */
  readonly sensitiveLines: string[];
  readonly lines: (ExtraFlow & { readonly congestedHours: number })[];
}

export interface KeptDay {
  readonly schedule: Schedule & { readonly end: EndState };
  readonly horizon: HorizonResult;
  readonly lookAhead: Commitment['units'];
  /** Null where the day has no secure schedule. */
  readonly figures: DayFigures | null;
}

/** The weather that came on the kept day, and the temperatures that it had left. */
export interface ActualDay {
  readonly source: Case;
  readonly before: LineEnd[] | null;
}

function decisionsIn({
  units,
  renewables,
  storage,
  flexibleLoads,
  dcLines,
  unserved,
  overloads,
}: Decisions): Decisions {
  return { units, renewables, storage, flexibleLoads, dcLines, unserved, overloads };
}

/** A start-up counts in the hour in which it is made. */
export function costByHour(day: Case, schedule: Decisions): number[] {
  const costs = Array.from({ length: DAY_HOURS + 1 }, (_, hour) => {
    const periods = Math.round((60 * hour) / day.periodMinutes);
    return scheduleCost({ ...day, periods }, sliceSeries(decisionsIn(schedule), 0, periods)).cost;
  });
  return costs.slice(1).map((cost, hour) => cost - costs[hour]);
}

function keptAside(outages: readonly Unsecurable[], periods: number): Unsecurable[] {
  return within(outages, periods).map((each) => ({ ...each, shedMw: each.shedMw.slice(0, each.periods.length) }));
}

function within<Entry extends { periods: number[] }>(entries: readonly Entry[], end: number): Entry[] {
  return entries
    .map((entry) => ({ ...entry, periods: entry.periods.filter((period) => period < end) }))
    .filter(({ periods }) => periods.length > 0);
}

/** The bound is for the look-ahead too, so the day alone has none. */
function keptSchedule(day: Case, whole: Schedule): Schedule {
  const { branches, buses, reservePrices, cutOff } = whole;
  const series = sliceSeries({ ...decisionsIn(whole), branches, buses, reservePrices, cutOff }, 0, day.periods);
  return {
    ...whole,
    ...series,
    ...(whole.cost !== null && scheduleCost(day, series)),
    lowerBound: null,
    unsecurable: keptAside(whole.unsecurable ?? [], day.periods),
    conflicts:
      whole.conflicts &&
      within(whole.conflicts, day.periods).map((conflict) => ({
        ...conflict,
        setAside: conflict.setAside && keptAside([conflict.setAside], day.periods)[0],
      })),
    exposure: undefined,
    bindingContingencies: within(whole.bindingContingencies, day.periods),
  };
}

function withTemperatures(day: Case, branches: LineEnd[]): Case {
  return { ...day, branches: startingFrom(day, { ...heldState(day, 0), branches }).branches };
}

/** The conductors stay those that the schedule was made for. */
function inActualWeather(day: Case, { source, before }: ActualDay): Case {
  const branches = day.branches.map((branch, at) => {
    const { station, spans } = source.branches[at];
    return { ...branch, station, spans };
  });
  const actual = { ...day, branches, stations: source.stations };
  return before ? withTemperatures(actual, before) : actual;
}

function figuresOf(
  day: Case,
  schedule: Schedule,
  kept: AuditResult,
  auditOf: (day: Case) => AuditResult,
  actual?: ActualDay,
): DayFigures {
  const came = actual && auditOf(inActualWeather(day, actual));
  const fromLimits = schedule.options.rating === 'heat-balance' ? auditOf(withTemperatures(day, [])).hottestLines : [];
  const lines = extraFlows(day, schedule.options, kept).map((flow, branch) => {
    const loadings = kept.worstLoading.subarray(branch * day.periods, (branch + 1) * day.periods);
    const congested = loadings.filter((loading) => loading >= CONGESTED_LOADING).length;
    return { ...flow, congestedHours: (congested * day.periodMinutes) / 60 };
  });
  return {
    costByHour: costByHour(day, schedule),
    curtailedMwh: curtailedMwh(schedule, day.periodMinutes),
    minutesOverLimit: (came ?? kept).minutesOverLimit,
    actualEnd: came?.lineEnds,
    sensitiveLines: fromLimits.filter(overheats).map(({ id }) => id),
    lines,
  };
}

export function horizonOf({ schedule, ending }: Pick<Solution, 'schedule' | 'ending'>): HorizonResult {
  const { status, cost, lowerBound } = schedule;
  return { status, cost, lowerBound, ending, setAside: setAsideOf(schedule) };
}

/** With no schedule at all, the units and stores stay as they were. */
export function keepDay(
  source: Case,
  solution: Pick<Solution, 'schedule' | 'ending' | 'certificate'>,
  actual?: ActualDay,
): KeptDay {
  const { schedule: whole, certificate } = solution;
  const { contingencies, islands } = whole.options;
  const day = withContingencies(sliceCase(source, 0, periodsPerDay(source)), contingencies, islands);
  const schedule = keptSchedule(day, whole);
  const horizon = horizonOf(solution);
  const lookAhead = whole.units.map(({ id, on }) => ({ id, on: on.slice(day.periods) }));
  if (!certificate || !isSecure(whole)) {
    const end = whole.cost === null ? heldState(day, DAY_HOURS) : endOf(day, schedule, []);
    return { schedule: { ...schedule, end }, horizon, lookAhead, figures: null };
  }
  const points: Certificate = {
    *[Symbol.iterator]() {
      for (const point of certificate) if (point.period < day.periods) yield point;
    },
  };
  const claimed = { ...schedule, unsecurable: setAsideOf(schedule) };
  const auditOf = (audited: Case): AuditResult => auditSchedule(audited, claimed, points, whole.options);
  const kept = auditOf(day);
  const { peakTemperatureC, hottestLines, lineEnds } = kept;
  const isKept = whole.exposure && whole.exposure.onsetMinute + whole.exposure.responseMinutes <= DAY_HOURS * 60;
  const exposure = isKept
    ? whole.exposure
    : (withExposure(kept, day, claimed, points, whole.options).exposure ?? undefined);
  return {
    schedule: { ...schedule, peakTemperatureC, hottestLines, exposure, end: endOf(day, schedule, lineEnds) },
    horizon,
    lookAhead,
    figures: figuresOf(day, schedule, kept, auditOf, actual),
  };
}

/** For a day whose own rules cannot be met from the state that it is handed, which no solve will take. */
export function refusedDay(source: Case, options: Schedule['options'], cause: string): KeptDay {
  const schedule: Schedule = {
    ...blankSchedule(source, options),
    status: 'insecure',
    statement: `The day cannot follow the one before: ${cause}`,
  };
  return keepDay(source, { schedule, ending: 'exhausted', certificate: null });
}
