import { InputError } from '../../model/input-error.ts';
import type { MasterPoint, PeriodPoint, StateOutcome } from '../../model/network/state-check.ts';
import type { InvalidCut } from '../../model/schedule.ts';
import type { Master } from '../master.ts';
import { faultOfCut, guarded } from './guards.ts';
import { cutShortfall, type MasterCut, masterCuts, sumOfCuts } from './master-cut.ts';
import { OwnRows } from './own-rows.ts';
import type { Normalisation, Pass, Subproblem } from './strategy.ts';

/** A secure schedule meets a valid cut to the certificate's tolerance. */
const KNOWN_SCHEDULE_MW = 0.1;
const MOST_INVALID_CUTS = 100;

/** Checks these states at a point. */
export type Recheck = (point: MasterPoint, states: readonly number[], slack: Normalisation) => Promise<StateOutcome[]>;

function between(from: MasterPoint, to: MasterPoint, share: number): MasterPoint {
  const mix = (a: Float64Array | null, b: Float64Array | null): Float64Array | null =>
    (a ?? b)?.map((_, index) => (1 - share) * (a?.[index] ?? 0) + share * (b?.[index] ?? 0)) ?? null;
  return from.map((start, period) => {
    const keys = Object.keys(start) as (keyof PeriodPoint)[];
    return Object.fromEntries(keys.map((key) => [key, mix(start[key], to[period][key])])) as unknown as PeriodPoint;
  });
}

/** Runs the master's strategy on each pass's outcomes, and checks what it returns. */
export class Cutter {
  /** The cuts that remove the known schedule, if one was given. */
  readonly invalidCuts: InvalidCut[] = [];
  private readonly ownRows: OwnRows;

  constructor(
    private readonly master: Master,
    private readonly recheck: Recheck,
    readonly known: MasterPoint | null,
  ) {
    this.ownRows = new OwnRows(master.grid);
  }

  /** Gives the master the cuts of these outcomes, and says how many of them its solution breaks. */
  async offer(outcomes: readonly StateOutcome[], pass: number): Promise<number> {
    const { master } = this;
    const { grid, strategy } = master;
    const subproblems = this.subproblemsOf(outcomes);
    const cuts = subproblems.length === 0 ? [] : await guarded(strategy, () => strategy.cuts(this.passOf(subproblems)));
    const fault = Array.isArray(cuts) ? cuts.map((cut) => faultOfCut(grid, cut)).find(Boolean) : 'no list of cuts';
    if (fault) throw new InputError(`cut strategy "${strategy.name}" returned ${fault} in pass ${pass}`);
    for (const cut of cuts) this.checkAgainstKnown(cut, pass);
    const costCuts = outcomes.flatMap((outcome) => outcome.cuts.filter(({ bounds }) => bounds === 'reactive-cost'));
    return master.offer([...cuts, ...costCuts.flatMap((cut) => masterCuts(grid, cut, true))]);
  }

  private subproblemsOf(outcomes: readonly StateOutcome[]): Subproblem[] {
    const { grid } = this.master;
    return outcomes.flatMap(({ state, violations, cuts }) => {
      const duals = cuts
        .filter(({ bounds }) => bounds === 'slack')
        .map((dual) => {
          const all = masterCuts(grid, dual, true);
          return { cut: all.length === 1 ? all[0] : all[dual.prices[0].period], cuts: all };
        });
      return duals.length === 0 ? [] : [{ state, contingency: grid.states[state].id, slacks: violations, duals }];
    });
  }

  private passOf(subproblems: Subproblem[]): Pass {
    const { grid, point, strategy, cutToleranceMw } = this.master;
    const states = subproblems.map(({ state }) => state);
    return {
      case: grid.source,
      network: grid.options.network,
      point,
      subproblems,
      solveAt: async (at, normalisation = strategy.normalisation ?? 'worst-limit') =>
        this.subproblemsOf(await this.recheck(at, states, normalisation)),
      violation: (cut) => cutShortfall(cut, point),
      cutsOff: (cut) => cutShortfall(cut, point) > cutToleranceMw,
      between,
      sum: sumOfCuts,
      rowsOf: (cut) => this.ownRows.behind(cut),
    };
  }

  private checkAgainstKnown(cut: MasterCut, pass: number): void {
    const excess = this.known ? cutShortfall(cut, this.known) : 0;
    if (excess <= KNOWN_SCHEDULE_MW * cut.terms.length || this.invalidCuts.length === MOST_INVALID_CUTS) return;
    const periods = [...new Set(cut.terms.map(({ period }) => period))];
    this.invalidCuts.push({ pass, contingency: this.master.grid.states[cut.state].id, periods, excess });
  }
}
