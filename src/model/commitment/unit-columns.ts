import { seriesAt, type Unit } from '../case.ts';
import type { Grid } from '../grid.ts';
import type { Term } from '../linear-form.ts';
import type { Builder, Label } from './builder.ts';
import { type CostCurve, costCurveOf } from './cost-curve.ts';

/** A unit's rules counted in periods, with the limits that it lacks set where they cannot bind. */
export interface UnitRules {
  readonly unit: Unit;
  readonly minUpPeriods: number;
  readonly minDownPeriods: number;
  readonly rampUpMw: number;
  readonly rampDownMw: number;
  /** The most reserve: its range, or what its ramps deliver in the response time. */
  readonly mostUpMw: number;
  readonly mostDownMw: number;
  readonly startupMw: number;
  readonly shutdownMw: number;
  /** For a whole period. */
  readonly cost: CostCurve;
}

/** One unit's columns, by period. A column that the case does not need is −1. */
export interface UnitColumns extends UnitRules {
  readonly on: number[];
  readonly start: number[];
  readonly stop: number[];
  readonly mw: number[];
  readonly up: number[];
  readonly down: number[];
  /** The running cost above the curve's tangent at the minimum output. */
  readonly curvature: number[];
  /** The columns that match a start with an earlier stop. */
  readonly startMatches: number[][];
  /** By the id of each reserve that it may serve. */
  readonly spinning: Map<string, number[]>;
}

/** Hours as whole periods, rounded up. */
function periodsOf(grid: Grid, hours: number): number {
  return Math.ceil(hours / grid.periodHours - 1e-9);
}

function rulesOf(grid: Grid, unit: Unit, index: number): UnitRules {
  const rangeMw = unit.maxMw - unit.minMw;
  return {
    unit,
    minUpPeriods: Math.max(1, periodsOf(grid, unit.minUpHours)),
    minDownPeriods: Math.max(1, periodsOf(grid, unit.minDownHours)),
    rampUpMw: Math.min(rangeMw, (unit.rampUpMwPerHour ?? Infinity) * grid.periodHours),
    rampDownMw: Math.min(rangeMw, (unit.rampDownMwPerHour ?? Infinity) * grid.periodHours),
    mostUpMw: Math.min(rangeMw, grid.units.reachUpMw[index]),
    mostDownMw: Math.min(rangeMw, grid.units.reachDownMw[index]),
    startupMw: Math.min(unit.maxMw, unit.startupLimitMw ?? Infinity),
    shutdownMw: Math.min(unit.maxMw, unit.shutdownLimitMw ?? Infinity),
    cost: costCurveOf(unit, grid.periodHours),
  };
}

/** The least and the most that `on` may be. They cross where the case contradicts itself. */
export function commitmentRange(grid: Grid, unit: Unit, period: number): [number, number] {
  const wasOn = unit.initialHours > 0;
  const owedHours = wasOn ? unit.minUpHours - unit.initialHours : unit.minDownHours + unit.initialHours;
  const held = period < periodsOf(grid, owedHours);
  const tooHighToStop = period === 0 && unit.initialMw > (unit.shutdownLimitMw ?? Infinity);
  const mustBeOn = unit.mustRun || unit.commitment?.[period] === true || (wasOn && (held || tooHighToStop));
  const derated = seriesAt(unit.availableMw, period, Infinity) < unit.minMw;
  const mustBeOff = derated || unit.commitment?.[period] === false || (!wasOn && held);
  return [mustBeOn ? 1 : 0, mustBeOff ? 0 : 1];
}

export function addUnitColumns(builder: Builder, grid: Grid, unit: Unit, index: number): UnitColumns {
  const rules = rulesOf(grid, unit, index);
  const rangeMw = unit.maxMw - unit.minMw;
  const reserved = rangeMw > 0 && grid.states.some((state) => state.redispatch);
  const { slope, intercept } = rules.cost.tangentAt(unit.minMw);
  const curved = rules.cost.excessOverFloor(unit.maxMw) > 0;
  const each = (kind: string, add: (label: Label, period: number) => number): number[] =>
    Array.from({ length: grid.periods }, (_, period) => add([kind, unit.id, period], period));
  const reserve = (kind: string, mostMw: number, price = 0): number[] =>
    each(kind, (label) => (reserved ? builder.column(label, 0, mostMw, price * grid.periodHours) : -1));
  const on = each('on', (label, period) => {
    const [least, most] = commitmentRange(grid, unit, period);
    const column = builder.binary(label, intercept, least, Math.max(least, most));
    if (least > most) builder.atMost(['held_off', unit.id, period], 0, [[column, 1]]);
    return column;
  });
  return {
    ...rules,
    on,
    // A limit under the minimum output bars the switch. Left to the rows, that takes a basis too ill-conditioned to solve.
    start: each('start', (label) => builder.binary(label, 0, 0, rules.startupMw < unit.minMw ? 0 : 1)),
    stop: each('stop', (label, period) =>
      builder.binary(label, unit.shutdownCost ?? 0, 0, period > 0 && rules.shutdownMw < unit.minMw ? 0 : 1),
    ),
    mw: each('mw', (label) => builder.column(label, Math.min(0, unit.minMw), Math.max(0, unit.maxMw), slope)),
    up: reserve('up', rules.mostUpMw, unit.reserveUpCost),
    down: reserve('down', rules.mostDownMw, unit.reserveDownCost),
    curvature: each('curvature', (label) =>
      curved ? builder.column(label, 0, rules.cost.excessOverFloor(unit.maxMw), 1) : -1,
    ),
    startMatches: on.map(() => []),
    spinning: new Map(
      (unit.reserves ?? []).map((id) => [id, each(`spinning_${id}`, (label) => builder.column(label, 0, rangeMw, 0))]),
    ),
  };
}

/** The unit's output and its shares of spinning reserves, or of those that `counts`. */
export function outputWithSpinning(columns: UnitColumns, period: number, counts?: (id: string) => boolean): Term[] {
  const terms: Term[] = [[columns.mw[period], 1]];
  for (const [id, shares] of columns.spinning) if (counts?.(id) ?? true) terms.push([shares[period], 1]);
  return terms;
}
