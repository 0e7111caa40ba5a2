// The unit rules, written for plainness and not for strength: one binary a period, and big-M rows.
import { type Case, seriesAt, type Unit } from '../../src/model/case.ts';
import { constant, type Mip, minus, plus, type Sum, times } from './mip.ts';

export interface UnitPeriod {
  on: Sum;
  mw: Sum;
  up: Sum;
  down: Sum;
  spinning: Record<string, Sum>;
}

const not = (flag: Sum): Sum => minus(constant(1), flag);

function payRunning(mip: Mip, { cost, maxMw }: Unit, { on, mw }: UnitPeriod, hours: number) {
  if (!('mw' in cost)) {
    const square = mip.square(cost.quadratic, mw, 1e-4);
    // Not needed, but they shorten the search. Each holds with the unit on, and with it off.
    for (let eighth = 1; eighth <= 8; eighth++) {
      const at = (maxMw * eighth) / 8;
      mip.atMost(times(cost.quadratic, times(2 * at, mw), times(-at * at, on)), square);
    }
    mip.pay(hours, plus(square, times(cost.linear, mw), times(cost.fixed, on)));
    return;
  }
  const perHour = mip.column(-Infinity);
  for (let piece = 0; piece < Math.max(1, cost.mw.length - 1); piece++) {
    const slope = (cost.perHour[piece + 1] - cost.perHour[piece]) / (cost.mw[piece + 1] - cost.mw[piece]) || 0;
    mip.atMost(plus(times(cost.perHour[piece] - slope * cost.mw[piece], on), times(slope, mw)), perHour);
  }
  mip.pay(hours, perHour);
}

/** For each time that the unit can have spent in its state before `period`: a sum that is 0 just where it has, and else 1 or more. */
function histories(unit: Unit, on: Sum[], period: number, state: boolean, hours: number) {
  const differs = (earlier: number): Sum => (state ? not(on[earlier]) : on[earlier]);
  const initially = unit.initialHours > 0 === state;
  const found: { hours: number; mismatch: Sum }[] = [];
  for (let since = 0; since <= period; since++) {
    const during = plus(...on.slice(since, period).map((_, offset) => differs(since + offset)));
    if (since === 0 && initially) found.push({ hours: period * hours + Math.abs(unit.initialHours), mismatch: during });
    else if (since < period)
      found.push({
        hours: (period - since) * hours,
        mismatch: since === 0 ? during : plus(during, not(differs(since - 1))),
      });
  }
  return found;
}

function addSwitching(mip: Mip, unit: Unit, on: Sum[], period: number, hours: number) {
  const paid = mip.column();
  mip.pay(1, paid);
  for (const past of histories(unit, on, period, false, hours)) {
    const starts = minus(on[period], past.mismatch);
    if (past.hours < unit.minDownHours - 1e-9) mip.atMost(starts, []);
    const tiers = unit.startupCosts ?? [];
    const tier = tiers.filter(({ afterHours }) => afterHours <= past.hours + 1e-9).at(-1) ?? tiers[0];
    mip.atMost(times(tier?.cost ?? 0, starts), paid);
  }
  for (const past of histories(unit, on, period, true, hours)) {
    const stops = minus(not(on[period]), past.mismatch);
    if (past.hours < unit.minUpHours - 1e-9) mip.atMost(stops, []);
    mip.atMost(times(unit.shutdownCost ?? 0, stops), paid);
  }
}

function addRamps(mip: Mip, grid: Case, unit: Unit, before: UnitPeriod, now: UnitPeriod) {
  const hours = grid.periodMinutes / 60;
  const unless = (limit: number | undefined, sum: Sum, ...excuses: Sum[]) => {
    if (limit !== undefined)
      mip.atMost(sum, plus(constant(limit), times(Math.max(unit.maxMw, unit.initialMw), ...excuses)));
  };
  const perPeriod = (perHour?: number) => (perHour === undefined ? undefined : perHour * hours);
  const top = ({ mw, spinning }: UnitPeriod) => plus(mw, ...Object.values(spinning));
  const counted = (grid.reserves ?? [])
    .filter((reserve) => reserve.limitsShutdown ?? true)
    .map(({ id }) => before.spinning[id] ?? []);
  unless(perPeriod(unit.rampUpMwPerHour), minus(top(now), before.mw), not(before.on), not(now.on));
  unless(perPeriod(unit.rampDownMwPerHour), minus(before.mw, now.mw), not(before.on), not(now.on));
  unless(unit.startupLimitMw, top(now), before.on);
  unless(unit.shutdownLimitMw, plus(before.mw, ...counted), now.on);
  mip.atMost(top(now), times(unit.maxMw, now.on));
}

export function addUnit(mip: Mip, grid: Case, unit: Unit): UnitPeriod[] {
  const hours = grid.periodMinutes / 60;
  const periods = Array.from({ length: grid.periods }, () => ({
    on: mip.binary(),
    mw: mip.column(Math.min(0, unit.minMw)),
    up: mip.column(),
    down: mip.column(),
    spinning: Object.fromEntries((unit.reserves ?? []).map((id) => [id, mip.column()])),
  }));
  const initial = {
    on: constant(Number(unit.initialHours > 0)),
    mw: constant(unit.initialMw),
    up: [],
    down: [],
    spinning: {},
  };
  periods.forEach((now, period) => {
    const held = unit.mustRun || unit.commitment?.[period];
    if (typeof held === 'boolean') mip.equal(now.on, constant(Number(held)));
    mip.atMost(plus(now.mw, now.up), times(unit.maxMw, now.on));
    if (unit.availableMw !== undefined)
      for (const reserve of [now.up, plus(...Object.values(now.spinning))])
        mip.atMost(plus(now.mw, reserve), constant(seriesAt(unit.availableMw, period)));
    mip.atMost(times(unit.minMw, now.on), minus(now.mw, now.down));
    mip.pay(hours * (unit.reserveUpCost ?? 0), now.up);
    mip.pay(hours * (unit.reserveDownCost ?? 0), now.down);
    payRunning(mip, unit, now, hours);
    addSwitching(
      mip,
      unit,
      periods.map(({ on }) => on),
      period,
      hours,
    );
    addRamps(mip, grid, unit, periods[period - 1] ?? initial, now);
  });
  return periods;
}
