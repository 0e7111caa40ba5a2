// Everything but the units that injects power or relaxes a limit. Each keeps its base-case value while it survives.
import { type Series, seriesAt } from '../case.ts';
import { type Grid, indexOf } from '../grid.ts';
import { dcLineEnds } from '../outages.ts';
import type { Builder } from './builder.ts';
import { addDcLine, type DcLineColumns } from './dc-line.ts';
import { addStorage, type StorageColumns } from './storage.ts';

/** A column's power, times `factor`, enters at `bus`. */
export interface Injection {
  readonly bus: number;
  readonly column: number;
  readonly factor: number;
  /** −1 for a load. */
  readonly terminal: number;
}

/** Columns are by device, then period, with −1 where there is none. */
export interface DeviceColumns {
  readonly renewables: number[][];
  readonly storage: StorageColumns[];
  readonly flexibleLoads: number[][];
  readonly dcLines: DcLineColumns[];
  /** By bus, where unserved load has a price. */
  readonly unserved: number[][];
  /** By branch, where any overload has a price. */
  readonly overloads: number[][];
  /** By period. */
  readonly injections: Injection[][];
}

export function addDevices(builder: Builder, grid: Grid): DeviceColumns {
  const { source, periodHours } = grid;
  const injections = Array.from({ length: grid.periods }, (): Injection[] => []);
  const each = (add: (period: number) => number): number[] => injections.map((_, period) => add(period));
  const ranged = (
    kind: string,
    id: string,
    least: Series | undefined,
    most: Series,
    price: Series | undefined,
    sign = 1,
  ): number[] =>
    each((period) =>
      builder.column(
        [kind, id, period],
        seriesAt(least, period),
        seriesAt(most, period),
        sign * seriesAt(price, period) * periodHours,
      ),
    );
  const inject = (columns: number[], busId: string, factor: number, terminal = -1): number[] => {
    const bus = indexOf(grid.busIndex, busId);
    columns.forEach((column, period) => {
      if (column >= 0) injections[period].push({ bus, column, factor, terminal });
    });
    return columns;
  };
  const shedding = (id: string, bus: number): number[] =>
    each((period) => {
      const loadMw = grid.buses.loadMw[period][bus];
      return loadMw > 0
        ? builder.column(['unserved', id, period], 0, loadMw, seriesAt(source.unservedLoadCost, period) * periodHours)
        : -1;
    });
  const anyOverload = source.branches.some((branch) => branch.overloadCost !== undefined);
  return {
    renewables: (source.renewables ?? []).map(({ id, bus, minMw, maxMw, cost }, index) =>
      inject(ranged('renewable', id, minMw, maxMw, cost), bus, 1, index),
    ),
    storage: (source.storage ?? []).map((store, index) => {
      const columns = addStorage(builder, grid, store);
      inject(columns.charge, store.bus, -1, grid.terminals.firstStore + index);
      inject(columns.discharge, store.bus, 1, grid.terminals.firstStore + index);
      return columns;
    }),
    flexibleLoads: (source.flexibleLoads ?? []).map(({ id, bus, maxMw, value }) =>
      inject(ranged('flexible', id, 0, maxMw, value, -1), bus, -1),
    ),
    dcLines: (source.dcLines ?? []).map((line, index) => {
      const { from, to, lossFraction = 0 } = line;
      const [fromEnd, toEnd] = dcLineEnds(grid.terminals, index);
      const columns = addDcLine(builder, grid, line);
      inject(columns.fixedLoss, to, -1, toEnd);
      inject(inject(columns.forward, from, -1, fromEnd), to, 1 - lossFraction, toEnd);
      inject(inject(columns.backward, from, 1, fromEnd), to, -1 - lossFraction, toEnd);
      return columns;
    }),
    unserved:
      source.unservedLoadCost === undefined ? [] : source.buses.map(({ id }, bus) => inject(shedding(id, bus), id, 1)),
    overloads: (anyOverload ? source.branches : []).map(({ id, overloadCost }) =>
      overloadCost === undefined ? each(() => -1) : ranged('overload', id, 0, Infinity, overloadCost),
    ),
    injections,
  };
}
