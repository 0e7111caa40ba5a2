// The time that operators need to redispatch. An outage that has one may strike at any instant, and has two stages.
import type { Case, Contingency, Unit } from './case.ts';
import { InputError } from './input-error.ts';
import type { ModelOptions } from './options.ts';

type Timing = Pick<ModelOptions, 'responseMinutes'>;

export const STAGES = ['immediate', 'lasting'] as const;
/** `immediate` is from an outage's onset until operators have responded, and `lasting` is after that. */
export type Stage = (typeof STAGES)[number];

export const MOST_RESPONSE_MINUTES = 1440;
/** The exposure of an outage with no response time is worked out for this one. */
export const USUAL_RESPONSE_MINUTES = 15;
/** A period is not divided more finely than this many steps to the minute. */
const MOST_STEPS_PER_MINUTE = 60;

/** 0 where redispatch takes no time. */
export function responseMinutesOf(contingency: Contingency, options: Timing): number {
  return contingency.responseMinutes ?? options.responseMinutes ?? 0;
}

/** The response times that the case's outages have. */
export function responseTimes({ contingencies = [] }: Case, options: Timing): number[] {
  return [...new Set(contingencies.map((contingency) => responseMinutesOf(contingency, options)))].filter(Boolean);
}

/** A unit holds one reserve for all outages, so it must arrive within the shortest response. Infinity with none. */
export function reserveMinutes({ contingencies = [] }: Case, options: Timing): number {
  return contingencies.reduce(
    (least, each) => Math.min(least, (each.redispatch !== false && responseMinutesOf(each, options)) || Infinity),
    Infinity,
  );
}

/** How far a unit's ramps take it in this time. */
export function reachMw(unit: Unit, minutes: number): { upMw: number; downMw: number } {
  const over = (mwPerHour = Infinity): number => (minutes === Infinity ? Infinity : (mwPerHour * minutes) / 60);
  return { upMw: over(unit.rampUpMwPerHour), downMw: over(unit.rampDownMwPerHour) };
}

function isMultiple(minutes: number, stepMinutes: number): boolean {
  return (
    Math.abs(minutes / stepMinutes - Math.round(minutes / stepMinutes)) < 1e-6 * Math.min(1, minutes / stepMinutes)
  );
}

/** The longest step, up to `mostMinutes`, that divides the period and each of these times. */
export function stepDividing({ name, periodMinutes }: Case, times: readonly number[], mostMinutes: number): number {
  for (
    let steps = Math.ceil(periodMinutes / mostMinutes - 1e-9);
    steps <= MOST_STEPS_PER_MINUTE * periodMinutes;
    steps++
  )
    if (times.every((minutes) => isMultiple(minutes, periodMinutes / steps))) return periodMinutes / steps;
  throw new InputError(
    `${name}: no step of a second or more divides both the period and a response time of ${times.join(' and ')} minutes`,
  );
}

/** Throws where a stage would end between two thermal steps. */
export function checkResponseTimes(source: Case, options: Timing & Pick<ModelOptions, 'thermalStepMinutes'>): void {
  const stepMinutes = options.thermalStepMinutes;
  const check = (minutes: number | undefined, whose: string): void => {
    if (!minutes || isMultiple(minutes, stepMinutes)) return;
    const shown = (value: number): number => Number(value.toPrecision(12));
    const longer = shown(Math.ceil(minutes / stepMinutes) * stepMinutes);
    throw new InputError(
      `${source.name}: the response time${whose}, ${minutes} minutes, must be a multiple of the thermal step, ${shown(stepMinutes)} minutes. ` +
        `Make it ${longer}, or make the thermal step ${shown(stepDividing(source, [minutes], stepMinutes))}`,
    );
  };
  check(options.responseMinutes, '');
  for (const { id, responseMinutes } of source.contingencies ?? []) check(responseMinutes, ` of contingency "${id}"`);
}
