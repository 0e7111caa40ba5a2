import type { Case } from './case.ts';
import type { ModelOptions, UnsecurableRule } from './options.ts';

export type ScheduleStatus = 'optimal' | 'feasible' | 'insecure' | 'unknown';

/** Each array has one entry per period. */
export interface UnitSchedule {
  id: string;
  /** 1 or 0. */
  on: number[];
  mw: number[];
  reserveUpMw: number[];
  reserveDownMw: number[];
  mvar: number[];
  /** Its share of each spinning reserve that it may serve, by the reserve's id. */
  spinningMw?: Record<string, number[]>;
}

/** What a schedule decides. The lists past `units` are present where the case has such things. */
export interface Decisions {
  units: UnitSchedule[];
  renewables?: { id: string; mw: number[]; curtailedMw: number[] }[];
  storage?: { id: string; chargeMw: number[]; dischargeMw: number[]; levelMwh: number[] }[];
  flexibleLoads?: { id: string; mw: number[] }[];
  dcLines?: { id: string; mw: number[] }[];
  /** Load shed in the base case at `unservedLoadCost`, for the buses that have any. */
  unserved?: { id: string; mw: number[] }[];
  /** Excess over a limit paid at `overloadCost`, for the branches that have any. */
  overloads?: { id: string; mva: number[] }[];
}

/** Which units are on. It may cover only the first periods. */
export interface Commitment {
  readonly units: readonly Pick<UnitSchedule, 'id' | 'on'>[];
}

export interface UnitEnd {
  id: string;
  /** Its hours on, or minus its hours off, with those before the horizon. */
  hours: number;
  mw: number;
  /** The spinning reserve that counts against its shut-down limit. */
  spinningMw: number;
}

/** A conductor's true temperature in the base case, and its highest in any state. */
export interface LineEnd {
  id: string;
  temperatureC: number;
  hottestC: number;
}

/** At the horizon's end: what the next one starts from. */
export interface EndState {
  units: UnitEnd[];
  storage: { id: string; levelMwh: number }[];
  branches: LineEnd[];
}

export interface CostParts {
  running: number;
  reserves: number;
  reactive: number;
  startups: number;
  shutdowns: number;
  /** Renewables and storage, less the value of the flexible load served. */
  other: number;
  /** Unserved load, overloads and reserve shortfalls. */
  penalties: number;
}

export type ViolationKind =
  | 'unit'
  | 'device'
  | 'reserve'
  | 'cost'
  | 'recourse'
  | 'balance'
  | 'voltage'
  | 'angle'
  | 'rating'
  | 'temperature'
  | 'certificate';

/** One thing at fault. `contingency` is null in the base case, and `period` counts from 0. */
export interface Violation {
  kind: ViolationKind;
  contingency: string | null;
  period: number | null;
  /** The unit, device, bus or branch at fault. */
  id: string | null;
  /** By how much, in the unit that `message` names. */
  excess: number;
  message: string;
  /** For unserved load: the limits that keep it from being served. */
  limits?: string[];
  /** Only where it is before operators have responded. */
  stage?: 'immediate';
}

/** A line's highest temperature over all states and periods. */
export interface HotLine {
  id: string;
  temperatureC: number;
  limitC: number;
  contingency: string | null;
  period: number;
  /** Where the branch has `spans`: the place in them of the hottest, from 0. */
  span?: number;
}

/** The line that comes nearest to its limit, or passes it furthest, before operators have responded to an outage. */
export interface Exposure {
  responseMinutes: number;
  id: string;
  contingency: string;
  /** From the horizon's start. */
  onsetMinute: number;
  temperatureC: number;
  limitC: number;
}

/** Load that an outage loses by itself, with the parts of the grid that go dead. It is no violation. */
export interface CutOff {
  contingency: string;
  /** Those that are dead in any period. */
  buses: string[];
  /** By period. */
  mw: number[];
}

/** An outage whose limits raise the cost. */
export interface BindingContingency {
  id: string;
  periods: number[];
  /** The branches that limit it. */
  branches: string[];
  /** Those too, and the reserve or voltage that binds, in words. */
  limits?: string[];
}

