// Reads the master's column values as a point for the subproblems, or as a schedule.

import { seriesAt } from '../case.ts';
import type { Grid } from '../grid.ts';
import type { MasterPoint, PeriodPoint, Witness } from '../network/state-check.ts';
import type { Decisions, UnitSchedule } from '../schedule.ts';
import type { Formulation } from './formulation.ts';

/** Below this a value is the simplex method's rounding. */
const NOISE = 1e-9;
/** Below this a paid penalty is not listed. */
const LEAST_PENALISED_MW = 1e-6;

function valueAt(values: ArrayLike<number>, column: number): number {
  return column >= 0 && Math.abs(values[column]) > NOISE ? values[column] : 0;
}

export function masterPoint(grid: Grid, { units, devices }: Formulation, values: ArrayLike<number>): MasterPoint {
  return devices.injections.map((injections, period): PeriodPoint => {
    const byUnit = (key: 'on' | 'mw' | 'up' | 'down', least: number): Float64Array => {
      const result = new Float64Array(units.length);
      for (let unit = 0; unit < units.length; unit++) {
        const off = valueAt(values, units[unit].on[period]) <= 0;
        result[unit] = off ? 0 : Math.max(least, valueAt(values, units[unit][key][period]));
      }
      return result;
    };
    const otherMw = new Float64Array(grid.buses.count);
    const terminalMw = new Float64Array(grid.terminals.bus.length);
    for (const { bus, column, factor, terminal } of injections) {
      otherMw[bus] += factor * valueAt(values, column);
      if (terminal >= 0) terminalMw[terminal] += factor * valueAt(values, column);
    }
    const overloadMva = new Float64Array(devices.overloads.length).map((_, branch) =>
      valueAt(values, devices.overloads[branch][period]),
    );
    return {
      on: byUnit('on', 0),
      mw: byUnit('mw', -Infinity),
      upMw: byUnit('up', 0),
      downMw: byUnit('down', 0),
      otherMw: otherMw.some(Boolean) ? otherMw : null,
      ...(terminalMw.some(Boolean) && { terminalMw }),
      overloadMva: overloadMva.some(Boolean) ? overloadMva : null,
    };
  });
}

/** `base` is the base case's witnesses, which hold its Mvar. */
export function decisionsOf(
  grid: Grid,
  formulation: Formulation,
  values: ArrayLike<number>,
  base: readonly (Witness | undefined)[],
): Decisions {
  const { source } = grid;
  const { devices } = formulation;
  const point = masterPoint(grid, formulation, values);
  const read = (columns: number[]): number[] => columns.map((column) => valueAt(values, column));
  const units = formulation.units.map(
    ({ unit, spinning }, index): UnitSchedule => ({
      id: unit.id,
      on: point.map(({ on }) => Math.round(on[index])),
      mw: point.map(({ mw }) => mw[index]),
      reserveUpMw: point.map(({ upMw }) => upMw[index]),
      reserveDownMw: point.map(({ downMw }) => downMw[index]),
      mvar: base.map((witness) => (witness?.unitMvar ? valueAt(witness.unitMvar, index) : 0)),
      ...(spinning.size > 0 && {
        spinningMw: Object.fromEntries([...spinning].map(([id, shares]) => [id, read(shares)])),
      }),
    }),
  );
  const paid = (columns: number[][], owners: readonly { id: string }[]): [string, number[]][] | undefined => {
    const amounts = columns.map((byPeriod, index): [string, number[]] => [owners[index].id, read(byPeriod)]);
    return columns.length === 0
      ? undefined
      : amounts.filter(([, byPeriod]) => byPeriod.some((mw) => mw > LEAST_PENALISED_MW));
  };
  const lists: Omit<Decisions, 'units'> = {
    renewables: source.renewables?.map(({ id, maxMw }, index) => {
      const mw = read(devices.renewables[index]);
      return { id, mw, curtailedMw: mw.map((usedMw, period) => Math.max(0, seriesAt(maxMw, period) - usedMw)) };
    }),
    storage: source.storage?.map(({ id }, index) => {
      const { charge, discharge, level } = devices.storage[index];
      return { id, chargeMw: read(charge), dischargeMw: read(discharge), levelMwh: read(level) };
    }),
    flexibleLoads: source.flexibleLoads?.map(({ id }, index) => ({ id, mw: read(devices.flexibleLoads[index]) })),
    dcLines: source.dcLines?.map(({ id }, index) => {
      const backwardMw = read(devices.dcLines[index].backward);
      return { id, mw: read(devices.dcLines[index].forward).map((mw, period) => mw - backwardMw[period]) };
    }),
    unserved: paid(devices.unserved, source.buses)?.map(([id, mw]) => ({ id, mw })),
    overloads: paid(devices.overloads, source.branches)?.map(([id, mva]) => ({ id, mva })),
  };
  return { units, ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list !== undefined)) };
}
