// The verdict on anyone's schedule, with its own certificate or with one that we search for.

import type { Case } from '../model/case.ts';
import type { Certificate } from '../model/certificate.ts';
import { choice, modelOptionsOf, numberBetween } from '../model/check-options.ts';
import type { ClaimedSchedule } from '../model/claimed-schedule.ts';
import { islandRuleOf, withContingencies } from '../model/contingencies.ts';
import { TRAITS } from '../model/network/traits.ts';
import type { ContingencySet, IslandRule, ModelOptions, Network, UnsecurableRule } from '../model/options.ts';
import { UNSECURABLE_RULES } from '../model/options.ts';
import { MOST_RESPONSE_MINUTES, responseTimes, stepDividing } from '../model/response.ts';
import type { CostParts, CutOff, Exposure, HotLine, SetAside, Violation } from '../model/schedule.ts';
import { unsecurableCount } from '../model/schedule-figures.ts';
import { withExposure } from '../results/exposure.ts';
import { type AuditResult, type AuditSettings, auditSchedule } from './check/audit.ts';
import { TOLERANCE } from './check/findings.ts';
import { RedispatchSearch, type StateId } from './search/redispatch-search.ts';

export interface AuditOptions {
  /** Without one, the audit searches for each state's redispatch. */
  readonly certificate?: Certificate;
  /** These three are the schedule's own where not given. */
  readonly network?: Network;
  readonly contingencies?: ContingencySet;
  readonly islands?: IslandRule;
  readonly emergencyVoltagePu?: ModelOptions['emergencyVoltagePu'];
  /** The schedule's own where not given, or else the case's. */
  readonly responseMinutes?: number;
  /** Whether the outages that the schedule sets aside keep it from being secure. Its own rule, or else `fail`. */
  readonly unsecurable?: UnsecurableRule;
}

export type Verdict = 'secure' | 'violated' | 'not-shown-secure';

export interface AuditReport {
  format: 'heatline-audit/1';
  case: string;
  verdict: Verdict;
  /** What the verdict rests on, in a sentence or two. */
  statement: string;
  options: Pick<ModelOptions, 'network' | 'contingencies' | 'islands' | 'emergencyVoltagePu' | 'responseMinutes'>;
  cost: number;
  costParts: CostParts;
  peakTemperatureC: number | null;
  minutesOverLimit: number;
  hottestLines: HotLine[];
  /** Where there are conductors and outages. With no response time it is for 15 minutes, and changes no verdict. */
  exposure?: Exposure;
  /** The worst of each kind first. `violationCount` also counts those left out. */
  violations: Violation[];
  violationCount: number;
  /** The states that are not secure. Null is the base case. */
  states: { contingency: string | null; verdict: Verdict }[];
  /** The outages that cut off load. */
  cutOff: CutOff[];
  /** What the schedule sets aside. The audit takes its word for that, and checks nothing there. */
  unsecurable: SetAside[];
  relaxationMvar?: number;
}

export interface Certification {
  readonly report: AuditReport;
  /** With the contingencies that were checked. */
  readonly grid: Case;
  readonly options: ModelOptions;
  readonly audit: AuditResult;
}

interface Judgement {
  readonly audit: AuditResult;
  readonly violated: ReadonlySet<StateId>;
  readonly certificate: Certificate;
}

const MOST_SEARCH_STEPS = 10_000;

/** The search's heat balance is the least conservative at a short step: a minute, unless the horizon is long. */
function searchStepMinutes(source: Case, responseMinutes = 0): number {
  const times = [
    numberBetween('the response time', responseMinutes, 0, MOST_RESPONSE_MINUTES),
    ...responseTimes(source, {}),
  ];
  return stepDividing(
    source,
    times.filter(Boolean),
    Math.max(1, (source.periods * source.periodMinutes) / MOST_SEARCH_STEPS),
  );
}

/** Points that obey the network's equations and the schedule, and still break a limit, are a violation in fact. */
function judgeCertificate(
  grid: Case,
  schedule: ClaimedSchedule,
  certificate: Certificate,
  settings: AuditSettings,
): Judgement {
  const audit = auditSchedule(grid, schedule, certificate, settings);
  const unsound = new Set(audit.unsoundStates);
  return { audit, certificate, violated: new Set(audit.insecureStates.filter((state) => !unsound.has(state))) };
}

