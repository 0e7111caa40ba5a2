import type { IslandRule } from './options.ts';

/** One number for all periods, or one per period. */
export type Series = number | readonly number[];

export function seriesAt(series: Series | undefined, period: number, fallback = 0): number {
  if (series === undefined) return fallback;
  return typeof series === 'number' ? series : series[period];
}

/** The one value of a series, or undefined where it varies. */
export function constantOf<T extends number | boolean>(series: T | readonly T[] | undefined): T | undefined {
  if (typeof series !== 'object') return series;
  return series.every((value) => value === series[0]) ? series[0] : undefined;
}

/** One flag for all periods, or one per period. */
export type Flags = boolean | readonly boolean[];

export function inServiceAt({ inService = true }: { readonly inService?: Flags }, period: number): boolean {
  return typeof inService === 'boolean' ? inService : inService[period];
}

/** A validated case file. docs/case-format.md describes each key. */
export interface Case {
  format: 'heatline-case/1';
  name: string;
  source?: string;
  /** What an import assumed or left out. */
  assumptions?: string[];
  baseMva: number;
  periods: number;
  periodMinutes: number;
  /** The horizon's first instant, in ISO 8601 with its offset. */
  start?: string;
  buses: Bus[];
  branches: Branch[];
  units: Unit[];
  renewables?: Renewable[];
  storage?: Storage[];
  flexibleLoads?: FlexibleLoad[];
  dcLines?: DcLine[];
  reserves?: Reserve[];
  /** Per MWh of load left unserved. With it the optimum may shed load, and is then insecure. */
  unservedLoadCost?: Series;
  conductors?: Conductor[];
  stations?: Station[];
  staticWeather?: Weather;
  /** What the stations and the branches' factors already allow for. Without it the weather is taken as exact. */
  forecastErrors?: { risk?: number; warmerK?: number; weakerMPerS?: number };
  contingencies?: Contingency[];
  /** The time that operators need to redispatch. With it an outage may strike at any instant, and has two stages. */
  responseMinutes?: number;
  /** The entries of a user's list that are not checked. Each verdict counts them. */
  unmodelledContingencies?: { id: string; reason: string }[];
}

export interface Place {
  latitudeDeg: number;
  longitudeDeg: number;
}

export interface Bus extends Partial<Place> {
  id: string;
  baseKv: number;
  /** For load files that give each area's load. */
  area?: string;
  minVoltagePu: number;
  maxVoltagePu: number;
  emergencyMinVoltagePu?: number;
  emergencyMaxVoltagePu?: number;
  loadMw?: Series;
  loadMvar?: Series;
  /** Injected at 1 p.u. */
  shuntMvar?: number;
  /** A switched shunt's range at 1 p.u., on top of `shuntMvar`. It is free in each state and period. */
  minShuntMvar?: number;
  maxShuntMvar?: number;
  /** Consumed at 1 p.u. */
  shuntMw?: number;
  /** For a power flow: this bus holds its island's angle and takes up its imbalance. */
  slack?: boolean;
  /** For a power flow: where it starts. */
  voltagePu?: number;
  angleDeg?: number;
}

export interface Branch {
  id: string;
  from: string;
  to: string;
  rPu: number;
  xPu: number;
  bPu: number;
  tap?: number;
  /** The flow follows θfrom − θto − phaseShiftDeg. */
  phaseShiftDeg?: number;
  /** Limits on θfrom − θto, in the base case. */
  minAngleDeg?: number;
  maxAngleDeg?: number;
  ratingMva?: Series;
  /** Takes the place of `ratingMva` in contingencies. */
  emergencyRatingMva?: Series;
  /** Holds while operators respond to an outage, if it is above the limit in contingencies. */
  shortTermRatingMva?: Series;
  /** Caps the branch in every rating mode and state. */
  terminalLimitMva?: number;
  /** Per MVA and hour over the limit, paid once a period for the worst state. Paying it makes a schedule insecure. */
  overloadCost?: Series;
  conductor?: string;
  bundle?: number;
  /** Without one, `staticWeather` holds all day. */
  station?: string;
  elevationM?: number;
  /** The points that the line passes, each as [longitude, latitude]. An import with weather cuts it into spans. */
  route?: [number, number][];
  /** Each has its own temperature, and the hottest limits the line. */
  spans?: LineSpan[];
  initialTemperatureC?: number;
  /** Where the line has an emergency limit: takes the place of `initialTemperatureC` in contingencies. */
  emergencyInitialTemperatureC?: number;
  /** Takes the place of the conductor's limit. */
  maxTemperatureC?: number;
  /** The limit in contingencies. */
  emergencyMaxTemperatureC?: number;
  /** False keeps the static rating in every mode. */
  dynamicRating?: boolean;
  /** Each lowers the conductor's limit on current in one rating mode, for the errors of the forecast. */
  ampacityFactor?: Series;
  heatBalanceFactor?: Series;
  /** These take their place under an emergency limit. */
  emergencyAmpacityFactor?: Series;
  emergencyHeatBalanceFactor?: Series;
  /** False is a planned outage. */
  inService?: Flags;
  /** False lifts its limits of power and temperature. */
  monitored?: boolean;
}

/** By rating mode: the key of the normal factor, and of the emergency one. */
export const RISK_FACTOR_KEYS = {
  ampacity: ['ampacityFactor', 'emergencyAmpacityFactor'],
  'heat-balance': ['heatBalanceFactor', 'emergencyHeatBalanceFactor'],
} as const;

