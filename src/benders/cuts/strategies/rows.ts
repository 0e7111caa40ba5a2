import { lastPeriod } from '../selection.ts';
import type { CutStrategy } from '../strategy.ts';
import { cutPerStateAndPeriod } from './multi.ts';

/** Each state and period brings columns of its own, so only the worst few of a period join in one pass. */
const STATES_PER_PERIOD = 2;

/** Column-and-constraint generation: a violated state's redispatch and broken rows join the master. */
export const rows: CutStrategy = {
  name: 'rows',
  valid: true,
  cuts(pass) {
    const taken = new Map<number, number>();
    const worstFirst = cutPerStateAndPeriod(pass).sort((a, b) => pass.violation(b) - pass.violation(a));
    return worstFirst.flatMap((cut) => {
      const period = lastPeriod(cut);
      taken.set(period, (taken.get(period) ?? 0) + 1);
      return (taken.get(period) ?? 0) <= STATES_PER_PERIOD ? pass.rowsOf(cut) : [];
    });
  },
};
