import { inArena } from '../engine/linear-algebra/arena.ts';
import type { Grid } from '../model/grid.ts';
import type { NetworkModel } from '../model/network/network-model.ts';
import { dearestMvarCost } from '../model/network/reactive-cost.ts';
import type {
  CheckSettings,
  MasterPoint,
  PeriodPoint,
  StateChecker,
  StateOutcome,
  StateTask,
} from '../model/network/state-check.ts';
import { withAllReserves } from '../model/network/state-check.ts';
import { type LpStarts, StateRun, type Workspace } from './state-run.ts';

interface Memory {
  readonly starts: LpStarts | undefined;
  readonly hints: unknown;
}

/** Checks states under a linear network. */
export class LinearChecker implements StateChecker<Memory> {
  private readonly workspace: Workspace;
  private readonly copies = new WeakMap<MasterPoint, MasterPoint>();
  private readonly widened = new WeakMap<MasterPoint, MasterPoint>();

  constructor(grid: Grid, model: NetworkModel) {
    this.workspace = {
      grid,
      model,
      flowsMva: Array.from({ length: grid.periods }, () => new Float64Array(grid.branches.count)),
      baseLps: [],
      lpStarts: new Map(),
      dearestMvar: dearestMvarCost(grid),
    };
  }

  check(point: MasterPoint, task: StateTask, settings: CheckSettings): StateOutcome {
    const { workspace } = this;
    const held = this.inOneShape(point);
    // A warm LP must take each check's point as new, as it does on another thread, or its path would differ.
    const offered = (settings.buying ? this.widenedOf(point) : held).slice();
    const state = workspace.grid.states[task.state];
    const run = (): StateOutcome => new StateRun(workspace, state, offered, settings, held).check(task);
    // A movable memory is plain data, so no LP outlives the check.
    return this.memoryKind(task.state) === 'movable' ? inArena(run) : run();
  }

  memoryKind(state: number): 'none' | 'movable' | 'fixed' {
    if (!this.workspace.model.keepsWarm) return 'none';
    return state === 0 ? 'fixed' : 'movable';
  }

  release(state: number): Memory {
    const { lpStarts, model } = this.workspace;
    const memory = { starts: lpStarts.get(state), hints: model.hints?.get(state) };
    lpStarts.delete(state);
    model.hints?.delete(state);
    return memory;
  }

  adopt(state: number, { starts, hints }: Memory): void {
    if (starts) this.workspace.lpStarts.set(state, starts);
    if (hints) this.workspace.model.hints?.set(state, hints);
  }

  /** Points from other threads differ in shape, and each new shape has the hot code compiled again. */
  private inOneShape(point: MasterPoint): MasterPoint {
    const known = this.copies.get(point);
    if (known) return known;
    const copy: PeriodPoint[] = [];
    for (const { on, mw, upMw, downMw, otherMw, terminalMw, overloadMva } of point)
      copy.push({ on, mw, upMw, downMw, otherMw, terminalMw, overloadMva });
    this.copies.set(point, copy);
    return copy;
  }

  private widenedOf(point: MasterPoint): MasterPoint {
    const known = this.widened.get(point);
    if (known) return known;
    const widened = withAllReserves(this.workspace.grid, point);
    this.widened.set(point, widened);
    return widened;
  }
}
