import type { MasterCut } from './master-cut.ts';
import type { Pass } from './strategy.ts';

/** Within this many passes the master's objective must move by this share, or the worst slack must halve. */
const PATIENT_PASSES = 100;
const LEAST_MOVE_SHARE = 1e-4;

/** Notices a strategy whose cuts leave the master's point in place, or move it by next to nothing. */
export class StallWatch {
  private mark = { objective: Infinity, slackMw: Infinity, passes: 0 };

  /** Why the strategy makes no progress, if it makes none. `duals` is the cuts that it was shown. */
  after(pass: Pass, duals: readonly MasterCut[], cuts: readonly MasterCut[], objective: number): string | undefined {
    // Where the subproblems' own cuts stall, that is no strategy's fault.
    if (duals.every((cut, index) => cut === cuts[index])) return undefined;
    if (!cuts.some(pass.cutsOff) && duals.some(pass.cutsOff)) return "none of its cuts removes the master's point";
    const slacks = pass.subproblems.flatMap((subproblem) => subproblem.slacks);
    const slackMw = slacks.reduce((worst, slack) => Math.max(worst, slack.slackMw), 0);
    const { mark } = this;
    const moved = Math.abs(objective - mark.objective) > LEAST_MOVE_SHARE * Math.abs(objective);
    if (moved || slackMw <= mark.slackMw / 2) this.mark = { objective, slackMw, passes: 0 };
    else if (++mark.passes >= PATIENT_PASSES)
      return `${PATIENT_PASSES} passes have neither moved the cost nor halved the worst violation`;
    return undefined;
  }
}
