// The keys, types and ranges of a case. Rules that span several values are in consistency.ts.

import * as z from 'zod/mini';
import { ISLAND_RULES } from '../../model/options.ts';
import { MOST_RESPONSE_MINUTES } from '../../model/response.ts';

export const CASE_FORMAT = 'heatline-case/1';
export const MAX_PERIODS = 8784;
export const MAX_POWER_MW = 1e8;
export const MAX_SPANS = 1000;
export const MAX_ROUTE_POINTS = 10_000;
const MAX_COST = 1e12;

type NumberSchema = z.ZodMiniNumber<number>;

const between = (least: number, most: number): NumberSchema => z.number().check(z.gte(least), z.lte(most));
const positive = (most: number): NumberSchema => z.number().check(z.gt(0), z.lte(most));
const whole = (least: number, most: number): NumberSchema => z.int().check(z.gte(least), z.lte(most));
const series = (value: NumberSchema): z.ZodMiniType<number | number[]> => z.union([value, z.array(value)]);
const flags = z.union([z.boolean(), z.array(z.boolean())]);
const optional = z.optional;

// biome-ignore lint/suspicious/noControlCharactersInRegex: they would reach terminals and tables
const id = z.string().check(z.minLength(1), z.maxLength(200), z.regex(/^[^\u0000-\u001f\u007f-\u009f]*$/));
const power = between(-MAX_POWER_MW, MAX_POWER_MW);
const capacity = between(0, MAX_POWER_MW);
const rating = positive(MAX_POWER_MW);
const price = between(-MAX_COST, MAX_COST);
const charge = between(0, MAX_COST);
const hours = between(0, 1e6);
const fraction = between(0, 1);
const voltagePu = positive(3);
const angleDeg = between(-360, 360);
const impedancePu = between(-1e6, 1e6);
const conductorLimitC = between(-50, 500);
const compassDeg = between(0, 360);
const latitudeDeg = between(-90, 90);
const longitudeDeg = between(-180, 180);
const place = { latitudeDeg: optional(latitudeDeg), longitudeDeg: optional(longitudeDeg) };
const elevationM = optional(between(-500, 9000));
const riskFactor = optional(series(between(0.001, 1)));

const span = z.strictObject({ bearingDeg: optional(compassDeg), station: optional(id), elevationM, ...place });

const bus = z.strictObject({
  id,
  baseKv: positive(2000),
  area: optional(id),
  minVoltagePu: between(0, 3),
  maxVoltagePu: voltagePu,
  emergencyMinVoltagePu: optional(between(0, 3)),
  emergencyMaxVoltagePu: optional(voltagePu),
  loadMw: optional(series(power)),
  loadMvar: optional(series(power)),
  shuntMvar: optional(power),
  minShuntMvar: optional(power),
  maxShuntMvar: optional(power),
  shuntMw: optional(power),
  slack: optional(z.boolean()),
  voltagePu: optional(voltagePu),
  angleDeg: optional(angleDeg),
  ...place,
});

const branch = z.strictObject({
  id,
  from: id,
  to: id,
  rPu: impedancePu,
  xPu: impedancePu,
  bPu: impedancePu,
  tap: optional(between(0.01, 100)),
  phaseShiftDeg: optional(angleDeg),
  minAngleDeg: optional(angleDeg),
  maxAngleDeg: optional(angleDeg),
  ratingMva: optional(series(rating)),
  emergencyRatingMva: optional(series(rating)),
  shortTermRatingMva: optional(series(rating)),
  terminalLimitMva: optional(rating),
  overloadCost: optional(series(charge)),
  conductor: optional(id),
  bundle: optional(whole(1, 12)),
  station: optional(id),
  elevationM,
  route: optional(z.array(z.tuple([longitudeDeg, latitudeDeg])).check(z.minLength(2), z.maxLength(MAX_ROUTE_POINTS))),
  spans: optional(z.array(span).check(z.minLength(1), z.maxLength(MAX_SPANS))),
  initialTemperatureC: optional(between(-90, 500)),
  emergencyInitialTemperatureC: optional(between(-90, 500)),
  maxTemperatureC: optional(conductorLimitC),
  emergencyMaxTemperatureC: optional(conductorLimitC),
  dynamicRating: optional(z.boolean()),
  ampacityFactor: riskFactor,
  heatBalanceFactor: riskFactor,
  emergencyAmpacityFactor: riskFactor,
  emergencyHeatBalanceFactor: riskFactor,
  inService: optional(flags),
  monitored: optional(z.boolean()),
});

