import type { AuditResult } from '../../audit/check/audit.ts';
import type { Onsets } from '../../audit/check/onsets/onsets.ts';
import type { Case } from '../../model/case.ts';
import type { HeldLine, PackedOnsets, TimeInHand } from './report-data.ts';

const LINES_PER_OUTAGE = 3;
const LEAST_SOUGHT_MINUTES = 60;
/** For each run, at about 6 bytes each. */
const MOST_FLOWS = 30_000;

const tenths = (value: number): number => Math.round(10 * value) / 10;

/** For the lines that can reach their limits, the least time first. */
function timesInHand({ periods }: Case, all: readonly Onsets[], mostMinutes: number): TimeInHand[] {
  const rows = [...all[0].lines.keys()].map((branch): TimeInHand => {
    const least = Array.from({ length: periods }, (_, period) =>
      all
        .map((onsets) => onsets.timeInHand(branch, period, mostMinutes))
        .reduce((a, b) => (b.minutes < a.minutes ? b : a)),
    );
    return {
      branch,
      minutes: least.map(({ minutes }) => (minutes === Infinity ? null : tenths(minutes))),
      states: least.map(({ state }) => state),
    };
  });
  const leastOf = ({ minutes }: TimeInHand): number => minutes.reduce<number>((a, b) => Math.min(a, b ?? a), Infinity);
  return rows.filter((row) => leastOf(row) < Infinity).sort((a, b) => leastOf(a) - leastOf(b));
}

/** The exposure and the table's cells come first, then each outage's most loaded lines, while there is room. */
export function packOnsets(caseData: Case, { onsets, exposure }: AuditResult): PackedOnsets | null {
  if (!exposure) return null;
  const mostMinutes = Math.max(LEAST_SOUGHT_MINUTES, ...onsets.map(({ responseMinutes }) => 2 * responseMinutes));
  const inHand = timesInHand(caseData, onsets, mostMinutes);
  const named = new Set(inHand.flatMap(({ branch, states }) => states.map((state) => `${state} ${branch}`)));
  const counts = new Map<number, number>();
  const ranked = onsets.flatMap((each) =>
    each.strains(true).flatMap(({ state, branch, mva, loading }) => {
      counts.set(state, (counts.get(state) ?? 0) + 1);
      const isWorst =
        caseData.branches[branch].id === exposure.id && caseData.contingencies?.[state - 1].id === exposure.contingency;
      const rank = isWorst ? 0 : named.has(`${state} ${branch}`) ? 1 : 2;
      const wanted = rank < 2 || (counts.get(state) ?? 0) <= LINES_PER_OUTAGE;
      return wanted ? { state, branch, mva, loading, rank, responseMinutes: each.responseMinutes } : [];
    }),
  );
  const lines = ranked
    .sort((a, b) => a.rank - b.rank || b.loading - a.loading)
    .slice(0, Math.ceil(MOST_FLOWS / caseData.periods))
    .sort((a, b) => Math.sign(a.rank) - Math.sign(b.rank) || b.loading - a.loading)
    .map(({ state, branch, responseMinutes, mva }): HeldLine => {
      return { state, branch, responseMinutes, mva: Array.from(mva, (flow) => Math.round(100 * flow) / 100) };
    });
  return { lines, mostMinutes, inHand };
}
