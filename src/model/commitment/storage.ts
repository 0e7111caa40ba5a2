import { type Storage, seriesAt } from '../case.ts';
import type { Grid } from '../grid.ts';
import type { Term } from '../linear-form.ts';
import type { Builder, Label } from './builder.ts';

/** By period. */
export interface StorageColumns {
  readonly charge: number[];
  readonly discharge: number[];
  readonly level: number[];
  /** Every binary that says whether it charges or discharges. */
  readonly modes: number[];
}

export function addStorage(builder: Builder, grid: Grid, store: Storage): StorageColumns {
  const columns: StorageColumns = { charge: [], discharge: [], level: [], modes: [] };
  const hours = grid.periodHours;
  for (let period = 0; period < grid.periods; period++) {
    const label = (kind: string): Label => [kind, store.id, period];
    const simultaneous = Array.isArray(store.simultaneous) ? store.simultaneous[period] : store.simultaneous;
    const modes: Term[] = [];
    const direction = (kind: string, minMw: number, maxMw: number, price: number): number => {
      const power = builder.column(label(kind), 0, maxMw, price * hours);
      if (simultaneous && minMw === 0) return power;
      const mode = builder.binary(label(`${kind}_on`), 0);
      builder.atMost(label(`${kind}_max`), 0, [
        [power, 1],
        [mode, -maxMw],
      ]);
      if (minMw > 0)
        builder.atLeast(label(`${kind}_min`), 0, [
          [power, 1],
          [mode, -minMw],
        ]);
      columns.modes.push(mode);
      modes.push([mode, 1]);
      return power;
    };
    const at = (key: Exclude<keyof Storage, 'id' | 'bus' | 'simultaneous'>, fallback = 0): number =>
      seriesAt(store[key], period, fallback);
    const charge = direction('charge', at('minChargeMw'), at('maxChargeMw'), at('chargeCost'));
    const discharge = direction('discharge', at('minDischargeMw'), at('maxDischargeMw'), at('dischargeCost'));
    if (!simultaneous) builder.atMost(label('one_way'), 1, modes);
    const level = builder.column(label('level'), at('minMwh'), at('maxMwh'), 0);
    const kept = 1 - at('lossFraction');
    builder.equal(label('energy'), period === 0 ? kept * at('initialMwh') : 0, [
      [level, 1],
      [columns.level[period - 1] ?? -1, -kept],
      [charge, -hours * at('chargeEfficiency', 1)],
      [discharge, hours / at('dischargeEfficiency', 1)],
    ]);
    if (period === grid.periods - 1)
      builder.row(label('final_level'), at('finalMinMwh'), at('finalMaxMwh', Infinity), [[level, 1]]);
    columns.charge.push(charge);
    columns.discharge.push(discharge);
    columns.level.push(level);
  }
  return columns;
}