const unit = z.strictObject({
  id,
  bus: id,
  minMw: power,
  maxMw: power,
  availableMw: optional(series(capacity)),
  minMvar: optional(power),
  maxMvar: optional(power),
  cost: z.union([
    z.strictObject({ quadratic: price, linear: price, fixed: price }),
    z.strictObject({ mw: z.array(power).check(z.minLength(1)), perHour: z.array(price).check(z.minLength(1)) }),
  ]),
  reserveUpCost: optional(charge),
  reserveDownCost: optional(charge),
  reactiveCost: optional(charge),
  reactiveQuadraticCost: optional(charge),
  startupCosts: optional(z.array(z.strictObject({ afterHours: hours, cost: charge }))),
  shutdownCost: optional(charge),
  minUpHours: hours,
  minDownHours: hours,
  rampUpMwPerHour: optional(capacity),
  rampDownMwPerHour: optional(capacity),
  startupLimitMw: optional(power),
  shutdownLimitMw: optional(power),
  initialHours: between(-1e6, 1e6),
  initialMw: power,
  mustRun: optional(z.boolean()),
  commitment: optional(z.array(z.nullable(z.boolean()))),
  reserves: optional(z.array(id)),
  voltageSetpointPu: optional(voltagePu),
  initialMvar: optional(power),
});

const renewable = z.strictObject({
  id,
  bus: id,
  minMw: optional(series(power)),
  maxMw: series(power),
  minMvar: optional(power),
  maxMvar: optional(power),
  cost: optional(series(price)),
});

const storage = z.strictObject({
  id,
  bus: id,
  minMwh: optional(series(capacity)),
  maxMwh: series(capacity),
  initialMwh: optional(capacity),
  finalMinMwh: optional(capacity),
  finalMaxMwh: optional(capacity),
  minChargeMw: optional(series(capacity)),
  minDischargeMw: optional(series(capacity)),
  maxChargeMw: series(capacity),
  maxDischargeMw: series(capacity),
  minMvar: optional(power),
  maxMvar: optional(power),
  chargeEfficiency: optional(series(between(0.001, 1))),
  dischargeEfficiency: optional(series(between(0.001, 1))),
  lossFraction: optional(series(fraction)),
  chargeCost: optional(series(price)),
  dischargeCost: optional(series(price)),
  simultaneous: optional(flags),
});

const flexibleLoad = z.strictObject({ id, bus: id, maxMw: series(capacity), value: series(price) });

const dcLine = z.strictObject({
  id,
  from: id,
  to: id,
  minMw: power,
  maxMw: power,
  lossMw: optional(capacity),
  lossFraction: optional(fraction),
  inService: optional(flags),
});

const reserve = z.strictObject({
  id,
  mw: series(capacity),
  shortfallCost: optional(charge),
  limitsShutdown: optional(z.boolean()),
});

const conductor = z.strictObject({
  id,
  diameterMm: between(1, 200),
  resistance20cOhmPerKm: between(0.001, 50),
  resistanceCoefficientPerK: between(0, 0.009),
  heatCapacityJPerMK: between(1, 100_000),
  emissivity: fraction,
  absorptivity: fraction,
  maxTemperatureC: conductorLimitC,
});

const airTemperatureC = between(-90, 70);
const windSpeedMPerS = between(0, 120);
const windAngleDeg = between(0, 90);
const irradianceWPerM2 = between(0, 2000);

const station = z.strictObject({
  id,
  stepMinutes: positive(1e6),
  airTemperatureC: series(airTemperatureC),
  windSpeedMPerS: series(windSpeedMPerS),
  windAngleDeg: optional(series(windAngleDeg)),
  windDirectionDeg: optional(z.union([compassDeg, z.array(z.nullable(compassDeg))])),
  irradianceWPerM2: series(irradianceWPerM2),
  ...place,
});

const contingency = z.strictObject({
  id,
  units: optional(z.array(id)),
  branches: optional(z.array(id)),
  dcLines: optional(z.array(id)),
  renewables: optional(z.array(id)),
  storage: optional(z.array(id)),
  islands: optional(z.enum(ISLAND_RULES)),
  redispatch: optional(z.boolean()),
  responseMinutes: optional(between(0, MOST_RESPONSE_MINUTES)),
});

export const caseShape = z.strictObject({
  $schema: optional(z.string()),
  format: z.literal(CASE_FORMAT),
  name: z.string(),
  source: optional(z.string()),
  assumptions: optional(z.array(z.string())),
  baseMva: between(0.001, 1e6),
  periods: whole(1, MAX_PERIODS),
  periodMinutes: between(1, 1440),
  start: optional(z.string()),
  responseMinutes: optional(between(0, MOST_RESPONSE_MINUTES)),
  buses: z.array(bus).check(z.minLength(1)),
  branches: z.array(branch),
  units: z.array(unit),
  renewables: optional(z.array(renewable)),
  storage: optional(z.array(storage)),
  flexibleLoads: optional(z.array(flexibleLoad)),
  dcLines: optional(z.array(dcLine)),
  reserves: optional(z.array(reserve)),
  unservedLoadCost: optional(series(charge)),
  conductors: optional(z.array(conductor)),
  stations: optional(z.array(station)),
  forecastErrors: optional(
    z.partial(z.strictObject({ risk: fraction, warmerK: between(0, 100), weakerMPerS: windSpeedMPerS })),
  ),
  staticWeather: optional(z.strictObject({ airTemperatureC, windSpeedMPerS, windAngleDeg, irradianceWPerM2 })),
  contingencies: optional(z.array(contingency)),
  unmodelledContingencies: optional(z.array(z.strictObject({ id, reason: z.string() }))),
});
