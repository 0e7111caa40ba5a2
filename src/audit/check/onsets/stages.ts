// What an outage with a response time must meet, beyond the checks of each point.
import { type Case, seriesAt } from '../../../model/case.ts';
import type { ModelOptions } from '../../../model/options.ts';
import { responseTimes } from '../../../model/response.ts';
import { type Findings, figure, TOLERANCE } from '../findings.ts';
import type { Flows } from '../flows.ts';
import type { Loading } from '../loading.ts';
import type { State } from '../states.ts';
import type { Temperatures } from '../temperatures.ts';
import { emergencyAmpacitiesMva, Onsets } from './onsets.ts';

/** Tables are period by branch. */
export class Stages {
  /** One for each response time. */
  readonly onsets: Onsets[];
  private readonly ampacitiesMva: Float64Array;

  constructor(
    private readonly findings: Findings,
    private readonly grid: Case,
    options: ModelOptions,
    private readonly loading: Loading,
    private readonly temperatures: Temperatures,
  ) {
    const times = responseTimes(grid, options);
    this.ampacitiesMva = times.length > 0 ? emergencyAmpacitiesMva(grid) : new Float64Array(0);
    this.onsets = times.map((minutes) => new Onsets(grid, minutes, this.ampacitiesMva));
  }

  checkImmediate(state: State, period: number, { mva, currentMva }: Flows): void {
    const { onPower, onCurrent } = this.loading.emergency;
    for (let branch = 0, at = period * mva.length; branch < mva.length; branch++, at++) {
      if (mva[branch] <= onPower[at] && currentMva[branch] <= onCurrent[at]) continue;
      const shortTermMva = seriesAt(this.grid.branches[branch].shortTermRatingMva, period, -Infinity);
      const limitsMva = [Math.max(onPower[at], shortTermMva), Math.max(onCurrent[at], shortTermMva)] as const;
      this.loading.checkLimits(state, period, branch, [mva[branch], currentMva[branch]], limitsMva);
    }
  }

  /** The lasting stage may begin at any time with a conductor at its limit. */
  checkLasting({ contingency }: State, period: number, { currentMva }: Flows): void {
    for (let branch = 0, at = period * currentMva.length; branch < currentMva.length; branch++, at++) {
      if (currentMva[branch] > this.ampacitiesMva[at] + TOLERANCE.power && currentMva[branch] > 0)
        this.failLasting(contingency, period, branch, currentMva[branch], Math.max(0, this.ampacitiesMva[at]));
    }
  }

  private failLasting(contingency: string | null, period: number, branch: number, mva: number, most: number): void {
    if (!this.temperatures.limits(branch)) return;
    const { id } = this.grid.branches[branch];
    const describe = (): string =>
      `line "${id}" carries ${figure(mva)} MVA after redispatch, over the ${figure(most)} MVA that would hold it at its limit`;
    this.findings.add('rating', { contingency, period, id }, mva - most, describe);
  }

  /** Takes a whole state's currents. */
  add({ index, stage, responseMinutes }: State, currentMva: Float64Array): void {
    for (const onsets of this.onsets)
      if (index === 0 || (stage === 'immediate' && responseMinutes === onsets.responseMinutes))
        onsets.add(index, currentMva);
  }
}
