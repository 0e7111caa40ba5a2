import { clamp } from '../numerics.ts';
import type { Problem } from '../problem.ts';
import type { Simplex } from '../simplex/simplex.ts';
import { type Basis, BasisStatus, type LpStatus } from '../simplex/types.ts';
import type { Cut } from './cuts/pool.ts';
import type { Domain } from './domain.ts';
import { RowSet } from './row-set.ts';
import { type Session, WORK_PER_EVENT } from './session.ts';
import type { Task } from './types.ts';

/** A basis together with the cuts that it was made for. */
export interface WarmStart {
  readonly basis: Basis;
  readonly cuts: readonly Cut[];
}

/** The LP of a node: the model's rows, then the cuts, with the domain's bounds on the integer columns. */
export class Relaxation {
  rows: RowSet;
  /** Replaced, never edited, so that warm starts can share it. */
  cuts: readonly Cut[] = [];
  private iterationsPerSlice = 200;
  private chargedWork = 0;

  constructor(
    private readonly session: Session,
    private readonly problem: Problem,
    private readonly domain: Domain,
  ) {
    this.rows = new RowSet(problem, session.options.plain);
  }

  get lp(): Simplex {
    return this.rows.lp;
  }

  /** Solves in slices, so that the caller hears from a long solve. With an iteration limit, sleeping rows stay asleep. */
  *solve(cutoff: number, iterationLimit: number = Infinity): Task<LpStatus> {
    const { session, domain } = this;
    for (const j of domain.takeMoved()) this.lp.setColumnBounds(j, domain.lower[j], domain.upper[j]);
    const stallLimit = 20_000 + 50 * (this.lp.rowCount + this.lp.columnCount);
    for (let done = 0; done < stallLimit; ) {
      const { lp, rows } = this;
      const before = lp.iterations;
      const iterations = Math.min(this.iterationsPerSlice, iterationLimit - done);
      const status = lp.solve({ iterations, cutoff, shouldStop: session.shouldStop });
      const work = lp.work - this.chargedWork;
      this.chargedWork = lp.work;
      const isSettled = iterationLimit === Infinity && (status === 'optimal' || status === 'unbounded');
      const woke = isSettled && rows.wakeViolated(status === 'optimal' ? lp.values : null);
      session.work += work + rows.work;
      rows.work = 0;
      done += Math.max(1, lp.iterations - before);
      yield* session.pulse();
      if (woke && session.isOver) return 'stopped';
      if (woke) continue;
      if (status !== 'stopped' || done >= iterationLimit || session.isOver) return status;
      this.iterationsPerSlice = clamp(Math.ceil((2 * WORK_PER_EVENT * iterations) / (work + 1)), 50, 5000);
    }
    return 'unknown';
  }

  /** Starts again from a fresh simplex with no cuts but the lazy rows, after numerical trouble. */
  rebuild(): void {
    const { cuts, domain, problem } = this;
    this.rows = new RowSet(problem, this.session.options.plain);
    this.chargedWork = 0;
    for (let j = 0; j < problem.columnCount; j++) {
      if (problem.integer[j]) this.lp.setColumnBounds(j, domain.lower[j], domain.upper[j]);
    }
    for (const cut of cuts) cut.inLp = false;
    this.cuts = [];
    this.add(cuts.filter((cut) => cut.isLazy));
  }

  add(cuts: readonly Cut[]): void {
    if (cuts.length === 0) return;
    for (const cut of cuts) {
      cut.inLp = true;
      cut.age = 0;
      this.rows.add(cut);
    }
    this.cuts = this.cuts.concat(cuts);
  }

  /** Call after a solve. */
  ageCuts(): void {
    const { cuts, rows } = this;
    const first = this.problem.rowCount;
    for (let k = 0; k < cuts.length; k++) cuts[k].age = rows.isBasic(first + k) ? cuts[k].age + 1 : 0;
  }

  /** Returns slack cuts older than `maxAge` to the pool. The basis stays optimal, but needs another solve. */
  removeIdleCuts(maxAge: number): void {
    const rows: number[] = [];
    const first = this.problem.rowCount;
    const kept = this.cuts.filter((cut, k) => {
      if (cut.age <= maxAge || !this.rows.isBasic(first + k)) return true;
      rows.push(first + k);
      cut.inLp = false;
      cut.age = 0;
      return false;
    });
    this.rows.retire();
    if (rows.length === 0) return;
    this.cuts = kept;
    this.rows.remove(rows);
  }

  /** Returns a function that brings the simplex back to where it is now, but for the bounds. */
  checkpoint(): () => void {
    const { lp, rows } = this;
    const { revision } = rows;
    const state = lp.saveState();
    const start = this.warmStart();
    return () => (this.rows === rows && rows.revision === revision ? lp.restoreState(state) : this.resume(start));
  }

  warmStart(): WarmStart {
    return { basis: this.rows.getBasis(), cuts: this.cuts };
  }

  /** Brings back the cuts that were binding then, and sets the basis. */
  resume({ basis, cuts }: WarmStart): void {
    if (cuts === this.cuts) {
      this.rows.setBasis(basis);
      return;
    }
    const first = this.problem.rowCount;
    const binding = new Map<Cut, number>();
    cuts.forEach((cut, k) => {
      if (basis.rows[first + k] !== BasisStatus.basic) binding.set(cut, basis.rows[first + k]);
    });
    this.add([...binding.keys()].filter((cut) => !cut.inLp));
    const rows = new Uint8Array(first + this.cuts.length);
    rows.set(basis.rows.subarray(0, first));
    this.cuts.forEach((cut, k) => {
      rows[first + k] = binding.get(cut) ?? BasisStatus.basic;
    });
    this.rows.setBasis({ columns: basis.columns, rows });
  }
}
