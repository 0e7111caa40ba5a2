import type { Grid, State } from '../../grid.ts';
import { rowOf, scaled, type Term, valueOfTerms } from '../../linear-form.ts';
import type { Outage } from '../../outages.ts';
import { type BlockHost, IDLE_SOLVES } from '../network-model.ts';

/** A tangent of a quadratic reactive cost is added where the cost is short by more than this many Mvar squared. */
const TANGENT_ERROR_MVAR2 = 0.01;

interface UnitColumns {
  readonly on: number;
  readonly produced: number;
  /** These two are −1 where the unit's cost has no such term. */
  readonly absorbed: number;
  readonly squared: number;
}

/** The units' Mvar within one block, and in the base case their cost. */
export class ReactiveColumns {
  private readonly columns: UnitColumns[] = [];
  private charged = false;

  constructor(
    private readonly host: BlockHost,
    private readonly grid: Grid,
    state: State,
    private readonly outage: Outage,
  ) {
    const { lp } = host;
    const { costPerMvar, costPerMvar2 } = grid.units;
    const costed = state.index === 0;
    for (let unit = 0; unit < grid.units.count; unit++) {
      const curved = costed && costPerMvar2[unit] > 0;
      this.columns.push({
        produced: lp.addColumn(0, 0, 0),
        absorbed: costed && costPerMvar[unit] > 0 ? lp.addColumn(0, 0, 0) : -1,
        squared: curved ? lp.addColumn(0, Infinity, 0) : -1,
        on: curved ? lp.addColumn(0, 0, 0) : -1,
      });
    }
  }

  terms(unit: number): Term[] {
    return [
      [this.columns[unit].produced, 1],
      [this.columns[unit].absorbed, -1],
    ];
  }

  commit(commitment: Float64Array): void {
    const { lp } = this.host;
    const { minMvar, maxMvar } = this.grid.units;
    for (let unit = 0; unit < this.columns.length; unit++) {
      const { produced, absorbed, on } = this.columns[unit];
      const share = this.outage.failedUnits.includes(unit) ? 0 : commitment[unit];
      const least = share * minMvar[unit];
      const most = share * maxMvar[unit];
      if (on >= 0) lp.setColumnBounds(on, share, share);
      if (absorbed < 0) {
        lp.setColumnBounds(produced, least, most);
      } else {
        lp.setColumnBounds(produced, Math.max(0, least), Math.max(0, most));
        lp.setColumnBounds(absorbed, Math.max(0, -most), Math.max(0, -least));
      }
    }
  }

  charge(charged: boolean): void {
    if (charged === this.charged) return;
    this.charged = charged;
    const { lp } = this.host;
    const { costPerMvar, costPerMvar2 } = this.grid.units;
    this.columns.forEach(({ produced, absorbed, squared }, unit) => {
      if (absorbed >= 0) for (const column of [produced, absorbed]) lp.setCost(column, charged ? costPerMvar[unit] : 0);
      if (squared >= 0) lp.setCost(squared, charged ? costPerMvar2[unit] : 0);
    });
  }

  /** Adds the perspective tangents z ≥ 2·q̂·q − q̂²·on that the solution breaks. */
  separate(values: Float64Array): number {
    if (!this.charged) return 0;
    let added = 0;
    this.columns.forEach(({ squared, on }, unit) => {
      if (squared < 0 || values[on] < 1e-6) return;
      const mvar = valueOfTerms(this.terms(unit), values) / values[on];
      if (mvar * mvar * values[on] - values[squared] <= TANGENT_ERROR_MVAR2) return;
      const terms: Term[] = [[squared, 1], [on, mvar * mvar], ...scaled(this.terms(unit), -2 * mvar)];
      this.host.rows.add(rowOf(0, Infinity, terms), IDLE_SOLVES);
      added++;
    });
    return added;
  }

  mvar(values: Float64Array): Float64Array {
    const mvar = new Float64Array(this.columns.length);
    for (let unit = 0; unit < mvar.length; unit++) mvar[unit] = valueOfTerms(this.terms(unit), values);
    return mvar;
  }
}
