import { inArena } from '../../engine/linear-algebra/arena.ts';
import type { Grid } from '../grid.ts';
import type { NetworkModel } from './network-model.ts';
import { dearestMvarCost } from './reactive-cost.ts';
import type { CheckSettings, MasterPoint, PeriodPoint, StateChecker, StateOutcome, StateTask } from './state-check.ts';
import { type LpStarts, StateRun, type Workspace } from './state-run.ts';

/** A point as it is, and with all of its units' ranges on offer. Both are copies, so that hot code sees one shape. */
interface Views {
  readonly held: MasterPoint;
  readonly widened: MasterPoint;
}

interface Memory {
  readonly starts: LpStarts | undefined;
  readonly hints: unknown;
}

/** Checks states under a linear network. */
export class LinearChecker implements StateChecker<Memory> {
  private readonly workspace: Workspace;
  private readonly views = new WeakMap<MasterPoint, Views>();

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
    const views = this.views.get(point) ?? this.viewsOf(point);
    this.views.set(point, views);
    // A warm LP must take each check's point as new, as it does on another thread, or its path would differ.
    const offered = (settings.buying ? views.widened : views.held).slice();
    const state = workspace.grid.states[task.state];
    const run = (): StateOutcome => new StateRun(workspace, state, offered, settings, views.held).check(task.periods);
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

  private viewsOf(point: MasterPoint): Views {
    const { units } = this.workspace.grid.source;
    const held: PeriodPoint[] = [];
    const widened: PeriodPoint[] = [];
    for (const { on, mw, upMw, downMw, otherMw, overloadMva } of point) {
      const allUpMw = upMw.map((heldMw, unit) => Math.max(heldMw, on[unit] * units[unit].maxMw - mw[unit]));
      const allDownMw = downMw.map((heldMw, unit) => Math.max(heldMw, mw[unit] - on[unit] * units[unit].minMw));
      held.push({ on, mw, upMw, downMw, otherMw, overloadMva });
      widened.push({ on, mw, upMw: allUpMw, downMw: allDownMw, otherMw, overloadMva });
    }
    return { held, widened };
  }
}
