import type { Incumbent, Loop } from '../loop.ts';
import { SETTINGS } from '../settings.ts';
import { diveBySimplex } from './simplex-dive.ts';

const { doubtfulShare, mostTrials, mostFailures } = SETTINGS.dropRuns;

/** Consecutive periods in which the incumbent has a unit on that the relaxation hardly had. */
interface Run {
  readonly columns: number[];
  /** What rounding them up cost, about. */
  doubt: number;
}

function doubtfulRuns({ master }: Loop, { values }: Incumbent, relaxed: Float64Array): Run[] {
  const runs: Run[] = [];
  for (const { on, unit, cost } of master.formulation.units) {
    const { slope, intercept } = cost.tangentAt(unit.minMw);
    let run: Run | null = null;
    for (const column of on) {
      if (values[column] < 0.5 || relaxed[column] >= doubtfulShare) {
        run = null;
        continue;
      }
      if (!run) {
        run = { columns: [], doubt: 0 };
        runs.push(run);
      }
      run.columns.push(column);
      run.doubt += (1 - relaxed[column]) * Math.abs(intercept + slope * unit.minMw);
    }
  }
  return runs.sort((a, b) => b.doubt - a.doubt);
}

/**
 * Rounding up leaves units on that the relaxation wanted only a little of, often for many hours. This holds each such
 * run off in turn, keeps the rest of the commitment on, and rounds again.
 */
export async function dropDoubtfulRuns(loop: Loop, relaxed: Float64Array): Promise<void> {
  const { master } = loop;
  master.releaseChoices();
  const tried = new Set<number>();
  for (let trials = 0, failures = 0; trials < mostTrials && failures < mostFailures && !loop.isWithinGap; trials++) {
    const { incumbent } = loop;
    const run = incumbent && doubtfulRuns(loop, incumbent, relaxed).find(({ columns }) => !tried.has(columns[0]));
    if (!incumbent || !run) return;
    tried.add(run.columns[0]);
    for (const column of master.formulation.choices) if (incumbent.values[column] > 0.5) master.fix(column, 1);
    for (const column of run.columns) master.fix(column, 0);
    failures = (await diveBySimplex(loop)) ? 0 : failures + 1;
  }
}
