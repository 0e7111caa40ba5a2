import type { SparseRow } from '../../../engine/problem.ts';
import { rowOf, type Term } from '../../linear-form.ts';
import type { LpacColumns } from './lpac-columns.ts';

/** A bus's two rows, and what its shunt and branches draw at flat voltage. */
export interface BusBalance {
  readonly mwRow: SparseRow;
  readonly mvarRow: SparseRow;
  readonly fixedMw: number;
  readonly fixedMvar: number;
}

function balanceAt(columns: LpacColumns, bus: number): BusBalance {
  const { grid, ends } = columns.network;
  const { buses, units, baseMva } = grid;
  const [shuntMw, shuntMvar] = columns.outage.deadBuses.includes(bus)
    ? [0, 0]
    : [buses.shuntMw[bus], buses.shuntMvar[bus]];
  const mwTerms: Term[] = [
    [columns.shed[bus], 1],
    [columns.spill[bus], -1],
    [columns.phi[bus], (-2 * shuntMw) / baseMva],
  ];
  const mvarTerms: Term[] = [
    [columns.lackingMvar[bus], 1],
    [columns.spareMvar[bus], -1],
    [columns.support.get(bus) ?? -1, 1],
    [columns.phi[bus], (2 * shuntMvar) / baseMva],
  ];
  for (let unit = 0; unit < units.count; unit++) {
    if (units.bus[unit] !== bus) continue;
    mwTerms.push([columns.unitMw[unit], 1], [columns.lowered[unit], -1]);
    mvarTerms.push(...columns.reactive.terms(unit));
  }
  let fixedMw = shuntMw;
  let fixedMvar = -shuntMvar;
  for (let branch = 0; branch < ends.length; branch++) {
    for (const end of ends[branch]) {
      if (end.bus !== bus || columns.sag[branch] < 0) continue;
      mwTerms.push(...columns.flowTerms(branch, end, end.mw, -1));
      mvarTerms.push(...columns.flowTerms(branch, end, end.mvar, -1));
      fixedMw += columns.flowConstant(branch, end.mw);
      fixedMvar += columns.flowConstant(branch, end.mvar);
    }
  }
  return { mwRow: rowOf(0, 0, mwTerms), mvarRow: rowOf(0, 0, mvarTerms), fixedMw, fixedMvar };
}

/** The balances of MW and Mvar. Those of a live bus that has lost no branch are written only once. */
export class BusBalances {
  /** By bus. The base case has more columns than an outage, for its reactive cost. */
  private readonly ofBase = new Map<number, BusBalance>();
  private readonly ofOutages = new Map<number, BusBalance>();

  at(columns: LpacColumns, bus: number): BusBalance {
    const { from, to } = columns.network.grid.branches;
    if (columns.outage.deadBuses.includes(bus)) return balanceAt(columns, bus);
    for (const branch of columns.outage.failedBranches)
      if (from[branch] === bus || to[branch] === bus) return balanceAt(columns, bus);
    const known = columns.state.index === 0 ? this.ofBase : this.ofOutages;
    const balance = known.get(bus) ?? balanceAt(columns, bus);
    known.set(bus, balance);
    return balance;
  }
}
