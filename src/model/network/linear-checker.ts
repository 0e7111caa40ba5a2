import type { Grid } from '../grid.ts';
import type { NetworkModel } from './network-model.ts';
import { dearestMvarCost } from './reactive-cost.ts';
import type { CheckSettings, MasterPoint, StateChecker, StateOutcome, StateTask } from './state-check.ts';
import { StateRun, type Workspace } from './state-run.ts';

/** Checks states under a linear network. */
export class LinearChecker implements StateChecker {
  private readonly workspace: Workspace;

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
    // A warm LP must take each check's point as new, as it does on another thread, or its path would differ.
    return new StateRun(this.workspace, this.workspace.grid.states[task.state], [...point], settings).check(
      task.periods,
    );
  }
}
