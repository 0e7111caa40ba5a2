import { NO_MOVE, type Tableau } from './tableau.ts';

/** For more new rows than this, a new factorisation is cheaper than bordering the old one. */
const MOST_BORDERED_ROWS = 12;

/** Brings in the columns and rows that the model has gained. New columns are nonbasic and new rows basic. */
export function adoptAdditions(tableau: Tableau): void {
  const { model } = tableau;
  const hasNewColumns = model.columns.count > tableau.columnCount;
  if (!hasNewColumns && model.rows.count === tableau.rowCount) return;
  tableau.reserve(model.columns.count, model.rows.count);
  if (hasNewColumns) adoptColumns(tableau);
  const firstNewRow = tableau.rowCount;
  while (tableau.rowCount < model.rows.count) adoptRow(tableau);
  if (hasNewColumns) listColumns(tableau);
  else for (let row = firstNewRow; row < tableau.rowCount; row++) extendColumns(tableau, row);
}

function resetVariable(tableau: Tableau, variable: number, unit: number): void {
  tableau.unit[variable] = unit;
  tableau.cost[variable] = tableau.value[variable] = tableau.reducedCost[variable] = 0;
  tableau.move[variable] = NO_MOVE;
  tableau.positionOf[variable] = -1;
  tableau.loadBounds(variable);
}

function moveVariable(tableau: Tableau, from: number, to: number): void {
  tableau.lower[to] = tableau.lower[from];
  tableau.upper[to] = tableau.upper[from];
  tableau.cost[to] = tableau.cost[from];
  tableau.value[to] = tableau.value[from];
  tableau.reducedCost[to] = tableau.reducedCost[from];
  tableau.unit[to] = tableau.unit[from];
  tableau.primalTolerance[to] = tableau.primalTolerance[from];
  tableau.move[to] = tableau.move[from];
  const position = tableau.positionOf[from];
  tableau.positionOf[to] = position;
  if (position >= 0) tableau.basic[position] = to;
}

function adoptColumns(tableau: Tableau): void {
  const { count, scale } = tableau.model.columns;
  const before = tableau.columnCount;
  for (let row = tableau.rowCount - 1; row >= 0; row--) moveVariable(tableau, before + row, count + row);
  tableau.columnCount = count;
  for (let column = before; column < count; column++) resetVariable(tableau, column, scale[column]);
}

function adoptRow(tableau: Tableau): void {
  const { start, end, index, value } = tableau.model.matrix;
  const row = tableau.rowCount++;
  const variable = tableau.columnCount + row;
  resetVariable(tableau, variable, 1 / tableau.model.rows.scale[row]);
  let activity = 0;
  for (let k = start[row]; k < end[row]; k++) activity += value[k] * tableau.value[index[k]];
  tableau.value[variable] = activity;
  appendBasic(tableau, variable);
}

export function appendBasic(tableau: Tableau, variable: number): void {
  const position = tableau.basicCount++;
  tableau.basic[position] = variable;
  tableau.weight[position] = 1;
  tableau.positionOf[variable] = position;
  tableau.move[variable] = NO_MOVE;
}

function listColumns(tableau: Tableau): void {
  const { columns, columnCount, rowCount, model } = tableau;
  columns.transpose(model.matrix, 0, rowCount, columnCount, 2);
  columns.reserveEntries(rowCount);
  for (let row = 0; row < rowCount; row++) listActivity(tableau, row);
  tableau.work += 3 * model.entryCount;
}

function extendColumns(tableau: Tableau, row: number): void {
  const { start, end, index, value } = tableau.model.matrix;
  for (let k = start[row]; k < end[row]; k++) tableau.columns.push(index[k], row, value[k]);
  listActivity(tableau, row);
}

function listActivity({ columns, columnCount }: Tableau, row: number): void {
  columns.open(columnCount + row, 1);
  columns.push(columnCount + row, row, -1);
}

/** Follows the model's removal of rows. Dropping basic rows leaves the solution and the other weights exact. */
export function dropRows(tableau: Tableau, newIndex: Int32Array): void {
  const { columnCount, positionOf, basic } = tableau;
  for (let row = 0; row < tableau.rowCount; row++) {
    const variable = columnCount + row;
    if (newIndex[row] >= 0) {
      if (newIndex[row] < row) moveVariable(tableau, variable, columnCount + newIndex[row]);
      continue;
    }
    if (positionOf[variable] >= 0) basic[positionOf[variable]] = -1;
    if (positionOf[variable] < 0 || tableau.cost[variable] !== 0) tableau.dualCurrent = false;
  }
  tableau.rowCount = tableau.model.rows.count;
  closeGaps(tableau);
  listColumns(tableau);
  tableau.factorised = false;
}

/** Removes the positions that hold −1. */
export function closeGaps(tableau: Tableau): void {
  const { basic, weight, positionOf, basicCount } = tableau;
  let kept = 0;
  for (let position = 0; position < basicCount; position++) {
    if (basic[position] < 0) continue;
    basic[kept] = basic[position];
    weight[kept] = weight[position];
    positionOf[basic[kept]] = kept++;
  }
  tableau.basicCount = kept;
}

/** Makes the factors those of the current basis, at the least cost. */
export function ensureFactorised(tableau: Tableau): void {
  const { lu, rowCount } = tableau;
  if (!tableau.factorised || rowCount - lu.size > MOST_BORDERED_ROWS) factorise(tableau);
  while (lu.size < rowCount) borderFactors(tableau, lu.size);
}

/** Extends the factors by a new basic row. The solve that this takes also gives the row's exact weight. */
function borderFactors(tableau: Tableau, row: number): void {
  const { start, end, index, value } = tableau.model.matrix;
  const { inverseRow, positionOf, lu } = tableau;
  inverseRow.clear();
  for (let k = start[row]; k < end[row]; k++) {
    if (positionOf[index[k]] >= 0) inverseRow.add(positionOf[index[k]], value[k]);
  }
  lu.solveTransposed(inverseRow, true);
  lu.appendRow(-1);
  tableau.weight[row] = 1 + inverseRow.squaredNorm();
}

/** Factorises afresh. Variables that make the basis singular give way to the activities of the uncovered rows. */
export function factorise(tableau: Tableau): void {
  const { lu, rowCount, columnCount, positionOf, basic } = tableau;
  while (!lu.factorise(rowCount, tableau.columns, basic, tableau.basicCount)) {
    for (let position = 0; position < tableau.basicCount; position++) {
      if (lu.slotOfPosition[position] >= 0) continue;
      positionOf[basic[position]] = -1;
      basic[position] = -1;
    }
    closeGaps(tableau);
    for (let row = 0; row < rowCount; row++) if (lu.slotOfRow[row] < 0) appendBasic(tableau, columnCount + row);
    tableau.primalCurrent = tableau.dualCurrent = false;
  }
  tableau.factorised = true;
}
