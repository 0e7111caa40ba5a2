import type { LpStatus } from '../../engine/simplex/types.ts';

/** When the reserve that states still lack is simply bought, in place of more cuts. */
export type Buying = 'at-once' | 'when-cheap' | 'never';

/** `clean`: no state has anything to add. `swept`: all have been heard, and some had. `watched`: only some were checked. */
export type PassEnd = 'clean' | 'swept' | 'watched';

/** How the master's solution meets the states, under one kind of network. */
export interface Passes {
  /** Checks the watched states, and says whether they gave a cut that the solution breaks. */
  checkWatched(): Promise<boolean>;
  /** Checks the watched states unless it is to `sweep`, and if they hold, all. */
  pass(sweep: boolean): Promise<PassEnd>;
  /**
   * With every choice fixed: passes until all states are secure, and submits the result. `cutoff` ends it once the cost
   * is proven to be higher.
   */
  secure(cutoff: number, buying: Buying): Promise<LpStatus>;
}
