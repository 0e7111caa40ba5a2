// The paper's (6a), evaluated exactly on a schedule.
import { type Case, type Reserve, seriesAt, type Unit } from '../../model/case.ts';
import { type MatchedDecisions, matchDecisions } from '../../model/match-decisions.ts';
import type { CostParts, Decisions, UnitSchedule } from '../../model/schedule.ts';
import { type Switching, switchings, TIME_SLACK_HOURS } from './switchings.ts';

function runningCostPerHour({ cost }: Unit, mw: number): number {
  if (!('mw' in cost)) return (cost.quadratic * mw + cost.linear) * mw + cost.fixed;
  if (cost.mw.length === 1) return cost.perHour[0];
  let right = 1;
  while (right < cost.mw.length - 1 && cost.mw[right] < mw) right++;
  const widthMw = cost.mw[right] - cost.mw[right - 1];
  const slope = widthMw > 0 ? (cost.perHour[right] - cost.perHour[right - 1]) / widthMw : 0;
  return cost.perHour[right - 1] + slope * (mw - cost.mw[right - 1]);
}

function startupCost({ startupCosts = [] }: Unit, { afterHours }: Switching): number {
  const tier = startupCosts.findLast((candidate) => candidate.afterHours <= afterHours + TIME_SLACK_HOURS);
  return (tier ?? startupCosts[0])?.cost ?? 0;
}

/** A unit's share of a spinning reserve. */
export function shareMw({ spinningMw }: UnitSchedule, reserve: string, period: number): number {
  return spinningMw && Object.hasOwn(spinningMw, reserve) ? spinningMw[reserve][period] : 0;
}

export function heldMw(units: readonly UnitSchedule[], reserve: Reserve, period: number): number {
  return units.reduce((sum, unit) => sum + shareMw(unit, reserve.id, period), 0);
}

function addUnit(parts: CostParts, unit: Unit, plan: UnitSchedule, hours: number): void {
  plan.on.forEach((on, period) => {
    const mvar = plan.mvar[period];
    if (on) parts.running += hours * runningCostPerHour(unit, plan.mw[period]);
    parts.reserves += hours * (unit.reserveUpCost ?? 0) * plan.reserveUpMw[period];
    parts.reserves += hours * (unit.reserveDownCost ?? 0) * plan.reserveDownMw[period];
    parts.reactive +=
      hours * ((unit.reactiveCost ?? 0) * Math.abs(mvar) + (unit.reactiveQuadraticCost ?? 0) * mvar ** 2);
  });
  for (const switching of switchings(unit, plan.on, hours)) {
    if (switching.starts) parts.startups += startupCost(unit, switching);
    else parts.shutdowns += unit.shutdownCost ?? 0;
  }
}

function devicesPerHour(grid: Case, decisions: MatchedDecisions, period: number): number {
  let perHour = 0;
  grid.renewables?.forEach(({ cost }, index) => {
    perHour += seriesAt(cost, period) * decisions.renewables[index].mw[period];
  });
  grid.storage?.forEach(({ chargeCost, dischargeCost }, index) => {
    perHour += seriesAt(chargeCost, period) * decisions.storage[index].chargeMw[period];
    perHour += seriesAt(dischargeCost, period) * decisions.storage[index].dischargeMw[period];
  });
  grid.flexibleLoads?.forEach(({ value }, index) => {
    perHour -= seriesAt(value, period) * decisions.flexibleLoads[index].mw[period];
  });
  return perHour;
}

function penaltiesPerHour(grid: Case, decisions: MatchedDecisions, period: number): number {
  let perHour = 0;
  for (const { mw } of decisions.unserved) perHour += seriesAt(grid.unservedLoadCost, period) * Math.abs(mw[period]);
  for (const { id, mva } of decisions.overloads)
    perHour += seriesAt(grid.branches.find((branch) => branch.id === id)?.overloadCost, period) * mva[period];
  for (const reserve of grid.reserves ?? []) {
    const shortMw = Math.max(0, seriesAt(reserve.mw, period) - heldMw(decisions.units, reserve, period));
    perHour += (reserve.shortfallCost ?? 0) * shortMw;
  }
  return perHour;
}

export function scheduleCost(grid: Case, decisions: Decisions): { cost: number; costParts: CostParts } {
  const matched = matchDecisions(grid, decisions);
  const hours = grid.periodMinutes / 60;
  const parts = { running: 0, reserves: 0, reactive: 0, startups: 0, shutdowns: 0, other: 0, penalties: 0 };
  for (const [index, unit] of grid.units.entries()) addUnit(parts, unit, matched.units[index], hours);
  for (let period = 0; period < grid.periods; period++) {
    parts.other += hours * devicesPerHour(grid, matched, period);
    parts.penalties += hours * penaltiesPerHour(grid, matched, period);
  }
  return { cost: Object.values(parts).reduce((sum, part) => sum + part), costParts: parts };
}
