// The JSON of PGLib-UC, with the meaning that its MODEL document gives it: one bus, hourly periods.
import * as z from 'zod/mini';
import type { PiecewiseCost, Renewable, Reserve, Unit } from '../../model/case.ts';
import { quote } from '../../model/input-error.ts';
import { MENDED_COST_NOTE, mendRounding } from './convex-cost.ts';
import { BASE_MVA, InstanceImport, NO_VOLTAGES, rampLimits, startupTiers } from './instance-import.ts';
import { JsonFields, NUMBER, SERIES } from './json-fields.ts';
import { type Import, nonEmpty } from './notes.ts';

const BUS_ID = 'system';
const RESERVE_ID = 'spinning';
/** A case cannot say "for 0 hours", since the sign tells on from off. */
const AN_INSTANT_HOURS = 0.001;
const CURVE_END_TOLERANCE_MW = 1e-4;

const FLAG = z.literal([0, 1, false, true]);
const HOURS = z.number().check(z.gte(0));
const TIERS = z.array(z.object({ lag: HOURS, cost: NUMBER }));
const POINTS = z.array(z.object({ mw: NUMBER, cost: NUMBER })).check(z.minLength(1));

const UNIT_KEYS = {
  minMw: 'power_output_minimum',
  maxMw: 'power_output_maximum',
  cost: 'piecewise_production',
  startupCosts: 'startup',
  minUpHours: 'time_up_minimum',
  minDownHours: 'time_down_minimum',
  rampUpMwPerHour: 'ramp_up_limit',
  rampDownMwPerHour: 'ramp_down_limit',
  startupLimitMw: 'ramp_startup_limit',
  shutdownLimitMw: 'ramp_shutdown_limit',
  initialMw: 'power_output_t0',
  mustRun: 'must_run',
} as const;

function readCost(id: string, fields: JsonFields, minMw: number, maxMw: number, result: InstanceImport): PiecewiseCost {
  const points = fields.required(UNIT_KEYS.cost, POINTS);
  const [firstMw, lastMw] = [points[0].mw, points[points.length - 1].mw];
  if (minMw <= maxMw && Math.max(Math.abs(firstMw - minMw), Math.abs(lastMw - maxMw)) > CURVE_END_TOLERANCE_MW) {
    throw fields.fault(
      UNIT_KEYS.cost,
      `runs from ${firstMw} to ${lastMw} MW, but the unit from ${minMw} to ${maxMw} MW`,
    );
  }
  const { cost, mended } = mendRounding({ mw: points.map(({ mw }) => mw), perHour: points.map((point) => point.cost) });
  if (mended) result.assumptions.add(MENDED_COST_NOTE, quote(id));
  return cost;
}

function readUnit(id: string, fields: JsonFields, hasReserve: boolean, result: InstanceImport): Unit {
  const number = (key: keyof typeof UNIT_KEYS): number => fields.required(UNIT_KEYS[key], NUMBER);
  fields.ignore('name', 'time_up_t0', 'time_down_t0');
  const isOn = Boolean(fields.required('unit_on_t0', FLAG));
  const hours = fields.required(isOn ? 'time_up_t0' : 'time_down_t0', HOURS) || AN_INSTANT_HOURS;
  const range = { minMw: number('minMw'), maxMw: number('maxMw') };
  const start = { initialHours: isOn ? hours : -hours, initialMw: number('initialMw') };
  const limits = {
    rampUp: number('rampUpMwPerHour'),
    rampDown: number('rampDownMwPerHour'),
    startup: number('startupLimitMw'),
    shutdown: number('shutdownLimitMw'),
  };
  if (hasReserve && range.minMw + limits.rampDown < Math.min(limits.shutdown, range.maxMw) - CURVE_END_TOLERANCE_MW) {
    result.warnings.add(
      'Just before a shut-down, reserve also counts against the ramp down, which is stricter than PGLib-UC',
      quote(id),
    );
  }
  const tiers = fields.required(UNIT_KEYS.startupCosts, TIERS).map(({ lag, cost }) => ({ afterHours: lag, cost }));
  return result.from<Unit>(fields, UNIT_KEYS, {
    id,
    bus: BUS_ID,
    ...range,
    cost: readCost(id, fields, range.minMw, range.maxMw, result),
    startupCosts: startupTiers(tiers, Math.max(1, number('minDownHours'))),
    minUpHours: number('minUpHours'),
    minDownHours: number('minDownHours'),
    ...rampLimits({ ...range, ...start }, limits, 1),
    ...start,
    mustRun: Boolean(fields.required(UNIT_KEYS.mustRun, FLAG)) || undefined,
    reserves: hasReserve ? [RESERVE_ID] : undefined,
  });
}

function readRenewable(id: string, fields: JsonFields, result: InstanceImport): Renewable {
  fields.ignore('name');
  const [minMw, maxMw] = [fields.required(UNIT_KEYS.minMw, SERIES), fields.required(UNIT_KEYS.maxMw, SERIES)];
  return result.from(fields, UNIT_KEYS, { id, bus: BUS_ID, minMw, maxMw });
}

export function readPglibUc(data: unknown, name: string): Import {
  const result = new InstanceImport();
  const root = new JsonFields(data);
  const reserveMw = root.optional('reserves', SERIES) ?? 0;
  const hasReserve = [reserveMw].flat().some((mw) => mw !== 0);
  const reserve = result.from<Reserve>(root, { mw: 'reserves' }, { id: RESERVE_ID, mw: reserveMw });
  const bus = result.from(
    root,
    { loadMw: 'demand' },
    { id: BUS_ID, ...NO_VOLTAGES, loadMw: root.required('demand', SERIES) },
  );
  result.assumptions.add(`The instance has no network, so all of it stands at one bus, "${BUS_ID}"`);
  return result.finish(
    root,
    { periods: root.at('time_periods') },
    {
      name,
      source: 'PGLib-UC instance',
      baseMva: BASE_MVA,
      periods: root.required('time_periods', NUMBER),
      periodMinutes: 60,
      buses: [bus],
      branches: [],
      units: root.named('thermal_generators').map(([id, fields]) => readUnit(id, fields, hasReserve, result)),
      renewables: nonEmpty(root.named('renewable_generators').map(([id, fields]) => readRenewable(id, fields, result))),
      reserves: hasReserve ? [reserve] : undefined,
    },
  );
}
