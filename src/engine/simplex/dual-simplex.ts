import type { IndexedVector } from '../linear-algebra/indexed-vector.ts';
import { DualRatioTest } from './dual-ratio-test.ts';
import { Merits } from './merits.ts';
import { EITHER_WAY, type Tableau, TOLERANCE, UP } from './tableau.ts';

/**
 * `done`: nothing is left to choose. `ray`: nothing blocks the step. `inexact`: the row and the column disagree on the
 * pivot, and nothing was changed.
 */
export type StepOutcome = 'pivoted' | 'done' | 'ray' | 'inexact';

/** The most that the two computations of a pivot may differ, with updated and with fresh factors. */
export const largestPivotError = (tableau: Tableau): number => (tableau.lu.updateCount > 0 ? 1e-7 : 1e-3);

/** A row is chosen again if its estimated weight was below this share of the true one. */
const TRUSTED_WEIGHT_SHARE = 0.25;

/** One iteration of the dual simplex method with steepest-edge pricing. */
export class DualSimplex {
  /** The position chosen last, and its value less the bound that it breaks. */
  position = 0;
  violation = 0;
  /** Rises with each step that gains nothing, and falls with each that does. */
  stalling = 0;
  private readonly merits = new Merits();
  private readonly ratioTest = new DualRatioTest();

  constructor(private readonly tableau: Tableau) {}

  /** Must follow any outside change of the basic values. */
  priceAll(): void {
    const { rowCount } = this.tableau;
    this.merits.reset(rowCount);
    for (let position = 0; position < rowCount; position++) this.price(position);
    this.tableau.work += 2 * rowCount;
  }

  hasWork(): boolean {
    return this.merits.best() >= 0;
  }

  step(): StepOutcome {
    const { tableau, ratioTest } = this;
    if (!this.chooseRow()) return 'done';
    const { position } = this;
    const leaving = tableau.basic[position];
    const bound = tableau.value[leaving] < tableau.lower[leaving] ? tableau.lower[leaving] : tableau.upper[leaving];
    this.violation = tableau.value[leaving] - bound;

    tableau.pivotRow.compute(tableau, tableau.inverseRow);
    const entering = ratioTest.choose(tableau, this.violation, tableau.lu.updateCount > 0 ? 1e-7 : 1e-9);
    if (entering < 0) return 'ray';
    tableau.computePivotColumn(entering);
    if (!(tableau.pivotError(position, ratioTest.pivot) <= largestPivotError(tableau))) return 'inexact';

    this.keepStepForward(entering);
    if (ratioTest.flipCount > 0) this.flipBounds();
    tableau.exchange(position, entering, ratioTest.pivot, bound);
    this.priceChanged(tableau.pivotColumn);
    if (ratioTest.flipCount > 0) this.priceChanged(tableau.change);
    return 'pivoted';
  }

  /** Passes over the row chosen last, until its value changes. */
  skipRow(): void {
    this.merits.drop(this.position);
  }

  private chooseRow(): boolean {
    const { tableau } = this;
    for (;;) {
      const position = this.merits.best();
      if (position < 0) return false;
      tableau.computeInverseRow(position);
      const estimate = tableau.weight[position];
      tableau.weight[position] = tableau.inverseRow.squaredNorm();
      this.position = position;
      if (!(estimate < TRUSTED_WEIGHT_SHARE * tableau.weight[position])) return true;
      this.price(position);
    }
  }

  /** Harris's test may choose a reduced cost just on the wrong side, which would undo progress. */
  private keepStepForward(entering: number): void {
    const { tableau } = this;
    const reducedCost = tableau.reducedCost[entering];
    if (reducedCost * this.ratioTest.pivot * this.violation < 0) tableau.shiftCost(entering, -reducedCost);
    if (Math.abs(reducedCost) > 0.01 * TOLERANCE) this.stalling = Math.max(0, this.stalling - 0.25);
    else if (tableau.move[entering] !== EITHER_WAY) this.stalling++;
  }

  private flipBounds(): void {
    const { tableau } = this;
    const { change, move, value, lower, upper } = tableau;
    const { candidates, flipCount } = this.ratioTest;
    change.clear();
    for (let k = 0; k < flipCount; k++) {
      const variable = candidates[k];
      const target = move[variable] === UP ? upper[variable] : lower[variable];
      tableau.addColumnTo(change, variable, target - value[variable]);
      tableau.objective += (target - value[variable]) * tableau.reducedCost[variable];
      value[variable] = target;
      move[variable] = -move[variable];
    }
    tableau.lu.solve(change, false);
    tableau.stepBasics(change, 1);
  }

  private priceChanged({ indices, count }: IndexedVector): void {
    for (let k = 0; k < count; k++) this.price(indices[k]);
  }

  private price(position: number): void {
    const { tableau } = this;
    const variable = tableau.basic[position];
    const value = tableau.value[variable];
    const below = tableau.lower[variable] - value;
    const above = value - tableau.upper[variable];
    const tolerance = tableau.primalTolerance[variable];
    if (below > tolerance) this.merits.set(position, (below * below) / tableau.weight[position]);
    else if (above > tolerance) this.merits.set(position, (above * above) / tableau.weight[position]);
    else this.merits.drop(position);
  }
}
