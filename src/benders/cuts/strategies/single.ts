import { groupedBy } from '../../../model/lists.ts';
import { lastPeriod } from '../selection.ts';
import type { CutStrategy } from '../strategy.ts';
import { cutPerStateAndPeriod } from './multi.ts';

/**
 * Classical Benders: the states' cuts are summed into one. Periods stay apart, since the master would meet a sum over
 * them in its cheapest period, and take hundreds of passes on the smallest case.
 */
export const single: CutStrategy = {
  name: 'single',
  valid: true,
  cuts: (pass) => groupedBy(cutPerStateAndPeriod(pass), lastPeriod).map(pass.sum),
};
