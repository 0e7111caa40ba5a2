// A part that is cut off has few units, and its load may lie where no choice of them can run. Two outages may also cut
// off the same units with different loads, and need different choices.
import type { Grid, State } from '../../model/grid.ts';
import { islandSums } from '../../model/network/islands.ts';
import type { PeriodPoint } from '../../model/network/state-check.ts';
import { DC_SLACK_MW } from '../../model/tolerances.ts';

const MOST_OPTIONAL_UNITS = 12;
/** A surplus cannot be shed, so the best choice has none where it can. */
const SURPLUS_WEIGHT = 1e4;

/** A part that one state leaves in one period. */
interface Pocket {
  readonly state: number;
  /** Its units that may be off, or else give a minimum. */
  readonly optional: readonly number[];
  /** With these of them off: by how much its load lies over what its units can give, or under it if negative. */
  missMw(off: ReadonlySet<number>): number;
}

/** A commitment that a state is held to, since it has no better one or since its rivals need this one. */
export interface Held {
  readonly state: number;
  readonly point: PeriodPoint;
  readonly rivals: readonly number[];
}

function pocketsOf(grid: Grid, state: State, period: number, { on, mw, upMw, downMw }: PeriodPoint): Pocket[] {
  const { parts, failedUnits } = state.outageAt(period);
  if (parts.references.length === 1) return [];
  const loadsMw = islandSums(parts, grid.buses.loadMw[period], grid.buses.shuntMw);
  const unitsOf = parts.references.map((): number[] => []);
  for (const [unit, bus] of grid.units.bus.entries())
    if (on[unit] > 0 && !failedUnits.includes(unit)) unitsOf[parts.ofBus[bus]].push(unit);
  const minMw = (unit: number): number => grid.source.units[unit].minMw;
  return unitsOf.flatMap((units, part) => {
    const optional = units.filter((unit) => minMw(unit) > mw[unit] - downMw[unit] + DC_SLACK_MW);
    const missMw = (off: ReadonlySet<number>): number => {
      const running = units.filter((unit) => !off.has(unit));
      const leastMw = running.reduce(
        (sum, unit) => sum + (optional.includes(unit) ? minMw(unit) : mw[unit] - downMw[unit]),
        0,
      );
      const mostMw = running.reduce((sum, unit) => sum + mw[unit] + upMw[unit], 0);
      return Math.max(0, loadsMw[part] - mostMw) + Math.min(0, loadsMw[part] - leastMw);
    };
    return optional.length > 0 && optional.length <= MOST_OPTIONAL_UNITS
      ? { state: state.index, optional, missMw }
      : [];
  });
}

/** Those that share units, directly or through others. */
function grouped(pockets: readonly Pocket[]): Pocket[][] {
  return pockets.reduce((groups: Pocket[][], pocket) => {
    const touched = groups.filter((group) =>
      group.some(({ optional }) => optional.some((unit) => pocket.optional.includes(unit))),
    );
    return [...groups.filter((group) => !touched.includes(group)), [...touched.flat(), pocket]];
  }, []);
}

/** The states that miss their load under the commitment that is best for the whole group. */
function heldIn(grid: Grid, group: readonly Pocket[], free: PeriodPoint, surplusWeight: number): Held[] {
  const optional = [...new Set(group.flatMap((pocket) => pocket.optional))];
  if (optional.length > MOST_OPTIONAL_UNITS) return [];
  let best = { off: new Set<number>(), missMw: Number.POSITIVE_INFINITY };
  for (let bits = 0; bits < 2 ** optional.length && best.missMw > DC_SLACK_MW; bits++) {
    const off = new Set(optional.filter((_, place) => (bits >> place) & 1));
    const missMw = group.reduce(
      (sum, pocket) => sum + Math.max(pocket.missMw(off), -surplusWeight * pocket.missMw(off)),
      0,
    );
    if (missMw < best.missMw) best = { off, missMw };
  }
  const failing = group.filter((pocket) => Math.abs(pocket.missMw(best.off)) > DC_SLACK_MW);
  if (failing.length === 0) return [];
  const point = structuredClone(free);
  for (const unit of optional) {
    const [lowMw, highMw] = best.off.has(unit)
      ? [0, 0]
      : [grid.source.units[unit].minMw, free.mw[unit] + free.upMw[unit]];
    point.on[unit] = Number(!best.off.has(unit));
    [point.mw[unit], point.downMw[unit], point.upMw[unit]] = [lowMw, 0, highMw - lowMw];
  }
  const rivals = group.filter((pocket) => !failing.includes(pocket)).map(({ state }) => state);
  return failing.map(({ state }) => ({ state, point, rivals }));
}

/** The states that have a part whose load no choice of its units can meet. */
export function heldAlone(grid: Grid, states: readonly State[], period: number, free: PeriodPoint): Held[] {
  return states
    .flatMap((state) => pocketsOf(grid, state, period, free))
    .flatMap((pocket) => heldIn(grid, [pocket], free, SURPLUS_WEIGHT));
}

/** Where no one choice serves them all: the states that miss their load by the least. */
export function heldByRivals(grid: Grid, states: readonly State[], period: number, free: PeriodPoint): Held[] {
  const groups = grouped(states.flatMap((state) => pocketsOf(grid, state, period, free)));
  return groups.flatMap((group) => (group.length > 1 ? heldIn(grid, group, free, 1) : []));
}
