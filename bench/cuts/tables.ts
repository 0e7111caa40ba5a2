import type { Progress, Schedule } from '../../src/api/index.ts';
import { shiftedGeometricMean } from '../support/statistics.ts';
import { markdownTable } from '../support/table.ts';

export interface Run extends Pick<Schedule, 'status' | 'cost' | 'passes'> {
  readonly strategy: string;
  readonly timedOut: boolean;
  readonly cpuSeconds: number;
  readonly history: readonly Progress[];
}

/** Every case has the same strategies in the same order, and the first is the one that ratios are to. */
export interface CaseRuns {
  readonly name: string;
  readonly runs: readonly Run[];
}

const isSecure = ({ status }: Run): boolean => status === 'optimal' || status === 'feasible';
const isFinished = (run: Run): boolean => isSecure(run) && !run.timedOut;

export function bestCost({ runs }: CaseRuns): number {
  return Math.min(...runs.filter(isSecure).map(({ cost }) => cost ?? Number.POSITIVE_INFINITY));
}

/** Means are geometric, over the cases that the strategy finished. */
export function summaryTable(results: readonly CaseRuns[]): string {
  const rows = results[0].runs.map(({ strategy }, at) => {
    const finished = results.filter(({ runs }) => isFinished(runs[at]));
    if (finished.length === 0) return [strategy, `0/${results.length}`];
    const ratio = (measure: (run: Run) => number): string =>
      shiftedGeometricMean(
        finished.map(({ runs }) => (measure(runs[at]) || 1) / (measure(runs[0]) || 1)),
        0,
      ).toFixed(2);
    const excess = Math.max(...finished.map((result) => (result.runs[at].cost ?? 0) / bestCost(result) - 1));
    return [
      strategy,
      `${finished.length}/${results.length}`,
      ratio(({ passes }) => passes),
      ratio(({ history }) => history.at(-1)?.cutsAdded ?? 0),
      ratio(({ history }) => history.at(-1)?.simplexIterations ?? 0),
      ratio(({ cpuSeconds }) => cpuSeconds),
      `${(100 * excess).toFixed(2)}%`,
    ];
  });
  return markdownTable(['strategy', 'finished', 'passes', 'cuts', 'iterations', 'CPU time', 'worst excess cost'], rows);
}

export function passesTable(results: readonly CaseRuns[]): string {
  const cell = (run: Run): string => {
    if (run.timedOut) return `${run.passes} (time)`;
    return isSecure(run) ? `${run.passes}` : `${run.passes} (none)`;
  };
  return markdownTable(
    ['passes', ...results[0].runs.map(({ strategy }) => strategy)],
    results.map(({ name, runs }) => [name, ...runs.map(cell)]),
  );
}
