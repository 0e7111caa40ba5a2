import { grown, NO_FLOATS } from '../linear-algebra/arrays.ts';
import { largestPivotError, type StepOutcome } from './dual-simplex.ts';
import { Merits } from './merits.ts';
import type { Tableau } from './tableau.ts';

const LEAST_PIVOT = 1e-9;
const LARGEST_DEVEX_WEIGHT = 1e8;

/** One iteration of the primal simplex method with Devex pricing, from a feasible basis. */
export class PrimalSimplex {
  /** The variable chosen last, and the sign of its move. */
  entering = 0;
  direction = 1;
  /** The number of steps in a row that gained nothing. */
  stalling = 0;
  private readonly merits = new Merits();
  private devexWeight = NO_FLOATS;

  constructor(private readonly tableau: Tableau) {}

  /** Must follow any outside change of the reduced costs. */
  priceAll(resetWeights: boolean): void {
    const { variableCount } = this.tableau;
    if (resetWeights) this.devexWeight = grown(this.devexWeight, variableCount).fill(1);
    this.merits.reset(variableCount);
    for (let variable = 0; variable < variableCount; variable++) this.price(variable);
    this.tableau.work += 2 * variableCount;
  }

  hasWork(): boolean {
    return this.merits.best() >= 0;
  }

  step(): StepOutcome {
    const { tableau } = this;
    const entering = this.merits.best();
    if (entering < 0) return 'done';
    this.entering = entering;
    this.direction = tableau.reducedCost[entering] < 0 ? 1 : -1;
    tableau.computePivotColumn(entering);
    const limit = this.longestStep();
    const range = tableau.upper[entering] - tableau.lower[entering];
    if (range <= limit) return range === Infinity ? 'ray' : this.flip(range);

    const position = this.chooseRow(limit);
    if (position < 0) return 'inexact';
    tableau.computeInverseRow(position);
    tableau.pivotRow.compute(tableau, tableau.inverseRow);
    const pivot = tableau.pivotRow.entryOf(entering);
    if (!(tableau.pivotError(position, pivot) <= largestPivotError(tableau))) return 'inexact';

    const leaving = tableau.basic[position];
    tableau.weight[position] = tableau.inverseRow.squaredNorm();
    tableau.exchange(position, entering, pivot, this.blockingBound(leaving, this.direction * pivot > 0));
    this.updatePrices(leaving, pivot);
    return 'pivoted';
  }

  /** Passes over the variable chosen last, until its reduced cost changes. */
  skipColumn(): void {
    this.merits.drop(this.entering);
  }

  /** Harris's first pass: the longest step that leaves every basic value within half its tolerance. */
  private longestStep(): number {
    const { basic, value, lower, upper, primalTolerance } = this.tableau;
    const { indices, values, count } = this.tableau.pivotColumn;
    let limit = Infinity;
    for (let k = 0; k < count; k++) {
      const rate = this.direction * values[indices[k]];
      if (Math.abs(rate) < LEAST_PIVOT) continue;
      const variable = basic[indices[k]];
      const room = rate > 0 ? value[variable] - lower[variable] : upper[variable] - value[variable];
      limit = Math.min(limit, (Math.max(room, 0) + 0.5 * primalTolerance[variable]) / Math.abs(rate));
    }
    return limit;
  }

  /** Harris's second pass: the largest pivot that blocks within the limit. */
  private chooseRow(limit: number): number {
    const { basic, value, lower, upper } = this.tableau;
    const { indices, values, count } = this.tableau.pivotColumn;
    let best = -1;
    let largest = 0;
    for (let k = 0; k < count; k++) {
      const rate = this.direction * values[indices[k]];
      if (Math.abs(rate) <= largest) continue;
      const variable = basic[indices[k]];
      const room = rate > 0 ? value[variable] - lower[variable] : upper[variable] - value[variable];
      if (room / Math.abs(rate) > limit) continue;
      best = indices[k];
      largest = Math.abs(rate);
    }
    return best;
  }

  /** A variable that is already past its bound takes the bound along, so that the step does not go backwards. */
  private blockingBound(variable: number, falling: boolean): number {
    const { tableau } = this;
    const bounds = falling ? tableau.lower : tableau.upper;
    const room = (falling ? 1 : -1) * (tableau.value[variable] - bounds[variable]);
    this.stalling = room > 1e-9 ? 0 : this.stalling + 1;
    if (room < -1e-12) {
      bounds[variable] = tableau.value[variable];
      tableau.boundsAltered = true;
    }
    return bounds[variable];
  }

  private flip(range: number): StepOutcome {
    const { tableau, entering, direction } = this;
    tableau.stepBasics(tableau.pivotColumn, direction * range);
    tableau.objective += direction * range * tableau.reducedCost[entering];
    tableau.value[entering] = direction > 0 ? tableau.upper[entering] : tableau.lower[entering];
    tableau.move[entering] = -direction;
    tableau.iterations++;
    this.merits.drop(entering);
    return 'pivoted';
  }

  private updatePrices(leaving: number, pivot: number): void {
    const { devexWeight } = this;
    const { variables, entries, count } = this.tableau.pivotRow;
    const pivotWeight = devexWeight[this.entering] / (pivot * pivot);
    for (let k = 0; k < count; k++) {
      const variable = variables[k];
      const weight = pivotWeight * entries[k] * entries[k];
      if (weight > devexWeight[variable]) devexWeight[variable] = weight;
      this.price(variable);
    }
    devexWeight[leaving] = Math.max(1, pivotWeight);
    this.price(leaving);
    if (pivotWeight > LARGEST_DEVEX_WEIGHT) this.priceAll(true);
  }

  private price(variable: number): void {
    const violation = this.tableau.dualViolation(variable);
    if (violation > 0 && violation > this.tableau.dualTolerance(variable)) {
      this.merits.set(variable, (violation * violation) / this.devexWeight[variable]);
    } else this.merits.drop(variable);
  }
}
