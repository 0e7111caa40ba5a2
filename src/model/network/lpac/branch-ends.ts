import type { Grid } from '../../grid.ts';

/** A flow in MW or Mvar as constant + own·φ(this end) + far·φ(other end) + angle·θ + sag·(1 − c). */
export interface FlowForm {
  readonly constant: number;
  readonly own: number;
  readonly far: number;
  /** θ is always the from bus's angle less the to bus's, less the phase shift. */
  readonly angle: number;
  readonly sag: number;
}

export interface BranchEnd {
  readonly bus: number;
  readonly farBus: number;
  readonly mw: FlowForm;
  readonly mvar: FlowForm;
}

/** The paper's (11)-(14), with taps and charging, for the from end and the to end. */
export function branchEnds({ branches, baseMva }: Grid, branch: number): [BranchEnd, BranchEnd] {
  const a = branches.inverseTap[branch];
  const g = baseMva * branches.conductancePu[branch];
  const b = baseMva * branches.susceptancePu[branch];
  const shunt = b + baseMva * branches.endChargingPu[branch];
  const end = (bus: number, farBus: number, squared: number, sign: number): BranchEnd => ({
    bus,
    farBus,
    mw: { constant: g * (squared - a), own: g * (2 * squared - a), far: -g * a, angle: -sign * b * a, sag: g * a },
    mvar: {
      constant: b * a - shunt * squared,
      own: b * a - 2 * shunt * squared,
      far: b * a,
      angle: -sign * g * a,
      sag: -b * a,
    },
  });
  const from = branches.from[branch];
  const to = branches.to[branch];
  return [end(from, to, a * a, 1), end(to, from, 1, -1)];
}

export function flowAt(form: FlowForm, ownPhi: number, farPhi: number, angleRad: number, sag: number): number {
  return form.constant + form.own * ownPhi + form.far * farPhi + form.angle * angleRad + form.sag * sag;
}

/** A lower bound on what the network consumes in any state: off-nominal taps can make a branch's loss negative. */
export function leastLossMw(grid: Grid): number {
  const { buses, branches, states } = grid;
  if (grid.options.network === 'dc') return buses.shuntMw.reduce((sum, mw) => sum + mw, 0);
  const [base, last] = [states[0], states[states.length - 1]];
  const least = (perPhi: number, bus: number): number =>
    perPhi * ((perPhi > 0 ? Math.min(base.minVoltagePu[bus], last.minVoltagePu[bus]) : last.maxVoltagePu[bus]) - 1);
  let lossMw = buses.shuntMw.reduce((sum, mw, bus) => sum + mw + least(2 * mw, bus), 0);
  for (let branch = 0; branch < branches.count; branch++) {
    const [from, to] = branchEnds(grid, branch);
    const byVoltage = least(from.mw.own + to.mw.far, from.bus) + least(to.mw.own + from.mw.far, to.bus);
    lossMw += Math.min(0, from.mw.constant + to.mw.constant + byVoltage + Math.min(0, from.mw.sag));
  }
  return lossMw;
}
