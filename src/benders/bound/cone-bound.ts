// A proven bound where the solve's own cuts are local: a second master, which gets only the cone relaxation's cuts.

import { dualBound } from '../../engine/first-order/dual-bound.ts';
import type { LpStatus } from '../../engine/simplex/types.ts';
import { leastDemandMw } from '../../model/network/cone/least-demand.ts';
import { COST_TANGENT_GAP_SHARE } from '../../model/tolerances.ts';
import { DEFAULT_STRATEGY } from '../cuts/strategies/index.ts';
import type { Incumbent, Loop } from '../loop.ts';
import { Master } from '../master/master.ts';
import { SETTINGS } from '../settings.ts';
import { ConeCutter } from './cone-cutter.ts';

const { coneBound } = SETTINGS;

/** Roughly what the solve has taken, from counts that are the same on any number of workers. */
function workOf({ grid, master, tracker }: Loop): number {
  const statesByPass = new Map(tracker.history.map(({ pass, checkedStates }) => [pass, checkedStates]));
  const states = [...statesByPass.values()].reduce((sum, checked) => sum + checked + coneBound.baseStates, 0);
  return master.lp.work + coneBound.workPerFlow * states * grid.periods * grid.branches.count;
}

/** Puts the least losses of the exact equations in the master's system rows. Says whether none of those fell. */
function demandExactly({ grid, formulation, lp }: Master): boolean {
  const { rowLower } = formulation.problem;
  const risesMw = formulation.periodRows.map(({ onLoad }, period) => {
    const riseMw = leastDemandMw(grid, period) - rowLower[onLoad[0]];
    for (const row of onLoad) lp.setRowBounds(row, rowLower[row] + riseMw, Number.POSITIVE_INFINITY);
    return riseMw;
  });
  return risesMw.every((riseMw) => riseMw >= -1e-9);
}

/** By weak duality, so it holds however far the LP has come. */
function boundOf({ lp }: Master): number {
  // Rows may have joined since its last step.
  lp.solve({ iterations: 0 });
  const problem = lp.toProblem();
  const duals = lp.duals
    .slice(0, problem.rowCount)
    .map((dual, row) => (Number.isFinite((dual > 0 ? problem.rowLower : problem.rowUpper)[row]) ? dual : 0));
  return dualBound(problem, duals);
}

class ConeBound {
  private readonly master: Master;
  private readonly cutter: ConeCutter;
  private rounds = 0;
  private isPaying = true;

  constructor(
    private readonly loop: Loop,
    incumbent: Incumbent,
  ) {
    const precision = COST_TANGENT_GAP_SHARE * loop.gap;
    this.master = new Master(loop.grid, 'cost', loop.tracker.clock, precision, DEFAULT_STRATEGY);
    // Roundings read the capacity rows as they were formulated.
    this.master.roundsCuts = demandExactly(this.master);
    this.cutter = new ConeCutter(this.master, loop.master.pool.cuts, incumbent.shadows);
  }

  /** Rounds of cuts, the first near the incumbent, until the gap is proven, they stop paying, or their work is spent. */
  async raise(incumbent: Incumbent): Promise<void> {
    const { loop, master, cutter } = this;
    const budget = Math.max(coneBound.leastWork, coneBound.workShare * workOf(loop));
    const workLeft = (): number => budget - master.lp.work - cutter.work;
    while (
      this.isPaying &&
      this.rounds < coneBound.mostRounds &&
      workLeft() > 0 &&
      loop.relaxedBound < loop.boundNeeded
    ) {
      const [near, reserveShare] = master.values.length === 0 ? [incumbent, coneBound.firstReserveShare] : [master, 1];
      await loop.tracker.timed('subproblemSeconds', () =>
        cutter.cutNear(near, coneBound.cuttingShare * budget, reserveShare),
      );
      const before = loop.relaxedBound;
      const status = await this.solveWithin(this.rounds++ === 0 ? coneBound.firstOverrun * budget : workLeft());
      loop.report();
      const hasPaid = loop.relaxedBound - before >= coneBound.payingShare * (incumbent.cost - loop.relaxedBound);
      this.isPaying = status === 'stopped' || (status === 'optimal' && hasPaid);
    }
  }

  private async solveWithin(work: number): Promise<LpStatus> {
    const { loop, master } = this;
    const { status, basis } = await master.withinWork(work, async () => {
      const solved = await loop.tracker.timed('masterSeconds', () => master.solve(Number.POSITIVE_INFINITY, true));
      // The incumbent then holds only by the tolerances.
      if (solved !== 'infeasible') loop.relaxedBound = Math.max(loop.relaxedBound, boundOf(master));
      return { status: solved, basis: master.lp.getBasis() };
    });
    if (status === 'stopped') master.lp.setBasis(basis);
    return status;
  }
}

const boundsOfLoops = new WeakMap<Loop, ConeBound>();

/** Raises the loop's `relaxedBound`. A later call goes on, with the budget that the solve has earned since. */
export async function proveByCones(loop: Loop): Promise<void> {
  const { grid, master, incumbent } = loop;
  if (!grid.network.exact || !incumbent || master.goal !== 'cost' || !loop.hasValidCuts) return;
  const bound = boundsOfLoops.get(loop) ?? new ConeBound(loop, incumbent);
  boundsOfLoops.set(loop, bound);
  await bound.raise(incumbent);
}
