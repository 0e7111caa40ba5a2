import type { SparseRow } from '../../engine/problem.ts';
import type { Formulation } from '../../model/commitment/formulation.ts';
import type { MasterPoint, PeriodPoint } from '../../model/network/state-check.ts';
import type { TrackedRow } from '../../model/row-ledger.ts';
import { SETTINGS } from '../settings.ts';
import { cutRow, cutShortfall, type MasterCut, reliefColumn } from './master-cut.ts';

export interface PooledCut {
  readonly cut: MasterCut;
  /** At the last `measure`. Negative is slack. */
  violation: number;
  /** The same before any relief, and the `measure` that found it. */
  shortfall: number;
  measuredAt: number;
  /** Made when the cut first enters the master. */
  row: SparseRow | null;
  /** Where it last stood in the master. */
  tracked: TrackedRow | null;
}

const SAME_MW = 1e-8;

export function isInMaster({ tracked }: PooledCut): boolean {
  return tracked !== null && tracked.index >= 0;
}

function isSame(now: PeriodPoint, before: PeriodPoint): boolean {
  return (Object.keys(now) as (keyof PeriodPoint)[]).every((key) => {
    const [a, b] = [now[key], before[key]];
    return a === b || (a && b && a.every((value, index) => Math.abs(value - b[index]) < SAME_MW));
  });
}

/** Every cut found, in the master or not. */
export class CutPool {
  cuts: PooledCut[] = [];
  private measures = 0;
  /** By period: the decisions that cuts were measured against, and the `measure` that brought them. */
  private readonly point: PeriodPoint[] = [];
  private readonly changedAt: number[] = [];

  constructor(private readonly formulation: Formulation) {}

  add(cuts: readonly MasterCut[]): PooledCut[] {
    const added = cuts.map((cut) => ({ cut, violation: 0, shortfall: 0, measuredAt: -1, row: null, tracked: null }));
    this.cuts = this.cuts.concat(added);
    return added;
  }

  rowOf(pooled: PooledCut, moves: number[][] | null = null): SparseRow {
    pooled.row ??= cutRow(this.formulation, pooled.cut, moves);
    return pooled.row;
  }

  /** The rows of the cuts that have ever been in the master. */
  usedRows(): SparseRow[] {
    return this.cuts.flatMap(({ row }) => (row ? [row] : []));
  }

  /** Brings each cut's `violation` up to date. */
  measure(cuts: readonly PooledCut[], point: MasterPoint, values: Float64Array): void {
    this.noteChanges(point);
    for (const pooled of cuts) {
      const { cut } = pooled;
      if (cut.terms.some(({ period }) => this.changedAt[period] > pooled.measuredAt)) {
        pooled.shortfall = cutShortfall(cut, this.point);
        pooled.measuredAt = this.measures;
      }
      pooled.violation = pooled.shortfall;
      for (const terms of cut.terms) {
        const relief = reliefColumn(this.formulation, cut, terms);
        if (relief >= 0) pooled.violation -= values[relief];
      }
    }
  }

  /** On a long horizon most periods stay as they were from one solve to the next. */
  private noteChanges(point: MasterPoint): void {
    this.measures++;
    point.forEach((decisions, period) => {
      if (this.point[period] && isSame(decisions, this.point[period])) return;
      this.point[period] = decisions;
      this.changedAt[period] = this.measures;
    });
  }

  /** Call after `measure`. */
  trim(): void {
    const limit = SETTINGS.master.unusedCutsPerPeriod * this.formulation.periodRows.length;
    const unused = this.cuts.filter(({ row }) => row === null);
    if (unused.length <= limit) return;
    const forgotten = new Set(unused.sort((a, b) => b.violation - a.violation).slice(limit / 2));
    this.cuts = this.cuts.filter((pooled) => !forgotten.has(pooled));
  }
}
