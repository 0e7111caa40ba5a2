// Finds operating points for a given schedule with the solver's subproblems. Nothing here is trusted: the audit judges
// every point.

import type { Case } from '../../model/case.ts';
import type { Certificate, OperatingPoint } from '../../model/certificate.ts';
import type { ClaimedSchedule } from '../../model/claimed-schedule.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { ModelOptions } from '../../model/options.ts';
import { responseMinutesOf } from '../../model/response.ts';
import type { Violation } from '../../model/schedule.ts';
import { overheadLines } from '../../model/thermal/overhead-line.ts';
import { type AuditSettings, auditSchedule } from '../check/audit.ts';
import { TOLERANCE } from '../check/findings.ts';
import { statesShortOfPower, withOuterCaps } from '../check/proofs.ts';
import { type FoundCertificate, findCertificate } from './find-certificate.ts';
import { findBaseAtStatedMvar, findWithLeeway } from './find-points.ts';

/** A contingency's id, or null for the base case. */
export type StateId = string | null;

/**
 * The solver's heat balance errs on the safe side, so a state that fails it is tried again with its temperature
 * limits raised by these amounts. The first is within the audit's tolerance. The others lead to points that overheat
 * little, and so show how far from secure the state is.
 */
const ALLOWANCES_K = [0.15, 3, 20];

interface Attempt {
  readonly certificate: Certificate;
  /** The states for which the subproblems found no point that balances. */
  readonly failed: ReadonlySet<StateId>;
  /** Of those, the ones for which a linear program shows that there is none, whatever the base case's Mvar. */
  readonly infeasible: ReadonlySet<StateId>;
  readonly faults: readonly Violation[];
}

function withLimitsRaised(grid: Case, allowanceK: number): Case {
  const lines = overheadLines(grid);
  const branches = grid.branches.map((branch, index) => {
    const line = lines[index];
    if (!line || branch.dynamicRating === false) return branch;
    return {
      ...branch,
      initialTemperatureC: line.initialC,
      maxTemperatureC: line.limitC + allowanceK,
      emergencyMaxTemperatureC: line.emergencyLimitC + allowanceK,
    };
  });
  return { ...grid, branches };
}

function withOnly(grid: Case, states: ReadonlySet<StateId>): Case {
  return { ...grid, contingencies: grid.contingencies?.filter(({ id }) => states.has(id)) };
}

function both(first: Iterable<StateId>, second: ReadonlySet<StateId>): Set<StateId> {
  return new Set([...first].filter((state) => second.has(state)));
}

function failedStates(failures: FoundCertificate['failures'], toleranceMw: number): StateId[] {
  return failures.filter(({ slackMw }) => slackMw > toleranceMw).map(({ contingency }) => contingency);
}

export class RedispatchSearch {
  /** The states that are proven to have no secure redispatch. */
  readonly proven = new Set<StateId>();
  private readonly chosen = new Map<StateId, Attempt>();

  constructor(
    private readonly grid: Case,
    private readonly schedule: ClaimedSchedule,
    private readonly settings: AuditSettings,
  ) {
    const all = new Set([null, ...(grid.contingencies ?? []).map(({ id }) => id)]);
    this.choose(this.attempt(grid, all), all);
  }

  /** The best points so far. */
  get certificate(): Certificate {
    const { chosen } = this;
    return {
      *[Symbol.iterator](): Iterator<OperatingPoint> {
        for (const attempt of new Set(chosen.values()))
          for (const point of attempt.certificate) if (chosen.get(point.contingency) === attempt) yield point;
      },
    };
  }

  /** The buses and limits at fault in the states whose points do not balance. */
  get faults(): Violation[] {
    return [...new Set(this.chosen.values())].flatMap((attempt) =>
      attempt.faults.filter(({ contingency }) => this.chosen.get(contingency) === attempt),
    );
  }

  /** Looks further for the states whose points the audit has turned down. */
  retry(rejected: ReadonlySet<StateId>): void {
    const unheated = this.attempt(withOuterCaps(this.grid, new Set()), rejected, { rating: 'static' });
    this.choose(unheated, rejected);
    for (const state of unheated.infeasible) this.proven.add(state);
    const open = this.rejectedOf(unheated, rejected);
    for (const state of unheated.failed) open.delete(state);
    for (const allowanceK of ALLOWANCES_K) {
      if (open.size === 0) return;
      const attempt = this.attempt(withLimitsRaised(this.grid, allowanceK), open);
      const found = [...open].filter((state) => !attempt.failed.has(state));
      this.choose(attempt, found);
      for (const state of found) open.delete(state);
    }
  }

  /** Tries to prove these states insecure, given the lines that overheat in them. */
  prove(states: ReadonlySet<StateId>, hotLines: ReadonlySet<string>): void {
    const open = new Set([...states].filter((state) => !this.proven.has(state)));
    if (open.size === 0) return;
    const timed = this.grid.contingencies?.every((each) => responseMinutesOf(each, this.settings) > 0);
    const proofs = TRAITS[this.settings.network].exact
      ? statesShortOfPower(withOnly(this.grid, open), this.schedule)
      : this.attempt(withOuterCaps(this.grid, hotLines, timed), open, { rating: 'static' }).infeasible;
    for (const state of both(proofs, open)) this.proven.add(state);
  }

  private choose(attempt: Attempt, states: Iterable<StateId>): void {
    for (const state of states) this.chosen.set(state, attempt);
  }

  private rejectedOf({ certificate }: Attempt, states: ReadonlySet<StateId>): Set<StateId> {
    const { insecureStates } = auditSchedule(withOnly(this.grid, states), this.schedule, certificate, this.settings);
    return both(insecureStates, states);
  }

  private attempt(variant: Case, states: ReadonlySet<StateId>, changes: Partial<ModelOptions> = {}): Attempt {
    const options = { ...this.settings, ...changes };
    const fixesMvar = states.has(null) && TRAITS[options.network].reactive && !this.settings.freeBaseMvar;
    // Leeway slows the search, and most states need none, so the first attempt goes without.
    const find = this.chosen.size === 0 ? findCertificate : findWithLeeway;
    const stated = fixesMvar ? findBaseAtStatedMvar(variant, this.schedule, options) : undefined;
    const basePoints = (states.has(null) ? stated : this.chosen.get(null))?.certificate;
    const scheduled = { ...this.schedule, basePoints };
    const free = find(withOnly(variant, states), scheduled, options);
    const base = stated ?? free;
    const merged = <Item extends { contingency: StateId }>(ofBase: Item[], others: Item[]): Item[] => [
      ...ofBase.filter(({ contingency }) => contingency === null),
      ...others.filter(({ contingency }) => contingency !== null),
    ];
    const withFixedBase = {
      *[Symbol.iterator](): Iterator<OperatingPoint> {
        yield* base.certificate;
        for (const point of free.certificate) if (point.contingency !== null) yield point;
      },
    };
    // A rounded schedule leaves a little slack. Under lpac, so may the tolerances of all the buses together.
    const provingMw = TOLERANCE.power * (TRAITS[options.network].relaxedCosine ? variant.buses.length : 1);
    return {
      certificate: fixesMvar ? withFixedBase : free.certificate,
      failed: both(failedStates(merged(base.failures, free.failures), TOLERANCE.power), states),
      infeasible: both(
        failedStates(
          free.failures.filter(({ proven }) => proven),
          provingMw,
        ),
        states,
      ),
      faults: merged(base.faults, free.faults),
    };
  }
}
