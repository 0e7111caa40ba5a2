import type { Grid } from '../grid.ts';
import type { NetworkModel } from './network-model.ts';
import { dearestMvarCost } from './reactive-cost.ts';
import type { CheckSettings, MasterPoint, PeriodPoint, StateChecker, StateOutcome, StateTask } from './state-check.ts';
import { StateRun, type Workspace } from './state-run.ts';

/** Checks states under a linear network. */
export class LinearChecker implements StateChecker {
  private readonly workspace: Workspace;
  private readonly widened = new WeakMap<PeriodPoint, PeriodPoint>();

  constructor(grid: Grid, model: NetworkModel) {
    this.workspace = {
      grid,
      model,
      flowsMva: Array.from({ length: grid.periods }, () => new Float64Array(grid.branches.count)),
      warmLps: new Map(),
      dearestMvar: dearestMvarCost(grid),
    };
  }

  check(point: MasterPoint, task: StateTask, settings: CheckSettings): StateOutcome {
    const { workspace } = this;
    // A warm LP must take each check's point as new, as it does on another thread, or its path would differ.
    const offered = point.map((held) => (settings.buying ? this.withAllReserves(held) : held));
    return new StateRun(workspace, workspace.grid.states[task.state], offered, settings, point).check(task.periods);
  }

  private withAllReserves(held: PeriodPoint): PeriodPoint {
    const { on, mw, upMw, downMw } = held;
    const { units } = this.workspace.grid.source;
    const widened = this.widened.get(held) ?? {
      ...held,
      upMw: upMw.map((heldMw, unit) => Math.max(heldMw, on[unit] * units[unit].maxMw - mw[unit])),
      downMw: downMw.map((heldMw, unit) => Math.max(heldMw, mw[unit] - on[unit] * units[unit].minMw)),
    };
    this.widened.set(held, widened);
    return widened;
  }
}
