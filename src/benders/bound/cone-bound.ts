// A proven bound where the solve's own cuts are local: a second master, which gets only the cone relaxation's cuts.

import { dualBound } from '../../engine/first-order/dual-bound.ts';
import { leastDemandMw } from '../../model/network/cone/least-demand.ts';
import { COST_TANGENT_GAP_SHARE } from '../../model/tolerances.ts';
import { DEFAULT_STRATEGY } from '../cuts/strategies/index.ts';
import type { Loop } from '../loop.ts';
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

/** Rounds of cuts, from the incumbent on, until the gap is proven, they stop paying, or their work is spent. */
export async function proveByCones(loop: Loop): Promise<void> {
  const { grid, incumbent, tracker } = loop;
  if (!incumbent || loop.master.goal !== 'cost' || !loop.hasValidCuts) return;
  const budget = Math.max(coneBound.leastWork, coneBound.workShare * workOf(loop));
  const master = new Master(grid, 'cost', tracker.clock, COST_TANGENT_GAP_SHARE * loop.gap, DEFAULT_STRATEGY);
  // Roundings read the capacity rows as they were formulated.
  master.roundsCuts = demandExactly(master);
  const cutter = new ConeCutter(master, loop.master.pool.cuts, incumbent.shadows);
  const workLeft = (): number => budget - master.lp.work - cutter.work;
  for (let round = 0; round < coneBound.mostRounds && workLeft() > 0; round++) {
    const work = coneBound.cuttingShare * budget;
    await tracker.timed('subproblemSeconds', () =>
      round === 0 ? cutter.cutNear(incumbent, work, coneBound.firstReserveShare) : cutter.cutNear(master, work, 1),
    );
    const before = loop.relaxedBound;
    const status = await master.withinWork(round === 0 ? coneBound.firstOverrun * budget : workLeft(), async () => {
      const solved = await tracker.timed('masterSeconds', () => master.solve(Number.POSITIVE_INFINITY, true));
      if (solved !== 'infeasible') loop.relaxedBound = Math.max(before, boundOf(master));
      return solved;
    });
    loop.report();
    const hasPaid = loop.relaxedBound - before >= coneBound.payingShare * (incumbent.cost - loop.relaxedBound);
    if (status !== 'optimal' || loop.relaxedBound >= loop.boundNeeded || !hasPaid) return;
  }
}
