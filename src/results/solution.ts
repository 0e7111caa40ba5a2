import { type AuditResult, auditSchedule } from '../audit/check/audit.ts';
import type { Solution } from '../benders/api.ts';
import type { Stopped } from '../benders/clock.ts';
import type { Incumbent, Loop } from '../benders/loop.ts';
import { masterMps } from '../benders/master-problem.ts';
import type { SearchEnd } from '../benders/search.ts';
import { decisionsOf } from '../model/commitment/solution.ts';
import { certificateOf } from '../model/network/certificate-of.ts';
import type { Network } from '../model/options.ts';
import type { Schedule, ScheduleStatus, Violation } from '../model/schedule.ts';
import { unservedLoad } from './faults.ts';
import { lineValues } from './line-values.ts';
import { bindingContingencies, busPrices, reservePrices } from './prices.ts';

/** Why a solve ended. */
export type Ending = SearchEnd | Stopped['reason'];

const EQUATIONS: Record<Network, string> = {
  dc: 'the DC equations, which leave out losses, reactive power and voltages',
  lpac: 'the linearised AC equations, and not shown to be under the exact ones',
  ac: 'the exact AC equations',
};

const ENDINGS: Record<Ending, string> = {
  gap: 'The gap was reached',
  exhausted: 'The search reached the limit of its tolerances',
  stalled: 'The gap stopped closing',
  'time limit': 'The time limit was reached',
  abort: 'The run was interrupted',
};

function verdictOf(
  loop: Loop,
  ending: Ending,
  audit: AuditResult | null,
): { status: ScheduleStatus; statement: string } {
  const { network } = loop.grid.options;
  const invalidCuts = `The cuts of strategy "${loop.master.strategy.name}" can remove secure schedules`;
  if (audit?.secure) {
    const secure = `Secure under ${EQUATIONS[network]}.`;
    if (network === 'ac') return { status: 'feasible', statement: `${secure} It is not proven optimal.` };
    if (!loop.proves) return { status: 'feasible', statement: `${secure} ${invalidCuts}, so no bound is claimed.` };
    if (loop.master.goal === 'cost' && loop.isWithinGap) return { status: 'optimal', statement: secure };
    const why =
      loop.master.goal === 'cost'
        ? `${ENDINGS[ending]} before it was proven optimal.`
        : 'It is so only within the tolerances, and has no bound.';
    return { status: 'feasible', statement: `${secure} ${why}` };
  }
  if (loop.master.goal === 'unserved') {
    const none =
      network === 'ac'
        ? 'No secure schedule was found, which does not prove that there is none.'
        : `No secure schedule exists under the ${network === 'dc' ? 'DC' : 'linearised AC'} equations.`;
    if (!audit)
      return {
        status: 'insecure',
        statement: ending === 'exhausted' ? `${none} The case's own rules conflict.` : `${none} ${ENDINGS[ending]}.`,
      };
    return {
      status: 'insecure',
      statement: `${none} This one leaves the least load unserved${loop.proves && loop.isWithinGap ? '' : ' of those found'}.`,
    };
  }
  if (!audit && ending === 'exhausted') return { status: 'unknown', statement: `${invalidCuts}, and they left none.` };
  if (!audit) return { status: 'unknown', statement: `${ENDINGS[ending]} before a secure schedule was found.` };
  if (audit.costParts.penalties > 0) {
    return {
      status: 'insecure',
      statement: "At the case's penalty prices the best schedule found sheds load or overloads a branch.",
    };
  }
  return { status: 'unknown', statement: "The schedule found failed the solver's own audit." };
}

function emptySchedule(loop: Loop, ending: Ending, audit: AuditResult | null): Schedule {
  const { grid, master, gap, lowerBound } = loop;
  return {
    format: 'heatline-schedule/1',
    case: grid.source.name,
    ...verdictOf(loop, ending, audit),
    options: { ...grid.options, gap, cuts: master.strategy.name },
    cost: null,
    costParts: null,
    lowerBound: master.goal === 'cost' && loop.proves && Number.isFinite(lowerBound) ? lowerBound : null,
    gap: null,
    peakTemperatureC: null,
    passes: loop.tracker.passes,
    ...(loop.cutter.known && { invalidCuts: loop.cutter.invalidCuts }),
    violations: [],
    cutOff: audit?.cutOff ?? [],
    hottestLines: [],
    bindingContingencies: [],
    lineValues: [],
    units: [],
    branches: [],
    buses: [],
    reservePrices: { units: [], spinning: [] },
  };
}

/** The solver's own account of unserved load names the limits too, so it takes the place of the audit's. */
function violationsOf(loop: Loop, incumbent: Incumbent, audit: AuditResult): Violation[] {
  if (audit.secure) return [];
  const own = unservedLoad(loop.grid, incumbent.outcomes);
  const placeOf = ({ kind, contingency, period, id }: Violation): string =>
    JSON.stringify([kind, contingency, period, id]);
  const named = new Set(own.map(placeOf));
  return [...own, ...audit.violations.filter((violation) => !named.has(placeOf(violation)))];
}

/** Audits the loop's best schedule, and reports it. `conflicts` says why there is none, where that is known. */
export function solutionOf(loop: Loop, ending: Ending, conflicts: Violation[] = []): Solution {
  const { grid, incumbent, master } = loop;
  const { source, periods, options } = grid;
  const common = { history: loop.tracker.history, masterMps: (): string => masterMps(master, incumbent?.values) };
  if (!incumbent)
    return {
      ...common,
      schedule: { ...emptySchedule(loop, ending, null), violations: conflicts },
      certificate: null,
      audit: null,
    };

  const witnesses = incumbent.outcomes.map((outcome) => outcome.witnesses ?? []);
  const decisions = decisionsOf(grid, master.formulation, incumbent.values, witnesses[0]);
  const certificate = certificateOf(grid, incumbent.point, witnesses);
  const audit = auditSchedule(source, decisions, certificate, options);
  const empty = emptySchedule(loop, ending, audit);
  const lowerBound = empty.lowerBound === null ? null : Math.min(empty.lowerBound, audit.cost);
  const byPeriod = (table: Float64Array, branch: number): number[] =>
    Array.from(table.subarray(branch * periods, (branch + 1) * periods));
  const schedule: Schedule = {
    ...empty,
    ...decisions,
    cost: audit.cost,
    costParts: audit.costParts,
    lowerBound,
    gap: lowerBound === null ? null : (audit.cost - lowerBound) / (Math.abs(audit.cost) || 1),
    peakTemperatureC: audit.peakTemperatureC,
    violations: violationsOf(loop, incumbent, audit),
    hottestLines: audit.hottestLines,
    branches: source.branches.map(({ id }, branch) => ({
      id,
      mw: byPeriod(audit.baseMw, branch),
      temperatureC: byPeriod(audit.baseTemperatureC, branch).map((celsius) => (Number.isNaN(celsius) ? null : celsius)),
    })),
    // Where unserved load is the objective, the duals are not in money.
    ...(master.goal === 'cost' && {
      buses: busPrices(grid, master.formulation, incumbent.shadows),
      reservePrices: reservePrices(grid, master.formulation, incumbent.shadows),
      lineValues: lineValues(grid, incumbent.shadows),
      bindingContingencies: bindingContingencies(grid, master.formulation, incumbent.shadows),
    }),
    ...(options.network === 'lpac' && { relaxationMvar: audit.relaxationMvar }),
  };
  return { ...common, schedule, audit, certificate: audit.secure ? certificate : null };
}
