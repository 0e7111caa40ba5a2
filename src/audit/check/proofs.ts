// Conditions that every secure redispatch meets. Where one cannot be met, the state is proven insecure.

import type { Case } from '../../model/case.ts';
import type { MatchedDecisions } from '../../model/match-decisions.ts';
import type { OverheadSpan } from '../../model/thermal/overhead-line.ts';
import { overheadLines } from '../../model/thermal/overhead-line.ts';
import { Transient, WeatherSteps } from '../../model/thermal/transient.ts';
import { TOLERANCE } from './findings.ts';
import { indexById } from './flows.ts';
import { branchLimitsMva } from './limits.ts';
import { emergencyAmpacitiesMva } from './onsets/onsets.ts';
import { addLostSupply, periodTerms } from './period-terms.ts';
import { statesOf } from './states.ts';

const CAP_PRECISION = 1e-5;
const LEAST_CAP_A = 1e-3;

/** For each period, the most current that keeps the true temperature within the limit after an idle day. */
function outerCapsA(span: OverheadSpan, limitC: number, { periods, periodMinutes }: Case): number[] {
  const transient = new Transient(span, new WeatherSteps(span.station, periodMinutes));
  let idleC = span.initialC;
  return Array.from({ length: periods }, (_, period) => {
    const overheats = (currentA: number): boolean => {
      transient.run(period, idleC, currentA * currentA, Infinity);
      return transient.peakC > limitC;
    };
    let [safeA, unsafeA] = [0, 1000];
    while (unsafeA < 1e9 && !overheats(unsafeA)) [safeA, unsafeA] = [unsafeA, 2 * unsafeA];
    while (unsafeA - safeA > Math.max(CAP_PRECISION * unsafeA, LEAST_CAP_A)) {
      const middleA = (safeA + unsafeA) / 2;
      if (overheats(middleA)) unsafeA = middleA;
      else safeA = middleA;
    }
    overheats(0);
    idleC = transient.endC;
    return unsafeA;
  });
}

/**
 * A relaxation of the case, for the static rating. Each of these conductors is rated at the flow that overheats it
 * whatever it carried before, and the others are not limited by temperature. Where every outage is `timed`, its lasting
 * stage keeps them to their ampacity too.
 */
export function withOuterCaps(grid: Case, capped: ReadonlySet<string | null>, timed = false): Case {
  const ampacitiesMva = timed ? emergencyAmpacitiesMva(grid) : null;
  const lines = overheadLines(grid);
  const limits = [false, true].map((emergency) =>
    branchLimitsMva(grid, { rating: 'heat-balance', ampacityMarginK: 0 }, emergency),
  );
  const branches = grid.branches.map((branch, index) => {
    const line = lines[index];
    if (!line) return branch;
    const [ratingMva, emergencyRatingMva] = [line.limitC, line.emergencyLimitC].map((limitC, which) => {
      const capsA = capped.has(branch.id)
        ? line.spans.map((span) => outerCapsA(span, limitC + TOLERANCE.temperatureK, grid))
        : [];
      const { onPower, onCurrent } = limits[which];
      return Array.from({ length: grid.periods }, (_, period) => {
        const at = index * grid.periods + period;
        const lastingMva =
          (which === 1 && capsA.length > 0 && ampacitiesMva?.[period * grid.branches.length + index]) || Infinity;
        return Math.min(
          onPower[at],
          onCurrent[at],
          Math.max(0, lastingMva),
          ...capsA.map((spanA) => spanA[period] / line.ampsPerMva),
        );
      });
    });
    return { ...branch, conductor: undefined, ratingMva, emergencyRatingMva };
  });
  return { ...grid, branches };
}

/** The states in which some island's units cannot cover its load even with no losses. It holds under the exact equations. */
export function statesShortOfPower(grid: Case, decisions: MatchedDecisions): (string | null)[] {
  if (grid.branches.some(({ rPu }) => rPu < 0) || grid.buses.some(({ shuntMw = 0 }) => shuntMw < 0)) return [];
  const buses = indexById(grid.buses);
  const at = (id: string): number => buses.get(id) ?? -1;
  const periods = Array.from({ length: grid.periods }, (_, period) => periodTerms(grid, decisions, buses, period));
  const short = [...statesOf(grid).values()].filter(({ outageAt, redispatch }) =>
    periods.some((terms, period) => {
      const outage = outageAt(period);
      const busShortMw = terms.demandMw.slice();
      addLostSupply(terms, outage, busShortMw);
      for (const [unit, mw] of (redispatch ? terms.highestMw : terms.baseMw).entries())
        if (!outage.units.includes(unit)) busShortMw[at(grid.units[unit].bus)] -= mw;
      for (const bus of outage.deadBuses) busShortMw[bus] = 0;
      const shortMw = new Float64Array(outage.parts.count);
      for (const [bus, mw] of busShortMw.entries()) shortMw[outage.parts.ofBus[bus]] += mw;
      return shortMw.some((mw) => mw > TOLERANCE.power);
    }),
  );
  return short.map(({ contingency }) => contingency);
}
