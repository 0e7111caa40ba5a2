/** Numbers by row. Every number is a matrix, as in MATLAB. */
export interface Matrix {
  rows: number;
  columns: number;
  values: number[];
  /** Where each value was written, for a matrix that came from brackets. */
  offsets?: number[];
}

export const scalar = (value: number): Matrix => ({ rows: 1, columns: 1, values: [value] });

export const isScalar = (matrix: Matrix): boolean => matrix.values.length === 1;

const OPERATIONS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => a ** b,
};

/** Entry by entry. Undefined where the sizes differ, or where MATLAB would do matrix algebra. */
export function combine(left: Matrix, operator: string, right: Matrix): Matrix | undefined {
  const [leftIsScalar, rightIsScalar] = [isScalar(left), isScalar(right)];
  if (operator === '*' && !leftIsScalar && !rightIsScalar) return undefined;
  if (operator === '/' && !rightIsScalar) return undefined;
  if (operator === '^' && !(leftIsScalar && rightIsScalar)) return undefined;
  if (!leftIsScalar && !rightIsScalar && (left.rows !== right.rows || left.columns !== right.columns)) return undefined;
  const operation = OPERATIONS[operator.replace('.', '')];
  const shape = leftIsScalar ? right : left;
  const values = shape.values.map((_, k) =>
    operation(left.values[leftIsScalar ? 0 : k], right.values[rightIsScalar ? 0 : k]),
  );
  return { ...shape, values };
}

export const mapMatrix = (matrix: Matrix, map: (value: number) => number): Matrix => ({
  ...matrix,
  values: matrix.values.map((value) => map(value)),
});

/** Some cells of a matrix, as positions in its `values`. */
export interface Selection {
  rows: number;
  columns: number;
  cells: number[];
}

export function select(matrix: Matrix, { rows, columns, cells }: Selection): Matrix {
  const { values, offsets } = matrix;
  return {
    rows,
    columns,
    values: cells.map((cell) => values[cell]),
    offsets: offsets && cells.map((cell) => offsets[cell]),
  };
}

/** A copy with those cells replaced. Undefined where the sizes differ. */
export function replace(matrix: Matrix, { rows, columns, cells }: Selection, update: Matrix): Matrix | undefined {
  const isVector = rows === 1 || columns === 1;
  const fits = update.values.length === cells.length && (isVector || update.rows === rows);
  if (!isScalar(update) && !fits) return undefined;
  const values = matrix.values.slice();
  cells.forEach((cell, k) => {
    values[cell] = update.values[isScalar(update) ? 0 : k];
  });
  return { ...matrix, values };
}
