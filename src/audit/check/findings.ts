import type { Stage } from '../../model/response.ts';
import type { Violation, ViolationKind } from '../../model/schedule.ts';
import { AUDIT_TEMPERATURE_K } from '../../model/tolerances.ts';

/** By how much the audit lets a quantity pass its limit. */
export const TOLERANCE = {
  /** MW, Mvar or MVA: a bus's balance, a branch's flow, and a unit's output in the certificate. */
  power: 0.1,
  /** MW or MWh: the schedule's own rules. */
  schedule: 0.02,
  voltagePu: 0.001,
  angleDeg: 0.01,
  temperatureK: AUDIT_TEMPERATURE_K,
  costFraction: 1e-6,
  costAbsolute: 0.01,
} as const;

const KEPT_PER_KIND = 40;

/** Where a violation is. */
export type Place = Pick<Violation, 'contingency' | 'period' | 'id'> & { readonly stage?: Stage };

/** For messages. */
export function figure(value: number, digits = 2): string {
  return String(Number(value.toFixed(digits)));
}

/** Counts every violation, and keeps the worst of each kind. */
export class Findings {
  count = 0;
  readonly states = new Set<string | null>();
  /** Those whose points are missing, or do not obey the schedule and the network's equations. */
  readonly unsoundStates = new Set<string | null>();
  /** Those with a violation in each stage. */
  readonly statesByStage = { immediate: new Set<string | null>(), lasting: new Set<string | null>() };
  private readonly kept = new Map<ViolationKind, Violation[]>();

  /** `describe` runs only for a violation that is kept. */
  add(kind: ViolationKind, { stage = 'lasting', ...place }: Place, amount: number, describe: () => string): void {
    this.count++;
    this.states.add(place.contingency);
    this.statesByStage[stage].add(place.contingency);
    if (kind === 'certificate' || kind === 'recourse' || kind === 'balance') this.unsoundStates.add(place.contingency);
    const excess = Number.isFinite(amount) ? amount : Number.MAX_VALUE;
    const list = this.kept.get(kind) ?? [];
    this.kept.set(kind, list);
    if (list.length === KEPT_PER_KIND) {
      if (excess <= list[KEPT_PER_KIND - 1].excess) return;
      list.pop();
    }
    const before = list.findLastIndex((other) => other.excess >= excess);
    const told =
      stage === 'immediate' ? { stage, message: `before operators respond, ${describe()}` } : { message: describe() };
    list.splice(before + 1, 0, { kind, ...place, excess, ...told });
  }

  /** Returns the count so far, and keeps those violations, which are the schedule's own, out of the states' sets. */
  closeSchedule(): number {
    this.states.clear();
    this.statesByStage.lasting.clear();
    this.unsoundStates.clear();
    return this.count;
  }

  /** The worst of each kind, then the rest kind by kind. */
  list(): Violation[] {
    const lists = [...this.kept.values()];
    return [...lists.map((list) => list[0]), ...lists.flatMap((list) => list.slice(1))];
  }
}

/** Checks of one thing in one period of the schedule. A value that is not a number fails each of them. */
export class Rules {
  constructor(
    private readonly findings: Findings,
    private readonly kind: ViolationKind,
    private readonly noun: string,
    private readonly id: string,
    private readonly period: number,
  ) {}

  fail(excess: number, what: string): void {
    const place = { contingency: null, period: this.period, id: this.id };
    this.findings.add(this.kind, place, excess, () => `${this.noun} "${this.id}": ${what}`);
  }

  atMost(what: string, value: number, limit: number, unit = 'MW'): void {
    if (!(value <= limit + TOLERANCE.schedule))
      this.fail(value - limit, `${what} is ${figure(value)} ${unit}, over the limit of ${figure(limit)} ${unit}`);
  }

  atLeast(what: string, value: number, limit: number, unit = 'MW'): void {
    if (!(value >= limit - TOLERANCE.schedule))
      this.fail(limit - value, `${what} is ${figure(value)} ${unit}, under the minimum of ${figure(limit)} ${unit}`);
  }

  within(what: string, value: number, lowest: number, highest: number, unit = 'MW'): void {
    if (value < lowest) this.atLeast(what, value, lowest, unit);
    else this.atMost(what, value, highest, unit);
  }
}
