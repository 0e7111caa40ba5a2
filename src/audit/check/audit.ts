// Checks a schedule and its certificate against the case. It shares no code with the formulation but the IEEE 738
// terms and the weather. See docs/audit.md.

import type { Case } from '../../model/case.ts';
import type { Certificate } from '../../model/certificate.ts';
import { matchDecisions } from '../../model/match-decisions.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { ModelOptions } from '../../model/options.ts';
import type { Stage } from '../../model/response.ts';
import { reserveMinutes } from '../../model/response.ts';
import type {
  CostParts,
  CutOff,
  Decisions,
  Exposure,
  HotLine,
  LineEnd,
  SetAside,
  Violation,
} from '../../model/schedule.ts';
import { worstExposure } from '../../model/schedule-figures.ts';
import { scheduleCost } from './cost.ts';
import { Coverage } from './coverage.ts';
import { checkDevices, checkPenalties } from './device-rules.ts';
import { Findings, figure, TOLERANCE } from './findings.ts';
import { KeptFlows } from './kept-flows.ts';
import { Loading, transposed } from './loading.ts';
import type { Onsets } from './onsets/onsets.ts';
import { Stages } from './onsets/stages.ts';
import { PointCheck } from './point-check.ts';
import type { State } from './states.ts';
import { cutOffLoad } from './states.ts';
import { Temperatures } from './temperatures.ts';
import { checkReach, checkReserves, checkUnits } from './unit-rules.ts';

/** In a table that is branch by period, an entry's index is branch·periods + period. */
export interface AuditResult {
  /** No violation under the equations and the rating that were audited. */
  readonly secure: boolean;
  /** The worst of each kind first, and at most a few hundred. */
  readonly violations: Violation[];
  readonly cutOff: CutOff[];
  readonly cost: number;
  readonly costParts: CostParts;
  /** By the nonlinear heat balance, over all states. Null where no branch has a conductor. */
  readonly peakTemperatureC: number | null;
  /** Every line with a conductor, the smallest margin to its limit first. */
  readonly hottestLines: HotLine[];
  /** The immediate stages, one for each response time, and the worst line in any of them. */
  readonly onsets: readonly Onsets[];
  readonly exposure: Exposure | null;
  readonly lineEnds: LineEnd[];
  /** The longest time that any one line spends over its limit in any one state. */
  readonly minutesOverLimit: number;
  /** Branch by period, in the base case: the flow at the from end, and the highest temperature (NaN with no conductor). */
  readonly baseMw: Float64Array;
  readonly baseTemperatureC: Float64Array;
  /** Under `lpac`: the most that the relaxed cosine absorbs in any state and period. */
  readonly relaxationMvar: number;
  /** Every violation, with those that `violations` leaves out. */
  readonly violationCount: number;
  /** How many of them are the schedule's own, and need no certificate to be seen. */
  readonly brokenRules: number;
  /** The states with any of the others. Null is the base case. */
  readonly insecureStates: (string | null)[];
  readonly insecureByStage: Readonly<Record<Stage, ReadonlySet<string | null>>>;
  /** Of those, the ones whose points are missing, or do not obey the schedule and the network's equations. */
  readonly unsoundStates: (string | null)[];
  /** Branch by period: the highest temperature in any state, and that state. 0 is the base case, 1 the first contingency. */
  readonly worstTemperatureC: Float64Array;
  readonly worstTemperatureState: Int32Array;
  /** Branch by period: the flow as a share of its limit, or of its ampacity under `heat-balance`. 0 with no limit. */
  readonly baseLoading: Float64Array;
  readonly worstLoading: Float64Array;
  /** Branch by period: the highest current in any state, as MVA at 1 p.u., and that state. */
  readonly worstMva: Float64Array;
  readonly worstMvaState: Int32Array;
  /**
   * A branch's current in each period, as MVA at 1 p.u., by state. A small case has every state. A large one has the
   * base case, and the states that are the branch's hottest or most loaded in some period.
   */
  stateMva(branch: number): Map<number, Float32Array>;
}

export interface AuditSettings extends ModelOptions {
  /** True holds every conductor to its temperature limit, whatever its rating. */
  readonly limitTemperatures?: boolean;
  /** True lets the base case's Mvar be anything in the units' ranges, for a schedule that states none. */
  readonly freeBaseMvar?: boolean;
}

