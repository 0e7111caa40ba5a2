import type { Grid } from '../../grid.ts';
import type { BarrierVariables } from './barrier-variables.ts';
import { BlockLdl } from './block-ldl.ts';
import { type BusPattern, busPattern } from './bus-pattern.ts';
import type { LimitRows } from './limit-rows.ts';
import type { LoadScaling } from './load-scaling.ts';
import type { NetworkFlows } from './network-flows.ts';

/** Adds weight·v·vᵀ to six second derivatives, for v = (a, b, c). */
function addOuterProduct(target: Float64Array, at: number, weight: number, a: number, b: number, c: number): void {
  target[at] += weight * a * a;
  target[at + 1] += weight * a * b;
  target[at + 2] += weight * a * c;
  target[at + 3] += weight * b * b;
  target[at + 4] += weight * b * c;
  target[at + 5] += weight * c * c;
}

/**
 * The Newton system of the optimal power flow, reduced to four unknowns per bus: the changes of its angle, its voltage
 * and its two prices. Rows are numbered with each bus's active and reactive balance first, and then the limits. The
 * first variables are the buses' voltages.
 */
export class KktSystem {
  /** By row. `residual` is the caller's to fill. */
  readonly prices: Float64Array;
  readonly priceChange: Float64Array;
  readonly residual: Float64Array;
  /** Two per bus: the slopes of the priced rows by its angle and its voltage. */
  readonly gradient: Float64Array;
  /** Four per bus. */
  readonly step: Float64Array;

  private readonly pattern: BusPattern;
  private readonly matrix: BlockLdl;
  private readonly firstLimit: number;
  /** By row: how far its variables move for a unit change of its price, and the right-hand side. */
  private readonly give: Float64Array;
  private readonly rightSide: Float64Array;
  private readonly flowPrices = new Float64Array(4);
  private readonly squares = new Float64Array(4);
  private readonly curvature = new Float64Array(6);

  constructor(
    private readonly grid: Grid,
    private readonly network: NetworkFlows,
    private readonly limits: LimitRows,
    private readonly variables: BarrierVariables,
    private readonly scaling: LoadScaling,
  ) {
    this.firstLimit = 2 * grid.buses.count;
    const byRow = (): Float64Array => new Float64Array(this.firstLimit + limits.excess.length);
    this.prices = byRow();
    this.priceChange = byRow();
    this.residual = byRow();
    this.give = byRow();
    this.rightSide = byRow();
    this.gradient = new Float64Array(2 * grid.buses.count);
    this.step = new Float64Array(4 * grid.buses.count);
    this.pattern = busPattern(grid);
    this.matrix = new BlockLdl(this.pattern);
  }

  updateGradient(): void {
    const { gradient, prices, limits, firstLimit } = this;
    const { slopes, shuntSlopes } = this.network;
    const { count, from, to } = this.grid.branches;
    for (let row = 0; row < firstLimit; row += 2) {
      gradient[row] = 0;
      gradient[row + 1] = prices[row] * shuntSlopes[row] + prices[row + 1] * shuntSlopes[row + 1];
    }
    for (let branch = 0; branch < count; branch++) {
      const atFrom = 2 * from[branch];
      const atTo = 2 * to[branch];
      for (let by = 0; by < 3; by++) {
        const at = 12 * branch + by;
        let slope = prices[atFrom] * slopes[at] + prices[atFrom + 1] * slopes[at + 3];
        slope += prices[atTo] * slopes[at + 6] + prices[atTo + 1] * slopes[at + 9];
        for (let row = limits.start[branch]; row < limits.start[branch + 1]; row++) {
          slope += prices[firstLimit + row] * limits.slopes[3 * row + by];
        }
        gradient[by === 2 ? atTo + 1 : atFrom + by] += slope;
        if (by === 0) gradient[atTo] -= slope;
      }
    }
  }

