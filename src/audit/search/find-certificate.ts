import type { Case } from '../../model/case.ts';
import type { Certificate } from '../../model/certificate.ts';
import { buildGrid, type State, withSetAside } from '../../model/grid.ts';
import { baseRunsOf } from '../../model/network/base-runs.ts';
import { certificateOf } from '../../model/network/certificate-of.ts';
import { pointOfSchedule } from '../../model/network/schedule-point.ts';
import type { MasterPoint, StateOutcome } from '../../model/network/state-check.ts';
import type { ModelOptions } from '../../model/options.ts';
import type { Decisions, SetAside, Violation } from '../../model/schedule.ts';
import { unservedLoad } from '../../results/faults.ts';
import { createChecker } from '../../security/checker.ts';
import { needsBaseCurrents, withBaseCurrents } from '../../security/immediate/base-first.ts';

export interface FoundCertificate {
  /** Where a state cannot run, its point is the one with the least slack, and does not balance. */
  readonly certificate: Certificate;
  /** `proven` says that the state cannot run under the model of these options, which only a linear network shows. */
  readonly failures: { contingency: string | null; period: number; slackMw: number; proven: boolean }[];
  /** The buses and limits at fault. */
  readonly faults: Violation[];
}

/**
 * Looks for a redispatch of every state within a given schedule's reserves. The base case's Mvar is free, but
 * immediate stages start from the `basePoints` where those are given.
 */
export function findCertificate(
  source: Case,
  decisions: Decisions & { unsecurable?: readonly SetAside[]; basePoints?: Certificate },
  options: ModelOptions,
): FoundCertificate {
  const grid = withSetAside(buildGrid(source, options), decisions.unsecurable ?? []);
  const checker = createChecker({ source, options });
  const point = pointOfSchedule(grid, decisions);
  const settings = { screening: true, witnesses: true, slack: 'unserved' } as const;
  const check = (at: MasterPoint, { index, setAside }: State): StateOutcome =>
    checker.check(at, { state: index, periods: null, setAside }, settings);
  const base = check(point, grid.states[0]);
  const given = decisions.basePoints && needsBaseCurrents(grid) && baseRunsOf(grid, decisions.basePoints);
  const warmed = withBaseCurrents(grid, point, given || base.witnesses);
  const outcomes = [base, ...grid.states.slice(1).map((state) => check(warmed, state))];
  const isImmediate = (state: number): boolean => grid.states[state].stage === 'immediate';
  // Under dc an immediate stage has one set of flows, and it is for the audit to judge them.
  const searched = outcomes.filter(({ state }) => grid.network.reactive || !isImmediate(state));
  return {
    certificate: certificateOf(
      grid,
      point,
      outcomes.map(({ witnesses }) => witnesses ?? []),
    ),
    failures: searched.flatMap(({ state, violations, undecided }) =>
      [
        ...violations.map(({ period, slackMw }) => ({
          period,
          slackMw,
          proven: grid.network.convex && !isImmediate(state),
        })),
        ...undecided.map(({ period }) => ({ period, slackMw: Number.POSITIVE_INFINITY, proven: false })),
      ].map((failure) => ({ contingency: grid.states[state].id, ...failure })),
    ),
    faults: unservedLoad(grid, point, outcomes),
  };
}
