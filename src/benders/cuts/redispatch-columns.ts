import type { SparseRow } from '../../engine/problem.ts';
import type { Simplex } from '../../engine/simplex/simplex.ts';
import type { Formulation } from '../../model/commitment/formulation.ts';
import type { Grid } from '../../model/grid.ts';
import { rowOf } from '../../model/linear-form.ts';
import { FOR_GOOD, type RowLedger } from '../../model/row-ledger.ts';
import type { MasterCut } from './master-cut.ts';

/** Each unit's move in a state and period, as columns that join the master when a cut first names them. */
export class RedispatchColumns {
  /** The rows that keep each move within its unit's reserves. */
  readonly links: SparseRow[] = [];
  /** Set once a search tree has taken the master's columns. */
  closed = false;
  private readonly columns = new Map<string, number[]>();

  constructor(
    private readonly grid: Grid,
    private readonly formulation: Formulation,
    private readonly lp: Simplex,
    private readonly ledger: RowLedger,
  ) {}

  /** By the cut's terms, then unit. Null where the state has no redispatch, or it is too late for new columns. */
  of({ state, terms }: MasterCut): number[][] | null {
    if (!this.grid.states[state].redispatch) return null;
    if (this.closed && terms.some(({ period }) => !this.columns.has(`${state} ${period}`))) return null;
    return terms.map(({ period }) => {
      const moves = this.columns.get(`${state} ${period}`) ?? this.add(state, period);
      this.columns.set(`${state} ${period}`, moves);
      return moves;
    });
  }

  private add(state: number, period: number): number[] {
    return this.formulation.units.map(({ unit, up, down }, index) => {
      if (up[period] < 0 || this.grid.states[state].outageAt(period).failedUnits.includes(index)) return -1;
      const rangeMw = unit.maxMw - unit.minMw;
      const move = this.lp.addColumn(-rangeMw, rangeMw, 0);
      for (const row of [
        rowOf(0, Infinity, [
          [up[period], 1],
          [move, -1],
        ]),
        rowOf(0, Infinity, [
          [down[period], 1],
          [move, 1],
        ]),
      ]) {
        this.links.push(row);
        this.ledger.add(row, FOR_GOOD);
      }
      return move;
    });
  }
}
