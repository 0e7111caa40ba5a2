// The audit follows the search, and on a large grid takes minutes, which a time limit has to leave for it.

import { auditSchedule } from '../audit/check/audit.ts';
import type { Incumbent, Loop } from '../benders/loop.ts';
import type { OperatingPoint } from '../model/certificate.ts';
import { decisionsOf } from '../model/commitment/solution.ts';
import { certificateOf } from '../model/network/certificate-of.ts';

/** More than any network takes for one branch in one state and period. */
const MOST_SECONDS_PER_FLOW = 1e-6;
/** Of the limit: an audit that is shorter is not timed, and a longer one is tried for this long. */
const SHARE = 0.02;
const LONGEST_TRIAL_SECONDS = 2;
/** The exposure replays every outage, in about half the audit's time. */
const WITH_EXPOSURE = 1.5;

/** Times the audit of the first states, and keeps that of all of them back from the search. */
export function reserveAuditTime({ grid, master, tracker: { clock } }: Loop, incumbent: Incumbent): void {
  const pointCount = grid.states.length * grid.periods;
  if (pointCount * grid.branches.count * MOST_SECONDS_PER_FLOW < SHARE * clock.limitSeconds) return;
  const witnesses = incumbent.outcomes.map((outcome) => outcome.witnesses ?? []);
  const trialSeconds = Math.min(LONGEST_TRIAL_SECONDS, SHARE * clock.limitSeconds);
  const times: number[] = [];
  function* firstPoints(): Generator<OperatingPoint> {
    for (const point of certificateOf(grid, incumbent.point, witnesses)) {
      if (times.push(clock.seconds) > 2 * grid.periods && clock.seconds - times[0] > trialSeconds) return;
      yield point;
    }
  }
  const decisions = decisionsOf(grid, master.formulation, incumbent.values, witnesses[0]);
  const startSeconds = clock.seconds;
  const { hottestLines } = auditSchedule(grid.source, decisions, { [Symbol.iterator]: firstPoints }, grid.options);
  // The first half also pays for compiling, and sets most of the records.
  const late = times.slice(times.length >> 1);
  const secondsPerPoint = ((late.at(-1) ?? 0) - (late[0] ?? 0)) / Math.max(1, late.length - 1);
  const auditSeconds = (times[0] ?? startSeconds) - startSeconds + secondsPerPoint * pointCount;
  clock.reservedSeconds = auditSeconds * (hottestLines.length > 0 ? WITH_EXPOSURE : 1);
}
