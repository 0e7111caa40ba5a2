// What the master knows of the grid before any cut: the system's balance and reserves.
import { seriesAt } from '../case.ts';
import type { Grid, State } from '../grid.ts';
import type { Term } from '../linear-form.ts';
import { leastLossMw } from '../network/lpac/branch-ends.ts';
import type { Builder } from './builder.ts';
import type { DeviceColumns, Injection } from './devices.ts';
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

/** The supply that a state loses in one period, where it keeps all of the load. */
interface LostSupply {
  readonly state: State;
  readonly units: readonly number[];
  readonly injections: readonly Injection[];
  /** The most that it can amount to, either way. */
  readonly sizeMw: number;
}

/** One for each set of units and devices that some outage with redispatch takes. Cuts see to outages that lose load. */
function lostSupplies(builder: Builder, grid: Grid, { units, devices }: SystemColumns, period: number): LostSupply[] {
  const { loadMw, shuntMw } = grid.buses;
  const losses = new Map<string, LostSupply>();
  for (const state of grid.states) {
    const { failedUnits, failedTerminals, deadBuses } = state.outageAt(period);
    const key = `${failedUnits} ${failedTerminals}`;
    if (!state.redispatch || failedUnits.length + failedTerminals.length === 0 || losses.has(key)) continue;
    if (state.setAside.includes(period)) continue;
    if (deadBuses.some((bus) => loadMw[period][bus] !== 0 || shuntMw[bus] !== 0)) continue;
    const injections = devices.injections[period].filter(
      ({ bus, terminal }) => failedTerminals.includes(terminal) || deadBuses.includes(bus),
    );
    const sizesMw = [
      ...failedUnits.map((unit) => Math.max(units[unit].unit.maxMw, -units[unit].unit.minMw)),
      ...injections.map(({ column, factor }) => Math.abs(factor) * builder.sizeOf(column)),
    ];
    if (sizesMw.length > 0)
      losses.set(key, { state, units: failedUnits, injections, sizeMw: sizesMw.reduce((sum, mw) => sum + mw) });
  }
  return [...losses.values()];
}

/**
 * Committed capacity covers the load with this supply out. The other rows imply it, but as a knapsack in the
 * commitments alone it is what branch and bound derives its strongest cuts from.
 */
function addCapacityRow(
  builder: Builder,
  grid: Grid,
  { units, devices, unserved }: SystemColumns,
  lost: Omit<LostSupply, 'sizeMw'>,
  period: number,
  demandMw: number,
): number {
  const availableMw = grid.units.availableMw[period];
  return builder.atLeast(['capacity', lost.state.id ?? '', period], demandMw, [
    ...units.map(({ on }, unit): Term => [on[period], lost.units.includes(unit) ? 0 : availableMw[unit]]),
    ...devices.injections[period]
      .filter((injection) => !lost.injections.includes(injection))
      .map(({ column, factor }): Term => [column, factor]),
    [unserved[lost.state.index]?.[period] ?? -1, 1],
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
  const intact = { state: grid.states[0], units: [], injections: [] };
  const unitsMw = (lost: LostSupply): number => lost.units.reduce((sum, unit) => sum + units[unit].unit.maxMw, 0);
  return grid.buses.loadMw.map((loads, period) => {
    // The shunts of buses that are dead in the base case take nothing.
    const deadMw = intact.state.outageAt(period).deadBuses.reduce((sum, bus) => sum + grid.buses.shuntMw[bus], 0);
    const demandMw = loads.reduce((sum, mw) => sum + mw, lossMw - deadMw);
    const losses = lostSupplies(builder, grid, columns, period);
    const largest = losses
      .filter((lost) => lost.units.length > 0)
      .sort((a, b) => unitsMw(b) - unitsMw(a))
      .slice(0, LARGEST_OUTAGES);
    const supply: Term[] = [
      ...units.map(({ mw }): Term => [mw[period], 1]),
      ...devices.injections[period].map(({ column, factor }): Term => [column, factor]),
    ];
    const onLoad = addBalance(builder, grid, columns, period, demandMw, supply);
    const heldMw = columns.unserved.length > 0 ? 0 : spinningMw(grid, period);
    onLoad.push(addCapacityRow(builder, grid, columns, intact, period, demandMw + heldMw));
    onLoad.push(...largest.map((lost) => addCapacityRow(builder, grid, columns, lost, period, demandMw)));
    if (losses.length === 0) return { onLoad, onUpReserve: [] };

    // No outage gains from more spare power, or can do with less. A first-order method needs the bounds.
    const mostSpareMw = losses.reduce((most, { sizeMw }) => Math.max(most, sizeMw + 1), 0);
    const leastSpareMw = columns.unserved.length > 0 ? Number.NEGATIVE_INFINITY : -mostSpareMw;
    // One column for what could be produced beyond the load keeps each outage's row short.
    const spare = builder.column(['spare', '', period], leastSpareMw, mostSpareMw, 0);
    const total = builder.atLeast(['spare', '', period], demandMw, [
      ...supply,
      ...units.map(({ up }): Term => [up[period], 1]),
      [spare, -1],
    ]);
    const covers = losses.map(({ state, units: failedUnits, injections }) =>
      builder.atLeast(['cover', state.id ?? '', period], 0, [
        [spare, 1],
        [columns.unserved[state.index]?.[period] ?? -1, 1],
        ...injections.map(({ column, factor }): Term => [column, -factor]),
        ...failedUnits.flatMap((unit): Term[] => [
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
