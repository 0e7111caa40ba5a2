import type { Grid } from '../../grid.ts';
import { BarrierVariables } from './barrier-variables.ts';
import { KktSystem } from './kkt-system.ts';
import { LimitRows } from './limit-rows.ts';
import { LoadScaling } from './load-scaling.ts';
import { NetworkFlows } from './network-flows.ts';

export interface Pace {
  /** The barrier never falls below this share of the mean product in one step. */
  readonly fastestShrink: number;
  /** Whether to add Mehrotra's second-order term. */
  readonly corrects: boolean;
  readonly maxAngleStepRad: number;
  readonly maxIterations: number;
}

export interface Accuracy {
  /** Of all rows together, per unit. */
  readonly residualPu: number;
  /** The duality gap may be the larger of these two. */
  readonly absoluteGap: number;
  readonly relativeGap: number;
  /** Of the Lagrangian's slopes, against the size of the prices. */
  readonly stationarity: number;
  /** A cost below this is good enough, optimal or not. */
  readonly enough: number;
}

const FIRST_DAMPING = 1e-4;
const MOST_DAMPING = 1e10;
const DAMPING_DECAY = 3;
/** Once the cost is good enough, damping turns the steps from centring to closing the rows. */
const CLOSING_DAMPING = 0.01;
/** After this many steps in a row that only close the rows, a whole one follows. */
const MOST_CLOSINGS = 3;
/** The duality gap stays above this share of the residual, or the iterates would jam against their bounds. */
const BARRIER_PER_RESIDUAL = 0.1;

/**
 * A primal-dual interior-point method for the exact equations, with the Hessian damped until its inertia is right.
 * The caller sets up the variables, the limit rows, `demandPu` and the start.
 */
export class InteriorPoint {
  readonly network: NetworkFlows;
  readonly limits: LimitRows;
  readonly variables = new BarrierVariables();
  readonly scaling: LoadScaling;
  /** The variables that are a shunt's Mvar at 1 p.u. */
  readonly shunts: number[] = [];
  readonly system: KktSystem;
  /** Two per bus: the active and the reactive power that no variable supplies. */
  readonly demandPu: Float64Array;
  readonly voltagePu: Float64Array;
  readonly angleRad: Float64Array;
  private damping = 0;
  /** By bus: the size of its rows' slopes by its voltage and angle. */
  private readonly slopeScale: Float64Array;

  constructor(private readonly grid: Grid) {
    this.network = new NetworkFlows(grid, 'exact');
    this.slopeScale = this.network.admittancePu.map((pu) => Math.max(100, pu / 100));
    this.limits = new LimitRows(grid);
    this.scaling = new LoadScaling(grid.buses.count, this.variables);
    this.system = new KktSystem(grid, this.network, this.limits, this.variables, this.scaling);
    this.demandPu = new Float64Array(2 * grid.buses.count);
    this.voltagePu = new Float64Array(grid.buses.count);
    this.angleRad = new Float64Array(grid.buses.count);
  }

  /** Fills in the rows' residuals, and returns their sum. */
  evaluate(): number {
    const { network, limits, variables, demandPu, voltagePu } = this;
    const { residual } = this.system;
    for (let bus = 0; bus < voltagePu.length; bus++) voltagePu[bus] = variables.value[bus];
    network.evaluate(voltagePu, this.angleRad);
    // The Newton system lacks the mixed derivative of a shunt's Mvar. At an optimum it has no price, or cannot move.
    for (const index of this.shunts) {
      const row = variables.row[index];
      variables.sign[index] = voltagePu[row >> 1] ** 2;
      network.shuntSlopes[row] -= 2 * voltagePu[row >> 1] * variables.value[index];
    }
    limits.evaluate(network, voltagePu, this.angleRad);
    for (let row = 0; row < demandPu.length; row++) residual[row] = network.outflows[row] + demandPu[row];
    for (let row = 0; row < limits.count; row++) residual[demandPu.length + row] = limits.excess[row];
    this.scaling.relieve(residual);
    for (let index = variables.firstInRow; index < variables.count; index++) {
      residual[variables.row[index]] -= variables.sign[index] * variables.value[index];
    }
    let total = 0;
    for (let row = 0; row < demandPu.length + limits.count; row++) total += Math.abs(residual[row]);
    return total;
  }

