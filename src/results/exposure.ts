// How hot the usual response time would make the lines, in the outages that were scheduled with none.

import type { AuditResult } from '../audit/check/audit.ts';
import { emergencyAmpacitiesMva, Onsets } from '../audit/check/onsets/onsets.ts';
import type { Case } from '../model/case.ts';
import type { Certificate } from '../model/certificate.ts';
import { buildGrid, type Grid, withSetAside } from '../model/grid.ts';
import { baseRunsOf } from '../model/network/base-runs.ts';
import { Replay } from '../model/network/replay.ts';
import { pointOfSchedule } from '../model/network/schedule-point.ts';
import type { ModelOptions } from '../model/options.ts';
import { responseMinutesOf, USUAL_RESPONSE_MINUTES } from '../model/response.ts';
import type { Decisions, SetAside } from '../model/schedule.ts';
import { worstExposure } from '../model/schedule-figures.ts';

/** Where Mvar move, power flows follow the estimates for this many of the worst outages, and then for the hottest. */
const SOLVED_OUTAGES = 6;
const MOST_ROUNDS = 6;

type Scheduled = Decisions & { readonly unsecurable?: readonly SetAside[] };

/** It has an immediate stage for just those outages. No limit matters to it, so it leaves out the conductors. */
function replayedGrid(source: Case, { unsecurable = [] }: Scheduled, options: ModelOptions): Grid {
  const contingencies = source.contingencies?.map((each) => ({
    ...each,
    responseMinutes: responseMinutesOf(each, options) > 0 ? 0 : USUAL_RESPONSE_MINUTES,
  }));
  const branches = source.branches.map(({ conductor, ...branch }) => branch);
  return withSetAside(buildGrid({ ...source, branches, contingencies }, options), unsecurable);
}

/** The audit, with those outages among its `onsets` and in its `exposure`. Nothing else in it changes. */
export function withExposure(
  audit: AuditResult,
  source: Case,
  scheduled: Scheduled,
  certificate: Certificate,
  options: ModelOptions,
): AuditResult {
  const hasUntimed = source.contingencies?.some((each) => responseMinutesOf(each, options) === 0);
  if (!hasUntimed || audit.hottestLines.length === 0) return audit;
  const grid = replayedGrid(source, scheduled, options);
  const runs = grid.network.reactive ? baseRunsOf(grid, certificate) : null;
  const replay = new Replay(grid, pointOfSchedule(grid, scheduled), runs);
  const ampacitiesMva = emergencyAmpacitiesMva(source);
  const lastingIndex = new Map(source.contingencies?.map(({ id }, place) => [id, place + 1]));
  const stages = new Map(
    grid.states.flatMap((state) =>
      state.stage === 'immediate' ? [[lastingIndex.get(state.id ?? '') ?? 0, state]] : [],
    ),
  );
  const solved = new Map<number, Float64Array>();
  for (let round = 1; ; round++) {
    const onsets = new Onsets(source, USUAL_RESPONSE_MINUTES, ampacitiesMva);
    onsets.add(0, replay.base());
    for (const [index, state] of stages) onsets.add(index, solved.get(index) ?? replay.estimate(state));
    const exposure = onsets.exposure();
    const hottest = lastingIndex.get(exposure?.contingency ?? '');
    if (!runs || hottest === undefined || solved.has(hottest) || round === MOST_ROUNDS)
      return { ...audit, onsets: [...audit.onsets, onsets], exposure: worstExposure([audit.exposure, exposure]) };
    const strained = round === 1 ? [...new Set(onsets.strains(false).map(({ state }) => state))] : [];
    for (const index of new Set([hottest, ...strained.slice(0, SOLVED_OUTAGES)])) {
      const state = stages.get(index);
      if (state) solved.set(index, replay.solve(state).slice());
    }
  }
}
