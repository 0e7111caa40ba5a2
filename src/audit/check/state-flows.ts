import type { Case } from '../../model/case.ts';
import type { Certificate } from '../../model/certificate.ts';
import type { Network } from '../../model/options.ts';
import { overheadLines } from '../../model/thermal/overhead-line.ts';
import { Coverage } from './coverage.ts';
import { Findings } from './findings.ts';
import { Flows } from './flows.ts';
import { mark } from './states.ts';

/** One state's flows at each branch's worse end, branch by period. */
export interface StateFlows {
  /** 0 is the base case, and 1 the first contingency. */
  readonly state: number;
  readonly contingency: string | null;
  readonly mva: Float64Array;
  /** In one conductor of the bundle. NaN with no conductor. */
  readonly currentA: Float64Array;
}

/** The states that the certificate covers in full, one at a time. `wanted` spares the work for the others. */
export function* stateFlows(
  grid: Case,
  certificate: Certificate,
  network: Network,
  wanted: (state: number) => boolean = () => true,
): Generator<StateFlows> {
  const coverage = new Coverage(new Findings(), grid, network, []);
  const flows = new Flows(grid, network);
  const ampsPerMva = overheadLines(grid).map((line) => line?.ampsPerMva ?? Number.NaN);
  const failed = new Uint8Array(grid.branches.length);
  const size = grid.branches.length * grid.periods;
  const waiting = new Map<number, StateFlows>();
  for (const point of certificate) {
    const state = coverage.admit(point);
    if (!state || state.stage === 'immediate' || !wanted(state.index)) continue;
    const { index, contingency } = state;
    const found = waiting.get(index) ?? {
      state: index,
      contingency,
      mva: new Float64Array(size),
      currentA: new Float64Array(size),
    };
    waiting.set(index, found);
    flows.compute(point, mark(failed, state.outageAt(point.period).branches));
    for (let branch = 0, at = point.period; at < size; branch++, at += grid.periods) {
      found.mva[at] = flows.mva[branch];
      found.currentA[at] = flows.currentMva[branch] * ampsPerMva[branch];
    }
    if (!coverage.isWhole(state)) continue;
    waiting.delete(index);
    yield found;
  }
}
