import { type Case, type Reserve, seriesAt, type Unit } from '../../model/case.ts';
import type { UnitSchedule } from '../../model/schedule.ts';
import { heldMw, shareMw } from './cost.ts';
import { type Findings, figure, Rules, TOLERANCE } from './findings.ts';
import { switchings, TIME_SLACK_HOURS } from './switchings.ts';

function spinningMw(plan: UnitSchedule, reserves: readonly Reserve[], period: number): number {
  return period < 0 ? 0 : reserves.reduce((sum, { id }) => sum + shareMw(plan, id, period), 0);
}

function availableMw(unit: Unit, period: number): number {
  return Math.min(unit.maxMw, seriesAt(unit.availableMw, period, Infinity));
}

function checkCommitment(rules: Rules, unit: Unit, on: number, period: number): void {
  if (on !== 0 && on !== 1) rules.fail(1, `"on" is ${on}, and must be 0 or 1`);
  const held = unit.commitment?.[period];
  if (!on && (unit.mustRun || held === true)) rules.fail(1, 'it is off, and the case holds it on');
  if (on && held === false) rules.fail(1, 'it is on, and the case holds it off');
}

function checkOutput(rules: Rules, unit: Unit, plan: UnitSchedule, period: number, withMvar: boolean): void {
  const on = plan.on[period] ? 1 : 0;
  const [mw, upMw, downMw] = [plan.mw[period], plan.reserveUpMw[period], plan.reserveDownMw[period]];
  const state = on ? '' : ' while off';
  rules.atLeast('up reserve', upMw, 0);
  rules.atLeast('down reserve', downMw, 0);
  rules.atMost(`output with up reserve${state}`, mw + upMw, on * availableMw(unit, period));
  rules.atLeast(`output less down reserve${state}`, mw - downMw, on * unit.minMw);
  if (!withMvar) return;
  const [lowest, highest] = [on * (unit.minMvar ?? 0), on * (unit.maxMvar ?? 0)];
  const excess = Math.max(lowest - plan.mvar[period], plan.mvar[period] - highest);
  if (!(excess <= TOLERANCE.power)) rules.within(`reactive output${state}`, plan.mvar[period], lowest, highest, 'Mvar');
}

function checkRamps(rules: Rules, grid: Case, unit: Unit, plan: UnitSchedule, period: number): void {
  const hours = grid.periodMinutes / 60;
  const reserves = grid.reserves ?? [];
  const wasOn = period > 0 ? Boolean(plan.on[period - 1]) : unit.initialHours > 0;
  const beforeMw = period > 0 ? plan.mw[period - 1] : unit.initialMw;
  const sharesMw = spinningMw(plan, reserves, period);
  const topMw = plan.mw[period] + sharesMw;
  if (sharesMw !== 0)
    rules.atMost('output with spinning reserve', topMw, plan.on[period] ? availableMw(unit, period) : 0);
  if (wasOn && plan.on[period]) {
    const fallMw = beforeMw - plan.mw[period];
    rules.atMost('the ramp up', topMw - beforeMw, hours * (unit.rampUpMwPerHour ?? Infinity));
    rules.atMost('the ramp down', fallMw, hours * (unit.rampDownMwPerHour ?? Infinity));
  } else if (plan.on[period]) {
    rules.atMost('output at start-up', topMw, unit.startupLimitMw ?? Infinity);
  } else if (wasOn) {
    const counted = reserves.filter((reserve) => reserve.limitsShutdown ?? true);
    const lastMw = beforeMw + spinningMw(plan, counted, period - 1);
    rules.atMost('output before shut-down', lastMw, unit.shutdownLimitMw ?? Infinity);
  }
}

function checkMinimumTimes(findings: Findings, unit: Unit, plan: UnitSchedule, hours: number): void {
  for (const { period, starts, afterHours } of switchings(unit, plan.on, hours)) {
    const leastHours = starts ? unit.minDownHours : unit.minUpHours;
    if (afterHours + TIME_SLACK_HOURS >= leastHours) continue;
    const what = starts
      ? `it starts after ${figure(afterHours)} h off, under its minimum down time`
      : `it stops after ${figure(afterHours)} h on, under its minimum up time`;
    new Rules(findings, 'unit', 'unit', unit.id, period).fail(leastHours - afterHours, `${what} of ${leastHours} h`);
  }
}

export function checkUnits(findings: Findings, grid: Case, plans: readonly UnitSchedule[], withMvar: boolean): void {
  grid.units.forEach((unit, index) => {
    const plan = plans[index];
    for (let period = 0; period < grid.periods; period++) {
      const rules = new Rules(findings, 'unit', 'unit', unit.id, period);
      checkCommitment(rules, unit, plan.on[period], period);
      checkOutput(rules, unit, plan, period, withMvar);
      checkRamps(rules, grid, unit, plan, period);
    }
    checkMinimumTimes(findings, unit, plan, grid.periodMinutes / 60);
  });
}

/** `minutes` is the time in which a reserve must arrive. */
export function checkReach(findings: Findings, grid: Case, plans: readonly UnitSchedule[], minutes: number): void {
  if (minutes === Infinity) return;
  grid.units.forEach(({ id, rampUpMwPerHour = Infinity, rampDownMwPerHour = Infinity }, index) => {
    for (let period = 0; period < grid.periods; period++) {
      const rules = new Rules(findings, 'reserve', 'unit', id, period);
      const ramped = `which it must ramp in ${minutes} minutes,`;
      rules.atMost(`up reserve, ${ramped}`, plans[index].reserveUpMw[period], (rampUpMwPerHour * minutes) / 60);
      rules.atMost(`down reserve, ${ramped}`, plans[index].reserveDownMw[period], (rampDownMwPerHour * minutes) / 60);
    }
  });
}

export function checkReserves(findings: Findings, grid: Case, plans: readonly UnitSchedule[]): void {
  for (const reserve of grid.reserves ?? []) {
    for (let period = 0; period < grid.periods; period++) {
      grid.units.forEach((unit, index) => {
        const mw = shareMw(plans[index], reserve.id, period);
        if (mw === 0) return;
        const mostMw = unit.reserves?.includes(reserve.id) ? Infinity : 0;
        new Rules(findings, 'reserve', 'unit', unit.id, period).within(`its share of "${reserve.id}"`, mw, 0, mostMw);
      });
      if (reserve.shortfallCost !== undefined) continue;
      const rules = new Rules(findings, 'reserve', 'reserve', reserve.id, period);
      rules.atLeast('the amount held', heldMw(plans, reserve, period), seriesAt(reserve.mw, period));
    }
  }
}
