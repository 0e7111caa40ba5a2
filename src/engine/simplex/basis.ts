import type { LuVersion } from '../linear-algebra/updatable-lu.ts';
import { appendBasic, closeGaps } from './structure.ts';
import { DOWN, type Tableau, UP } from './tableau.ts';
import { type Basis, BasisStatus } from './types.ts';

function statusOf(tableau: Tableau, variable: number): number {
  if (tableau.positionOf[variable] >= 0) return BasisStatus.basic;
  const lower = tableau.lower[variable];
  const upper = tableau.upper[variable];
  if (lower === -Infinity) return upper === Infinity ? BasisStatus.freeAtZero : BasisStatus.atUpper;
  const atUpper = lower === upper ? tableau.reducedCost[variable] < 0 : tableau.move[variable] === DOWN;
  return atUpper && upper < Infinity ? BasisStatus.atUpper : BasisStatus.atLower;
}

export function readBasis(tableau: Tableau): Basis {
  const { columnCount, variableCount } = tableau;
  const statuses = new Uint8Array(variableCount);
  for (let variable = 0; variable < variableCount; variable++) statuses[variable] = statusOf(tableau, variable);
  return { columns: statuses.subarray(0, columnCount), rows: statuses.subarray(columnCount) };
}

/** Variables that stay basic keep their weights, and if all do, the factors stay too. */
export function installBasis(tableau: Tableau, { columns, rows }: Basis): void {
  const { columnCount, variableCount, positionOf, move } = tableau;
  const entering: number[] = [];
  let changed = false;
  for (let variable = 0; variable < variableCount; variable++) {
    let status: number = variable < columnCount ? BasisStatus.atLower : BasisStatus.basic;
    if (variable < columnCount) {
      if (variable < columns.length) status = columns[variable];
    } else if (variable - columnCount < rows.length) status = rows[variable - columnCount];
    const position = positionOf[variable];
    if (status === BasisStatus.basic) {
      if (position < 0) entering.push(variable);
      continue;
    }
    move[variable] = status === BasisStatus.atUpper ? DOWN : UP;
    if (position < 0) continue;
    tableau.basic[position] = positionOf[variable] = -1;
    changed = true;
  }
  if (!changed && entering.length === 0) return;
  closeGaps(tableau);
  tableau.reservePositions(tableau.basicCount + entering.length);
  for (const variable of entering) appendBasic(tableau, variable);
  tableau.factorised = tableau.primalCurrent = tableau.dualCurrent = false;
}

/** A basis with its weights and solution. It fits only the rows, columns and costs that it was taken with. */
export class SimplexState {
  private readonly floats: Float64Array;
  private readonly basic: Int32Array;
  private readonly move: Int8Array;
  private readonly factors: LuVersion;
  private readonly costsAltered: boolean;
  private readonly perturbed: boolean;
  private readonly primalCurrent: boolean;
  private readonly dualCurrent: boolean;

  constructor(
    tableau: Tableau,
    readonly revision: number,
  ) {
    const { variableCount: count, rowCount } = tableau;
    this.costsAltered = tableau.costsAltered;
    this.perturbed = tableau.perturbed;
    this.primalCurrent = tableau.primalCurrent;
    this.dualCurrent = tableau.dualCurrent;
    this.factors = tableau.lu.version();
    this.basic = tableau.basic.slice(0, rowCount);
    this.move = tableau.move.slice(0, count);
    this.floats = new Float64Array(3 * count + rowCount);
    this.floats.set(tableau.value.subarray(0, count));
    this.floats.set(tableau.reducedCost.subarray(0, count), count);
    this.floats.set(tableau.cost.subarray(0, count), 2 * count);
    this.floats.set(tableau.weight.subarray(0, rowCount), 3 * count);
  }

  restore(tableau: Tableau): void {
    const { variableCount: count, rowCount, positionOf } = tableau;
    const { floats, basic } = this;
    tableau.value.set(floats.subarray(0, count));
    tableau.reducedCost.set(floats.subarray(count, 2 * count));
    tableau.cost.set(floats.subarray(2 * count, 3 * count));
    tableau.weight.set(floats.subarray(3 * count));
    tableau.move.set(this.move);
    tableau.basic.set(basic);
    tableau.basicCount = rowCount;
    positionOf.fill(-1);
    for (let position = 0; position < rowCount; position++) positionOf[basic[position]] = position;
    tableau.costsAltered = this.costsAltered;
    tableau.perturbed = this.perturbed;
    tableau.primalCurrent = this.primalCurrent;
    tableau.dualCurrent = this.dualCurrent;
    tableau.factorised = tableau.lu.rollBack(this.factors);
    tableau.work += count;
  }
}
