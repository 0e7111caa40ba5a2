import type { BarrierVariables } from '../ac/barrier-variables.ts';
import { BlockLdl } from '../ac/block-ldl.ts';
import { busPattern } from '../ac/bus-pattern.ts';
import { ConeBarrier } from './cone-barrier.ts';
import type { ConeNetwork, Pair } from './cone-network.ts';

/** Rewrites forms for a pair's unknowns, in which a small impedance costs no digits. */
function localise({ inverseTap: a, impedancePu: z }: Pair, from: Float64Array, to: Float64Array, at: number): void {
  to[at] = from[at] + (from[at + 2] * a) / 2;
  to[at + 1] = from[at + 1] + from[at + 2] / (2 * a);
  to[at + 2] = (-from[at + 2] * z * z) / (2 * a);
  to[at + 3] = (from[at + 3] * z) / a;
}

function valueOfForm(forms: Float64Array, at: number, terms: Float64Array, first: number): number {
  return (
    forms[at] * terms[first] +
    forms[at + 1] * terms[first + 1] +
    forms[at + 2] * terms[first + 2] +
    forms[at + 3] * terms[first + 3]
  );
}

/**
 * The Newton system of the cone program. A pair's unknowns are its buses' V², which are the first variables, its squared
 * current, and the flow that its angle drives. The last two are eliminated, which leaves three for each bus: V² and its
 * two prices. They take the last three places of the exact method's blocks.
 */
export class ConeSystem {
  readonly barrier: ConeBarrier;
  /** Two for each bus. */
  readonly prices: Float64Array;
  readonly demandPu: Float64Array;
  private readonly imbalances: Float64Array;
  /** Four for each pair. */
  private readonly unknowns: Float64Array;
  private readonly changes: Float64Array;
  /** Sixteen for each pair, and four for each row. */
  private readonly outflows: Float64Array;
  private readonly rows: Float64Array;
  private readonly scaledRows: Float64Array;
  /** By row. The second is scaled. */
  private readonly offsets: Float64Array;
  private readonly residuals: Float64Array;
  /**
   * Sixteen for each pair: how its two own unknowns, made orthonormal, enter the six equations of its buses, and
   * the Cholesky factor that makes them so.
   */
  private readonly links: Float64Array;
  private readonly step: Float64Array;
  private readonly matrix: BlockLdl;
  private readonly hessian = new Float64Array(16);

  constructor(
    private readonly network: ConeNetwork,
    private readonly variables: BarrierVariables,
  ) {
    const { grid, pairs, rows, cones } = network;
    const sized = (length: number): Float64Array => new Float64Array(length);
    const [balances, mostRows] = [2 * grid.buses.count, rows.length / 4];
    this.barrier = new ConeBarrier(cones, mostRows);
    [this.prices, this.demandPu, this.imbalances] = [sized(balances), sized(balances), sized(balances)];
    [this.unknowns, this.changes] = [sized(4 * pairs.length), sized(4 * pairs.length)];
    [this.outflows, this.links] = [sized(16 * pairs.length), sized(16 * pairs.length)];
    [this.rows, this.scaledRows] = [sized(rows.length), sized(rows.length)];
    [this.offsets, this.residuals] = [sized(mostRows), sized(mostRows)];
    this.step = sized(2 * balances);
    this.matrix = new BlockLdl(busPattern(grid));
  }

  /** Takes the network's rows, and starts in the middle of every cone with this product. */
  start(period: number, product: number): void {
    const { network, barrier } = this;
    for (const values of [this.prices, this.unknowns, this.offsets, barrier.slack, barrier.dual]) values.fill(0);
    network.pairs.forEach((pair, index) => {
      for (let at = 16 * index; at < 16 * index + 16; at += 4) localise(pair, network.outflows, this.outflows, at);
      for (let cone = network.coneStart[index]; cone < network.coneStart[index + 1]; cone++) {
        const { firstRow, size, offsetPu } = network.cones[cone];
        for (let row = firstRow; row < firstRow + size; row++) localise(pair, network.rows, this.rows, 4 * row);
        this.offsets[firstRow] = offsetPu(period);
        barrier.slack[firstRow] = Math.max(this.offsets[firstRow], 1);
        barrier.dual[firstRow] = product / barrier.slack[firstRow];
      }
    });
  }

