import * as z from 'zod/mini';
import type { PiecewiseCost, Renewable, Unit } from '../../../model/case.ts';
import { constantOf } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { type InstanceImport, rampLimits, type StepLimits } from '../instance-import.ts';
import { type JsonFields, NUMBER, SERIES, TEXT } from '../json-fields.ts';
import { nonEmpty } from '../notes.ts';
import {
  CURVE_COST,
  CURVE_MW,
  type Curve,
  convexCurve,
  proportionalCurve,
  readCurve,
  readStartupCosts,
  STARTUP_COSTS,
  steadyCurve,
} from './curves.ts';
import { FLAGS, type Horizon } from './horizon.ts';
import { guessInitialStates, type InitialState } from './initial-state.ts';
import type { Reserves } from './reserves.ts';

const UNIT_KEYS = {
  bus: 'Bus',
  minMw: CURVE_MW,
  maxMw: CURVE_MW,
  cost: CURVE_COST,
  startupCosts: STARTUP_COSTS,
  minUpHours: 'Minimum uptime (h)',
  minDownHours: 'Minimum downtime (h)',
  rampUpMwPerHour: 'Ramp up limit (MW)',
  rampDownMwPerHour: 'Ramp down limit (MW)',
  startupLimitMw: 'Startup limit (MW)',
  shutdownLimitMw: 'Shutdown limit (MW)',
  initialHours: 'Initial status (h)',
  initialMw: 'Initial power (MW)',
  mustRun: 'Must run?',
  commitment: 'Commitment status',
  reserves: 'Reserve eligibility',
} as const;

const PROFILED_KEYS = {
  bus: 'Bus',
  minMw: 'Minimum power (MW)',
  maxMw: 'Maximum power (MW)',
  cost: 'Cost ($/MW)',
} as const;

const STATUSES = z.array(z.nullable(z.boolean()));

interface Context {
  horizon: Horizon;
  reserves: Reserves;
  result: InstanceImport;
}

interface Thermal {
  id: string;
  fields: JsonFields;
  cost: PiecewiseCost;
  initial: InitialState | undefined;
}

const repairNote =
  (id: string, { result }: Context) =>
  (what: string): void =>
    result.warnings.add(`As UnitCommitment.jl does, ${what}`, quote(id));

function readInitialState(fields: JsonFields): InitialState | undefined {
  if (!fields.has(UNIT_KEYS.initialHours) && !fields.has(UNIT_KEYS.initialMw)) return undefined;
  const initialHours = fields.required(UNIT_KEYS.initialHours, NUMBER);
  const initialMw = fields.required(UNIT_KEYS.initialMw, NUMBER);
  if (initialHours < 0 && initialMw > 0.001)
    throw fields.fault(UNIT_KEYS.initialMw, `is ${initialMw}, but the unit is off`);
  return { initialHours, initialMw };
}

function readLimits(fields: JsonFields): StepLimits {
  const limit = (key: string): number => fields.optional(key, NUMBER) ?? Infinity;
  return {
    rampUp: limit(UNIT_KEYS.rampUpMwPerHour),
    rampDown: limit(UNIT_KEYS.rampDownMwPerHour),
    startup: limit(UNIT_KEYS.startupLimitMw),
    shutdown: limit(UNIT_KEYS.shutdownLimitMw),
  };
}

function readCommitment(fields: JsonFields, horizon: Horizon): Pick<Unit, 'mustRun' | 'commitment'> {
  const mustRun = horizon.checkLength(fields, UNIT_KEYS.mustRun, fields.optional(UNIT_KEYS.mustRun, FLAGS) ?? false);
  const status = horizon.checkLength(
    fields,
    UNIT_KEYS.commitment,
    fields.optional(UNIT_KEYS.commitment, STATUSES) ?? null,
  );
  if (status === null && constantOf(mustRun) !== undefined) return { mustRun: constantOf(mustRun) || undefined };
  const commitment = Array.from({ length: horizon.periods }, (_, period) => {
    const [must, fixed] = [mustRun, status].map((series) => (Array.isArray(series) ? series[period] : series));
    if (must && fixed === false)
      throw fields.fault(UNIT_KEYS.commitment, `holds the unit off at index ${period}, where it must run`);
    return must || fixed;
  });
  return commitment.every((fixed) => fixed === null) ? {} : { commitment };
}

