// A part that is cut off has few units, and its load may lie where no choice of them can run.

import type { Grid, State } from '../../model/grid.ts';
import { islandSums } from '../../model/network/islands.ts';
import type { PeriodPoint } from '../../model/network/state-check.ts';
import { DC_SLACK_MW } from '../../model/tolerances.ts';

const MOST_CHOICES = 12;

interface Choice {
  readonly off: readonly number[];
  /** How far the load lies over what these units can give, or under it. */
  readonly shortMw: number;
  readonly surplusMw: number;
}

/** Of the optional units: those to leave off, so that nothing is over and the least is short. */
function bestChoice(
  grid: Grid,
  units: readonly number[],
  optional: readonly number[],
  loadMw: number,
  point: PeriodPoint,
): Choice {
  const choices = Array.from({ length: 2 ** optional.length }, (_, bits): Choice => {
    const off = optional.filter((_, place) => (bits >> place) & 1);
    const total = (ofUnit: (unit: number) => number): number =>
      units.reduce((sum, unit) => sum + (off.includes(unit) ? 0 : ofUnit(unit)), 0);
    const leastMw = total((unit) =>
      optional.includes(unit) ? grid.source.units[unit].minMw : point.mw[unit] - point.downMw[unit],
    );
    const mostMw = total((unit) => point.mw[unit] + point.upMw[unit]);
    return { off, shortMw: Math.max(0, loadMw - mostMw), surplusMw: Math.max(0, leastMw - loadMw) };
  });
  return choices.reduce((a, b) => ((b.surplusMw - a.surplusMw || b.shortMw - a.shortMw) < 0 ? b : a));
}

/** The free point, or where some part has no choice of units that meets its load, one that holds it to the best choice. */
export function withWholeUnits(grid: Grid, state: State, period: number, free: PeriodPoint): PeriodPoint {
  const { parts, failedUnits } = state.outageAt(period);
  if (parts.references.length === 1) return free;
  const loadsMw = islandSums(parts, grid.buses.loadMw[period], grid.buses.shuntMw);
  const unitsOf = parts.references.map((): number[] => []);
  for (const [unit, bus] of grid.units.bus.entries())
    if (free.on[unit] > 0 && !failedUnits.includes(unit)) unitsOf[parts.ofBus[bus]].push(unit);
  let point = free;
  for (const [part, units] of unitsOf.entries()) {
    const optional = units.filter(
      (unit) => grid.source.units[unit].minMw > free.mw[unit] - free.downMw[unit] + DC_SLACK_MW,
    );
    if (optional.length === 0 || optional.length > MOST_CHOICES) continue;
    const { off, shortMw } = bestChoice(grid, units, optional, loadsMw[part], free);
    if (shortMw <= DC_SLACK_MW) continue;
    const without = (byUnit: Float64Array): Float64Array =>
      byUnit.map((value, unit) => (off.includes(unit) ? 0 : value));
    if (off.length > 0)
      point = {
        ...point,
        on: without(point.on),
        mw: without(point.mw),
        upMw: without(point.upMw),
        downMw: without(point.downMw),
      };
  }
  return point;
}