export function riskFactor(branch: Branch, rating: string, emergency: boolean, period: number): number {
  if (rating !== 'ampacity' && rating !== 'heat-balance') return 1;
  const [normalKey, emergencyKey] = RISK_FACTOR_KEYS[rating];
  return seriesAt((emergency ? branch[emergencyKey] : undefined) ?? branch[normalKey], period, 1);
}

/** A stretch of a line with one bearing and one weather. What it does not give is the branch's. */
export interface LineSpan extends Partial<Place> {
  /** From north. */
  bearingDeg?: number;
  station?: string;
  elevationM?: number;
}

export interface QuadraticCost {
  quadratic: number;
  linear: number;
  fixed: number;
}

/** Convex. Past its ends, the first and last segments go on. One point alone is a constant. */
export interface PiecewiseCost {
  mw: number[];
  perHour: number[];
}

export interface Unit {
  id: string;
  bus: string;
  minMw: number;
  maxMw: number;
  /** A derating, which caps output plus reserves. */
  availableMw?: Series;
  minMvar?: number;
  maxMvar?: number;
  cost: QuadraticCost | PiecewiseCost;
  reserveUpCost?: number;
  reserveDownCost?: number;
  /** Per hour, times |Mvar|. */
  reactiveCost?: number;
  /** Per hour, times Mvar². */
  reactiveQuadraticCost?: number;
  startupCosts?: { afterHours: number; cost: number }[];
  shutdownCost?: number;
  minUpHours: number;
  minDownHours: number;
  rampUpMwPerHour?: number;
  rampDownMwPerHour?: number;
  startupLimitMw?: number;
  shutdownLimitMw?: number;
  initialHours: number;
  initialMw: number;
  /** True holds the unit on in every period. */
  mustRun?: boolean;
  /** For each period: true holds the unit on, false holds it off, null leaves it free. */
  commitment?: (boolean | null)[];
  /** The ids of the reserves that it may serve. */
  reserves?: string[];
  /** For a power flow: the voltage that it holds, and its output where it holds none. */
  voltageSetpointPu?: number;
  initialMvar?: number;
}

/** Renewables, storage, flexible loads and DC lines keep their base-case power in every contingency that they survive. */
export interface Renewable {
  id: string;
  bus: string;
  minMw?: Series;
  maxMw: Series;
  minMvar?: number;
  maxMvar?: number;
  /** Per MWh produced. */
  cost?: Series;
}

/** level = (1 − lossFraction)·previous + hours·(chargeEfficiency·charge − discharge / dischargeEfficiency) */
export interface Storage {
  id: string;
  bus: string;
  minMwh?: Series;
  maxMwh: Series;
  initialMwh?: number;
  finalMinMwh?: number;
  finalMaxMwh?: number;
  /** The least power while charging, or discharging, at all. */
  minChargeMw?: Series;
  minDischargeMw?: Series;
  maxChargeMw: Series;
  maxDischargeMw: Series;
  minMvar?: number;
  maxMvar?: number;
  chargeEfficiency?: Series;
  dischargeEfficiency?: Series;
  /** Of the stored energy, per period. */
  lossFraction?: Series;
  /** Per MWh. */
  chargeCost?: Series;
  dischargeCost?: Series;
  /** Whether it may charge and discharge at once: in all periods, or in each. False where not given. */
  simultaneous?: boolean | boolean[];
}

/** A load that is served where the price is below its value. */
export interface FlexibleLoad {
  id: string;
  bus: string;
  maxMw: Series;
  /** Per MWh served. */
  value: Series;
}

/** Takes `mw` at `from`, and gives `mw − lossFraction·|mw| − lossMw` at `to`. */
export interface DcLine {
  id: string;
  from: string;
  to: string;
  minMw: number;
  maxMw: number;
  lossMw?: number;
  lossFraction?: number;
  /** False is a planned outage. */
  inService?: Flags;
}

/**
 * A spinning reserve requirement. A unit's share counts with its output against its maximum, its start-up and
 * shut-down limits and its ramp up. It is apart from the up reserve that contingencies draw on, which may use the same
 * headroom.
 */
export interface Reserve {
  id: string;
  mw: Series;
  /** Per MW and hour short. Without it the requirement is hard. */
  shortfallCost?: number;
  /** False leaves a share out of the shut-down limit. */
  limitsShutdown?: boolean;
}

export interface Conductor {
  id: string;
  diameterMm: number;
  resistance20cOhmPerKm: number;
  resistanceCoefficientPerK: number;
  heatCapacityJPerMK: number;
  emissivity: number;
  absorptivity: number;
  maxTemperatureC: number;
}

export interface Weather {
  airTemperatureC: number;
  windSpeedMPerS: number;
  /** To the line's axis, from 0 to 90. */
  windAngleDeg: number;
  irradianceWPerM2: number;
}

/** Each quantity is one number, or its values at the instants 0, step, ... up to the horizon's end. */
export interface Station extends Partial<Place> {
  id: string;
  stepMinutes: number;
  airTemperatureC: Series;
  windSpeedMPerS: Series;
  /** To the axis of a line with no bearing, and of any line where the direction is not known. */
  windAngleDeg: Series;
  /** Where the wind comes from, or null where that is not known. Between readings it turns along the shorter arc. */
  windDirectionDeg?: number | readonly (number | null)[];
  irradianceWPerM2: Series;
}

export interface Contingency {
  id: string;
  units?: string[];
  branches?: string[];
  dcLines?: string[];
  renewables?: string[];
  storage?: string[];
  /** `balance` where not given. */
  islands?: IslandRule;
  /** False holds every surviving unit at its base-case MW. */
  redispatch?: boolean;
  /** Takes the place of the case's, or of the one asked for. */
  responseMinutes?: number;
}
