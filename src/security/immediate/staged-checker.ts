import type { Grid } from '../../model/grid.ts';
import type { StateChecker } from '../../model/network/state-check.ts';
import { DcStage } from './dc-stage.ts';
import { ReactiveStage } from './reactive-stage.ts';

/** A network's checker, which here learns to check the immediate stages too. */
export function stagedChecker(grid: Grid, createChecker: (grid: Grid) => StateChecker): StateChecker {
  if (grid.states.every(({ stage }) => stage !== 'immediate')) return createChecker(grid);
  const immediate = grid.network.reactive ? new ReactiveStage(grid, createChecker) : new DcStage(grid);
  const checker = immediate instanceof ReactiveStage ? immediate.checker : createChecker(grid);
  return {
    check: (point, task, settings) =>
      (grid.states[task.state].stage === 'immediate' ? immediate : checker).check(point, task, settings),
    memoryKind: (state) => checker.memoryKind(state),
    release: (state) => checker.release(state),
    adopt: (state, memory) => checker.adopt(state, memory),
  };
}