  /** Call with the barrier rescaled. False where rounding has made the system singular. */
  factorise(): boolean {
    const { network, variables, imbalances } = this;
    const { values } = this.matrix;
    const { row, sign, value, compliance } = variables;
    values.fill(0);
    for (let balance = 0; balance < imbalances.length; balance++) {
      const [bus, place] = [balance >> 1, 2 + (balance & 1)];
      imbalances[balance] = this.demandPu[balance] + network.shuntsPu[balance] * value[bus];
      values[16 * bus] = 1;
      values[16 * bus + 5] = 1 / compliance[bus];
      values[16 * bus + 4 + place] = values[16 * bus + 4 * place + 1] = network.shuntsPu[balance];
    }
    for (let index = variables.firstInRow; index < variables.count; index++) {
      imbalances[row[index]] -= sign[index] * value[index];
      values[16 * (row[index] >> 1) + 10 + 5 * (row[index] & 1)] -= compliance[index];
    }
    for (let pair = 0; pair < network.pairs.length; pair++) {
      if (network.coneStart[pair] === network.coneStart[pair + 1]) continue;
      this.evaluate(pair);
      this.eliminate(pair);
    }
    return !Number.isNaN(this.matrix.factorise());
  }

  /** Finds a pair's residuals, its scaled rows and its Hessian. */
  private evaluate(pair: number): void {
    const { network, barrier, unknowns, rows, scaledRows, residuals, hessian } = this;
    const { buses } = network.pairs[pair];
    for (let end = 0; end < 2; end++) unknowns[4 * pair + end] = this.variables.value[buses[end]];
    for (let flow = 0; flow < 4; flow++)
      this.imbalances[2 * buses[flow >> 1] + (flow & 1)] += valueOfForm(
        this.outflows,
        16 * pair + 4 * flow,
        unknowns,
        4 * pair,
      );
    for (let entry = 0; entry < 16; entry++) hessian[entry] = 0;
    for (let cone = network.coneStart[pair]; cone < network.coneStart[pair + 1]; cone++) {
      const first = network.cones[cone].firstRow;
      const end = first + network.cones[cone].size;
      for (let row = first; row < end; row++)
        residuals[row] = valueOfForm(rows, 4 * row, unknowns, 4 * pair) + this.offsets[row] - barrier.slack[row];
      barrier.scale(first, end, residuals, residuals);
      for (let term = 0; term < 4; term++) barrier.scale(first, end, rows, scaledRows, -1, 4, term);
      for (let at = 4 * first; at < 4 * end; at += 4)
        for (let i = 0; i < 4; i++)
          for (let j = i; j < 4; j++) hessian[4 * i + j] += scaledRows[at + i] * scaledRows[at + j];
    }
  }

  /** Adds what is left of a pair to the matrix. Its six equations are, for each bus, that of V² and the two balances. */
  private eliminate(pair: number): void {
    const { hessian, links, outflows, matrix } = this;
    const { values } = matrix;
    const { buses, branches } = this.network.pairs[pair];
    const at = 16 * pair;
    links[at + 12] = Math.sqrt(hessian[10]);
    links[at + 13] = hessian[11] / links[at + 12];
    links[at + 14] = Math.sqrt(hessian[15] - links[at + 13] ** 2);
    /** The entry of one of the six equations on one of the pair's four unknowns. */
    const entry = (end: number, place: number, term: number): number =>
      place === 0
        ? hessian[4 * Math.min(end, term) + Math.max(end, term)]
        : outflows[at + 8 * end + 4 * (place - 1) + term];
    for (let end = 0, link = at; end < 2; end++) {
      for (let place = 0; place < 3; place++, link += 2) {
        links[link] = entry(end, place, 2) / links[at + 12];
        links[link + 1] = (entry(end, place, 3) - links[at + 13] * links[link]) / links[at + 14];
      }
    }
    const rowEnd = matrix.columnBus(branches[0]) === buses[0] ? 1 : 0;
    for (let block = 0; block < 3; block++) {
      const end = block < 2 ? block : rowEnd;
      const other = block < 2 ? block : 1 - rowEnd;
      const first = 5 + (block < 2 ? 16 * buses[block] : matrix.branchBlock(branches[0]));
      for (let i = 0; i < 3; i++) {
        for (let j = 0; j < 3; j++) {
          const one = at + 6 * end + 2 * i;
          const two = at + 6 * other + 2 * j;
          const direct = j === 0 ? entry(end, i, other) : i === 0 ? entry(other, j, end) : 0;
          values[first + 4 * i + j] += direct - links[one] * links[two] - links[one + 1] * links[two + 1];
        }
      }
    }
  }

