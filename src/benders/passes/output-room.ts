import type { Formulation } from '../../model/commitment/formulation.ts';

/** How far the rules let a unit's or a device's MW move in one period, read from the master's own rows. */
export class OutputRoom {
  /** By MW column: its owner's rows that hold it. */
  private readonly rowsOf = new Map<number, number[]>();
  /** Reserves follow the output, so they do not hold it back. */
  private readonly isReserve: Uint8Array;

  constructor(private readonly formulation: Formulation) {
    const { problem, units, devices, periodRows } = formulation;
    this.isReserve = new Uint8Array(problem.columnCount);
    for (const { mw, up, down } of units) {
      for (const column of mw) this.rowsOf.set(column, []);
      for (const column of [...up, ...down]) if (column >= 0) this.isReserve[column] = 1;
    }
    for (const { column } of devices.injections.flat()) this.rowsOf.set(column, []);
    const systemRows = new Set(periodRows.flatMap(({ onLoad, onUpReserve }) => [...onLoad, ...onUpReserve]));
    for (let row = 0; row < problem.rowCount; row++) {
      if (systemRows.has(row)) continue;
      for (let entry = problem.rowStart[row]; entry < problem.rowStart[row + 1]; entry++) {
        this.rowsOf.get(problem.entryColumn[entry])?.push(row);
      }
    }
  }

  /** With every other value held. The range holds the present value. */
  rangeMw(column: number, values: Float64Array): [number, number] {
    const { rowStart, entryColumn, entryValue, rowLower, rowUpper, columnLower, columnUpper } =
      this.formulation.problem;
    let low = columnLower[column];
    let high = columnUpper[column];
    for (const row of this.rowsOf.get(column) ?? []) {
      let own = 0;
      let others = 0;
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        const other = entryColumn[entry];
        if (other === column) own += entryValue[entry];
        else if (!this.isReserve[other]) others += entryValue[entry] * values[other];
      }
      const ends = [(rowLower[row] - others) / own, (rowUpper[row] - others) / own];
      low = Math.max(low, Math.min(...ends));
      high = Math.min(high, Math.max(...ends));
    }
    return [Math.min(low, values[column]), Math.max(high, values[column])];
  }
}