  /** False where the model is not convex along the rows, so that its step could lead to a saddle: raise `damping`. */
  factorise(voltagePu: Float64Array, references: readonly number[], damping: number): boolean {
    const { give, prices, variables } = this;
    const { buses, branches } = this.grid;
    const { values } = this.matrix;
    const { shuntSlopes, inService } = this.network;
    give.fill(0, 0, this.firstLimit + this.limits.count);
    for (let index = variables.firstInRow; index < variables.count; index++) {
      give[variables.row[index]] += variables.compliance[index] * variables.sign[index] * variables.sign[index];
    }
    values.fill(0);
    this.matrix.tied.fill(0);
    for (let bus = 0; bus < buses.count; bus++) {
      const at = 16 * bus;
      const shuntPrice = prices[2 * bus] * shuntSlopes[2 * bus] + prices[2 * bus + 1] * shuntSlopes[2 * bus + 1];
      values[at] = damping;
      values[at + 5] = damping + 1 / variables.compliance[bus] + shuntPrice / voltagePu[bus];
      values[at + 6] = values[at + 9] = shuntSlopes[2 * bus];
      values[at + 7] = values[at + 13] = shuntSlopes[2 * bus + 1];
      values[at + 10] = -give[2 * bus];
      values[at + 15] = -give[2 * bus + 1];
    }
    // Nothing depends on an island's common angle, so any stiffness holds it and changes nothing else.
    for (const bus of references) values[16 * bus] += 1;
    for (let branch = 0; branch < branches.count; branch++) {
      if (!inService[branch]) continue;
      this.findCurvature(branch, voltagePu);
      this.addBranch(branch);
    }
    return this.matrix.factorise() === this.firstLimit && this.scaling.border(this.matrix);
  }

  private findCurvature(branch: number, voltagePu: Float64Array): void {
    const { flowPrices, squares, curvature, prices, limits, firstLimit } = this;
    const { from, to } = this.grid.branches;
    for (let entry = 0; entry < 6; entry++) curvature[entry] = 0;
    flowPrices[0] = prices[2 * from[branch]];
    flowPrices[1] = prices[2 * from[branch] + 1];
    flowPrices[2] = prices[2 * to[branch]];
    flowPrices[3] = prices[2 * to[branch] + 1];
    for (let row = limits.start[branch]; row < limits.start[branch + 1]; row++) {
      limits.addCurvature(row, branch, prices[firstLimit + row], this.network, flowPrices, squares, curvature);
      this.addSquare(branch, 1 / this.give[firstLimit + row], limits.slopes, 3 * row);
    }
    for (let flow = 0; flow < 4; flow++) {
      if (squares[flow] !== 0) this.addSquare(branch, squares[flow], this.network.slopes, 12 * branch + 3 * flow);
      squares[flow] = 0;
    }
    this.network.addCurvature(branch, flowPrices, voltagePu, curvature);
  }

  /** Adds the outer product of three slopes: to `curvature`, or if the branch runs along a tie, to that. */
  private addSquare(branch: number, weight: number, slopes: Float64Array, at: number): void {
    const { from, to, inverseTap } = this.grid.branches;
    const { tie, branchEntry } = this.pattern;
    const fromIsLater = this.matrix.columnBus(branch) === from[branch];
    const bus = fromIsLater ? to[branch] : from[branch];
    if (tie[bus] < 0 || branchEntry[tie[bus]] !== branchEntry[branch]) {
      addOuterProduct(this.curvature, 0, weight, slopes[at], slopes[at + 1], slopes[at + 2]);
      return;
    }
    const { tied } = this.matrix;
    tied[7 * bus + 6] ||= fromIsLater ? inverseTap[branch] : 1 / inverseTap[branch];
    const byOwn = slopes[at + (fromIsLater ? 2 : 1)];
    const byBoth = slopes[at + (fromIsLater ? 1 : 2)] + tied[7 * bus + 6] * byOwn;
    addOuterProduct(tied, 7 * bus, weight, fromIsLater ? -slopes[at] : slopes[at], byOwn, byBoth);
  }

