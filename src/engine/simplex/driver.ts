import {
  perturbBounds,
  perturbCosts,
  restoreBounds,
  restoreCosts,
  setPhaseOneBounds,
  shiftInfeasibleCosts,
} from './alterations.ts';
import { improvingRay, provenBound, provesInfeasibility } from './certificates.ts';
import { DualSimplex } from './dual-simplex.ts';
import { PrimalSimplex } from './primal-simplex.ts';
import {
  computeObjective,
  isDualFeasible,
  isPrimalFeasible,
  placeNonbasics,
  refineDual,
  refinePrimal,
} from './solution.ts';
import { ensureFactorised, factorise } from './structure.ts';
import { type Tableau, TOLERANCE } from './tableau.ts';
import type { LpLimits, LpStatus } from './types.ts';

type Phase = 'dual phase 1' | 'dual' | 'primal';

const WORK_BETWEEN_POLLS = 500_000;
/** Final checks that may fail before the solve is given up. */
const MOST_ROUNDS = 30;
const DUAL_STALL = 10;
/** A smaller model, like any re-solve, is perturbed only once it stalls. */
const MOST_UNPERTURBED_ROWS = 100;
const PRIMAL_STALL = 50;

/** Leads a solve through its phases. All progress is kept in fields, so that it can pause after any iteration. */
export class Driver {
  phase: Phase = 'dual';
  /** After `infeasible`: this times the tableau's inverse row is the proof. */
  farkasSign = 0;
  unboundedRay: Float64Array | null = null;
  private readonly dual: DualSimplex;
  private readonly primal: PrimalSimplex;
  private round = 0;
  private giveUpAt = 0;
  private nextCutoffCheck = 0;
  private nextPoll = 0;

  constructor(private readonly tableau: Tableau) {
    this.dual = new DualSimplex(tableau);
    this.primal = new PrimalSimplex(tableau);
  }

  /** Begins a solve of the model as it now stands, from the tableau's basis. */
  start(cold: boolean): void {
    const { tableau } = this;
    this.round = this.nextCutoffCheck = this.dual.stalling = 0;
    this.giveUpAt = tableau.iterations + 10_000 + 50 * tableau.variableCount;
    restoreBounds(tableau);
    ensureFactorised(tableau);
    if (!tableau.dualCurrent) refineDual(tableau);
    let infeasibilities = placeNonbasics(tableau, true);
    if (infeasibilities > 0 && tableau.costsAltered) {
      restoreCosts(tableau);
      refineDual(tableau);
      infeasibilities = placeNonbasics(tableau, true);
    }
    if (infeasibilities > 0 && !cold && isPrimalFeasible(tableau)) {
      this.enterPrimal();
      return;
    }
    if (cold && tableau.rowCount > MOST_UNPERTURBED_ROWS) perturbCosts(tableau, 1);
    if (infeasibilities > 0) {
      setPhaseOneBounds(tableau);
      placeNonbasics(tableau, true);
    }
    this.phase = infeasibilities > 0 ? 'dual phase 1' : 'dual';
    computeObjective(tableau);
    this.dual.priceAll();
  }

  run({ iterations = Infinity, cutoff = Infinity, shouldStop }: LpLimits): LpStatus {
    const { tableau } = this;
    const pauseAt = tableau.iterations + iterations;
    const scaledCutoff = (cutoff - tableau.model.offset) * tableau.costScale;
    for (;;) {
      if (this.phase === 'dual' && tableau.objective > scaledCutoff && this.provesCutoff(scaledCutoff)) return 'cutoff';
      if (tableau.iterations >= pauseAt && (this.phase === 'primal' ? this.primal : this.dual).hasWork())
        return 'stopped';
      if (tableau.iterations > this.giveUpAt || this.round > MOST_ROUNDS) return 'unknown';
      if (shouldStop && tableau.work + tableau.lu.work >= this.nextPoll) {
        if (shouldStop()) return 'stopped';
        this.nextPoll = tableau.work + tableau.lu.work + WORK_BETWEEN_POLLS;
      }
      const status = this.phase === 'primal' ? this.stepPrimal() : this.stepDual();
      if (status) return status;
    }
  }

