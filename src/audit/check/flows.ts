// Branch flows from a point's angles and voltages, under each network's equations.

import type { Case } from '../../model/case.ts';
import type { OperatingPoint } from '../../model/certificate.ts';
import { dcReactancePu, seriesAdmittancePu } from '../../model/impedance.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { Network } from '../../model/options.ts';

export const RADIANS_PER_DEGREE = Math.PI / 180;

export function indexById(items: readonly { id: string }[]): Map<string, number> {
  return new Map(items.map(({ id }, index) => [id, index]));
}

/** `compute` leaves one point's flows in the public arrays. */
export class Flows {
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** Per bus: the power that leaves it through branches. */
  readonly outMw: Float64Array;
  readonly outMvar: Float64Array;
  /** Per branch, at the from end. */
  readonly mw: Float64Array;
  /** Per branch, at the worse end: |S|, and the current as MVA at 1 p.u. They differ only under `ac`. */
  readonly mva: Float64Array;
  readonly currentMva: Float64Array;
  /** Under `lpac`, per branch: what the cosine's distance from [0.5, cos θ] amounts to. */
  readonly cosineExcessMvar: Float64Array;
  /** Under `lpac`: what the relaxed cosines absorb together. */
  relaxationMvar = 0;
  private readonly shiftDeg: Float64Array;
  private readonly mwPerDegree: Float64Array;
  private readonly ratio: Float64Array;
  /** In MVA at 1 p.u. */
  private readonly conductance: Float64Array;
  private readonly susceptance: Float64Array;
  private readonly charging: Float64Array;

  constructor(
    { buses, branches, baseMva }: Case,
    private readonly network: Network,
  ) {
    const busIndex = indexById(buses);
    this.from = Int32Array.from(branches, ({ from }) => busIndex.get(from) ?? -1);
    this.to = Int32Array.from(branches, ({ to }) => busIndex.get(to) ?? -1);
    this.outMw = new Float64Array(buses.length);
    this.outMvar = new Float64Array(buses.length);
    this.mw = new Float64Array(branches.length);
    this.mva = new Float64Array(branches.length);
    this.currentMva = TRAITS[network].exact ? new Float64Array(branches.length) : this.mva;
    this.cosineExcessMvar = new Float64Array(branches.length);
    this.shiftDeg = Float64Array.from(branches, ({ phaseShiftDeg = 0 }) => phaseShiftDeg);
    this.mwPerDegree = Float64Array.from(
      branches,
      (branch) => (baseMva * RADIANS_PER_DEGREE) / ((branch.tap ?? 1) * dcReactancePu(branch)),
    );
    this.ratio = Float64Array.from(branches, ({ tap = 1 }) => 1 / tap);
    this.conductance = Float64Array.from(branches, (branch) => baseMva * seriesAdmittancePu(branch).g);
    this.susceptance = Float64Array.from(branches, (branch) => baseMva * seriesAdmittancePu(branch).b);
    this.charging = Float64Array.from(branches, ({ bPu }) => (baseMva * bPu) / 2);
  }

  /** `failed` is 1 for each branch that is out. */
  compute(point: OperatingPoint, failed: Uint8Array): void {
    this.outMw.fill(0);
    if (!TRAITS[this.network].reactive) this.computeDc(point.angleDeg, failed);
    else this.computeWithVoltages(point, failed);
  }

  private computeDc(angleDeg: ArrayLike<number>, failed: Uint8Array): void {
    const { from, to, outMw, mw, mva, shiftDeg, mwPerDegree } = this;
    for (let branch = 0; branch < from.length; branch++) {
      const i = from[branch];
      const k = to[branch];
      const flow = failed[branch] ? 0 : mwPerDegree[branch] * (angleDeg[i] - angleDeg[k] - shiftDeg[branch]);
      outMw[i] += flow;
      outMw[k] -= flow;
      mw[branch] = flow;
      mva[branch] = Math.abs(flow);
    }
  }

  private computeWithVoltages({ angleDeg, voltagePu, cosine }: OperatingPoint, failed: Uint8Array): void {
    const { from, to, outMw, outMvar, mw, mva, currentMva, cosineExcessMvar } = this;
    const exact = TRAITS[this.network].exact;
    let relaxationMvar = 0;
    outMvar.fill(0);
    for (let branch = 0; branch < from.length; branch++) {
      if (failed[branch]) {
        mw[branch] = mva[branch] = currentMva[branch] = cosineExcessMvar[branch] = 0;
        continue;
      }
      const i = from[branch];
      const k = to[branch];
      const a = this.ratio[branch];
      const g = this.conductance[branch];
      const b = this.susceptance[branch];
      const vi = voltagePu[i];
      const vk = voltagePu[k];
      const theta = (angleDeg[i] - angleDeg[k] - this.shiftDeg[branch]) * RADIANS_PER_DEGREE;
      const cos = Math.cos(theta);
      const relaxed = exact || !cosine ? cos : cosine[branch];
      // a²·Vi², Vk², a·Vi·Vk·cos θ and a·Vi·Vk·sin θ, or their linear forms (11)-(14).
      const fromSquare = a * a * (exact ? vi * vi : 2 * vi - 1);
      const toSquare = exact ? vk * vk : 2 * vk - 1;
      const along = a * (exact ? vi * vk * cos : relaxed + vi + vk - 2);
      const across = a * (exact ? vi * vk * Math.sin(theta) : theta);
      const fromMw = g * (fromSquare - along) - b * across;
      const toMw = g * (toSquare - along) + b * across;
      const fromMvar = b * along - (b + this.charging[branch]) * fromSquare - g * across;
      const toMvar = b * along - (b + this.charging[branch]) * toSquare + g * across;
      outMw[i] += fromMw;
      outMw[k] += toMw;
      outMvar[i] += fromMvar;
      outMvar[k] += toMvar;
      mw[branch] = fromMw;
      const fromMva2 = fromMw * fromMw + fromMvar * fromMvar;
      const toMva2 = toMw * toMw + toMvar * toMvar;
      mva[branch] = Math.sqrt(Math.max(fromMva2, toMva2));
      if (exact) {
        currentMva[branch] = Math.sqrt(Math.max(fromMva2 / (vi * vi), toMva2 / (vk * vk)));
      } else {
        const mvarPerCosine = a * Math.max(Math.abs(b), Math.abs(g));
        cosineExcessMvar[branch] = mvarPerCosine * Math.max(relaxed - cos, 0.5 - relaxed);
        relaxationMvar += 2 * a * Math.abs(b) * Math.max(0, cos - relaxed);
      }
    }
    this.relaxationMvar = relaxationMvar;
  }
}
