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

type Run = (snapshot: Snapshot) => Promise<void> | undefined;

interface Heuristic {
  readonly name: HeuristicName;
  /** Within a stage the highest runs first. */
  readonly priority: number;
  /** Once for each stage, since the tree calls again and again. */
  create(loop: Loop): Run;
}

const HEURISTICS: readonly Heuristic[] = [
  { name: 'round-up', priority: 50, create: (loop) => () => roundUp(loop) },
  {
    name: 'start',
    priority: 40,
    create:
      (loop) =>
      ({ start }) =>
        start && tryStart(loop, start),
  },
  {
    name: 'dive',
    priority: 30,
    create:
      () =>
      ({ relaxation }) =>
        relaxation?.dive(),
  },
  {
    name: 'drop-runs',
    priority: 20,
    create(loop) {
      let calls = 0;
      return ({ relaxed }) => (relaxed && calls++ === 0 ? dropDoubtfulRuns(loop, relaxed) : undefined);
    },
  },
  {
    name: 'windows',
    priority: 10,
    create(loop) {
      const windows = new WindowSearch(loop);
      return ({ treeWork }) => windows.run(treeWork);
    },
  },
];

/** Runs the heuristics that the plan gives this stage, each within its budget, until the gap is reached. */
export function heuristicsOf(loop: Loop, stage: Stage): (snapshot: Snapshot) => Promise<void> {
  const budgets = loop.plan.heuristics[stage];
  const planned = HEURISTICS.toSorted((a, b) => b.priority - a.priority).flatMap(({ name, create }) => {
    const work = budgets[name];
    return work === undefined ? [] : [{ work, run: create(loop) }];
  });
  return async (snapshot) => {
    for (const { work, run } of planned)
      if (!loop.isWithinGap) await loop.master.withinWork(work, async () => run(snapshot));
  };
}
