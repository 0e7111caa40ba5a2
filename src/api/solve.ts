import { availableParallelism, totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import manifest from '../../package.json' with { type: 'json' };
import type { SolveOptions as CoreOptions } from '../benders/api.ts';
import { parseCase } from '../cases/schema.ts';
import type { Case } from '../model/case.ts';
import { InputError } from '../model/input-error.ts';
import type { Unsecurable } from '../model/schedule.ts';
import type { Solution } from '../results/solution.ts';
import type { ExecutorFactory } from '../security/executors/executor.ts';
import { inlineExecutor } from '../security/executors/inline.ts';
import { poolExecutor } from '../security/executors/pool.ts';
import { refuseIfTooLarge } from './memory.ts';
import { solveWith, surveyWith } from './solve-with.ts';

export interface SolveOptions extends CoreOptions {
  /** Threads for the subproblems: as many as there are cores where not given. 0 solves in the calling thread. */
  readonly workers?: number;
  /** The URL of a Redis where `heatline worker` processes wait. `workers` then serve only while it fails. */
  readonly queue?: string;
  /** Hears of trouble that the solve works around, such as a lost queue. */
  readonly onWarning?: (message: string) => void;
}

const MOST_WORKERS = 1024;
/** The bundles lie beside the worker's, and this source file two folders under the root. */
export const WORKER_URL = new URL(
  import.meta.url.endsWith('.ts') ? '../../dist/worker.js' : 'worker.js',
  import.meta.url,
);

/** What is free says too little on systems that fill memory with their cache, so this is all that the process may have. */
function memoryAtHandBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

export function checkWorkers(workers: number | undefined): void {
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 0 && workers <= MOST_WORKERS)) {
    throw new InputError(`the number of workers must be a whole number from 0 to ${MOST_WORKERS}, not ${workers}`);
  }
}

function executorFor(workers: number | undefined): ExecutorFactory {
  checkWorkers(workers);
  return (subject, pause) => {
    refuseIfTooLarge(subject, { totalBytes: memoryAtHandBytes(), heapBytes: getHeapStatistics().heap_size_limit });
    const states = 1 + (subject.source.contingencies?.length ?? 0);
    const threads = Math.min(states, workers ?? (states === 1 ? 0 : availableParallelism()));
    return threads === 0 ? inlineExecutor(subject, pause) : poolExecutor(subject, threads, WORKER_URL);
  };
}

async function queueAt(url: string, { workers, onWarning }: SolveOptions): Promise<ExecutorFactory> {
  const { queueExecutors } = await import('../security/executors/queue/queue-executor.ts');
  return queueExecutors(url, manifest.version, { create: executorFor(workers), onWarning });
}

async function executorsOf(options: SolveOptions): Promise<ExecutorFactory> {
  return options.queue === undefined ? executorFor(options.workers) : queueAt(options.queue, options);
}

/** Schedules a case. Rejects with an `InputError` where the case or an option is at fault. */
export async function solve(source: Case, options: SolveOptions = {}): Promise<Solution> {
  return solveWith(parseCase(source), options, await executorsOf(options));
}

/** The search for unsecurable outages alone, on a validated case. Null where a limit stopped it. */
export async function findUnsecurable(source: Case, options: SolveOptions): Promise<Unsecurable[] | null> {
  return surveyWith(source, options, await executorsOf(options));
}
