// Ratings under which a known dispatch survives every outage.
import type { DcFlow } from './dc-flow.ts';
import { cornerLevels, type Demand, loadsMw, sum } from './demand.ts';
import { evenDispatch, meritDispatch, type Plant } from './fleet.ts';
import type { Outage } from './outages.ts';

/** Room for reactive power and losses, which the DC flows leave out. */
const MARGIN = 1.05;
const MARGIN_MVA = 8;
const UNCONGESTED_MARGIN = 1.25;

interface Study {
  readonly flow: DcFlow;
  readonly plants: readonly Plant[];
  readonly demand: Demand;
  readonly outages: readonly Outage[];
}

/** The flows of 1 MW that moves from a lost unit to the survivors, each in proportion to its range. */
function pickUpFlows({ flow, plants, demand }: Study, lost: readonly number[], unit: number): Float64Array {
  const ranges = plants.map(({ unit: { minMw, maxMw } }, index) => (lost.includes(index) ? 0 : maxMw - minMw));
  const totalMw = sum(ranges);
  const injections = new Float64Array(demand.homesMw.length);
  for (const [index, { node }] of plants.entries()) injections[node] += ranges[index] / totalMw;
  injections[plants[unit].node] -= 1;
  return flow.flows(injections);
}

/** Each branch's largest flow in any state. The even dispatch is linear in the load, so the corners bound every period. */
function largestFlowsMw(study: Study, dispatch: typeof evenDispatch): Float64Array {
  const { flow, plants, demand, outages } = study;
  const corners = cornerLevels(demand).map(([homes, industry]) => {
    const loads = loadsMw(demand, homes, industry);
    const outputs = dispatch(plants, sum(loads));
    const injections = Float64Array.from(loads, (mw) => -mw);
    for (const [index, { node }] of plants.entries()) injections[node] += outputs[index];
    return { outputs, flows: flow.flows(injections) };
  });
  const largest = new Float64Array(corners[0].flows.length);
  for (const { units, branches } of [{ units: [], branches: [] }, ...outages]) {
    const pickUps = units.map((unit) => pickUpFlows(study, units, unit));
    const withoutBranches = flow.outage(branches);
    if (!withoutBranches) throw new Error('an outage splits the generated grid');
    for (const { outputs, flows } of corners) {
      const redispatched = pickUps.reduce(
        (before, pickUp, at) => before.map((mw, branch) => mw + pickUp[branch] * outputs[units[at]]),
        flows,
      );
      const after = withoutBranches(redispatched);
      for (let branch = 0; branch < after.length; branch++)
        largest[branch] = Math.max(largest[branch], Math.abs(after[branch]));
    }
  }
  return largest;
}

/** At a congestion of 0 the lines also carry the cheapest dispatch. At 1 they carry the even one and little more. */
export function sizeLinesMva(study: Study, congestion: number): number[] {
  const cheapest = largestFlowsMw(study, meritDispatch);
  return Array.from(largestFlowsMw(study, evenDispatch), (neededMw, branch) => {
    const wantedMw = UNCONGESTED_MARGIN * Math.max(neededMw, cheapest[branch]);
    return Math.ceil(MARGIN * (neededMw + (1 - congestion) ** 2 * (wantedMw - neededMw)) + MARGIN_MVA);
  });
}