function readUnit({ id, fields, cost }: Thermal, initial: InitialState, context: Context): Unit {
  const { horizon, reserves, result } = context;
  const range = { minMw: cost.mw[0], maxMw: cost.mw[cost.mw.length - 1] };
  const limits = readLimits(fields);
  if (limits.startup < range.minMw) repairNote(id, context)('start-up limits were raised to the minimum output');
  limits.startup = Math.max(limits.startup, range.minMw);
  const minDownHours = fields.optional(UNIT_KEYS.minDownHours, NUMBER) ?? 1;
  return result.from<Unit>(fields, UNIT_KEYS, {
    id,
    bus: fields.required(UNIT_KEYS.bus, TEXT),
    ...range,
    cost,
    startupCosts: readStartupCosts(fields, minDownHours, horizon, repairNote(id, context)),
    minUpHours: fields.optional(UNIT_KEYS.minUpHours, NUMBER) ?? 1,
    minDownHours,
    ...rampLimits({ ...range, ...initial }, limits, horizon.periodsPerHour),
    ...initial,
    ...readCommitment(fields, horizon),
    reserves: nonEmpty(reserves.servedBy(fields)),
  });
}

/** Before version 0.4, wind and sun were thermal units with limits that vary in time and nothing else to them. */
function readVaryingUnit(id: string, fields: JsonFields, curve: Curve, context: Context): Renewable {
  const { horizon, reserves, result } = context;
  const profile = curve.mw.length <= 2 ? proportionalCurve(curve, horizon) : undefined;
  const { mustRun, commitment } = readCommitment(fields, horizon);
  const mayStayOn = profile && !commitment && (mustRun || constantOf(profile.minMw) === 0);
  const largestMw = Math.max(...[profile?.maxMw ?? 0].flat());
  const isUnlimited = Object.values(readLimits(fields)).every((limit) => limit >= largestMw);
  const initialHours = readInitialState(fields)?.initialHours ?? 1;
  const minDownHours = fields.optional(UNIT_KEYS.minDownHours, NUMBER) ?? 1;
  const startsFreely =
    initialHours > 0 || (-initialHours >= minDownHours && !readStartupCosts(fields, minDownHours, horizon, () => {}));
  if (!mayStayOn || !isUnlimited || !startsFreely || reserves.servedBy(fields).length > 0) {
    const cause = 'a cost curve that varies in time is supported only for a unit that acts as a profiled one';
    throw fields.fault(CURVE_MW, `${cause}: one price, and no commitment, ramps or reserve`);
  }
  fields.ignore(UNIT_KEYS.minUpHours, STARTUP_COSTS, 'Startup delays (h)');
  result.assumptions.add('Thermal units whose limits vary in time were read as renewables', quote(id));
  return result.from(fields, UNIT_KEYS, { id, bus: fields.required(UNIT_KEYS.bus, TEXT), ...profile });
}

function readProfiled(id: string, fields: JsonFields, { horizon, result }: Context): Renewable {
  return result.from(fields, PROFILED_KEYS, {
    id,
    bus: fields.required(PROFILED_KEYS.bus, TEXT),
    minMw: fields.optional(PROFILED_KEYS.minMw, SERIES),
    maxMw: fields.required(PROFILED_KEYS.maxMw, SERIES),
    cost: horizon.perHour(fields.required(PROFILED_KEYS.cost, SERIES)),
  });
}

export function readGenerators(
  root: JsonFields,
  firstLoadMw: number,
  context: Context,
): { units: Unit[]; renewables: Renewable[] } {
  const thermals: Thermal[] = [];
  const renewables: Renewable[] = [];
  for (const [id, fields] of root.named(root.has('Generators') ? 'Generators' : 'Units')) {
    const type = fields.optional('Type', TEXT) ?? 'Thermal';
    if (type.toLowerCase() === 'profiled') {
      renewables.push(readProfiled(id, fields, context));
      continue;
    }
    if (type.toLowerCase() !== 'thermal')
      throw fields.fault('Type', `must be "Thermal" or "Profiled", but is ${quote(type)}`);
    const curve = readCurve(fields, context.horizon);
    const steady = steadyCurve(curve);
    if (!steady) renewables.push(readVaryingUnit(id, fields, curve, context));
    else
      thermals.push({
        id,
        fields,
        cost: convexCurve(steady, fields, repairNote(id, context)),
        initial: readInitialState(fields),
      });
  }
  const states = guessInitialStates(thermals, firstLoadMw, renewables, context.result.assumptions);
  return { units: thermals.map((thermal, index) => readUnit(thermal, states[index], context)), renewables };
}
