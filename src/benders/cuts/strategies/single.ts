import type { MasterCut } from '../master-cut.ts';
import type { CutStrategy } from '../strategy.ts';
import { cutPerStateAndPeriod, lastPeriod } from './multi.ts';

/**
 * Classical Benders: the states' cuts are summed into one. Periods stay apart, since the master would meet a sum over
 * them in its cheapest period, and take hundreds of passes on the smallest case.
 */
export const single: CutStrategy = {
  name: 'single',
  valid: true,
  cuts(pass) {
    const byPeriod = new Map<number, MasterCut[]>();
    for (const cut of cutPerStateAndPeriod(pass))
      byPeriod.set(lastPeriod(cut), [...(byPeriod.get(lastPeriod(cut)) ?? []), cut]);
    return [...byPeriod.values()].map(pass.sum);
  },
};