  /** Whether it reached that accuracy. */
  run(references: readonly number[], pace: Pace, accuracy: Accuracy): boolean {
    const { variables, system } = this;
    this.damping = 0;
    let closings = 0;
    for (let iteration = 0; ; iteration++) {
      const residualPu = this.evaluate();
      if (!Number.isFinite(residualPu)) return false;
      system.updateGradient();
      const cost = variables.cost();
      const product = variables.meanProduct(0, 0);
      const wanted = Math.max(accuracy.absoluteGap, accuracy.relativeGap * Math.abs(cost)) / variables.boundCount;
      const optimal = product <= wanted && this.dualResidual() <= accuracy.stationarity;
      if (residualPu <= accuracy.residualPu && (optimal || cost <= accuracy.enough)) return true;
      closings = optimal && closings < MOST_CLOSINGS ? closings + 1 : 0;
      const leastDamping = cost <= accuracy.enough ? CLOSING_DAMPING : 0;
      if (iteration === pace.maxIterations || !this.factorise(references, leastDamping)) return false;
      if (closings > 0) {
        this.closeRows(pace);
        continue;
      }
      const keptBarrier = Math.min(product, (BARRIER_PER_RESIDUAL * residualPu) / variables.boundCount);
      this.findDirection(pace, product, Math.max(wanted / 4, keptBarrier));
      this.takeStep(pace);
    }
  }

  /** The value of the dual solution, which lies below the optimum by no more than the duality gap. */
  dualObjective(): number {
    const { variables } = this;
    const { prices, residual } = this.system;
    let value = variables.cost() - variables.meanProduct(0, 0) * variables.boundCount;
    for (let row = 0; row < this.demandPu.length + this.limits.count; row++) value += prices[row] * residual[row];
    return value;
  }

  /** The largest slope of the Lagrangian, against the size of the prices. */
  private dualResidual(): number {
    const { variables, voltagePu } = this;
    const { gradient, prices } = this.system;
    let largest = this.scaling.dualResidual(prices);
    let scale = 1;
    for (let bus = 0; bus < voltagePu.length; bus++) {
      const byVoltage = variables.residual(bus, gradient[2 * bus + 1]);
      largest = Math.max(largest, Math.max(Math.abs(gradient[2 * bus]), Math.abs(byVoltage)) / this.slopeScale[bus]);
      scale = Math.max(scale, Math.abs(prices[2 * bus]), Math.abs(prices[2 * bus + 1]));
    }
    for (let index = variables.firstInRow; index < variables.count; index++) {
      const slope = variables.residual(index, -variables.sign[index] * prices[variables.row[index]]);
      largest = Math.max(largest, Math.abs(slope));
    }
    return largest / scale;
  }

  private factorise(references: readonly number[], leastDamping: number): boolean {
    this.variables.updateCompliance();
    this.damping = Math.max(leastDamping, this.damping > FIRST_DAMPING ? this.damping / DAMPING_DECAY : 0);
    while (!this.system.factorise(this.voltagePu, references, this.damping)) {
      this.damping = Math.max(FIRST_DAMPING, 5 * this.damping);
      if (this.damping > MOST_DAMPING) return false;
    }
    return true;
  }

  /** A trial step with no barrier shows how far the barrier can fall. */
  private findDirection(pace: Pace, product: number, leastBarrier: number): void {
    const { variables } = this;
    this.solveFor(0, 0);
    const predicted = variables.meanProduct(variables.primalStep, variables.dualStep) / product;
    const shrink = Math.min(0.9, Math.max(pace.fastestShrink, predicted ** 2));
    const correction = pace.corrects ? Math.min(variables.primalStep, variables.dualStep) : 0;
    this.solveFor(Math.max(leastBarrier, shrink * product), correction);
  }

  /**
   * A step that only closes the rows, and leaves the prices. Where many points are equally good, whole steps keep
   * sliding among them, and each opens the rows again.
   */
  private closeRows(pace: Pace): void {
    const { variables, system } = this;
    system.solveRows();
    variables.limitSteps();
    variables.dualStep = 0;
    this.takeStep(pace);
  }

  private solveFor(barrier: number, correction: number): void {
    this.variables.aim(barrier, correction, this.system.prices);
    this.system.solve();
    this.variables.limitSteps();
  }

  private takeStep(pace: Pace): void {
    const { variables, angleRad } = this;
    const { step, prices, priceChange } = this.system;
    const { count, from, to } = this.grid.branches;
    let primalStep = variables.primalStep;
    for (let branch = 0; branch < count; branch++) {
      if (!this.network.inService[branch]) continue;
      const turnRad = Math.abs(step[4 * from[branch]] - step[4 * to[branch]]);
      if (primalStep * turnRad > pace.maxAngleStepRad) primalStep = pace.maxAngleStepRad / turnRad;
    }
    variables.move(primalStep, variables.dualStep);
    for (let bus = 0; bus < angleRad.length; bus++) angleRad[bus] += primalStep * step[4 * bus];
    for (let row = 0; row < this.demandPu.length + this.limits.count; row++) {
      prices[row] += variables.dualStep * priceChange[row];
    }
  }
}
