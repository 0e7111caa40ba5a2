// How the base case runs where Mvar move, which a point of the master does not settle.
import type { Certificate } from '../certificate.ts';
import type { Grid } from '../grid.ts';
import { RADIANS_PER_DEGREE } from '../thermal/wind.ts';
import { currentMva, powerMva } from './ac/limit-rows.ts';
import { NetworkFlows } from './ac/network-flows.ts';
import type { Witness } from './state-check.ts';

export interface BaseRun extends Pick<Witness, 'cosine'> {
  readonly voltagePu: Float64Array;
  readonly angleRad: Float64Array;
}

/** By period. Null where the certificate lacks one. It is read only as far as the last of them. */
export function baseRunsOf({ periods, buses }: Grid, certificate: Certificate): BaseRun[] | null {
  const runs = new Map<number, BaseRun>();
  for (const { contingency, period, voltagePu, angleDeg, cosine } of certificate) {
    if (contingency !== null || !(period >= 0 && period < periods)) continue;
    if (voltagePu.length !== buses.count || angleDeg.length !== buses.count) return null;
    runs.set(period, {
      voltagePu: Float64Array.from(voltagePu),
      angleRad: Float64Array.from(angleDeg, (degrees) => degrees * RADIANS_PER_DEGREE),
      cosine: cosine ? Float64Array.from(cosine) : null,
    });
    if (runs.size === periods) return [...runs].sort(([a], [b]) => a - b).map(([, run]) => run);
  }
  return null;
}

/** By branch, as MVA at 1 p.u. */
export function currentsMva(grid: Grid, network: NetworkFlows, voltagePu: Float64Array): Float64Array {
  return Float64Array.from(network.inService, (inService, branch) => {
    if (!inService) return 0;
    return grid.network.exact ? currentMva(grid, network, voltagePu, branch) : powerMva(grid, network, branch);
  });
}

/** By period, then branch. */
export function baseCurrentsMva(grid: Grid, runs: readonly BaseRun[]): Float64Array[] {
  const network = new NetworkFlows(grid, grid.network.exact ? 'exact' : 'lpac');
  const { from, to, shiftRad } = grid.branches;
  return runs.map(({ voltagePu, angleRad, cosine }, period) => {
    cosine?.forEach((relaxed, branch) => {
      network.cosineSag[branch] = Math.cos(angleRad[from[branch]] - angleRad[to[branch]] - shiftRad[branch]) - relaxed;
    });
    network.takeOut(grid.states[0].outageAt(period).failedBranches);
    network.evaluate(voltagePu, angleRad);
    return currentsMva(grid, network, voltagePu);
  });
}
