import type { SearchState } from '../state.ts';
import type { Task } from '../types.ts';
import { separateAggregations } from './aggregation.ts';
import { CapacitySeparator } from './capacity.ts';
import { CutGenerator } from './generator.ts';
import { separateCliques, separateImpliedBounds } from './implications.ts';
import { LpPoint } from './lp-point.ts';
import { separateTableau } from './tableau.ts';

/** Rounds of cuts. Every cut is made from global bounds, so it holds in the whole tree. */
export class Separator {
  /** The work that one family of cuts may take in a round. */
  private readonly allowance: number;
  private capacities: CapacitySeparator | undefined;
  private treeWork = 0;

  constructor(private readonly state: SearchState) {
    this.allowance = 1e6 + 200 * state.problem.entryValue.length;
  }

  /** Returns whether the LP has changed. */
  *separateAtRoot(): Task<boolean> {
    const { state } = this;
    const { session, problem, relaxation } = state;
    let changed = false;
    const probingLimit = session.work + this.allowance;
    for (const column of state.fractional) {
      if (session.work > probingLimit) break;
      changed = state.probing.probe(column) || changed;
      state.charge();
    }
    if (state.domain.infeasible) return true;
    yield* this.generate();
    const cuts = state.pool.select(state.point, 100 + problem.rowCount / 4);
    relaxation.removeIdleCuts(2);
    relaxation.add(cuts);
    return changed || cuts.length > 0;
  }

  /** Adds pooled cuts that the node violates, for a share of the work of the nodes. */
  separateInTree(nodeWork: number): boolean {
    const { state } = this;
    if (this.treeWork > 0.1 * nodeWork) return false;
    const before = state.session.work;
    const cuts = state.pool.select(state.point, 20);
    state.relaxation.add(cuts);
    state.charge();
    this.treeWork += state.session.work - before;
    return cuts.length > 0;
  }

  private *generate(): Task {
    const { state, allowance } = this;
    const { session, problem } = state;
    const generator = new CutGenerator(new LpPoint(state), Math.min(1000, 100 + 0.15 * problem.columnCount));
    separateImpliedBounds(state);
    separateCliques(state, session.work + allowance);
    this.capacities ??= new CapacitySeparator(state);
    yield* this.capacities.separate(generator, session.work + allowance);
    yield* separateTableau(state, generator, session.work + allowance);
    yield* separateAggregations(state, generator, session.work + allowance);
  }
}
