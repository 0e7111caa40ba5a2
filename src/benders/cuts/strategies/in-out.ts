import type { MasterPoint } from '../../../model/network/state-check.ts';
import type { CutStrategy, Pass } from '../strategy.ts';
import { sharedCuts } from './shared.ts';

const SHARE_TO_MASTER = 0.5;
const STEPS_PER_PASS = 3;

/** The master's dispatch with every unit on and all of its range as reserve, which is as secure as that dispatch can be. */
function generous(pass: Pass): MasterPoint {
  const { units } = pass.case;
  return pass.point.map((period) => ({
    ...period,
    on: period.on.map(() => 1),
    upMw: period.mw.map((mw, unit) => Math.max(0, units[unit].maxMw - mw)),
    downMw: period.mw.map((mw, unit) => Math.max(0, mw - Math.min(0, units[unit].minMw))),
  }));
}

/** Ben-Ameur and Neto's stabilisation: separate between an inner point and the master's, and move in where that is secure. */
export function inOut(): CutStrategy {
  let inner: MasterPoint | undefined;
  return {
    name: 'in-out',
    valid: true,
    async cuts(pass) {
      for (let step = 0; step < STEPS_PER_PASS; step++) {
        inner = pass.between(inner ?? generous(pass), pass.point, SHARE_TO_MASTER);
        const cuts = sharedCuts(await pass.solveAt(inner));
        if (cuts.some(pass.cutsOff)) return cuts;
      }
      return sharedCuts(pass.subproblems);
    },
  };
}
