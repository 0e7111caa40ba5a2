import type { MatchedDecisions } from './match-decisions.ts';
import type { ContingencySet, IslandRule, ModelOptions, Network, UnsecurableRule } from './options.ts';
import type { SetAside } from './schedule.ts';

/** A schedule from outside, matched to its case, with what it says of itself. */
export interface ClaimedSchedule extends MatchedDecisions {
  readonly cost: number | null;
  readonly network?: Network;
  readonly contingencies?: ContingencySet;
  readonly islands?: IslandRule;
  readonly responseMinutes?: number;
  readonly emergencyVoltagePu?: ModelOptions['emergencyVoltagePu'];
  /** The outages that it does not claim to survive, and its rule for them. */
  readonly unsecurable?: readonly SetAside[];
  readonly unsecurableRule?: UnsecurableRule;
  /** False where it leaves the base case's Mvar open, as a DC schedule does. */
  readonly statesMvar: boolean;
}
