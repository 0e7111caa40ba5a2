// Starts a case from the end of an earlier schedule.
import * as z from 'zod/mini';
import type { Case } from '../model/case.ts';
import { endOf, startingFrom } from '../model/end-state.ts';
import { quote } from '../model/input-error.ts';
import type { EndState } from '../model/schedule.ts';
import { readTextFile } from './files/read-text.ts';
import { parseJson, withJsonPlaces } from './readers/json-document.ts';
import { SourceText } from './readers/source-text.ts';
import { checkShape } from './schema/check-shape.ts';
import { Fault } from './schema/fault.ts';
import { parseCase } from './schema.ts';

const id = z.string();
const series = z.array(z.number()).check(z.minLength(1));

const endShape = z.object({
  units: z.array(z.object({ id, hours: z.number(), mw: z.number(), spinningMw: z.number() })),
  storage: z.array(z.object({ id, levelMwh: z.number() })),
  branches: z.array(z.object({ id, temperatureC: z.number(), hottestC: z.number() })),
});

const scheduleShape = z.object({
  units: z.array(z.object({ id, on: z.array(z.union([z.number(), z.boolean()])).check(z.minLength(1)), mw: series })),
  storage: z.optional(z.array(z.object({ id, levelMwh: series }))),
});

function checkIds(lists: Record<'units' | 'storage', readonly { id: string }[] | undefined>, caseData: Case): void {
  for (const key of ['units', 'storage'] as const) {
    const listed = new Set(lists[key]?.map((each) => each.id));
    const missing = caseData[key]?.find((each) => !listed.has(each.id));
    if (missing) throw new Fault([key], `the schedule is not for this system: it lacks ${quote(missing.id)}`);
  }
}

/** A schedule with no `end` says nothing of the hours before its own, nor of its temperatures in contingencies. */
function endState(data: unknown, caseData: Case): EndState {
  const { end } = checkShape(z.object({ end: z.optional(endShape) }), data);
  if (end) {
    checkIds(end, caseData);
    return end;
  }
  const { units, storage } = checkShape(scheduleShape, data);
  checkIds({ units, storage }, caseData);
  const uneven = units.findIndex(({ on, mw }) => on.length !== mw.length);
  if (uneven >= 0) throw new Fault(['units', uneven], '"on" and "mw" differ in length');
  const plans = units.map((unit) => ({ ...unit, on: unit.on.map((on) => Math.round(Number(on))) }));
  const withNoPast = { ...caseData, units: caseData.units.map((unit) => ({ ...unit, initialHours: 0 })) };
  return endOf(withNoPast, { units: plans, storage }, []);
}

export function afterSchedule(caseData: Case, path: string): Case {
  const source = new SourceText(readTextFile(path), path);
  const data = parseJson(source);
  const state = withJsonPlaces(source, data, () => endState(data, caseData));
  return parseCase(startingFrom(caseData, state), `${caseData.name}, after ${path}`);
}
