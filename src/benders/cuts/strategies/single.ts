import type { CutStrategy } from '../strategy.ts';
import { cutPerStateAndPeriod } from './multi.ts';

/** Classical Benders: one cut a pass, the sum over all states and periods. */
export const single: CutStrategy = {
  name: 'single',
  valid: true,
  cuts: (pass) => [pass.sum(cutPerStateAndPeriod(pass))],
  // Each cut is all that is left of a pass, and takes many solves to be needed again.
  idleSolves: () => 50,
};
