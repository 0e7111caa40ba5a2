export const NETWORKS = ['dc', 'lpac', 'ac'] as const;
export type Network = (typeof NETWORKS)[number];

export const RATINGS = ['static', 'ambient', 'ampacity', 'heat-balance'] as const;
export type Rating = (typeof RATINGS)[number];

export const CONTINGENCY_SETS = ['case', 'n-1', 'branches', 'units', 'none'] as const;
/** `case` is the case's own list. */
export type ContingencySet = (typeof CONTINGENCY_SETS)[number];

export const RADIATION_MODELS = ['linear', 'piecewise'] as const;
export type RadiationModel = (typeof RADIATION_MODELS)[number];

export const ISLAND_RULES = ['balance', 'trip'] as const;
/** What becomes of a part that an outage cuts off: it balances by itself, or goes dead if its units are too small. */
export type IslandRule = (typeof ISLAND_RULES)[number];

export const UNSECURABLE_RULES = ['fail', 'skip'] as const;
/** Whether outages that no schedule can survive make the result insecure, or are only reported. */
export type UnsecurableRule = (typeof UNSECURABLE_RULES)[number];

/** What a schedule is secure under. */
export interface ModelOptions {
  readonly network: Network;
  readonly rating: Rating;
  readonly thermalStepMinutes: number;
  readonly ampacityMarginK: number;
  readonly contingencies: ContingencySet;
  /** For every contingency. Where not given, each has its own. */
  readonly islands?: IslandRule;
  /** Every bus's floor and ceiling in contingencies, where they are wider than its normal limits. */
  readonly emergencyVoltagePu?: readonly [low: number, high: number];
  /** The time that operators need to redispatch, in each contingency that has none of its own. The case's where not given. */
  readonly responseMinutes?: number;
  readonly radiation: RadiationModel;
}