  private stepDual(): LpStatus | null {
    const { tableau, dual } = this;
    const outcome = dual.step();
    if (outcome === 'pivoted') {
      if (dual.stalling > (tableau.perturbed ? 50 * DUAL_STALL : DUAL_STALL)) {
        perturbCosts(tableau, 1 / (1 + this.round));
        dual.stalling = 0;
      }
      if (tableau.isRefactorisationDue()) this.rebuild();
    } else if (outcome === 'done') {
      if (this.phase === 'dual') return this.checkOptimum();
      restoreBounds(tableau);
      tableau.primalCurrent = false;
      this.enterDual('dual');
    } else {
      this.farkasSign = Math.sign(dual.violation);
      if (outcome === 'ray' && this.phase === 'dual' && provesInfeasibility(tableau, this.farkasSign))
        return 'infeasible';
      if (tableau.lu.updateCount > 0) this.rebuildAfterTrouble(outcome === 'inexact');
      else this.passOverRow();
    }
    return null;
  }

  /** A violation that no pivot removes, and that proves nothing, is accepted if it is tiny. */
  private passOverRow(): void {
    const { tableau, dual } = this;
    const variable = tableau.basic[dual.position];
    const size = Math.abs(dual.violation);
    const acceptable =
      (10 * TOLERANCE) / Math.max(1, tableau.unit[variable]) + 1e-12 * Math.abs(tableau.value[variable]);
    if (size < acceptable) tableau.primalTolerance[variable] = 1.5 * size;
    dual.skipRow();
  }

  private stepPrimal(): LpStatus | null {
    const { tableau, primal } = this;
    const outcome = primal.step();
    if (outcome === 'done') return this.checkOptimum();
    if (outcome === 'pivoted') {
      if (primal.stalling > PRIMAL_STALL) {
        perturbBounds(tableau);
        primal.stalling = 0;
      }
      if (tableau.isRefactorisationDue()) this.rebuild();
    } else if (tableau.lu.updateCount > 0) this.rebuildAfterTrouble(outcome === 'inexact');
    else {
      this.unboundedRay = outcome === 'ray' ? improvingRay(tableau, primal.entering, primal.direction) : null;
      if (this.unboundedRay) return 'unbounded';
      primal.skipColumn();
    }
    return null;
  }

  /** Takes back every alteration and checks the solution against the model itself. Else picks the phase that mends it. */
  private checkOptimum(): LpStatus | null {
    const { tableau } = this;
    if (tableau.costsAltered) restoreCosts(tableau);
    if (tableau.boundsAltered) {
      restoreBounds(tableau);
      placeNonbasics(tableau, false);
    }
    this.round++;
    if (!refinePrimal(tableau) || !refineDual(tableau)) this.rebuildAfterTrouble(true);
    else if (!isPrimalFeasible(tableau)) this.enterDual('dual');
    else if (!isDualFeasible(tableau)) this.enterPrimal();
    else {
      computeObjective(tableau);
      return Number.isFinite(tableau.objective) ? 'optimal' : 'unknown';
    }
    return null;
  }

  private provesCutoff(scaledCutoff: number): boolean {
    const { tableau } = this;
    if (tableau.iterations < this.nextCutoffCheck) return false;
    const bound = provenBound(tableau);
    if (bound > scaledCutoff) tableau.objective = bound;
    else this.nextCutoffCheck = tableau.iterations + 10;
    return bound > scaledCutoff;
  }

  private enterDual(phase: Phase): void {
    const { tableau } = this;
    this.phase = phase;
    if (placeNonbasics(tableau, true) > 0) shiftInfeasibleCosts(tableau);
    computeObjective(tableau);
    this.dual.priceAll();
  }

  private enterPrimal(): void {
    this.phase = 'primal';
    this.primal.stalling = 0;
    computeObjective(this.tableau);
    this.primal.priceAll(true);
  }

  private rebuildAfterTrouble(inexact: boolean): void {
    const { lu } = this.tableau;
    if (inexact && lu.updateCount < 30) lu.pivotThreshold = Math.min(0.9, 2 * lu.pivotThreshold);
    this.rebuild();
  }

  /** Factorises afresh, and removes the errors that the updates have left in the solution. */
  private rebuild(): void {
    const { tableau } = this;
    factorise(tableau);
    const repaired = !tableau.primalCurrent;
    if (repaired) tableau.lu.pivotThreshold = Math.min(0.9, 2 * tableau.lu.pivotThreshold);
    refineDual(tableau);
    if (this.phase === 'primal' && !repaired) {
      refinePrimal(tableau);
      this.primal.priceAll(false);
      return;
    }
    tableau.primalCurrent = false;
    if (this.phase === 'primal') restoreBounds(tableau);
    this.enterDual(this.phase === 'primal' ? 'dual' : this.phase);
  }
}
