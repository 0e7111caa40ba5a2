import type { MasterPoint } from '../../../model/network/state-check.ts';
import type { CutStrategy } from '../strategy.ts';
import { sharedCuts } from './shared.ts';

/** A step this small towards the core point picks, among the optimal duals, those that are best there. */
const TIE_BREAK_SHARE = 1e-3;

/** Magnanti and Wong's Pareto-optimal cuts, by perturbation, and Papadakos's cuts at a core point that follows the master. */
export function pareto(): CutStrategy {
  let core: MasterPoint | undefined;
  return {
    name: 'pareto',
    valid: true,
    async cuts(pass) {
      core = pass.between(core ?? pass.point, pass.point, 0.5);
      const tieBroken = sharedCuts(await pass.solveAt(pass.between(pass.point, core, TIE_BREAK_SHARE)));
      const atCore = sharedCuts(await pass.solveAt(core));
      return [...(tieBroken.some(pass.cutsOff) ? tieBroken : sharedCuts(pass.subproblems)), ...atCore];
    },
  };
}
