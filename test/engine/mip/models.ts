import fc from 'fast-check';
import { withRows } from '../../../src/engine/mip/sparse.ts';
import type { Problem, SparseRow } from '../../../src/engine/problem.ts';
import { Simplex } from '../../../src/engine/simplex/simplex.ts';

export interface Column {
  cost: number;
  lower?: number;
  upper?: number;
  integer?: boolean;
  quadratic?: number;
}

export function row(lower: number, coefficients: number[], upper: number): SparseRow {
  const indices = coefficients.flatMap((value, j) => (value === 0 ? [] : [j]));
  return { lower, upper, indices, values: indices.map((j) => coefficients[j]) };
}

export function model(columns: Column[], rows: SparseRow[]): Problem {
  const empty = new Float64Array(0);
  const problem = {
    columnCount: columns.length,
    rowCount: 0,
    offset: 0,
    cost: Float64Array.from(columns, (column) => column.cost),
    quadratic: Float64Array.from(columns, (column) => column.quadratic ?? 0),
    columnLower: Float64Array.from(columns, (column) => column.lower ?? 0),
    columnUpper: Float64Array.from(columns, (column) => column.upper ?? Infinity),
    integer: Uint8Array.from(columns, (column) => (column.integer ? 1 : 0)),
    rowLower: empty,
    rowUpper: empty,
    rowStart: new Int32Array(1),
    entryColumn: new Int32Array(0),
    entryValue: empty,
  };
  return withRows(problem, rows);
}

export const activity = ({ indices, values }: SparseRow, point: ArrayLike<number>) =>
  Array.from(indices).reduce((sum, j, k) => sum + values[k] * point[j], 0);

export const violates = (one: SparseRow, point: ArrayLike<number>, tolerance = 1e-5) =>
  activity(one, point) < one.lower - tolerance || activity(one, point) > one.upper + tolerance;

/** The optimum by trying every integer point, with one LP each for the continuous columns. */
export function enumerate(problem: Problem) {
  const lp = new Simplex(problem);
  const best = { objective: Infinity, values: new Float64Array(0) };
  const visit = (j: number, squares: number) => {
    if (j === problem.columnCount) {
      if (lp.solve() !== 'optimal' || lp.objective + squares >= best.objective) return;
      best.objective = lp.objective + squares;
      best.values = lp.values.slice(0, j);
    } else if (!problem.integer[j]) visit(j + 1, squares);
    else {
      for (let value = problem.columnLower[j]; value <= problem.columnUpper[j]; value++) {
        lp.setColumnBounds(j, value, value);
        visit(j + 1, squares + (problem.quadratic?.[j] ?? 0) * value ** 2);
      }
    }
  };
  visit(0, 0);
  return best;
}

export const seeds = fc.noShrink(fc.integer({ min: 1, max: 2 ** 31 - 2 }));

export function randomSource(seed: number) {
  let state = seed;
  const real = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return { real, whole: (from: number, to: number) => from + Math.floor(real() * (to - from + 1)) };
}

