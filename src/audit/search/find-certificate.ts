import type { Case } from '../../model/case.ts';
import type { Certificate } from '../../model/certificate.ts';
import { buildGrid, withSetAside } from '../../model/grid.ts';
import { certificateOf } from '../../model/network/certificate-of.ts';
import { pointOfSchedule } from '../../model/network/schedule-point.ts';
import type { ModelOptions } from '../../model/options.ts';
import type { Decisions, SetAside, Violation } from '../../model/schedule.ts';
import { unservedLoad } from '../../results/faults.ts';
import { createChecker } from '../../security/checker.ts';

export interface FoundCertificate {
  /** Where a state cannot run, its point is the one with the least slack, and does not balance. */
  readonly certificate: Certificate;
  /** `proven` says that the state cannot run under the model of these options, which only a linear network shows. */
  readonly failures: { contingency: string | null; period: number; slackMw: number; proven: boolean }[];
  /** The buses and limits at fault. */
  readonly faults: Violation[];
}

/** Looks for a redispatch of every state within a given schedule's reserves. The base case's Mvar is free. */
export function findCertificate(
  source: Case,
  decisions: Decisions & { unsecurable?: readonly SetAside[] },
  options: ModelOptions,
): FoundCertificate {
  const grid = withSetAside(buildGrid(source, options), decisions.unsecurable ?? []);
  const checker = createChecker({ source, options });
  const point = pointOfSchedule(grid, decisions);
  const settings = { screening: true, witnesses: true, slack: 'unserved' } as const;
  const outcomes = grid.states.map(({ index, setAside }) =>
    checker.check(point, { state: index, periods: null, setAside }, settings),
  );
  return {
    certificate: certificateOf(
      grid,
      point,
      outcomes.map(({ witnesses }) => witnesses ?? []),
    ),
    failures: outcomes.flatMap(({ state, violations, undecided }) =>
      [
        ...violations.map(({ period, slackMw }) => ({ period, slackMw, proven: grid.network.convex })),
        ...undecided.map(({ period }) => ({ period, slackMw: Number.POSITIVE_INFINITY, proven: false })),
      ].map((failure) => ({ contingency: grid.states[state].id, ...failure })),
    ),
    faults: unservedLoad(grid, point, outcomes),
  };
}
