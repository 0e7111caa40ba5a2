// Says what is at fault where there is no secure schedule.

import type { Master } from '../benders/master/master.ts';
import type { Grid, State } from '../model/grid.ts';
import type { StateOutcome } from '../model/network/state-check.ts';
import type { Violation } from '../model/schedule.ts';

const MOST_FAULTS = 500;
const LEAST_NAMED_MW = 0.01;
const AT_LIMIT_PU = 1e-6;
const MOST_NAMED_LIMITS = 6;

/** The limits with a price in a state's subproblem, or at which its voltages stand. */
function limitsAtFault(
  grid: Grid,
  state: State,
  outcome: StateOutcome,
  period: number,
  bus: number,
  short: boolean,
): string[] {
  const { source } = grid;
  const priced = outcome.cuts.flatMap(({ prices }) =>
    prices.filter((part) => part.period === period).flatMap(({ limits }) => limits),
  );
  const limits = [...new Set(priced.map(({ branch }) => `the limit of branch ${source.branches[branch].id}`))];
  outcome.witnesses?.[period].voltagePu?.forEach((voltagePu, at) => {
    if (voltagePu < state.minVoltagePu[at] + AT_LIMIT_PU)
      limits.push(`the lowest voltage of bus ${source.buses[at].id}`);
  });
  const { ofBus, references } = state.outageAt(period).parts;
  const inIsland = ofBus.filter((island) => island === ofBus[bus]).length;
  if (references.length > 1 && inIsland <= ofBus.length / 2)
    limits.unshift(`bus ${source.buses[bus].id} is cut off from the grid`);
  if (limits.length === 0)
    limits.push(short ? 'the most that the units can produce' : 'the least that the units can produce');
  return limits.slice(0, MOST_NAMED_LIMITS);
}

/** Each bus where a state cannot serve its load or get rid of its power, the largest amounts first. */
export function unservedLoad(grid: Grid, outcomes: readonly StateOutcome[]): Violation[] {
  const faults = outcomes.flatMap((outcome) =>
    (outcome.witnesses ?? []).flatMap(({ unservedMw }, period) =>
      Array.from(unservedMw ?? [], (mw, bus) => ({ outcome, period, bus, mw })).filter(
        ({ mw }) => Math.abs(mw) > LEAST_NAMED_MW,
      ),
    ),
  );
  faults.sort((a, b) => Math.abs(b.mw) - Math.abs(a.mw));
  return faults.slice(0, MOST_FAULTS).map(({ outcome, period, bus, mw }) => {
    const state = grid.states[outcome.state];
    const { id } = grid.source.buses[bus];
    const what = mw > 0 ? `${mw.toFixed(2)} MW of load is not served` : `${(-mw).toFixed(2)} MW has nowhere to go`;
    const limits = limitsAtFault(grid, state, outcome, period, bus, mw > 0);
    return {
      kind: 'balance',
      contingency: state.id,
      period,
      id,
      excess: Math.abs(mw),
      message: `${what} at bus ${id}`,
      limits,
    };
  });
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
