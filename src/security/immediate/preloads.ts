import type { HeldFlows } from '../../model/network/dc/held-flows.ts';
import type { LimitPrice, MasterPoint, PeriodPrices } from '../../model/network/state-check.ts';
import type { Preload, StageCaps, StageProfile } from '../../model/thermal/stage-profile.ts';

interface LinePreload {
  /** By period, less any overload that is paid for. */
  readonly baseMva: Float64Array;
  readonly preload: Preload;
  readonly caps: StageCaps;
}

/** How warm one point's base case leaves each line, worked out once for all outages. */
export class Preloads {
  private readonly known = new Map<StageProfile, LinePreload>();

  constructor(
    private readonly point: MasterPoint,
    private readonly baseMvaOf: (period: number, branch: number) => number,
  ) {}

  of(stage: StageProfile, branch: number): LinePreload {
    const known = this.known.get(stage);
    if (known) return known;
    const baseMva = Float64Array.from(this.point, ({ overloadMva }, period) =>
      Math.max(0, this.baseMvaOf(period, branch) - (overloadMva?.[branch] ?? 0)),
    );
    const preload = stage.preload(baseMva);
    const found = { baseMva, preload, caps: stage.capsAfter(preload) };
    this.known.set(stage, found);
    return found;
  }
}

/** What a price on a branch's base-case flow comes to at the buses, where this share of that flow is MW. */
export function basePrices(held: HeldFlows, period: number, limit: LimitPrice, activeShare = 1): PeriodPrices {
  const perMw = -Math.sign(held.base(period).flowsMw[limit.branch]) * activeShare * limit.perMva;
  const busMw = held.baseFactors(period, limit.branch).map((factor) => perMw * factor);
  return { period, busMw, busMvar: null, limits: [limit], beforeOnset: true };
}