  private addBranch(branch: number): void {
    const { curvature, matrix } = this;
    const { values } = matrix;
    const { slopes } = this.network;
    const { from, to } = this.grid.branches;
    const mutual = matrix.branchBlock(branch);
    const columnBus = matrix.columnBus(branch);
    values[mutual] -= curvature[0];
    values[mutual + 5] += curvature[4];
    for (let end = 0; end < 2; end++) {
      const bus = end === 0 ? from[branch] : to[branch];
      const direction = end === 0 ? 1 : -1;
      const own = 16 * bus;
      // Strides in the shared block, for this bus's rows and the other bus's columns.
      const down = bus === columnBus ? 1 : 4;
      const across = 5 - down;
      values[own] += curvature[0];
      values[own + 4] = values[own + 1] += direction * curvature[1 + end];
      values[own + 5] += curvature[3 + 2 * end];
      values[mutual + across] += direction * curvature[2 - end];
      for (let row = 2; row < 4; row++) {
        const at = 12 * branch + 6 * end + 3 * (row - 2);
        values[own + row] = values[own + 4 * row] += direction * slopes[at];
        values[own + 4 + row] = values[own + 4 * row + 1] += slopes[at + 1 + end];
        values[mutual + down * row] -= direction * slopes[at];
        values[mutual + down * row + across] += slopes[at + 2 - end];
      }
    }
  }

  /** `solve` with no force at all, so that the step only closes the rows. */
  solveRows(): void {
    this.variables.force.fill(0);
    this.gradient.fill(0);
    this.solve(new Float64Array(this.firstLimit));
  }

  /** From the variables' forces, finds `step`, `priceChange` and the variables' changes. */
  solve(prices = this.prices): void {
    const { step, rightSide, give, priceChange, limits, firstLimit, variables } = this;
    const { row: rowOf, sign, force, compliance, change } = variables;
    const busCount = this.grid.buses.count;
    const { count, from, to } = this.grid.branches;
    for (let row = 0; row < firstLimit + limits.count; row++) rightSide[row] = -this.residual[row];
    for (let index = variables.firstInRow; index < variables.count; index++) {
      rightSide[rowOf[index]] += sign[index] * force[index] * compliance[index];
    }
    for (let bus = 0; bus < busCount; bus++) {
      step[4 * bus] = -this.gradient[2 * bus];
      step[4 * bus + 1] = force[bus] - this.gradient[2 * bus + 1];
      step[4 * bus + 2] = rightSide[2 * bus];
      step[4 * bus + 3] = rightSide[2 * bus + 1];
    }
    for (let branch = 0; branch < count; branch++) {
      for (let row = limits.start[branch]; row < limits.start[branch + 1]; row++) {
        const pull = rightSide[firstLimit + row] / give[firstLimit + row];
        step[4 * from[branch]] += pull * limits.slopes[3 * row];
        step[4 * to[branch]] -= pull * limits.slopes[3 * row];
        step[4 * from[branch] + 1] += pull * limits.slopes[3 * row + 1];
        step[4 * to[branch] + 1] += pull * limits.slopes[3 * row + 2];
      }
    }

    this.matrix.solve(step);
    this.scaling.complete(step, prices);

    for (let bus = 0; bus < busCount; bus++) {
      change[bus] = step[4 * bus + 1];
      priceChange[2 * bus] = step[4 * bus + 2];
      priceChange[2 * bus + 1] = step[4 * bus + 3];
    }
    for (let branch = 0; branch < count; branch++) {
      for (let row = limits.start[branch]; row < limits.start[branch + 1]; row++) {
        const rise =
          limits.slopes[3 * row] * (step[4 * from[branch]] - step[4 * to[branch]]) +
          limits.slopes[3 * row + 1] * change[from[branch]] +
          limits.slopes[3 * row + 2] * change[to[branch]];
        priceChange[firstLimit + row] = (rise - rightSide[firstLimit + row]) / give[firstLimit + row];
      }
    }
    for (let index = variables.firstInRow; index < variables.count; index++) {
      change[index] = (force[index] + sign[index] * priceChange[rowOf[index]]) * compliance[index];
    }
  }
}
