import type { MatchedDecisions } from './match-decisions.ts';
import type { ContingencySet, IslandRule, ModelOptions, Network } from './options.ts';

/** A schedule from outside, matched to its case, with what it says of itself. */
export interface ClaimedSchedule extends MatchedDecisions {
  readonly cost: number | null;
  readonly network?: Network;
  readonly contingencies?: ContingencySet;
  readonly islands?: IslandRule;
  readonly emergencyVoltagePu?: ModelOptions['emergencyVoltagePu'];
  /** False where it leaves the base case's Mvar open, as a DC schedule does. */
  readonly statesMvar: boolean;
}
