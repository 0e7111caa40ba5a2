// A need is a knapsack in the commitments. Rounding it forbids the small fractions of units that a relaxation would buy.

import { liftCover } from '../../engine/mip/cuts/cover.ts';
import { Knapsack, type Rounding } from '../../engine/mip/cuts/knapsack.ts';
import { roundMixedInteger } from '../../engine/mip/cuts/mixed-integer-rounding.ts';
import type { SparseRow } from '../../engine/problem.ts';
import type { Formulation } from '../../model/commitment/formulation.ts';
import { SETTINGS } from '../settings.ts';
import { type CommitmentNeeds, type Need, shortfallMw } from './commitment-needs.ts';
import type { PooledCut } from './pool.ts';
import { unlike } from './selection.ts';

const { triedPerPeriod, takenPerPeriod, leastEfficacy, mostCosine } = SETTINGS.roundings;

/** A commitment this near to 0 or 1 counts as whole. */
const WHOLE = 0.002;
/** A secure schedule may miss a cut by the subproblems' tolerance, and must still meet its rounding. */
const TOLERANCE_MW = 0.1;
const TINY_COEFFICIENT = 1e-4;

/** `Σ coefficients·on ≥ lower` over the units, with a norm of 1. */
interface Candidate {
  readonly coefficients: Float64Array;
  readonly lower: number;
  /** The distance by which it cuts off the solution. */
  readonly efficacy: number;
}

const isOpen = (share: number): boolean => share > WHOLE && share < 1 - WHOLE;

/** One period's fractional commitment, and the roundings that cut it off. */
class PeriodRounder {
  private readonly knapsack: Knapsack;
  private readonly open: number[];
  private readonly whole: number[];

  constructor(
    private readonly formulation: Formulation,
    private readonly period: number,
    private readonly on: Float64Array,
  ) {
    this.knapsack = new Knapsack(on.length);
    this.open = [...on.keys()].filter((unit) => isOpen(on[unit]));
    this.whole = [...on.keys()].filter((unit) => !isOpen(on[unit]));
  }

  rows(needs: readonly Need[]): SparseRow[] {
    const candidates = needs
      .map((need) => ({ need, looseness: this.looseness(need) }))
      .filter(({ looseness }) => looseness < 1)
      .sort((a, b) => a.looseness - b.looseness)
      .slice(0, triedPerPeriod)
      .flatMap(({ need }) => this.roundings(need))
      .sort((a, b) => b.efficacy - a.efficacy);
    const taken = unlike(candidates, ({ coefficients }) => coefficients, takenPerPeriod, mostCosine);
    return taken.map(({ coefficients, lower }) => {
      const held = [...coefficients.keys()].filter((unit) => coefficients[unit] !== 0);
      const indices = held.map((unit) => this.formulation.units[unit].on[this.period]);
      return { lower, upper: Infinity, indices, values: held.map((unit) => coefficients[unit]) };
    });
  }

  /** What the need has to spare, against what rounding every fraction the worse way would lose. From 1 no rounding cuts. */
  private looseness(need: Need): number {
    const { on } = this;
    let atStakeMw = 0;
    for (const unit of this.open) atStakeMw += need.worthMw[unit] * (need.worthMw[unit] > 0 ? on[unit] : on[unit] - 1);
    return atStakeMw > TOLERANCE_MW ? (TOLERANCE_MW - shortfallMw(need, on)) / atStakeMw : 1;
  }

  private roundings(need: Need): Candidate[] {
    return [roundMixedInteger, liftCover].flatMap((method) => {
      this.load(need);
      const rounding = method(this.knapsack);
      const candidate = rounding && this.candidateOf(rounding);
      return candidate && candidate.efficacy > leastEfficacy ? [candidate] : [];
    });
  }

  /** The fractions that weigh most come first, and each unit is measured from its nearer bound. */
  private load({ worthMw, leastMw }: Need): void {
    const { knapsack, on } = this;
    const { units, problem } = this.formulation;
    knapsack.count = 0;
    knapsack.capacity = TOLERANCE_MW - leastMw;
    for (const unit of this.open.toSorted((a, b) => Math.abs(worthMw[b]) - Math.abs(worthMw[a])).concat(this.whole)) {
      const column = units[unit].on[this.period];
      if (worthMw[unit] === 0 || problem.columnLower[column] === problem.columnUpper[column]) {
        knapsack.capacity += worthMw[unit] * problem.columnLower[column];
        continue;
      }
      const item = knapsack.count++;
      knapsack.variables[item] = unit;
      knapsack.weights[item] = -worthMw[unit];
      knapsack.ranges[item] = 1;
      knapsack.values[item] = isOpen(on[unit]) ? on[unit] : Math.round(on[unit]);
      knapsack.flipped[item] = 0;
      if (on[unit] > 0.5) knapsack.flip(item);
    }
  }

  private candidateOf({ coefficient, capacity }: Rounding): Candidate {
    const { count, variables, flipped } = this.knapsack;
    const coefficients = new Float64Array(this.on.length);
    let lower = -capacity;
    let squares = 0;
    for (let item = 0; item < count; item++) {
      const weight = coefficient(item);
      if (flipped[item]) lower += weight;
      coefficients[variables[item]] = flipped[item] ? weight : -weight;
      squares += weight * weight;
    }
    const norm = Math.sqrt(squares) || 1;
    lower /= norm;
    for (let unit = 0; unit < coefficients.length; unit++) {
      coefficients[unit] /= norm;
      if (Math.abs(coefficients[unit]) > TINY_COEFFICIENT) continue;
      lower -= Math.max(0, coefficients[unit]);
      coefficients[unit] = 0;
    }
    return { coefficients, lower, efficacy: shortfallMw({ worthMw: coefficients, leastMw: lower }, this.on) };
  }
}

/** For each period a few rows that every secure commitment meets, and that these values break. */
export function commitmentCuts(needs: CommitmentNeeds, cuts: readonly PooledCut[], values: Float64Array): SparseRow[] {
  const { formulation } = needs;
  const on = formulation.periodRows.map((_, period) =>
    Float64Array.from(formulation.units, (unit) => values[unit.on[period]]),
  );
  return needs
    .of(cuts, (period) => on[period].some(isOpen))
    .flatMap((own, period) => (own.length > 0 ? new PeriodRounder(formulation, period, on[period]).rows(own) : []));
}
