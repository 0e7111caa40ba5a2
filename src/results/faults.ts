// Says what is at fault where there is no secure schedule.

import type { Master } from '../benders/master/master.ts';
import type { Unit } from '../model/case.ts';
import type { Grid, State } from '../model/grid.ts';
import type { MasterPoint, PeriodPoint, StateOutcome } from '../model/network/state-check.ts';
import { reserveMinutes } from '../model/response.ts';
import type { Unsecurable, Violation } from '../model/schedule.ts';
import { limitsAtFault } from '../security/limits-at-fault.ts';

const MOST_FAULTS = 500;
const LEAST_NAMED_MW = 0.01;

export function rampsPhrase({ source, options }: Grid): string {
  return `the units' ramp limits over the response time of ${reserveMinutes(source, options)} minutes`;
}

/** The room, either way, of the surviving units whose reserve is already all that their ramps deliver. */
export function unreachedMw(grid: Grid, state: State, period: number, { on, mw, upMw, downMw }: PeriodPoint): number {
  const { availableMw, reachUpMw, reachDownMw } = grid.units;
  const past = (roomMw: number, heldMw: number, mostMw: number): number =>
    heldMw > mostMw - LEAST_NAMED_MW && roomMw > mostMw + LEAST_NAMED_MW ? roomMw - mostMw : 0;
  return grid.source.units.reduce((sum, { minMw }, unit) => {
    if (!state.redispatch || on[unit] === 0 || state.outageAt(period).failedUnits.includes(unit)) return sum;
    const aboveMw = past(availableMw[period][unit] - mw[unit], upMw[unit], reachUpMw[unit]);
    return sum + aboveMw + past(mw[unit] - minMw, downMw[unit], reachDownMw[unit]);
  }, 0);
}

function hasRamps({ rampUpMwPerHour, rampDownMwPerHour, startupLimitMw, shutdownLimitMw }: Unit): boolean {
  return (rampUpMwPerHour ?? rampDownMwPerHour ?? startupLimitMw ?? shutdownLimitMw) !== undefined;
}

/** Where no limit of the network has a price: the units' own rules, going by what is off and what has room to spare. */
function limitsOfUnits(
  grid: Grid,
  state: State,
  period: number,
  bus: number,
  unservedMw: number,
  { on, mw, upMw, downMw }: PeriodPoint,
): string[] {
  const { failedUnits, parts } = state.outageAt(period);
  const near = [...on.keys()].filter(
    (unit) => !failedUnits.includes(unit) && parts.ofBus[grid.units.bus[unit]] === parts.ofBus[bus],
  );
  const total = (ofUnit: (unit: number) => number): number =>
    near.reduce((sum, unit) => sum + Math.max(0, ofUnit(unit)), 0);
  const availableMw = grid.units.availableMw[period];
  const reach = state.redispatch ? 1 : 0;
  const roomMw = (unit: number): number =>
    unservedMw > 0
      ? on[unit] * availableMw[unit] - mw[unit] - reach * upMw[unit]
      : mw[unit] - reach * downMw[unit] - on[unit] * grid.source.units[unit].minMw;
  const freeMw = total((unit) => (hasRamps(grid.source.units[unit]) ? 0 : roomMw(unit)));
  const offMw = unservedMw > 0 ? total((unit) => (1 - on[unit]) * availableMw[unit]) : 0;
  const keptOff =
    offMw < LEAST_NAMED_MW
      ? []
      : [`the minimum outputs and times, or fixed commitments, that keep ${offMw.toFixed(0)} MW of units off`];
  if (total(roomMw) <= 10 * LEAST_NAMED_MW)
    return keptOff.length > 0 ? keptOff : [`the ${unservedMw < 0 ? 'least' : 'most'} that the units can produce`];
  if (!state.redispatch && state.index > 0) return ['the lack of redispatch'];
  if (freeMw <= 10 * LEAST_NAMED_MW) return ["the units' ramp limits"];
  // With the units' MW held, the limit that holds them has no price.
  return [...keptOff, `the network's limits or the schedule, which leave ${freeMw.toFixed(0)} MW of room unused`];
}

/** Each bus where a state cannot serve its load or get rid of its power, the largest amounts first. */
export function unservedLoad(grid: Grid, point: MasterPoint, outcomes: readonly StateOutcome[]): Violation[] {
  const faults = outcomes.flatMap((outcome) =>
    (outcome.witnesses ?? []).flatMap((witness, period) =>
      Array.from(witness?.unservedMw ?? [], (mw, bus) => ({ outcome, period, bus, mw })).filter(
        ({ mw }) => Math.abs(mw) > LEAST_NAMED_MW,
      ),
    ),
  );
  faults.sort((a, b) => Math.abs(b.mw) - Math.abs(a.mw));
  return faults.slice(0, MOST_FAULTS).map(({ outcome, period, bus, mw }) => {
    const state = grid.states[outcome.state];
    const { id } = grid.source.buses[bus];
    const what = mw > 0 ? `${mw.toFixed(2)} MW of load is not served` : `${(-mw).toFixed(2)} MW has nowhere to go`;
    const limits = limitsAtFault(grid, outcome, period, bus);
    if (unreachedMw(grid, state, period, point[period]) > 0) limits.push(rampsPhrase(grid));
    if (limits.length === 0) limits.push(...limitsOfUnits(grid, state, period, bus, mw, point[period]));
    return {
      kind: 'balance',
      contingency: state.id,
      period,
      id,
      excess: Math.abs(mw),
      message: `${what} at bus ${id}`,
      limits,
      ...(state.stage === 'immediate' && { stage: state.stage }),
    };
  });
}

/** Under `fail`, what is set aside is at fault too. */
export function unsecurableFaults(unsecurable: readonly Unsecurable[]): Violation[] {
  const faults = unsecurable.flatMap(({ contingency, periods, shedMw, limits, additions, conflictsWith }) =>
    periods.map((period, at): Violation => {
      const message =
        shedMw[at] > LEAST_NAMED_MW
          ? `at least ${shedMw[at].toFixed(2)} MW of load is not served${conflictsWith ? '' : ', whatever the schedule'}`
          : 'it cannot keep to the limits';
      return {
        kind: 'balance',
        contingency,
        period,
        id: additions?.[0].bus ?? null,
        excess: shedMw[at],
        message,
        limits,
      };
    }),
  );
  return faults.sort((a, b) => b.excess - a.excess).slice(0, MOST_FAULTS);
}

/** After the master's LP is infeasible with unserved load allowed: the rules that its Farkas ray combines. */
export function conflictingRules({ lp, formulation }: Master): Violation[] {
  const ray = lp.farkasRay();
  const labels = formulation.rowLabels.filter(([, owner], row) => owner !== '' && Math.abs(ray[row]) > 1e-9);
  return [...new Set(labels.map(([, owner]) => owner))].slice(0, MOST_FAULTS).map((id) => {
    const own = labels.filter(([, owner]) => owner === id);
    const rules = [...new Set(own.map(([kind]) => kind.replaceAll('_', ' ')))];
    const message = `${id} cannot meet its own rules (${rules.join(', ')})`;
    return { kind: 'unit', contingency: null, period: own[own.length - 1][2], id, excess: 0, message };
  });
}