function hotLines({ hottestLines, violations }: AuditResult): Set<string> {
  const hot = hottestLines.filter(({ temperatureC, limitC }) => temperatureC > limitC - TOLERANCE.temperatureK);
  const overloaded = violations.filter(({ kind, stage }) => kind === 'rating' && !stage);
  return new Set([...hot, ...overloaded].flatMap(({ id }) => id ?? []));
}

/** Under `dc`, a state with no redispatch has one set of flows. */
function statesWithoutChoice(grid: Case, { network }: ModelOptions): StateId[] {
  const fixed = (grid.contingencies ?? []).filter(({ redispatch }) => redispatch === false);
  return !TRAITS[network].reactive ? [null, ...fixed.map(({ id }) => id)] : [];
}

/** The subproblems know which limits keep a bus from its power. */
function withLimitsNamed(violations: Violation[], faults: readonly Violation[]): Violation[] {
  const place = ({ kind, contingency, period, id }: Violation): string =>
    JSON.stringify([kind, contingency, period, id]);
  const limits = new Map(faults.map((fault) => [place(fault), fault.limits]));
  return violations.map((violation) =>
    limits.has(place(violation)) ? { ...violation, limits: limits.get(place(violation)) } : violation,
  );
}

function judgeBySearch(grid: Case, schedule: ClaimedSchedule, settings: AuditSettings): Judgement {
  const search = new RedispatchSearch(grid, schedule, settings);
  const first = auditSchedule(grid, schedule, search.certificate, settings);
  if (first.insecureStates.length === 0) return { audit: first, violated: new Set(), certificate: search.certificate };
  const { reactive } = TRAITS[settings.network];
  const open = new Set(reactive ? first.insecureStates : first.insecureByStage.lasting);
  if (open.size > 0) search.retry(open);
  const { audit, violated, certificate } = judgeCertificate(grid, schedule, search.certificate, settings);
  for (const state of statesWithoutChoice(grid, settings)) if (violated.has(state)) search.proven.add(state);
  // With no Mvar to choose, neither has an immediate stage.
  for (const state of reactive ? [] : audit.insecureByStage.immediate) search.proven.add(state);
  search.prove(new Set(audit.insecureStates), hotLines(audit));
  return {
    audit: { ...audit, violations: withLimitsNamed(audit.violations, search.faults) },
    violated: search.proven,
    certificate,
  };
}

