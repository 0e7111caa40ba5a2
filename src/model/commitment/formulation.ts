import type { Problem } from '../../engine/problem.ts';
import type { Grid } from '../grid.ts';
import { dearestMvarCost } from '../network/reactive-cost.ts';
import { Builder, type Label } from './builder.ts';
import { addDevices, type DeviceColumns } from './devices.ts';
import { addMinimumTimes } from './minimum-times.ts';
import { addOutputLimits } from './output-limits.ts';
import { PiecewiseHeat } from './piecewise-heat.ts';
import { addRamps } from './ramps.ts';
import { addStartupCosts } from './startup-costs.ts';
import { addSpinningReserves, addSystemRows, type PeriodRows, type SystemColumns } from './system-rows.ts';
import { addUnitColumns, type UnitColumns } from './unit-columns.ts';

/** Unserved load is priced at this many times the dearest energy or reserve, so that it counts before any cost. */
const UNSERVED_PRICE_FACTOR = 1000;
const MOST_BASE_WEIGHT = 20;

/** `cost` allows no unserved load. `unserved` allows it in every state, and wants the least. */
export type Goal = 'cost' | 'unserved';

/** The master problem (10) before any cut or cost tangent, and where everything is in it. */
export interface Formulation extends SystemColumns {
  readonly problem: Problem;
  readonly columnLabels: readonly Label[];
  readonly rowLabels: readonly Label[];
  /** The integer columns that settle all the others. */
  readonly choices: readonly number[];
  /** By period: the base case's reactive cost, or −1. */
  readonly reactiveCost: readonly number[];
  readonly piecewiseHeat: PiecewiseHeat | null;
  readonly periodRows: readonly PeriodRows[];
  /** By reserve, then period. */
  readonly spinningRows: readonly number[][];
}

function unservedPrice(builder: Builder, units: readonly UnitColumns[], { injections }: DeviceColumns): number {
  const dearest = units.reduce((most, { unit, cost }) => {
    const { slope, intercept } = cost.tangentAt(unit.maxMw);
    const startup = Math.max(0, ...(unit.startupCosts ?? []).map((tier) => tier.cost));
    return Math.max(most, Math.abs(slope) + (Math.max(0, intercept) + startup) / Math.max(1, unit.maxMw));
  }, 1);
  const others = [
    ...units.flatMap(({ up, down }) => [...up, ...down]),
    ...injections.flat().map(({ column }) => column),
  ];
  return (
    UNSERVED_PRICE_FACTOR *
    others.reduce((most, column) => Math.max(most, column < 0 ? 0 : Math.abs(builder.costOf(column))), dearest)
  );
}

export function formulate(grid: Grid, goal: Goal): Formulation {
  const builder = new Builder();
  const units = grid.source.units.map((unit, index) => {
    const columns = addUnitColumns(builder, grid, unit, index);
    addMinimumTimes(builder, columns);
    addOutputLimits(builder, grid, columns);
    addRamps(builder, grid, columns);
    addStartupCosts(builder, grid, columns);
    return columns;
  });
  const piecewiseHeat = grid.options.radiation === 'piecewise' ? new PiecewiseHeat(builder, grid) : null;
  const devices = { ...addDevices(builder, grid), ...(piecewiseHeat && { overloads: piecewiseHeat.capChanges }) };
  const perPeriod = (kind: string, owner: string, cost: number): number[] =>
    Array.from({ length: grid.periods }, (_, period) => builder.column([kind, owner, period], 0, Infinity, cost));
  const price = goal === 'unserved' ? unservedPrice(builder, units, devices) : undefined;
  // A base case that can hold is not to be given up for the outages' sake.
  const baseWeight = Math.min(grid.states.length, MOST_BASE_WEIGHT);
  const unserved =
    price === undefined
      ? []
      : grid.states.map(({ id, stage }) =>
          perPeriod(
            stage === 'immediate' ? 'immediate_slack' : 'slack',
            id ?? '',
            id === null ? baseWeight * price : price,
          ),
        );
  const columns = { units, devices, unserved };
  return {
    ...columns,
    piecewiseHeat,
    reactiveCost: dearestMvarCost(grid) > 0 ? perPeriod('reactive_cost', '', 1) : new Array(grid.periods).fill(-1),
    periodRows: addSystemRows(builder, grid, columns),
    spinningRows: addSpinningReserves(builder, grid, units, price && price / 2),
    choices: [
      ...units.flatMap(({ on }) => on),
      ...devices.storage.flatMap(({ modes }) => modes),
      ...devices.dcLines.flatMap(({ directions }) => directions),
      ...(piecewiseHeat?.binaries ?? []),
    ],
    columnLabels: builder.columnLabels,
    rowLabels: builder.rowLabels,
    problem: builder.toProblem(),
  };
}
