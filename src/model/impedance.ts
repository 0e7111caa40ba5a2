// A branch's series impedance as the equations take it. A jumper's is raised until a certificate's digits resolve its flow.
import type { Branch } from './case.ts';

type Impedance = Pick<Branch, 'rPu' | 'xPu'>;

const JUMPER_PU = 1e-7;
/** Angles alone resolve a smaller reactance than angles and voltages do. */
const LEAST_DC_REACTANCE_PU = 1e-9;

export function dcReactancePu({ xPu }: Impedance): number {
  return Math.abs(xPu) < LEAST_DC_REACTANCE_PU ? JUMPER_PU : xPu;
}

/** g + jb = 1 / (r + jx) */
export function seriesAdmittancePu({ rPu, xPu }: Impedance): { g: number; b: number } {
  const x = Math.hypot(rPu, xPu) < JUMPER_PU ? JUMPER_PU : xPu;
  return { g: rPu / (rPu * rPu + x * x), b: -x / (rPu * rPu + x * x) };
}
