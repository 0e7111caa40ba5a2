// A MIP with convex constraints, solved on HiGHS by outer approximation.
import loadHighs from 'highs';

const highs = await loadHighs();
const OPTIMAL = 7;
const MOST_ROUNDS = 30;
const UNKNOWN = 15;
const INFEASIBLE = [8, 9];
/** The optimum is at most this share under what `minimise` returns. */
export const ORACLE_GAP = 5e-6;
// On models this small, the heuristics take longer than the search.
const OPTIONS = {
  output_flag: false,
  // A guard against hangs only.
  time_limit: 120,
  mip_rel_gap: ORACLE_GAP / 10,
  mip_allow_restart: false,
  mip_detect_symmetry: false,
  mip_heuristic_effort: 0,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_pscost_minreliable: 0,
};

/** A sum of columns times factors. The column `ONE` is fixed at 1. */
export type Sum = [column: number, factor: number][];
export const ONE = 0;
export const constant = (value: number): Sum => [[ONE, value]];
export const times = (factor: number, ...sums: Sum[]): Sum =>
  sums.flat().map(([column, value]) => [column, factor * value]);
export const plus = (...sums: Sum[]): Sum => sums.flat();
export const minus = (first: Sum, ...rest: Sum[]): Sum => plus(first, times(-1, ...rest));

export class Mip {
  /** Each adds the tangents that the current solution breaks. */
  readonly separators: (() => void)[] = [];
  private readonly lower = [1];
  private readonly upper = [1];
  private readonly cost = [0];
  private readonly binaries: number[] = [];
  private pending: { lower: number; upper: number; indices: number[]; values: number[] }[] = [];
  private solution: ArrayLike<number> = [];

  column(lower = 0, upper = Infinity): Sum {
    this.lower.push(lower);
    this.upper.push(upper);
    return [[this.cost.push(0) - 1, 1]];
  }

  binary(): Sum {
    this.binaries.push(this.cost.length);
    return this.column(0, 1);
  }

  pay(price: number, sum: Sum) {
    for (const [column, factor] of sum) this.cost[column] += price * factor;
  }

  between(lower: number, sum: Sum, upper: number) {
    const merged = new Map<number, number>();
    for (const [column, factor] of sum) merged.set(column, (merged.get(column) ?? 0) + factor);
    const entries = [...merged].filter(([, factor]) => Math.abs(factor) > 1e-9);
    this.pending.push({ lower, upper, indices: entries.map(([j]) => j), values: entries.map(([, v]) => v) });
  }

  atMost(sum: Sum, limit: Sum) {
    this.between(-Infinity, minus(sum, limit), 0);
  }

  equal(sum: Sum, other: Sum) {
    this.between(0, minus(sum, other), 0);
  }

  /** A column that is at least factor·sum², to within `tolerance`. */
  square(factor: number, sum: Sum, tolerance: number): Sum {
    const square = this.column();
    this.separators.push(() => {
      const at = this.value(sum);
      if (factor * at * at > this.value(square) + tolerance)
        this.atMost(plus(times(2 * factor * at, sum), constant(-factor * at * at)), square);
    });
    return square;
  }

  value(sum: Sum): number {
    return sum.reduce((total, [column, factor]) => total + factor * this.solution[column], 0);
  }

  /** The optimum, or null where there is no solution. `value` then reads the solution. */
  minimise(): number | null {
    const numCols = this.cost.length;
    const model = highs.createModel({
      numCols,
      numRows: 0,
      colCost: this.cost,
      colLower: this.lower,
      colUpper: this.upper,
      rowLower: [],
      rowUpper: [],
      matrix: { format: 'csr', numRows: 0, numCols, starts: [0], indices: [], values: [] },
    });
    const run = (): number | null => {
      for (const { lower, upper, ...entries } of this.pending.splice(0)) model.addRow(lower, upper, entries);
      model.run();
      if (model.getModelStatus() === UNKNOWN) {
        // A warm start can stall on a nearly infeasible model.
        model.clearSolver();
        model.run();
      }
      const status = model.getModelStatus();
      if (INFEASIBLE.includes(status)) return null;
      if (status !== OPTIMAL) throw new Error(`HiGHS ended with status ${status}`);
      this.solution = model.getSolution().colValue;
      return model.getObjectiveValue();
    };
    const converge = (): number | null => {
      for (let round = 0; round < 10 * MOST_ROUNDS; round++) {
        const objective = run();
        if (objective !== null) for (const separate of this.separators) separate();
        if (this.pending.length === 0) return objective;
      }
      throw new Error('the tangents did not converge');
    };
    const setBinaries = (type: 0 | 1, bounds: (column: number) => [number, number]) => {
      for (const column of this.binaries) {
        model.changeColBounds(column, ...bounds(column));
        model.changeColIntegrality(column, type);
      }
    };
    try {
      model.options.set(OPTIONS);
      if (converge() === null) return null;
      for (let round = 0; round < MOST_ROUNDS; round++) {
        setBinaries(1, () => [0, 1]);
        const bound = run();
        if (bound === null) return null;
        setBinaries(0, (column) => [Math.round(this.solution[column]), Math.round(this.solution[column])]);
        const cost = converge();
        if (cost !== null && cost - bound <= ORACLE_GAP * Math.abs(cost) + 1e-4) return cost;
      }
      throw new Error('the outer approximation did not converge');
    } finally {
      model.dispose();
    }
  }
}