function checkCost(findings: Findings, claimed: number | null | undefined, cost: number): void {
  const error = Math.abs((claimed ?? cost) - cost);
  if (error <= TOLERANCE.costAbsolute + TOLERANCE.costFraction * Math.abs(cost) && Number.isFinite(cost)) return;
  const describe = (): string => `the schedule costs ${figure(cost)}, and claims ${figure(claimed ?? cost)}`;
  findings.add('cost', { contingency: null, period: null, id: null }, error, describe);
}

/** Throws an InputError where the decisions are for another case. It reads the certificate once. */
export function auditSchedule(
  grid: Case,
  decisions: Decisions & { cost?: number | null; unsecurable?: readonly SetAside[] },
  certificate: Certificate,
  options: AuditSettings,
): AuditResult {
  const matched = matchDecisions(grid, decisions);
  const findings = new Findings();
  const { cost, costParts } = scheduleCost(grid, matched);
  checkUnits(findings, grid, matched.units, TRAITS[options.network].reactive && !options.freeBaseMvar);
  checkReserves(findings, grid, matched.units);
  checkReach(findings, grid, matched.units, reserveMinutes(grid, options));
  checkDevices(findings, grid, matched);
  checkPenalties(findings, matched);
  checkCost(findings, decisions.cost, cost);
  const brokenRules = findings.closeSchedule();

  const { periods } = grid;
  const branches = grid.branches.length;
  const coverage = new Coverage(findings, grid, options.network, decisions.unsecurable ?? [], options);
  const [base] = coverage.states.values();
  const points = new PointCheck(findings, grid, matched, options, base, options.freeBaseMvar ?? false);
  const loading = new Loading(findings, grid, matched, options);
  const temperatures = new Temperatures(findings, grid, options.rating, options.limitTemperatures ?? false);
  const kept = new KeptFlows(1 + (grid.contingencies?.length ?? 0), branches, periods, [loading, temperatures]);
  const stages = new Stages(findings, grid, options, loading, temperatures);
  // A state's currents wait here until its last period has come.
  const waiting = new Map<State, Float64Array>();
  const spare: Float64Array[] = [];
  let relaxationMvar = 0;
  for (const point of certificate) {
    const state = coverage.admit(point);
    if (!state) continue;
    points.check(state, point);
    if (state.stage === 'immediate') stages.checkImmediate(state, point.period, points.flows);
    else loading.check(state, point.period, points.flows);
    if (state.immediate) stages.checkLasting(state, point.period, points.flows);
    relaxationMvar = Math.max(relaxationMvar, points.flows.relaxationMvar);
    const currentMva = waiting.get(state) ?? spare.pop()?.fill(0) ?? new Float64Array(periods * branches);
    waiting.set(state, currentMva);
    currentMva.set(points.flows.currentMva, point.period * branches);
    if (!coverage.isWhole(state)) continue;
    stages.add(state, currentMva);
    if (state.stage !== 'immediate') {
      temperatures.add(state, currentMva);
      kept.add(state.index, currentMva);
    }
    waiting.delete(state);
    spare.push(currentMva);
  }
  coverage.reportMissing();
  for (const onsets of stages.onsets) temperatures.addOnsets(onsets);

  return {
    secure: findings.count === 0,
    violations: findings.list(),
    violationCount: findings.count,
    brokenRules,
    cutOff: cutOffLoad(grid, coverage.states.values()),
    unsoundStates: [...findings.unsoundStates],
    insecureStates: [...findings.states],
    insecureByStage: findings.statesByStage,
    onsets: stages.onsets,
    exposure: worstExposure(stages.onsets.map((onsets) => onsets.exposure())),
    cost,
    costParts,
    peakTemperatureC: temperatures.peakC(),
    hottestLines: temperatures.hottestLines(),
    lineEnds: temperatures.lineEnds(),
    minutesOverLimit: temperatures.minutesOverLimit,
    baseMw: transposed(loading.baseMw, periods),
    baseTemperatureC: transposed(temperatures.baseC, periods),
    worstTemperatureC: transposed(temperatures.worstC, periods),
    worstTemperatureState: transposed(temperatures.worstState, periods),
    baseLoading: transposed(loading.base, periods),
    worstLoading: transposed(loading.worst, periods),
    worstMva: transposed(loading.worstMva, periods),
    worstMvaState: transposed(loading.worstState, periods),
    stateMva: kept.of.bind(kept),
    relaxationMvar,
  };
}
