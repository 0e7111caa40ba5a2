import type { Grid } from '../grid.ts';
import type { Term } from '../linear-form.ts';
import type { Builder } from './builder.ts';
import type { UnitColumns } from './unit-columns.ts';

/**
 * Start-up tiers, by matching each start with the stop before it (Knueven, Ostrowski and Watson). Where costs rise with
 * the time off, a start pays the last tier unless it is matched. Where they do not, every start must be matched.
 */
export function addStartupCosts(builder: Builder, grid: Grid, columns: UnitColumns): void {
  const { unit, start, stop } = columns;
  const tiers = unit.startupCosts ?? [];
  if (tiers.length === 0) return;
  const lastCost = tiers[tiers.length - 1].cost;
  const rising = tiers.every((tier, index) => index === 0 || tier.cost >= tiers[index - 1].cost);
  const costAfter = (hours: number): number =>
    (tiers.findLast((tier) => tier.afterHours <= hours + 1e-9) ?? tiers[0]).cost;
  const afterStop = stop.map((): Term[] => []);
  const afterInitial: Term[] = [];
  start.forEach((startColumn, period) => {
    const matches: Term[] = [];
    const match = (offHours: number, ofStop: Term[]): void => {
      const saving = lastCost - costAfter(offHours);
      if (rising && saving === 0) return;
      const column = builder.column([`start_after_${offHours}h`, unit.id, period], 0, 1, -saving);
      columns.startMatches[period].push(column);
      matches.push([column, 1]);
      ofStop.push([column, 1]);
    };
    builder.addCost(startColumn, lastCost);
    for (let stopped = period - columns.minDownPeriods; stopped >= 0; stopped--) {
      match((period - stopped) * grid.periodHours, afterStop[stopped]);
    }
    if (unit.initialHours < 0) match(period * grid.periodHours - unit.initialHours, afterInitial);
    if (rising && matches.length === 0) return;
    builder.row(['start_matched', unit.id, period], rising ? -Infinity : 0, 0, [...matches, [startColumn, -1]]);
  });
  afterStop.forEach((matches, period) => {
    if (matches.length > 0) builder.atMost(['stop_matched', unit.id, period], 0, [...matches, [stop[period], -1]]);
  });
  if (afterInitial.length > 0) builder.atMost(['initially_off', unit.id, 0], 1, afterInitial);
}