  /** From the variables' forces and the barrier's targets, finds the changes of the variables and of the slacks. */
  solve(): void {
    const { network, variables, step, prices } = this;
    const { row, sign, force, compliance, change } = variables;
    const { shuntsPu, coneStart, pairs } = network;
    for (let bus = 0; bus < variables.firstInRow; bus++) {
      step[4 * bus + 1] =
        force[bus] - prices[2 * bus] * shuntsPu[2 * bus] - prices[2 * bus + 1] * shuntsPu[2 * bus + 1];
      step[4 * bus + 2] = -this.imbalances[2 * bus];
      step[4 * bus + 3] = -this.imbalances[2 * bus + 1];
    }
    for (let index = variables.firstInRow; index < variables.count; index++)
      step[this.placeOf(row[index])] += sign[index] * force[index] * compliance[index];
    for (let pair = 0; pair < pairs.length; pair++) if (coneStart[pair] < coneStart[pair + 1]) this.push(pair);
    this.matrix.solve(step);
    for (let pair = 0; pair < pairs.length; pair++) if (coneStart[pair] < coneStart[pair + 1]) this.follow(pair);
    for (let bus = 0; bus < variables.firstInRow; bus++) change[bus] = step[4 * bus + 1];
    for (let index = variables.firstInRow; index < variables.count; index++)
      change[index] = (force[index] + sign[index] * step[this.placeOf(row[index])]) * compliance[index];
  }

  private placeOf(balance: number): number {
    return 4 * (balance >> 1) + 2 + (balance & 1);
  }

  private firstRowOf(pair: number): number {
    const { cones, coneStart, rowCount } = this.network;
    return coneStart[pair] < cones.length ? cones[coneStart[pair]].firstRow : rowCount;
  }

  /** Adds a pair's forces to the right-hand side. Those on its own two unknowns wait in `changes`. */
  private push(pair: number): void {
    const { changes, links, step, scaledRows, outflows } = this;
    const { buses } = this.network.pairs[pair];
    const own = 4 * pair;
    const at = 16 * pair;
    for (let term = 0; term < 4; term++) changes[own + term] = 0;
    for (let flow = 0; flow < 4; flow++) {
      const price = this.prices[2 * buses[flow >> 1] + (flow & 1)];
      for (let term = 0; term < 4; term++) changes[own + term] -= price * outflows[at + 4 * flow + term];
    }
    for (let row = this.firstRowOf(pair), end = this.firstRowOf(pair + 1); row < end; row++) {
      const pull = this.barrier.target[row] - this.residuals[row];
      for (let term = 0; term < 4; term++) changes[own + term] += pull * scaledRows[4 * row + term];
    }
    changes[own + 2] /= links[at + 12];
    changes[own + 3] = (changes[own + 3] - links[at + 13] * changes[own + 2]) / links[at + 14];
    for (let end = 0, link = at; end < 2; end++) {
      step[4 * buses[end] + 1] += changes[own + end];
      for (let place = 1; place < 4; place++, link += 2)
        step[4 * buses[end] + place] -= links[link] * changes[own + 2] + links[link + 1] * changes[own + 3];
    }
  }

  /** Finds a pair's changes from its buses'. */
  private follow(pair: number): void {
    const { changes, links, step } = this;
    const { buses } = this.network.pairs[pair];
    const own = 4 * pair;
    const at = 16 * pair;
    for (let end = 0, link = at; end < 2; end++) {
      changes[own + end] = step[4 * buses[end] + 1];
      for (let place = 1; place < 4; place++, link += 2) {
        changes[own + 2] -= links[link] * step[4 * buses[end] + place];
        changes[own + 3] -= links[link + 1] * step[4 * buses[end] + place];
      }
    }
    changes[own + 3] /= links[at + 14];
    changes[own + 2] = (changes[own + 2] - links[at + 13] * changes[own + 3]) / links[at + 12];
    for (let row = this.firstRowOf(pair), end = this.firstRowOf(pair + 1); row < end; row++)
      this.barrier.slackChange[row] = valueOfForm(this.scaledRows, 4 * row, changes, own) + this.residuals[row];
  }

  move(primalStep: number, dualStep: number): void {
    const { unknowns, prices } = this;
    this.variables.move(primalStep, dualStep);
    this.barrier.move(primalStep, dualStep);
    for (let at = 0; at < unknowns.length; at++) unknowns[at] += primalStep * this.changes[at];
    for (let balance = 0; balance < prices.length; balance++)
      prices[balance] += dualStep * this.step[this.placeOf(balance)];
  }
}
