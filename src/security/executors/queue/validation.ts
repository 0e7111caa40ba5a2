// Batches and outcomes come from other machines, so each is held against the case before it is used.

import * as z from 'zod/mini';
import type { Case } from '../../../model/case.ts';
import { InputError } from '../../../model/input-error.ts';
import type { StateOutcome } from '../../../model/network/state-check.ts';
import { responseMinutesOf } from '../../../model/response.ts';
import type { Batch, Subject } from '../executor.ts';

const indexBelow = (count: number): z.ZodMiniType => z.int().check(z.gte(0), z.lt(count));
const vector = (length: number): z.ZodMiniType =>
  z.custom((value) => value instanceof Float64Array && value.length === length);
const finiteVector = (length: number): z.ZodMiniType =>
  z.custom((value) => value instanceof Float64Array && value.length === length && value.every(Number.isFinite));
const maybeInfinite = z.custom((value) => typeof value === 'number' && !Number.isNaN(value));
const isAscending = (values: unknown[]): boolean =>
  values.every((value, at) => at === 0 || Number(value) > Number(values[at - 1]));

export function stateCount({ source: { contingencies = [] }, options }: Subject): number {
  return contingencies.reduce((count, each) => count + (responseMinutesOf(each, options) > 0 ? 2 : 1), 1);
}

const terminalCount = ({ renewables = [], storage = [], dcLines = [] }: Case): number =>
  renewables.length + storage.length + 2 * dcLines.length;

function batchShape(subject: Subject): z.ZodMiniType {
  const { source } = subject;
  const byUnit = finiteVector(source.units.length);
  const periodPoint = z.object({
    on: byUnit,
    mw: byUnit,
    upMw: byUnit,
    downMw: byUnit,
    otherMw: z.nullable(finiteVector(source.buses.length)),
    terminalMw: z.nullish(finiteVector(terminalCount(source))),
    overloadMva: z.nullable(finiteVector(source.branches.length)),
    baseMva: z.optional(vector(source.branches.length)),
  });
  const task = z.object({
    state: indexBelow(stateCount(subject)),
    periods: z.nullable(z.array(indexBelow(source.periods)).check(z.refine(isAscending))),
    setAside: z.optional(z.array(indexBelow(source.periods))),
  });
  return z.object({
    point: z.array(periodPoint).check(z.length(source.periods)),
    tasks: z.array(task).check(z.refine((tasks) => new Set(tasks.map(({ state }) => state)).size === tasks.length)),
    settings: z.object({
      screening: z.boolean(),
      witnesses: z.boolean(),
      slack: z.enum(['worst-limit', 'unserved', 'shedding']),
      buying: z.optional(z.boolean()),
    }),
  });
}

function outcomesShape(subject: Subject): z.ZodMiniType {
  const { source } = subject;
  const [units, buses, branches] = [source.units.length, source.buses.length, source.branches.length];
  const state = indexBelow(stateCount(subject));
  const period = indexBelow(source.periods);
  const prices = z.object({
    period,
    busMw: finiteVector(buses),
    busMvar: z.nullable(finiteVector(buses)),
    limits: z.array(z.object({ branch: indexBelow(branches), perMva: z.number(), heatStep: z.optional(z.int()) })),
    beforeOnset: z.optional(z.boolean()),
  });
  const cut = z.object({
    state,
    bounds: z.enum(['slack', 'reactive-cost']),
    constant: z.number(),
    prices: z.array(prices).check(z.minLength(1)),
    shareable: z.boolean(),
    local: z.optional(z.boolean()),
  });
  // The values in a witness are the audit's to judge.
  const witness = z.object({
    unitMw: z.nullable(vector(units)),
    unitMvar: z.nullable(vector(units)),
    voltagePu: z.nullable(vector(buses)),
    angleRad: z.nullable(vector(buses)),
    cosine: z.nullable(vector(branches)),
    unservedMw: z.nullable(vector(buses)),
    unservedMvar: z.nullish(vector(buses)),
  });
  const amount = z.optional(maybeInfinite);
  return z.array(
    z.object({
      state,
      violations: z.array(z.object({ period, slackMw: maybeInfinite, repairCost: amount, surplusMw: amount })),
      undecided: z.array(z.object({ period, why: z.string() })),
      cuts: z.array(cut),
      witnesses: z.nullable(z.array(z.optional(witness))),
      reactiveCosts: z.optional(z.array(z.object({ period, cost: maybeInfinite }))),
      simplexIterations: z.number(),
    }),
  );
}

/** It returns the value itself and not zod's copy, which would lose shared references. */
function checked<Value>(shape: z.ZodMiniType, value: unknown, what: string): Value {
  const fault = shape.safeParse(value).error?.issues[0];
  if (fault) throw new InputError(`${[what, ...fault.path].join('.')} is malformed, or does not fit the case`);
  return value as Value;
}

/** Both methods throw an `InputError` that names the place. */
export class Validator {
  private readonly batchShape: z.ZodMiniType;
  private readonly outcomesShape: z.ZodMiniType;

  constructor(subject: Subject) {
    this.batchShape = batchShape(subject);
    this.outcomesShape = outcomesShape(subject);
  }

  batch(value: unknown): Batch {
    return checked(this.batchShape, value, 'batch');
  }

  outcomes(value: unknown, { tasks }: Batch): StateOutcome[] {
    const outcomes = checked<StateOutcome[]>(this.outcomesShape, value, 'outcomes');
    if (outcomes.length === tasks.length && outcomes.every(({ state }, at) => state === tasks[at].state))
      return outcomes;
    throw new InputError('the outcomes are not those of the states that were sent');
  }
}
