// The master as a mixed-integer problem: for branch and bound, and for other solvers.
import { writeMps } from '../engine/formats/mps-writer.ts';
import type { Problem, SparseRow } from '../engine/problem.ts';
import { type Basis, BasisStatus } from '../engine/simplex/types.ts';
import { type Label, withRows } from '../model/commitment/builder.ts';
import type { Master } from './master.ts';

const MOST_TANGENTS = 4;

/** An incumbent meets a cut only to the subproblems' tolerance, and the search must still accept it. */
export function loosened(master: Master, row: SparseRow): SparseRow {
  return master.pool.holds(row) ? { ...row, lower: row.lower - 2 * master.cutToleranceMw } : row;
}

/** The columns that cuts and cost tangents may hold. */
function lazyColumnsOf({ formulation, lp }: Master): Uint8Array {
  const { units, devices, unserved, reactiveCost, problem } = formulation;
  const lists = [
    ...units.flatMap(({ on, start, stop, mw, up, down, curvature }) => [on, start, stop, mw, up, down, curvature]),
    ...devices.injections.map((injections) => injections.map(({ column }) => column)),
    ...devices.overloads,
    ...unserved,
    reactiveCost,
    formulation.piecewiseHeat?.lazyColumns ?? [],
  ];
  const lazy = new Uint8Array(lp.columnCount).fill(1, problem.columnCount);
  for (const list of lists) for (const column of list) if (column >= 0) lazy[column] = 1;
  return lazy;
}

/** The formulation with the columns that have joined the master since. */
function withRedispatch({ formulation: { problem }, lp }: Master): Problem {
  const { columnCount } = lp;
  const extended = (own: ArrayLike<number>, added: (column: number) => number): Float64Array =>
    new Float64Array(columnCount).map((_, column) => (column < own.length ? own[column] : added(column)));
  return {
    ...problem,
    columnCount,
    cost: extended(problem.cost, () => 0),
    columnLower: extended(problem.columnLower, (column) => lp.columnLower(column)),
    columnUpper: extended(problem.columnUpper, (column) => lp.columnUpper(column)),
    integer: Uint8Array.from(extended(problem.integer, () => 0)),
  };
}

export interface IntegerMaster {
  readonly problem: Problem;
  readonly lazyColumns: Uint8Array;
  /** That of the master's LP, unless columns have joined it. */
  readonly basis: Basis | undefined;
  /** The lazy rows that it holds. */
  readonly sent: WeakSet<SparseRow>;
}

/** The master with the lazy rows in its LP, these others, and tangents along each whole cost curve. */
export function integerMaster(master: Master, others: readonly SparseRow[], loose = true): IntegerMaster {
  const { formulation, lp, grid, redispatch } = master;
  const inLp = master.lazyRows();
  const known = [...new Set([...inLp.keys(), ...others])];
  const tangents = master.tangentGrid(master.costTolerance(grid.periods * grid.units.count), MOST_TANGENTS);
  const problem = withRows(withRedispatch(master), [
    ...known.map((row) => (loose ? loosened(master, row) : row)),
    ...redispatch.links,
    ...tangents,
  ]);
  const { columns, rows } = lp.getBasis();
  const statuses = new Uint8Array(problem.rowCount).fill(BasisStatus.basic);
  statuses.set(rows.subarray(0, formulation.problem.rowCount));
  statuses.set(
    [...inLp.values()].map((index) => rows[index]),
    formulation.problem.rowCount,
  );
  const basis = redispatch.links.length === 0 ? { columns, rows: statuses } : undefined;
  return { problem, lazyColumns: lazyColumnsOf(master), basis, sent: new WeakSet(known) };
}

/** The index keeps names apart whatever the ids hold. */
function nameOf([kind, owner, period]: Label, index: number): string {
  return `${[kind, owner, `t${period}`].filter(Boolean).join('_').replace(/\W/g, '_').slice(0, 200)}.${index}`;
}

/** The master with every cut that it has ever held, in MPS format. */
export function masterMps(master: Master): string {
  const { columnLabels, rowLabels } = master.formulation;
  const { problem } = integerMaster(master, master.pool.usedRows());
  const rowNames = Array.from({ length: problem.rowCount }, (_, row) =>
    row < rowLabels.length ? nameOf(rowLabels[row], row) : `cut.${row}`,
  );
  const columnNames = Array.from(problem.cost, (_, column) => nameOf(columnLabels[column] ?? ['move', '', 0], column));
  return writeMps({ problem, name: 'master', columnNames, rowNames, maximize: false });
}