function statementOf(
  { brokenRules }: AuditResult,
  states: AuditReport['states'],
  total: number,
  given: boolean,
): string {
  const ofAll = (count: number): string => (total === 1 ? 'the base case' : `${count} of the ${total} states`);
  const violated = states.filter(({ verdict }) => verdict === 'violated').length;
  const open = states.length - violated;
  const all = total === 1 ? 'the base case' : `all ${total} states`;
  const sentences = [
    brokenRules > 0 && `The schedule itself is at fault in ${brokenRules} ${brokenRules === 1 ? 'place' : 'places'}.`,
    states.length === 0 &&
      `The ${given ? 'certificate holds' : 'operating points that the audit found hold'} in ${all}.`,
    violated > 0 && given && `The certificate's points break a limit in ${ofAll(violated)}.`,
    open > 0 &&
      given &&
      `The certificate is incomplete, or does not fit the schedule and the equations, in ${ofAll(open)}.`,
    states.length > 0 && given && 'Without a certificate, the audit searches for other points.',
    violated > 0 && !given && `It is proven that ${ofAll(violated)} cannot keep to the limits.`,
    open > 0 && !given && `For ${ofAll(open)}, the search found neither secure points nor a proof that there are none.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

/** A schedule that records no rule for the set that it names was made with every part balancing. */
function islandRuleFor(
  { contingencies = 'case', islands }: ClaimedSchedule,
  asked: AuditOptions,
): IslandRule | undefined {
  if (asked.islands !== undefined || (asked.contingencies ?? contingencies) !== contingencies) return asked.islands;
  return islands ?? (islandRuleOf(contingencies, undefined) && 'balance');
}

/** Such a schedule's `n-1` is the units and branches alone, and it claims nothing of the other outages. */
function withClaimedOutages(listed: Case, schedule: ClaimedSchedule, asked: AuditOptions): [Case, caveat: string] {
  if (asked.contingencies || schedule.contingencies !== 'n-1' || schedule.islands) return [listed, ''];
  const contingencies = listed.contingencies?.filter(({ units, branches }) => units ?? branches);
  const caveat =
    " The schedule's n-1 leaves out DC lines, renewables and stores: ask for the contingencies n-1 to check those too.";
  return [{ ...listed, contingencies }, contingencies?.length === listed.contingencies?.length ? '' : caveat];
}

/** Conductors are held to their true temperatures, whatever rating the schedule was made with. */
export function certify(source: Case, schedule: ClaimedSchedule, asked: AuditOptions): Certification {
  const responseMinutes = asked.responseMinutes ?? schedule.responseMinutes ?? source.responseMinutes;
  const options = modelOptionsOf(source, {
    network: asked.network ?? schedule.network ?? (schedule.statesMvar ? 'ac' : 'dc'),
    contingencies: asked.contingencies ?? schedule.contingencies,
    islands: islandRuleFor(schedule, asked),
    emergencyVoltagePu: asked.emergencyVoltagePu ?? schedule.emergencyVoltagePu,
    responseMinutes,
    thermalStepMinutes: searchStepMinutes(source, responseMinutes),
  });
  const { network, contingencies, islands, emergencyVoltagePu } = options;
  const [grid, caveat] = withClaimedOutages(withContingencies(source, contingencies, islands), schedule, asked);
  const settings = { ...options, limitTemperatures: true, freeBaseMvar: !schedule.statesMvar };
  const { violated, certificate, ...judged } = asked.certificate
    ? judgeCertificate(grid, schedule, asked.certificate, settings)
    : judgeBySearch(grid, schedule, settings);
  const audit = withExposure(judged.audit, grid, schedule, certificate, options);
  const states: AuditReport['states'] = audit.insecureStates.map((contingency) => ({
    contingency,
    verdict: violated.has(contingency) ? 'violated' : 'not-shown-secure',
  }));
  const listed = new Set(grid.contingencies?.map(({ id }) => id));
  const unsecurable = (schedule.unsecurable ?? []).filter(
    ({ contingency, periods }) => listed.has(contingency) && periods.length > 0,
  );
  const rule = choice(
    'the rule for unsecurable outages',
    asked.unsecurable ?? schedule.unsecurableRule ?? 'fail',
    UNSECURABLE_RULES,
  );
  const unshown =
    rule === 'fail' ? unsecurable.filter(({ contingency }) => !audit.insecureStates.includes(contingency)) : [];
  const aside =
    unsecurable.length > 0
      ? ` That leaves out the periods in which the schedule sets aside ${unsecurableCount(unsecurable)}.`
      : '';
  const isViolated = audit.brokenRules > 0 || states.some(({ verdict }) => verdict === 'violated');
  const { cost, costParts, peakTemperatureC, minutesOverLimit, hottestLines, violations, violationCount } = audit;
  const report: AuditReport = {
    format: 'heatline-audit/1',
    case: grid.name,
    verdict: audit.secure && unshown.length === 0 ? 'secure' : isViolated ? 'violated' : 'not-shown-secure',
    statement:
      statementOf(audit, states, 1 + (grid.contingencies?.length ?? 0), asked.certificate !== undefined) +
      aside +
      caveat,
    options: {
      network,
      contingencies,
      ...(islands && { islands }),
      ...(emergencyVoltagePu && { emergencyVoltagePu }),
      ...(responseMinutes !== undefined && { responseMinutes }),
    },
    ...{ cost, costParts, peakTemperatureC, minutesOverLimit, hottestLines, violations, violationCount },
    states: [...states, ...unshown.map(({ contingency }) => ({ contingency, verdict: 'not-shown-secure' as const }))],
    unsecurable,
    cutOff: audit.cutOff,
    ...(audit.exposure && { exposure: audit.exposure }),
    ...(TRAITS[network].relaxedCosine && { relaxationMvar: audit.relaxationMvar }),
  };
  return { report, grid, options, audit };
}
