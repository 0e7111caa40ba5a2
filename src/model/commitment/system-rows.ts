// What the master knows of the grid before any cut: the system's balance and reserves.
import { seriesAt } from '../case.ts';
import type { Grid, State } from '../grid.ts';
import type { Term } from '../linear-form.ts';
import { leastLossMw } from '../network/lpac/branch-ends.ts';
import type { Builder } from './builder.ts';
import type { DeviceColumns } from './devices.ts';
import type { UnitColumns } from './unit-columns.ts';

const LARGEST_OUTAGES = 3;

export interface SystemColumns {
  readonly units: readonly UnitColumns[];
  readonly devices: DeviceColumns;
  /** By state, then period: its unserved load, in a master that looks for the least. Otherwise empty. */
  readonly unserved: readonly number[][];
}

/** The rows of one period whose bound is the total load, and those that reserves serve. */
export interface PeriodRows {
  readonly onLoad: number[];
  readonly onUpReserve: number[];
}

function addBalance(
  builder: Builder,
  grid: Grid,
  columns: SystemColumns,
  period: number,
  demandMw: number,
  supply: Term[],
): number[] {
  const slack = columns.unserved[0]?.[period] ?? -1;
  // Losses take up any surplus as far as the master knows, so only the lossless network has an upper side.
  if (grid.network.reactive) return [builder.atLeast(['balance', '', period], demandMw, [...supply, [slack, 1]])];
  if (slack < 0) return [builder.equal(['balance', '', period], demandMw, supply)];
  return [
    builder.atLeast(['balance', '', period], demandMw, [...supply, [slack, 1]]),
    builder.atMost(['surplus', '', period], demandMw, [...supply, [slack, -1]]),
  ];
}

/**
 * Committed capacity covers the load with these units out. The other rows imply it, but as a knapsack in the
 * commitments alone it is what branch and bound derives its strongest cuts from.
 */
function addCapacityRow(
  builder: Builder,
  { units, devices, unserved }: SystemColumns,
  state: State,
  period: number,
  demandMw: number,
): number {
  return builder.atLeast(['capacity', state.id ?? '', period], demandMw, [
    ...units.map(({ on, unit }, index): Term => [on[period], state.failedUnits.includes(index) ? 0 : unit.maxMw]),
    ...devices.injections[period].map(({ column, factor }): Term => [column, factor]),
    [unserved[state.index]?.[period] ?? -1, 1],
  ]);
}

/** What the hard spinning requirements add to the capacity needed. */
function spinningMw({ source }: Grid, period: number): number {
  return (source.reserves ?? []).reduce(
    (sum, { mw, shortfallCost }) => sum + (shortfallCost === undefined ? seriesAt(mw, period) : 0),
    0,
  );
}

export function addSystemRows(builder: Builder, grid: Grid, columns: SystemColumns): PeriodRows[] {
  const { units, devices } = columns;
  const lossMw = leastLossMw(grid);
  const unitOutages = grid.states.filter((state) => state.redispatch && state.failedUnits.length > 0);
  const lostMw = ({ failedUnits }: State): number => failedUnits.reduce((sum, unit) => sum + units[unit].unit.maxMw, 0);
  const largest = unitOutages.toSorted((a, b) => lostMw(b) - lostMw(a)).slice(0, LARGEST_OUTAGES);
  const sizeMw = (unit: number): number => Math.max(units[unit].unit.maxMw, -units[unit].unit.minMw);
  // No outage gains from more spare power, or can do with less. A first-order method needs the bounds.
  const mostSpareMw = unitOutages.reduce(
    (most, { failedUnits }) =>
      Math.max(
        most,
        failedUnits.reduce((sum, unit) => sum + sizeMw(unit), 1),
      ),
    0,
  );
  const leastSpareMw = columns.unserved.length > 0 ? -Infinity : -mostSpareMw;
  return grid.buses.loadMw.map((loads, period) => {
    const demandMw = loads.reduce((sum, mw) => sum + mw, lossMw);
    const supply: Term[] = [
      ...units.map(({ mw }): Term => [mw[period], 1]),
      ...devices.injections[period].map(({ column, factor }): Term => [column, factor]),
    ];
    const onLoad = addBalance(builder, grid, columns, period, demandMw, supply);
    const heldMw = columns.unserved.length > 0 ? 0 : spinningMw(grid, period);
    onLoad.push(addCapacityRow(builder, columns, grid.states[0], period, demandMw + heldMw));
    onLoad.push(...largest.map((state) => addCapacityRow(builder, columns, state, period, demandMw)));
    if (unitOutages.length === 0) return { onLoad, onUpReserve: [] };

    // One column for what could be produced beyond the load keeps each outage's row short.
    const spare = builder.column(['spare', '', period], leastSpareMw, mostSpareMw, 0);
    const total = builder.atLeast(['spare', '', period], demandMw, [
      ...supply,
      ...units.map(({ up }): Term => [up[period], 1]),
      [spare, -1],
    ]);
    const covers = unitOutages.map((state) =>
      builder.atLeast(['cover', state.id ?? '', period], 0, [
        [spare, 1],
        [columns.unserved[state.index]?.[period] ?? -1, 1],
        ...state.failedUnits.flatMap((unit): Term[] => [
          [units[unit].mw[period], -1],
          [units[unit].up[period], -1],
        ]),
      ]),
    );
    return { onLoad: [...onLoad, total], onUpReserve: [total, ...covers] };
  });
}

/** Returns the rows by reserve, then period. `lastResortCost` prices the shortfall of a hard requirement, if given. */
export function addSpinningReserves(
  builder: Builder,
  grid: Grid,
  units: readonly UnitColumns[],
  lastResortCost?: number,
): number[][] {
  return (grid.source.reserves ?? []).map(({ id, mw, shortfallCost }) =>
    Array.from({ length: grid.periods }, (_, period) => {
      const cost = shortfallCost === undefined ? lastResortCost : shortfallCost * grid.periodHours;
      const shortfall = cost === undefined ? -1 : builder.column(['shortfall', id, period], 0, Infinity, cost);
      const shares = units.map(({ spinning }): Term => [spinning.get(id)?.[period] ?? -1, 1]);
      return builder.atLeast(['spinning', id, period], seriesAt(mw, period), [...shares, [shortfall, 1]]);
    }),
  );
}
