import { InputError } from '../../model/input-error.ts';
import type { DualCut, MasterPoint, PeriodPoint, StateOutcome } from '../../model/network/state-check.ts';
import type { InvalidCut } from '../../model/schedule.ts';
import { needsBaseCurrents } from '../../security/immediate/base-first.ts';
import type { Master } from '../master/master.ts';
import { blamed, blameless, checkRequest, faultOfCut, guarded } from './guards.ts';
import { cutShortfall, type MasterCut, masterCuts, sumOfCuts } from './master-cut.ts';
import { OwnRows } from './own-rows.ts';
import { StallWatch } from './stall-watch.ts';
import { sharedCuts } from './strategies/shared.ts';
import type { Normalisation, Pass, Subproblem } from './strategy.ts';

/** A secure schedule meets a valid cut to the certificate's tolerance. */
const KNOWN_SCHEDULE_MW = 0.1;
const MOST_INVALID_CUTS = 100;

/** Checks these states at a point. */
export type Recheck = (point: MasterPoint, states: readonly number[], slack: Normalisation) => Promise<StateOutcome[]>;

/** A checker in this thread holds on to its points, and a strategy may go on to change its own. */
function copyOf(point: MasterPoint): MasterPoint {
  return point.map(({ on, mw, upMw, downMw, otherMw, terminalMw, overloadMva }) =>
    structuredClone({ on, mw, upMw, downMw, otherMw, terminalMw, overloadMva }),
  );
}

function between(from: MasterPoint, to: MasterPoint, share: number): MasterPoint {
  const mix = (a?: Float64Array | null, b?: Float64Array | null): Float64Array | null =>
    (a ?? b)?.map((_, index) => (1 - share) * (a?.[index] ?? 0) + share * (b?.[index] ?? 0)) ?? null;
  return from.map((start, period) => {
    const keys = Object.keys({ ...start, ...to[period] }) as (keyof PeriodPoint)[];
    return Object.fromEntries(keys.map((key) => [key, mix(start[key], to[period][key])])) as unknown as PeriodPoint;
  });
}

/** Runs the master's strategy on each pass's outcomes, and checks what it returns. */
export class Cutter {
  /** The cuts that remove the known schedule, if one was given. */
  readonly invalidCuts: InvalidCut[] = [];
  /** Whether any state has given a cut that holds only near its own point. */
  hasLocalCuts = false;
  /** Where that can happen under convex equations: the states' other cuts. */
  readonly globalCuts: MasterCut[] = [];
  private readonly keepsGlobal: boolean;
  private readonly ownRows: OwnRows;
  private readonly stalls = new StallWatch();

  constructor(
    private readonly master: Master,
    private readonly recheck: Recheck,
    readonly known: MasterPoint | null,
  ) {
    this.ownRows = new OwnRows(master.grid);
    this.keepsGlobal = master.grid.network.convex && needsBaseCurrents(master.grid);
  }

  /** Gives the master the cuts of these outcomes, and says how many of them its solution breaks. */
  async offer(outcomes: readonly StateOutcome[], pass: number): Promise<number> {
    const { master } = this;
    const { grid } = master;
    for (const cut of this.keepsGlobal ? outcomes.flatMap(({ cuts }) => cuts) : []) {
      if (cut.local) this.hasLocalCuts = true;
      else this.globalCuts.push(...masterCuts(grid, cut, true));
    }
    // Where they are local the base case's cuts are the master's only model of losses, so like cost cuts they are no strategy's.
    const isOurs = ({ state, bounds }: DualCut): boolean =>
      bounds === 'reactive-cost' || (state === 0 && !grid.network.convex);
    const ours = outcomes.flatMap(({ cuts }) => cuts.filter(isOurs)).flatMap((cut) => masterCuts(grid, cut, true));
    const subproblems = this.subproblemsOf(
      outcomes.map((outcome) => ({ ...outcome, cuts: outcome.cuts.filter((cut) => !isOurs(cut)) })),
    );
    const cuts = subproblems.length === 0 ? [] : await this.cutsOfStrategy(this.passOf(subproblems), pass);
    return master.offer([...cuts, ...ours]);
  }

  private async cutsOfStrategy(pass: Pass, passNumber: number): Promise<readonly MasterCut[]> {
    const { grid, strategy, clock, objective } = this.master;
    const duals = sharedCuts(pass.subproblems);
    const cuts = await clock.race(guarded(strategy, () => strategy.cuts(pass)));
    const fault = Array.isArray(cuts)
      ? Array.from(cuts, (cut) => faultOfCut(grid, cut)).find(Boolean)
      : 'no list of cuts';
    if (fault) throw new InputError(`cut strategy "${strategy.name}" returned ${fault} in pass ${passNumber}`);
    for (const cut of cuts) await this.checkAgainstKnown(cut, passNumber);
    const stall = this.stalls.after(pass, duals, cuts, objective);
    if (stall) throw blamed(strategy, `it makes no progress by pass ${passNumber}, since ${stall}`);
    return cuts;
  }

  private subproblemsOf(outcomes: readonly StateOutcome[]): Subproblem[] {
    const { grid } = this.master;
    return outcomes.flatMap(({ state, violations, cuts }) => {
      const duals = cuts
        .filter(({ bounds }) => bounds === 'slack')
        .map((dual) => {
          const all = masterCuts(grid, dual, true);
          return { cut: all.find(({ terms }) => terms[0].period === dual.prices[0].period) ?? all[0], cuts: all };
        });
      // A copy, since the loop judges security by the original.
      const slacks = violations.map((violation) => ({ ...violation }));
      return duals.length === 0 ? [] : [{ state, contingency: grid.states[state].id, slacks, duals }];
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
      solveAt: async (at, normalisation = strategy.normalisation ?? 'worst-limit') => {
        checkRequest(grid, at, normalisation);
        return this.subproblemsOf(await this.recheck(copyOf(at), states, normalisation).catch(blameless));
      },
      violation: (cut) => cutShortfall(cut, point),
      cutsOff: (cut) => cutShortfall(cut, point) > cutToleranceMw,
      between,
      sum: sumOfCuts,
      rowsOf: (cut) => this.ownRows.behind(cut),
    };
  }

  private async checkAgainstKnown(cut: MasterCut, pass: number): Promise<void> {
    const excess = this.known ? cutShortfall(cut, this.known) : 0;
    if (excess <= KNOWN_SCHEDULE_MW * cut.terms.length || this.invalidCuts.length === MOST_INVALID_CUTS) return;
    if (this.known && this.invalidCuts.length === 0) await this.confirmSecure(this.known);
    const periods = [...new Set(cut.terms.map(({ period }) => period))];
    this.invalidCuts.push({ pass, contingency: this.master.grid.states[cut.state].id, periods, excess });
  }

  /** A valid cut does remove a schedule that is not secure, as one found under other options may not be. */
  private async confirmSecure(known: MasterPoint): Promise<void> {
    const { states, network } = this.master.grid;
    if (!network.convex) return;
    for (const { state, violations } of await this.recheck(known, [...states.keys()], 'worst-limit')) {
      const broken = violations.find(({ slackMw }) => slackMw > KNOWN_SCHEDULE_MW);
      if (!broken) continue;
      throw new InputError(
        `the schedule to check cuts against is not secure under these options: it fails in ${states[state].id ?? 'the base case'}, period ${broken.period}`,
      );
    }
  }
}
