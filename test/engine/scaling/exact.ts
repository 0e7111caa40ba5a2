// Branch and bound on a dual simplex in whole numbers of any size, which makes no rounding error.

export interface Column {
  /** Whole or infinite. */
  readonly lower: number;
  readonly upper: number;
  readonly cost: number;
  readonly integer: boolean;
}

export interface Row {
  readonly entries: number[];
  readonly lower: number;
  readonly upper: number;
}

export interface Program {
  readonly columns: Column[];
  readonly rows: Row[];
}

/** Makes every number of a program whole, or `BigInt` throws. */
const SCALE = 2 ** 26;
/** Stands in for a missing bound, far beyond any vertex. */
const FAR = 2n ** 600n;

const scaled = (value: number): bigint => BigInt(value * SCALE);
const whole = (bound: number): bigint => (Number.isFinite(bound) ? BigInt(bound) : BigInt(Math.sign(bound)) * FAR);

/** Each line is an affine function of the nonbasic variables, constant last, over the common denominator. */
function solveRelaxation({ columns, rows }: Program): { objective: number; at: bigint[]; over: bigint } | undefined {
  const width = columns.length;
  const origin = columns.map(({ cost, lower, upper }) => whole(cost >= 0 ? lower : upper));
  const line = (entries: bigint[], sign: bigint, side: bigint): bigint[] => [
    ...entries.map((entry, j) => (columns[j].cost >= 0 ? sign : -sign) * entry),
    sign * entries.reduce((sum, entry, j) => sum + entry * origin[j], -side),
  ];
  const units = columns.map((_, j) => columns.map((__, k) => BigInt(j === k)));
  const costs = columns.map(({ cost }) => scaled(cost));
  // The objective, and then what may not be negative: first each column less its lower bound.
  let lines = [
    line(costs, 1n, 0n),
    ...columns.map(({ lower }, j) => line(units[j], 1n, whole(lower))),
    ...columns.map(({ upper }, j) => line(units[j], -1n, whole(upper))),
    ...rows.flatMap(({ entries, lower, upper }) => [
      ...(lower > -Infinity ? [line(entries.map(scaled), 1n, scaled(lower))] : []),
      ...(upper < Infinity ? [line(entries.map(scaled), -1n, scaled(upper))] : []),
    ]),
  ];
  const nonbasic = columns.map(({ cost }, j) => 1 + j + (cost >= 0 ? 0 : width));
  let over = 1n;
  for (;;) {
    // Bland's rule.
    const leaving = lines.findIndex((entries, i) => i > 0 && entries[width] < 0n);
    if (leaving < 0) break;
    const [slopes, row] = [lines[0], lines[leaving]];
    const [entering] = [...columns.keys()]
      .filter((j) => row[j] > 0n)
      .sort((j, k) => Number(slopes[j] * row[k] - slopes[k] * row[j]) || nonbasic[j] - nonbasic[k]);
    if (entering === undefined) return undefined;
    lines = lines.map((entries) =>
      entries.map((entry, j) => (j === entering ? entry : (entry * row[entering] - entries[entering] * row[j]) / over)),
    );
    over = row[entering];
    nonbasic[entering] = leaving;
  }
  const objective = Number((lines[0][width] << 40n) / over) / 2 ** 40 / SCALE;
  const at = columns.map(({ integer }, j) => (integer ? lines[1 + j][width] : 0n));
  return { objective: objective < -1e100 ? -Infinity : objective, at, over };
}

/** The least objective below `best`, or else `best`. Integer columns must have both bounds. */
export function exactOptimum(program: Program, best: number = Infinity): number {
  const relaxed = solveRelaxation(program);
  if (!relaxed || relaxed.objective >= best) return best;
  const j = relaxed.at.findIndex((numerator) => numerator % relaxed.over !== 0n);
  if (j < 0) return relaxed.objective;
  const column = program.columns[j];
  const floor = column.lower + Number(relaxed.at[j] / relaxed.over);
  return [{ upper: floor }, { lower: floor + 1 }].reduce(
    (least, half) => exactOptimum({ ...program, columns: program.columns.with(j, { ...column, ...half }) }, least),
    best,
  );
}
