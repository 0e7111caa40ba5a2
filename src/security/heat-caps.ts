import type { Limits } from '../model/grid.ts';
import type { Caps } from '../model/network/network-model.ts';
import type { MasterPoint } from '../model/network/state-check.ts';

/**
 * What each line can carry in a period after the flows that a state has had so far. A state that keeps to these, one
 * period after another, meets the heat balance with no need to solve its periods together.
 */
export class HeatCaps implements Caps {
  private period = 0;
  /** By branch, for those that have been asked for: each span's headroom at the start of a period. */
  private readonly headrooms = new Map<number, { period: number; kelvin: Float64Array }>();
  private readonly capsMva = new Map<number, number>();

  /** `flowsMva` is by period, then branch, and is read up to the period before the present one. */
  constructor(
    private readonly limits: Limits,
    private readonly point: MasterPoint,
    private readonly flowsMva: readonly Float64Array[],
  ) {}

  /** Periods must come in order. */
  moveTo(period: number): void {
    if (period !== this.period) this.capsMva.clear();
    this.period = period;
  }

  /** Only caps under the inner ones must be listed, and there are none. */
  keys(): number[] {
    return [];
  }

  get(branch: number): number {
    const capMva = this.capsMva.get(branch) ?? this.capAfterEarlierFlows(branch);
    this.capsMva.set(branch, capMva);
    return capMva;
  }

  /** Holds for the present period. */
  lift(branch: number, capMva: number): void {
    this.capsMva.set(branch, capMva);
  }

  private capAfterEarlierFlows(branch: number): number {
    const { period, point, flowsMva } = this;
    const { innerMva, outerMva, ratings } = this.limits;
    const { profile } = ratings[branch];
    if (!profile) return outerMva[period][branch];
    const headroom = this.headrooms.get(branch) ?? { period: 0, kelvin: profile.initialHeadroomsK() };
    this.headrooms.set(branch, headroom);
    for (; headroom.period < period; headroom.period++) {
      const flowMva = flowsMva[headroom.period][branch] - (point[headroom.period].overloadMva?.[branch] ?? 0);
      profile.carry(headroom.period, headroom.kelvin, Math.max(0, flowMva));
    }
    const capMva = profile.capMva(period, headroom.kelvin);
    return Math.min(outerMva[period][branch], Math.max(innerMva[period][branch], capMva));
  }
}
