// The master as a mixed-integer problem: for branch and bound, and for other solvers.

import { writeMps } from '../../engine/formats/mps-writer.ts';
import { extended, withRows } from '../../engine/mip/sparse.ts';
import type { Problem, SparseRow } from '../../engine/problem.ts';
import { activityOf, NO_ROWS, rowAt } from '../../engine/problem.ts';
import { type Basis, BasisStatus } from '../../engine/simplex/types.ts';
import type { Label } from '../../model/commitment/builder.ts';
import { SETTINGS } from '../settings.ts';
import type { Master } from './master.ts';

/** An incumbent meets a cut only to the subproblems' tolerance, and a search must still accept it. */
export function loosened(row: SparseRow, incumbent: Float64Array | undefined): SparseRow {
  if (!incumbent) return row;
  const activity = activityOf(row, incumbent);
  return activity < row.lower ? { ...row, lower: activity } : row;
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
  const whole = {
    ...problem,
    columnCount,
    cost: extended(problem.cost, columnCount),
    columnLower: extended(problem.columnLower, columnCount),
    columnUpper: extended(problem.columnUpper, columnCount),
    integer: new Uint8Array(extended(problem.integer, columnCount)),
  };
  for (let column = problem.columnCount; column < columnCount; column++) {
    whole.columnLower[column] = lp.columnLower(column);
    whole.columnUpper[column] = lp.columnUpper(column);
  }
  return whole;
}

function treeTangents(master: Master, wanted?: (period: number) => boolean): SparseRow[] {
  const { periods, units } = master.grid;
  return master.tangentGrid(master.costTolerance(periods * units.count), SETTINGS.master.treeTangents, wanted);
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
export function integerMaster(master: Master, others: readonly SparseRow[], incumbent?: Float64Array): IntegerMaster {
  const { formulation, lp, redispatch } = master;
  const inLp = master.lazyRows();
  const known = [...new Set([...inLp.keys(), ...others])];
  const problem = withRows(withRedispatch(master), [
    ...known.map((row) => loosened(row, incumbent)),
    ...redispatch.links,
    ...treeTangents(master),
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

/** The master for these periods alone, with all else held at the incumbent and the rows that this settles left out. */
export function windowMaster(
  master: Master,
  incumbent: Float64Array,
  first: number,
  end: number,
): Pick<IntegerMaster, 'problem' | 'lazyColumns'> {
  const { formulation, grid, redispatch } = master;
  const { columnLabels, choices, units } = formulation;
  const whole = withRedispatch(master);
  // The dispatch may also move in the periods next to the window, and a later start may match another stop.
  const isNear = (period: number): boolean => period >= first - 1 && period <= end;
  const free = new Uint8Array(whole.columnCount).map((_, column) => +isNear(columnLabels[column]?.[2] ?? first));
  for (const column of choices) free[column] = +(columnLabels[column][2] >= first && columnLabels[column][2] < end);
  for (const { start, startMatches } of units) {
    for (let period = end + 1; period < grid.periods; period++)
      if (incumbent[start[period]] > 0.5) for (const column of startMatches[period]) free[column] = 1;
  }
  for (let column = 0; column < free.length; column++) {
    if (free[column]) continue;
    const value = whole.integer[column] ? Math.round(incumbent[column]) : incumbent[column];
    whole.columnLower[column] = whole.columnUpper[column] = value;
  }
  const isOpen = ({ indices }: SparseRow): boolean => Array.prototype.some.call(indices, (column) => free[column]);
  const tangents = treeTangents(master, isNear);
  const lazy = [...master.lazyRows().keys()].filter(isOpen).map((row) => loosened(row, incumbent));
  const own = rowsOf(whole, (column) => free[column] === 1);
  return {
    problem: withRows({ ...whole, ...NO_ROWS }, [...own, ...lazy, ...redispatch.links.filter(isOpen), ...tangents]),
    lazyColumns: lazyColumnsOf(master),
  };
}

/** The rows that hold a column of this kind. */
function rowsOf(problem: Problem, wanted: (column: number) => boolean): SparseRow[] {
  const { rowCount, rowStart, entryColumn } = problem;
  const rows: SparseRow[] = [];
  for (let row = 0; row < rowCount; row++) {
    const end = rowStart[row + 1];
    let at = rowStart[row];
    while (at < end && !wanted(entryColumn[at])) at++;
    if (at < end) rows.push(rowAt(problem, row));
  }
  return rows;
}

/** The index keeps names apart whatever the ids hold. */
function nameOf([kind, owner, period]: Label, index: number): string {
  return `${[kind, owner, `t${period}`].filter(Boolean).join('_').replace(/\W/g, '_').slice(0, 200)}.${index}`;
}

/** The master with every cut that it has ever held, in MPS format. */
export function masterMps(master: Master, incumbent?: Float64Array): string {
  const { columnLabels, rowLabels } = master.formulation;
  const { problem } = integerMaster(master, master.pool.usedRows(), incumbent);
  const rowNames = Array.from({ length: problem.rowCount }, (_, row) =>
    row < rowLabels.length ? nameOf(rowLabels[row], row) : `cut.${row}`,
  );
  const columnNames = Array.from(problem.cost, (_, column) => nameOf(columnLabels[column] ?? ['move', '', 0], column));
  return writeMps({ problem, name: 'master', columnNames, rowNames, maximize: false });
}