/** A small bounded model around a hidden point, with the row shapes that presolve and the cuts look for. */
export function randomModel(seed: number, distinctCosts: boolean) {
  const { real, whole } = randomSource(seed);
  const cost = () => whole(-9, 9) + (distinctCosts ? real() : 0);
  const integers = Array.from({ length: whole(1, 8) }, (_, j) => {
    const lower = j < 2 ? whole(-2, 1) : 0;
    return { cost: cost(), lower, upper: lower + (j < 2 ? whole(0, 4) : 1), integer: true };
  });
  const continuous = Array.from({ length: whole(0, 1) * whole(1, 6) }, () => {
    const lower = whole(0, 1) * whole(-4, 2);
    return { cost: cost() / 2, lower, upper: lower + whole(0, 12), integer: false };
  });
  const columns: Required<Omit<Column, 'quadratic'>>[] = [...integers, ...continuous];
  const hidden = columns.map(({ lower, upper }) => whole(lower, upper));
  const rows: SparseRow[] = [];
  for (let count = whole(0, 8); rows.length < count; ) {
    const density = [0.25, 0.5, 0.9][whole(0, 2)];
    const draw = [() => whole(0, 1) * 2 - 1, () => 1, () => whole(1, 20), () => whole(-30, 30) / 4][whole(0, 3)];
    const coefficients = columns.map(() => (real() < density ? draw() : 0));
    const scale = [1, 1, 1, -1, 0.1, 1000][whole(0, 5)];
    const at =
      coefficients.reduce((sum, value, j) => sum + value * hidden[j], 0) + (real() < 0.05 ? whole(-6, 6) / 2 : 0);
    const room = () => [0, 0.5, whole(0, 9)][whole(0, 2)];
    const sides = [
      [at, at],
      [at - room(), Infinity],
      [-Infinity, at + room()],
      [-Infinity, at + room()],
      [at - room(), at + room()],
    ][whole(0, 4)];
    for (const factor of real() < 0.1 ? [scale, -2] : [scale]) {
      const ends = sides.map((side) => side * factor);
      rows.push(
        row(
          Math.min(...ends),
          coefficients.map((value) => value * factor),
          Math.max(...ends),
        ),
      );
    }
  }
  continuous.forEach(({ upper }, k) => {
    const indices = [integers.length + k, whole(0, integers.length - 1)];
    const values = [1, -upper - whole(0, 5)];
    const side = Math.max(0, hidden[indices[0]] + values[1] * hidden[indices[1]]);
    if (real() < 0.6) rows.push({ lower: -Infinity, upper: side, indices, values });
  });
  return { columns, rows };
}

/** Lot sizing with set-up costs and a capacity, which takes variable bounds and paths of rows to cut. */
export function lotSizing(seed: number, periods: number) {
  const { real, whole } = randomSource(seed);
  const columns: Column[] = [];
  const rows: SparseRow[] = [];
  for (let t = 0; t < periods; t++) {
    const [on, made, stock] = [3 * t, 3 * t + 1, 3 * t + 2];
    const demand = whole(1, 20);
    columns.push({ cost: 20 + 60 * real(), upper: 1, integer: true }, { cost: real() }, { cost: 0.5 + real() });
    rows.push({ lower: -Infinity, upper: 0, indices: [made, on], values: [1, -whole(25, 60)] });
    rows.push({ lower: 0, upper: Infinity, indices: [made, on], values: [1, -whole(1, 8)] });
    const indices = t > 0 ? [made, stock, stock - 3] : [made, stock];
    rows.push({ lower: demand, upper: demand, indices, values: [1, -1, 1].slice(0, indices.length) });
  }
  return { columns, rows };
}

/** Several tight knapsack rows over the same binary columns, which takes a tree. */
export function knapsacks(seed: number, items: number, count: number) {
  const { real, whole } = randomSource(seed);
  const weights = Array.from({ length: count }, () => Array.from({ length: items }, () => whole(1, 60)));
  const columns = Array.from({ length: items }, (_, j) => ({
    cost: -weights.reduce((sum, one) => sum + one[j], 0) - 20 * real(),
    upper: 1,
    integer: true,
  }));
  return { columns, rows: weights.map((one) => row(-Infinity, one, one.reduce((a, b) => a + b) >> 1)) };
}

/** Units that share a load and a reserve within their switched capacities. */
export function commitment(seed: number, units: number) {
  const { real, whole } = randomSource(seed);
  const sizes = Array.from({ length: units }, () => whole(20, 100));
  const columns: Column[] = [];
  const rows: SparseRow[] = [];
  const outputs = sizes.map((size) => {
    const [on, output, reserve] = [0, 1, 2].map((k) => columns.length + k);
    columns.push({ cost: size * (2 + real()), upper: 1, integer: true }, { cost: 1 + real() }, { cost: real() / 9 });
    rows.push({ lower: -Infinity, upper: 0, indices: [output, reserve, on], values: [1, 1, -size] });
    rows.push({ lower: 0, upper: Infinity, indices: [output, on], values: [1, -0.3 * size] });
    return output;
  });
  const load = sizes.reduce((a, b) => a + b) * (0.3 + 0.3 * real());
  const values = outputs.map(() => 1);
  rows.push({ lower: load, upper: load, indices: outputs, values });
  rows.push({ lower: 0.2 * load, upper: Infinity, indices: outputs.map((j) => j + 1), values });
  return { columns, rows };
}
