// Where Mvar move, a point does not settle the base case's currents, and the immediate stages start from those.
import type { Grid } from '../../model/grid.ts';
import { type BaseRun, baseCurrentsMva } from '../../model/network/base-runs.ts';
import type { MasterPoint, StateOutcome } from '../../model/network/state-check.ts';
import type { Batch, Executor } from '../executors/executor.ts';

type Runs = readonly (Partial<Record<keyof BaseRun, Float64Array | null>> | undefined)[] | null;

export function needsBaseCurrents({ network, states }: Grid): boolean {
  const limits = new Set(states.map((state) => state.limits));
  return network.reactive && [...limits].some(({ ratings }) => ratings.some(({ stage }) => stage));
}

const areWhole = (runs: Runs): runs is BaseRun[] => runs?.every((run) => run?.voltagePu && run.angleRad) ?? false;

/** The point with the currents of the base case's witnesses, where a stage needs them. */
export function withBaseCurrents(grid: Grid, point: MasterPoint, runs: Runs): MasterPoint {
  if (!areWhole(runs) || !needsBaseCurrents(grid)) return point;
  return baseCurrentsMva(grid, runs).map((baseMva, period) => ({ ...point[period], baseMva }));
}

/** Checks the base case once for each point and before the other states, so that they all start from one witness. */
export function baseFirst(grid: Grid, executor: Executor): Executor {
  if (!grid.network.convex || !needsBaseCurrents(grid)) return executor;
  let last: { given: Batch; base: StateOutcome; point: MasterPoint } | undefined;
  return {
    async check(batch: Batch): Promise<StateOutcome[]> {
      const { point, tasks, settings } = batch;
      if (last?.given.point !== point || last.given.settings.slack !== settings.slack) {
        const own = { point, tasks: [{ state: 0, periods: null }], settings: { ...settings, witnesses: true } };
        const [base] = await executor.check(own);
        last = { given: batch, base, point: withBaseCurrents(grid, point, base.witnesses) };
      }
      const { base } = last;
      const others = tasks.filter(({ state }) => state > 0);
      const outcomes = others.length > 0 ? await executor.check({ point: last.point, tasks: others, settings }) : [];
      let next = 0;
      return tasks.map(({ state }) => (state === 0 ? base : outcomes[next++]));
    },
    close: () => executor.close(),
  };
}
