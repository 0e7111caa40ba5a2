// A heuristic submits schedules through `Loop.secure`, and never touches the tree.

import type { Commitment } from '../../model/schedule.ts';
import type { Loop } from '../loop.ts';
import type { HeuristicName, Stage } from '../plan.ts';
import type { Relaxation } from '../relaxations/relaxation.ts';
import { dropDoubtfulRuns } from './drop-runs.ts';
import { roundUp } from './round-up.ts';
import { tryStart } from './start.ts';
import { WindowSearch } from './windows.ts';

/** What a heuristic starts from. */
export interface Snapshot {
  readonly start?: Commitment;
  /** While it is being rounded the relaxation itself, and later its solution. */
  readonly relaxation?: Relaxation;
  readonly relaxed?: Float64Array;
  /** The work that the tree has done, once there is one. */
  readonly treeWork?: number;
}

interface Heuristic {
  readonly name: HeuristicName;
  /** Within a stage the highest runs first. */
  readonly priority: number;
  run(snapshot: Snapshot): Promise<void> | undefined;
}

/** Made once for each stage, since the tree calls again and again. */
function allHeuristics(loop: Loop): Heuristic[] {
  const windows = new WindowSearch(loop);
  let dropCalls = 0;
  return [
    { name: 'round-up', priority: 50, run: () => roundUp(loop) },
    { name: 'start', priority: 40, run: ({ start }) => start && tryStart(loop, start) },
    { name: 'dive', priority: 30, run: ({ relaxation }) => relaxation?.dive() },
    {
      name: 'drop-runs',
      priority: 20,
      run: ({ relaxed }) => (relaxed && dropCalls++ === 0 ? dropDoubtfulRuns(loop, relaxed) : undefined),
    },
    { name: 'windows', priority: 10, run: ({ treeWork }) => windows.run(treeWork) },
  ];
}

/** Runs the heuristics that the plan gives this stage, each within its budget, until the gap is reached. */
export function heuristicsOf(loop: Loop, stage: Stage): (snapshot: Snapshot) => Promise<void> {
  const budgets = loop.plan.heuristics[stage];
  const heuristics = allHeuristics(loop).sort((a, b) => b.priority - a.priority);
  return async (snapshot) => {
    for (const { name, run } of heuristics) {
      const work = budgets[name];
      if (work !== undefined && !loop.isWithinGap) await loop.master.withinWork(work, async () => run(snapshot));
    }
  };
}
