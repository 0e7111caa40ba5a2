// Reads anyone's schedule. Keys that the audit does not use, such as prices and bounds, are passed over.

import * as z from 'zod/mini';
import type { Case } from '../model/case.ts';
import type { ClaimedSchedule } from '../model/claimed-schedule.ts';
import { InputError, quote } from '../model/input-error.ts';
import { matchDecisions } from '../model/match-decisions.ts';
import { TRAITS } from '../model/network/traits.ts';
import { CONTINGENCY_SETS, ISLAND_RULES, NETWORKS, UNSECURABLE_RULES } from '../model/options.ts';
import { setAsideOf } from '../model/schedule-figures.ts';
import { readTextFile } from './files/read-text.ts';
import { parseJson, withJsonPlaces } from './readers/json-document.ts';
import { SourceText } from './readers/source-text.ts';
import { checkShape } from './schema/check-shape.ts';
import { Fault, isRecord, withPaths } from './schema/fault.ts';

const id = z.string();
const series = z.array(z.number());
/** Zod's own record would drop the key `__proto__`. */
const seriesById = z.custom<Record<string, number[]>>(
  (value) => isRecord(value) && Object.values(value).every((list) => series.safeParse(list).success),
  'must give a list of numbers for each id',
);
const withMw = z.optional(z.array(z.object({ id, mw: series })));

const setAside = z.object({
  contingency: id,
  periods: z.array(z.int().check(z.gte(0))),
  conflictsWith: z.optional(z.array(id)),
});

const scheduleShape = z.object({
  format: z.optional(z.literal('heatline-schedule/1')),
  case: z.optional(z.string()),
  cost: z.optional(z.nullable(z.number())),
  options: z.optional(
    z.object({
      network: z.optional(z.enum(NETWORKS)),
      contingencies: z.optional(z.enum(CONTINGENCY_SETS)),
      islands: z.optional(z.enum(ISLAND_RULES)),
      responseMinutes: z.optional(z.number()),
      unsecurable: z.optional(z.enum(UNSECURABLE_RULES)),
      emergencyVoltagePu: z.optional(z.tuple([z.number(), z.number()])),
    }),
  ),
  units: z.array(
    z.object({
      id,
      on: z.array(z.union([z.number(), z.boolean()])),
      mw: series,
      reserveUpMw: series,
      reserveDownMw: series,
      mvar: z.optional(series),
      spinningMw: z.optional(seriesById),
    }),
  ),
  branches: z.optional(z.array(z.object({ id }))),
  unsecurable: z.optional(z.array(setAside)),
  conflicts: z.optional(z.array(z.object({ setAside: z.optional(setAside) }))),
  renewables: withMw,
  storage: z.optional(z.array(z.object({ id, chargeMw: series, dischargeMw: series, levelMwh: series }))),
  flexibleLoads: withMw,
  dcLines: withMw,
  unserved: withMw,
  overloads: z.optional(z.array(z.object({ id, mva: series }))),
});

/** Solvers leave their binaries this far from whole. */
const BINARY_TOLERANCE = 1e-5;

function commitment(value: number | boolean): number {
  const whole = Math.abs(Math.round(Number(value)));
  return Math.abs(Number(value) - whole) <= BINARY_TOLERANCE ? whole : Number(value);
}

function checkSchedule(data: unknown, caseData: Case): ClaimedSchedule {
  const {
    case: name,
    options,
    branches,
    cost,
    units,
    renewables,
    unsecurable,
    conflicts,
    ...devices
  } = checkShape(scheduleShape, data);
  const otherCase = (key: string, cause: string): Fault =>
    new Fault([key], `the schedule is not for this case: ${cause}`);
  if (units.length === 0 && caseData.units.length > 0)
    throw new Fault(['units'], 'is empty, so there is no schedule to audit');
  const decisions = matchDecisions(caseData, {
    ...devices,
    units: units.map((unit) => ({ ...unit, on: unit.on.map(commitment), mvar: unit.mvar ?? unit.mw.map(() => 0) })),
    renewables: renewables?.map((renewable) => ({ ...renewable, curtailedMw: renewable.mw.map(() => 0) })),
  });
  const branchIds = new Set(caseData.branches.map((branch) => branch.id));
  const stranger = branches?.find((branch) => !branchIds.has(branch.id));
  if (stranger) throw otherCase('branches', `the case has no branch ${quote(stranger.id)}`);
  if (name !== undefined && name !== caseData.name)
    throw otherCase(
      'case',
      `it is for ${quote(name)}, and this is ${quote(caseData.name)}. Remove the key to audit it here`,
    );
  const statesMvar =
    TRAITS[options?.network ?? 'ac'].reactive && units.some(({ mvar }) => mvar?.some((value) => value !== 0));
  return {
    ...decisions,
    cost: cost ?? null,
    statesMvar,
    ...options,
    unsecurable: setAsideOf({ unsecurable, conflicts }),
    unsecurableRule: options?.unsecurable,
  };
}

function withFileName<Result>(fileName: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${fileName}: ${error.message}`) : error;
  }
}

/** Checks parsed JSON against the case. Throws an InputError that names the place and cause, or the mismatch. */
export function parseSchedule(data: unknown, caseData: Case): ClaimedSchedule {
  return withPaths('schedule', data, () => checkSchedule(data, caseData));
}

export function readScheduleFile(path: string, caseData: Case): ClaimedSchedule {
  const source = new SourceText(readTextFile(path), path);
  const data = parseJson(source);
  return withJsonPlaces(source, data, () => withFileName(path, () => checkSchedule(data, caseData)));
}