/** What the day's cost would fall by, with the commitment kept. */
export interface LineValue {
  id: string;
  /** For one more kelvin of temperature limit. Null where no temperature limits the branch. */
  perKelvin: number | null;
  /** For one more MVA in every period and state. */
  perMva: number;
}

/** The periods in which an outage is not secured. */
export interface SetAside {
  contingency: string;
  periods: number[];
}

/** What a branch would have to carry past its limit in contingencies. */
export interface Uprating {
  branch: string;
  mva: number;
}

/** The range of a source that a bus lacks. */
export interface BusAddition {
  bus: string;
  minMw: number;
  maxMw: number;
  minMvar: number;
  maxMvar: number;
}

/** An outage that has no secure point in these periods, even with every unit free. */
export interface Unsecurable extends SetAside {
  /** The least load to shed in each of `periods`. */
  shedMw: number[];
  limits: string[];
  /** `upratings` and `additions` as a sentence. Either of them would take the outage off the list. */
  remedy: string;
  upratings?: Uprating[];
  additions?: BusAddition[];
  /** False where the equations are not convex. */
  proven: boolean;
  /** Where it could be survived alone: the outages that are secured in its place. */
  conflictsWith?: string[];
}

/** States that can each be secured, but not by one schedule. Null is the base case. */
export interface Conflict {
  contingencies: (string | null)[];
  periods: number[];
  /** Where the schedule secures all but one of them in full: that one. */
  setAside?: Unsecurable;
}

/** A state that is neither shown secure nor shown violated. `contingency` is null for the base case. */
export interface UndecidedState {
  contingency: string | null;
  periods: number[];
  /** The numerical method that failed, or the limit that left it unchecked. */
  reason: string;
}

/** A cut that removes a schedule known to be secure. */
export interface InvalidCut {
  pass: number;
  contingency: string | null;
  periods: number[];
  /** By how much that schedule breaks it. */
  excess: number;
}

export interface Schedule extends Decisions {
  format: 'heatline-schedule/1';
  /** The case's name. */
  case: string;
  status: ScheduleStatus;
  /** Why the run ended, and what the status holds for, as a sentence or two. */
  statement: string;
  options: ModelOptions & { gap: number; cuts: string; unsecurable?: UnsecurableRule };
  /** Null, with empty lists, where the run ended with no schedule. */
  cost: number | null;
  costParts: CostParts | null;
  lowerBound: number | null;
  gap: number | null;
  /** Over all states. Null where no branch has a conductor. */
  peakTemperatureC: number | null;
  /** The base case. `mw` is at the from end, and `temperatureC` is the period's highest, or null with no conductor. */
  branches: { id: string; mw: number[]; temperatureC: (number | null)[] }[];
  /** Per MWh. */
  buses: { id: string; price: number[] }[];
  /** Per MW and hour: what each unit's up and down reserve is worth, and each spinning requirement's price. */
  reservePrices: { units: { id: string; up: number[]; down: number[] }[]; spinning: { id: string; price: number[] }[] };
  /** The branches that bind, most valuable first. */
  lineValues: LineValue[];
  /** Hottest first, by the margin to their limits. */
  hottestLines: HotLine[];
  /** Where there are conductors and outages. With no response time it is for 15 minutes, and changes no status. */
  exposure?: Exposure;
  bindingContingencies: BindingContingency[];
  violations: Violation[];
  /** They are set aside: the schedule secures all the rest. */
  unsecurable?: Unsecurable[];
  /** Where no schedule secures all the rest together. */
  conflicts?: Conflict[];
  /** Where they keep the status `unknown`. */
  undecided?: UndecidedState[];
  /** The outages that cut off load. */
  cutOff?: CutOff[];
  /** Under `lpac`: the most that the relaxed cosine absorbs in any state and period. */
  relaxationMvar?: number;
  /** Where cuts were checked against a known schedule: the first of those that remove it. */
  invalidCuts?: InvalidCut[];
  /** What was allowed for. Without it the case's weather was taken as exact. */
  forecastErrors?: Case['forecastErrors'];
  /** Where there is a schedule. */
  end?: EndState;
  passes: number;
}
