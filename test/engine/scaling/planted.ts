import type { ModelDefinition, Solution } from '../../../src/engine/index.ts';
import { exactOptimum, type Program, type Row } from './exact.ts';

/** Larger programs are judged by their planted point alone. */
const MOST_EXACT_COLUMNS = 10;

export interface Planted extends Program {
  /** The optimum is no higher. −Infinity if the program is unbounded. */
  readonly ceiling: number;
  /** Whether the program is known to have an optimum. */
  readonly isBounded: boolean;
}

function randomFrom(seed: number): (least: number, most: number) => number {
  let state = seed;
  return (least, most) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return least + (((bits ^ (bits >>> 15)) >>> 0) % (most - least + 1));
  };
}

const dot = (entries: number[], point: ArrayLike<number>): number =>
  entries.reduce((sum, entry, j) => sum + entry * point[j], 0);

/**
 * A badly scaled LP (even seeds) or MIP around a feasible point. Its entries are spread one by one or by row and
 * column, over up to 12 decades, in powers of two or of ten, and some binary columns have entries of up to 10⁹.
 */
export function plantedProgram(seed: number): Planted {
  const draw = randomFrom(Math.imul(seed, 0x2c1b3c6d));
  const width = draw(0, 4) === 0 ? draw(11, 30) : draw(2, MOST_EXACT_COLUMNS);
  const kind = (['entries', 'entries', 'lines', 'decimal', 'big-M'] as const)[draw(0, 4)];
  const spread = kind === 'decimal' ? draw(2, 4) : kind === 'big-M' ? draw(0, 3) : draw(6, 12);
  const power = (): number => (kind === 'decimal' ? 10 : 2) ** draw(-spread, spread);
  const number = (): number => draw(1, 9) * (draw(0, 1) ? 1 : -1);

  const point: number[] = [];
  const columns = Array.from({ length: width }, () => {
    const integer = seed % 2 === 1 && draw(0, 1) === 0;
    const isBinary = integer && draw(0, 1) === 0;
    const value = isBinary ? draw(0, 1) : integer ? draw(-8, 8) : draw(-32, 32) / 4;
    const reach = (): number => (!integer && draw(0, 5) === 0 ? Infinity : draw(0, 1) * draw(1, 8));
    point.push(value);
    const [lower, upper] = isBinary ? [0, 1] : [Math.floor(value) - reach(), Math.ceil(value) + reach()];
    return { lower, upper, integer, cost: number() * power() };
  });
  const columnScale = columns.map(power);
  const rows = Array.from({ length: draw(1, width + 2) }, (): Row => {
    const rowScale = power();
    const entries = columns.map(({ integer, lower, upper }, j) => {
      if (draw(1, width) > 4) return 0;
      if (kind === 'big-M' && integer && upper - lower === 1 && draw(0, 1)) return number() * 10 ** draw(4, 8);
      return number() * (kind === 'lines' ? rowScale * columnScale[j] : power());
    });
    const activity = dot(entries, point);
    const slack = (): number => draw(0, 1) * draw(1, 9) * power();
    const sense = draw(0, 6);
    if (sense < 2) return { entries, lower: activity, upper: activity };
    const lower = sense < 4 ? -Infinity : activity - slack();
    return { entries, lower, upper: sense === 4 || sense === 5 ? Infinity : activity + slack() };
  });

  const costs = columns.map(({ cost }) => cost);
  const exact = kind !== 'decimal' && width <= MOST_EXACT_COLUMNS ? exactOptimum({ columns, rows }) : undefined;
  const isBoxed = columns.every(({ cost, lower, upper }) => Number.isFinite(cost > 0 ? lower : upper));
  return { columns, rows, ceiling: exact ?? dot(costs, point), isBounded: isBoxed || Number.isFinite(exact) };
}

export function definitionOf({ columns, rows }: Program): ModelDefinition {
  const constraints = rows.map(({ entries, lower, upper }) => ({ terms: [...entries.entries()], lower, upper }));
  return { variables: Object.fromEntries(columns.entries()), constraints: Object.fromEntries(constraints.entries()) };
}

/** What is false in a solution, if anything. Shares no code with the engine's own checks. */
export function falsehood(program: Planted, { status, values, objective, bound }: Solution): string | undefined {
  const { columns, rows, ceiling, isBounded } = program;
  if (status === 'infeasible' || (status === 'unbounded' && isBounded)) return `false ${status}`;
  if (!values || status === 'unbounded') return undefined;
  const isOutside = (value: number, size: number, { lower, upper }: { lower: number; upper: number }): boolean =>
    !(Math.max(lower - value, value - upper) <= 1e-6 + 1e-13 * size);
  const sizes = values.map(Math.abs);
  const isBroken =
    columns.some((column, j) => isOutside(values[j], sizes[j], column) || (column.integer && values[j] % 1 !== 0)) ||
    rows.some((row) => isOutside(dot(row.entries, values), dot(row.entries.map(Math.abs), sizes), row));
  if (isBroken) return `false ${status}: the point is not feasible`;
  const costs = columns.map(({ cost }) => cost);
  const slack = 1e-6 * (1 + Math.abs(objective ?? 0)) + 1e-13 * dot(costs.map(Math.abs), sizes);
  if (!(Math.abs(dot(costs, values) - Number(objective)) <= slack)) return `false ${status}: the objective is wrong`;
  return (bound ?? -Infinity) > ceiling + slack ? `false ${status}: a better point exists` : undefined;
}
