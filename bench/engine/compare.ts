import { shiftedGeometricMean } from '../support/statistics.ts';
import { markdownTable, threeDigits } from '../support/table.ts';
import type { Instance } from './files.ts';
import { runTasks } from './run-tasks.ts';
import type { Answer } from './task.ts';

export interface Comparison {
  readonly instances: readonly Instance[];
  /** Each solver with its time limit for one instance, in seconds. */
  readonly timeLimits: ReadonlyMap<string, number>;
  readonly gap: number;
  /** Relative, for an objective against the reference. */
  readonly tolerance: number;
  readonly shiftSeconds: number;
}

interface Judged extends Answer {
  readonly verdict: 'solved' | 'wrong' | 'limit' | 'skipped';
}

/** A wrong status, a solution below the optimum and a bound above it are all wrong, also after a limit. */
export function judge(answer: Answer, { expected }: Instance, timeLimit: number, tolerance: number): Judged['verdict'] {
  if (answer.status === 'skipped') return 'skipped';
  const isProven = answer.status !== 'unsolved';
  if (expected) {
    if (isProven && answer.status !== expected.status) return 'wrong';
    if (expected.status === 'optimal') {
      const slack = tolerance * Math.max(1, Math.abs(expected.objective));
      const objective = answer.objective ?? Infinity;
      const bound = Math.max(answer.bound ?? -Infinity, isProven ? objective : -Infinity);
      if (objective < expected.objective - slack || bound > expected.objective + slack) return 'wrong';
    }
  }
  return isProven && answer.seconds <= timeLimit ? 'solved' : 'limit';
}

/** Runs each solver on each instance, one at a time, and prints the tables. True if none of our answers is wrong. */
export async function compare(comparison: Comparison): Promise<boolean> {
  const { instances, timeLimits, gap, tolerance } = comparison;
  const results = new Map<string, Judged[]>();
  for (const [solver, timeLimitSeconds] of timeLimits) {
    const judged: Judged[] = [];
    results.set(solver, judged);
    const tasks = instances.map(({ file }) => ({ solver, file, gap, timeLimitSeconds }));
    await runTasks(tasks, (answer, index) => {
      judged.push({ ...answer, verdict: judge(answer, instances[index], timeLimitSeconds, tolerance) });
      console.error(`${solver} ${instances[index].name}: ${cell(judged[index], true)}`);
    });
  }

  const rows = instances.map(({ name, expected }, index) => [
    name,
    ...[...results.values()].map((judged) => cell(judged[index], !expected)),
  ]);
  console.log(`${markdownTable(['seconds', ...results.keys()], rows)}\n\n${summary(comparison, results)}`);
  return !results.get('heatline')?.some(({ verdict }) => verdict === 'wrong');
}

function cell({ verdict, status, seconds, objective, bound }: Judged, withValues: boolean): string {
  const text = verdict === 'solved' ? seconds.toFixed(3) : verdict === 'wrong' ? `wrong: ${status}` : verdict;
  const values = [objective, bound].flatMap((value) => (typeof value === 'number' ? Number(value.toPrecision(9)) : []));
  return withValues && values.length > 0 ? `${text} (${values.join(' ≥ ')})` : text;
}

function summary({ instances, timeLimits, gap, shiftSeconds }: Comparison, results: Map<string, Judged[]>): string {
  const mean = (judged: Judged[], limit: number): number =>
    shiftedGeometricMean(
      judged.map(({ verdict, seconds }) => (verdict === 'solved' ? Math.min(seconds, limit) : limit)),
      shiftSeconds,
    );
  const rows = [...timeLimits].map(([solver, limit]) => {
    const judged = results.get(solver) ?? [];
    const count = (verdict: Judged['verdict']): number => judged.filter((item) => item.verdict === verdict).length;
    const ratioTo = (other: string): string => {
      const theirs = results.get(other);
      const shared = Math.min(limit, timeLimits.get(other) ?? limit);
      return theirs ? (mean(judged, shared) / mean(theirs, shared)).toFixed(2) : '';
    };
    const counts = [`${count('solved')} of ${instances.length}`, count('wrong'), count('skipped')];
    return [solver, limit, ...counts, threeDigits(mean(judged, limit)), ratioTo('highs'), ratioTo('heatline')];
  });
  const header = ['solver', 'limit (s)', 'solved', 'wrong', 'skipped', 'mean (s)', '÷ highs', '÷ heatline'];
  return `${markdownTable(header, rows)}

Geometric means with a shift of ${shiftSeconds} s; MIP gap ${gap}. What is not solved counts at the solver's limit.
A ratio caps both solvers' times at the shorter of their limits.`;
}
