import { clamp } from '../../../engine/numerics.ts';
import type { Grid } from '../../grid.ts';
import { BarrierVariables } from '../ac/barrier-variables.ts';
import type { FlowProblem } from '../ac/optimal-flow.ts';
import { supportsOf } from '../support.ts';
import { atLiveBuses } from '../surviving.ts';
import { ConeNetwork } from './cone-network.ts';
import { ConeSystem } from './cone-system.ts';

export interface ConeProblem
  extends Pick<FlowProblem, 'state' | 'period' | 'offers' | 'otherMw' | 'priceScale' | 'imbalancePenalty'> {
  readonly accuracy: Pick<FlowProblem['accuracy'], 'absoluteGap' | 'relativeGap' | 'enough'>;
}

const FIRST_BARRIER = 1;
const MOST_ITERATIONS = 80;
/** Every range is widened by this, so that it has an inside. */
const WIDENING_PU = 1e-7;
/** Of the residuals at the start. */
const CLOSED_SHARE = 1e-4;
/** A step's work, for each row and for a network of any size. */
const STEP_WORK = { perRow: 50, fixed: 5000 };

/**
 * The optimal power flow of the cone relaxation, by a primal-dual interior-point method. It is only a search for good
 * prices: `coneCuts` makes a valid cut of any, so nothing rests on its accuracy, or on its ending at all.
 */
export class ConeFlow {
  readonly network: ConeNetwork;
  /** Two for each bus, in units of the problem's `priceScale`. */
  readonly prices: Float64Array;
  /** By the network's rows. */
  readonly duals: Float64Array;
  /** Since this object was made, counted as the simplex method's is. */
  work = 0;
  private readonly variables = new BarrierVariables();
  private readonly system: ConeSystem;

  /** `pause` comes before each step. */
  constructor(
    private readonly grid: Grid,
    private readonly pause: () => Promise<void>,
  ) {
    this.network = new ConeNetwork(grid);
    this.system = new ConeSystem(this.network, this.variables);
    this.prices = this.system.prices;
    this.duals = this.system.barrier.dual;
  }

  /** Returns whether the least cost is above what is `enough`. */
  async solve(problem: ConeProblem): Promise<boolean> {
    const { variables, system, network } = this;
    const { absoluteGap, relativeGap, enough } = problem.accuracy;
    this.setUp(problem);
    const count = variables.boundCount + network.cones.length;
    let [primalOpen, dualOpen] = [1, 1];
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      await this.pause();
      const gap = system.barrier.rescale() + variables.meanProduct(0, 0) * variables.boundCount;
      const cost = variables.cost();
      if (primalOpen < CLOSED_SHARE && cost <= enough) return false;
      const isClosed = Math.max(primalOpen, dualOpen) < CLOSED_SHARE;
      if (isClosed && gap <= Math.max(absoluteGap, relativeGap * Math.abs(cost))) break;
      this.work += STEP_WORK.perRow * network.rowCount + STEP_WORK.fixed;
      variables.updateCompliance();
      if (!system.factorise()) break;
      const trial = this.findSteps(0, 0);
      const predicted =
        system.barrier.productAfter(...trial, network.rowCount) +
        variables.meanProduct(...trial) * variables.boundCount;
      const shrink = clamp((predicted / gap) ** 2, 0.01, 0.9);
      const [primalStep, dualStep] = this.findSteps((shrink * gap) / count, 1);
      if (!(primalStep > 0 && dualStep > 0)) break;
      system.move(primalStep, dualStep);
      primalOpen *= 1 - primalStep;
      dualOpen *= 1 - dualStep;
    }
    return true;
  }

  /** Finds a direction, and how much of its primal and its dual part can be taken. */
  private findSteps(product: number, correction: number): [number, number] {
    const { variables, system } = this;
    const { barrier } = system;
    variables.aim(product, correction, system.prices);
    barrier.aim(product, correction);
    system.solve();
    variables.limitSteps();
    barrier.limitSteps();
    return [Math.min(variables.primalStep, barrier.primalStep), Math.min(variables.dualStep, barrier.dualStep)];
  }

  private setUp({ state, period, offers, otherMw, priceScale, imbalancePenalty }: ConeProblem): void {
    const { grid, network, variables, system } = this;
    const { baseMva, buses, units } = grid;
    const { demandPu } = system;
    const outage = state.outageAt(period);
    const supports = supportsOf(grid, outage);
    network.select(state, period);
    system.start(period, FIRST_BARRIER);
    variables.clear(5 * buses.count + offers.length + supports.length);
    const add = (row: number, low: number, high: number, start: number, linear = 0, quadratic = 0): void => {
      const inset = Math.min((high - low) / 2, 1);
      const value = clamp(start, low + inset, high - inset);
      variables.add(row, 1, low - WIDENING_PU, high + WIDENING_PU, value, linear, quadratic);
    };
    const [loadMw, loadMvar] = [buses.loadMw, buses.loadMvar].map((loads) => atLiveBuses(outage, loads[period]));
    for (let bus = 0; bus < buses.count; bus++) {
      add(-1, network.lowSquarePu[bus], network.highSquarePu[bus], 1);
      demandPu[2 * bus] = (loadMw[bus] - (otherMw?.[bus] ?? 0)) / baseMva;
      demandPu[2 * bus + 1] = loadMvar[bus] / baseMva;
    }
    for (const { unit, bus = units.bus[unit], reactive, low, high, linear, quadratic } of offers) {
      const row = 2 * bus + (reactive ? 1 : 0);
      if (high - low < WIDENING_PU * baseMva) demandPu[row] -= low / baseMva;
      else add(row, low / baseMva, high / baseMva, 0, linear / priceScale, (quadratic * baseMva) / priceScale);
    }
    for (const { bus, minMvar, maxMvar, minShuntMvar, maxShuntMvar } of supports) {
      const squares = [network.lowSquarePu[bus], network.highSquarePu[bus]];
      const lowMvar = minMvar + Math.min(...squares.map((square) => square * minShuntMvar));
      const highMvar = maxMvar + Math.max(...squares.map((square) => square * maxShuntMvar));
      add(2 * bus + 1, lowMvar / baseMva, highMvar / baseMva, 0);
    }
    for (let row = 0; row < demandPu.length; row++)
      for (const sign of [1, -1])
        variables.add(row, sign, 0, Infinity, FIRST_BARRIER / imbalancePenalty, imbalancePenalty);
    variables.centre(FIRST_BARRIER);
  }
}
