import { type AuditResult, auditSchedule } from '../audit/check/audit.ts';
import type { Progress } from '../benders/api.ts';
import type { Ending, Optimised } from '../benders/driver.ts';
import type { Incumbent, Loop } from '../benders/loop.ts';
import { masterMps } from '../benders/master/integer-master.ts';
import type { Case } from '../model/case.ts';
import type { Certificate } from '../model/certificate.ts';
import { decisionsOf } from '../model/commitment/solution.ts';
import { endOf } from '../model/end-state.ts';
import { certificateOf } from '../model/network/certificate-of.ts';
import type { UnsecurableRule } from '../model/options.ts';
import type { Schedule, UndecidedState, Violation } from '../model/schedule.ts';
import { conflictsOf } from './conflicts.ts';
import { withExposure } from './exposure.ts';
import { conflictingRules, unsecurableFaults, unservedLoad } from './faults.ts';
import { lineValues } from './line-values.ts';
import { bindingContingencies, busPrices, reservePrices } from './prices.ts';
import { verdictOf } from './status.ts';

export interface Solution {
  readonly schedule: Schedule;
  /** Null unless the schedule is secure in all that is not set aside. */
  readonly certificate: Certificate | null;
  /** The solve's check of its own result. Null where there is no schedule. */
  readonly audit: AuditResult | null;
  /** Why the search ended. */
  readonly ending: Ending;
  readonly history: readonly Progress[];
  /** The final master problem in MPS format. */
  masterMps(): string;
}

export function blankSchedule({ name }: Case, options: Schedule['options']): Schedule {
  return {
    format: 'heatline-schedule/1',
    case: name,
    status: 'unknown',
    statement: '',
    options,
    cost: null,
    costParts: null,
    lowerBound: null,
    gap: null,
    peakTemperatureC: null,
    passes: 0,
    unsecurable: [],
    violations: [],
    cutOff: [],
    hottestLines: [],
    bindingContingencies: [],
    lineValues: [],
    units: [],
    branches: [],
    buses: [],
    reservePrices: { units: [], spinning: [] },
  };
}

function emptySchedule(optimised: Optimised, rule: UnsecurableRule, audit: AuditResult | null): Schedule {
  const { loop } = optimised;
  const { grid, master, gap, incumbent } = loop;
  const conflicts = [
    ...optimised.unsecurable.flatMap((setAside) => {
      const { contingency, conflictsWith, periods } = setAside;
      return conflictsWith ? { contingencies: [contingency, ...conflictsWith], periods, setAside } : [];
    }),
    ...(master.goal === 'unserved' && incumbent ? conflictsOf(master, incumbent) : []),
  ];
  return {
    ...blankSchedule(grid.source, { ...grid.options, gap, cuts: master.strategy.name, unsecurable: rule }),
    ...verdictOf(optimised, rule, audit),
    lowerBound: loop.provenBound,
    ...(grid.source.forecastErrors && { forecastErrors: grid.source.forecastErrors }),
    passes: loop.tracker.passes,
    ...(loop.cutter.known && { invalidCuts: loop.cutter.invalidCuts }),
    unsecurable: optimised.unsecurable.filter(({ conflictsWith }) => !conflictsWith),
    ...(conflicts.length > 0 && { conflicts }),
    cutOff: audit?.cutOff ?? [],
  };
}

/** The solver's own account of unserved load names the limits too, so it takes the place of the audit's. */
function violationsOf(loop: Loop, incumbent: Incumbent, audit: AuditResult, undecided: UndecidedState[]): Violation[] {
  if (audit.secure) return [];
  const own = unservedLoad(loop.grid, incumbent.point, incumbent.outcomes);
  const placeOf = ({ kind, contingency, period, id }: Violation): string =>
    JSON.stringify([kind, contingency, period, id]);
  const named = new Set(own.map(placeOf));
  const isDecided = ({ contingency, period }: Violation): boolean =>
    !undecided.some(
      (state) => state.contingency === contingency && (period === null || state.periods.includes(period)),
    );
  return [...own, ...audit.violations.filter((violation) => !named.has(placeOf(violation)))].filter(isDecided);
}

/** Audits the loop's best schedule, and reports it. */
export function solutionOf(optimised: Optimised, rule: UnsecurableRule): Solution {
  const { loop, ending, unsecurable } = optimised;
  const { grid, incumbent, master } = loop;
  const { source, periods, options } = grid;
  const common = {
    ending,
    history: loop.tracker.history,
    masterMps: (): string => masterMps(master, incumbent?.values),
  };
  if (!incumbent) {
    const rulesConflict = master.goal === 'unserved' && loop.phase === 'relaxation' && ending === 'exhausted';
    const schedule = {
      ...emptySchedule(optimised, rule, null),
      violations: rulesConflict ? conflictingRules(master) : [],
    };
    return { ...common, schedule, certificate: null, audit: null };
  }

  const witnesses = incumbent.outcomes.map((outcome) => outcome.witnesses ?? []);
  const decisions = decisionsOf(grid, master.formulation, incumbent.values, witnesses[0]);
  const certificate = certificateOf(grid, incumbent.point, witnesses);
  const scheduled = { ...decisions, unsecurable };
  const audit = withExposure(
    auditSchedule(source, scheduled, certificate, options),
    source,
    scheduled,
    certificate,
    options,
  );
  const empty = emptySchedule(optimised, rule, audit);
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
    violations: [
      ...violationsOf(loop, incumbent, audit, empty.undecided ?? []),
      ...(rule === 'fail' || optimised.hasChosen ? unsecurableFaults(unsecurable) : []),
    ],
    hottestLines: audit.hottestLines,
    end: endOf(source, decisions, audit.lineEnds),
    ...(audit.exposure && { exposure: audit.exposure }),
    branches: source.branches.map(({ id }, branch) => ({
      id,
      mw: byPeriod(audit.baseMw, branch),
      temperatureC: byPeriod(audit.baseTemperatureC, branch).map((celsius) => (Number.isNaN(celsius) ? null : celsius)),
    })),
    // Where unserved load is the objective, the duals are not in money.
    ...(master.goal === 'cost' && {
      buses: busPrices(grid, master.formulation, incumbent),
      reservePrices: reservePrices(grid, master.formulation, incumbent.shadows),
      lineValues: lineValues(grid, incumbent.shadows),
      bindingContingencies: bindingContingencies(grid, master.formulation, incumbent.shadows),
    }),
    ...(grid.network.relaxedCosine && { relaxationMvar: audit.relaxationMvar }),
  };
  return { ...common, schedule, audit, certificate: audit.secure ? certificate : null };
}
