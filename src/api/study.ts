import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import manifest from '../../package.json' with { type: 'json' };
import { parseCase } from '../cases/schema.ts';
import type { Case } from '../model/case.ts';
import { InputError } from '../model/input-error.ts';
import type { Job, JobResults } from '../studies/rolling/jobs.ts';
import { type StudyOptions as CoreOptions, ratingsOf, type Study, studyWith } from '../studies/rolling/study.ts';
import { checkWorkers } from './solve.ts';
import { StudyFolder } from './study/folder.ts';
import { inlineRunner, type Runner, threadRunner } from './study/runners.ts';

export interface StudyOptions extends CoreOptions {
  /** The folder for each day's schedule, `RATING/DATE.json`, and for `study.json`. A study resumes from what is in it. */
  readonly out?: string;
  /** Threads, each for one solve at a time: one for each core or mode where not given. 0 solves in the calling thread. */
  readonly workers?: number;
  /** The URL of a Redis where `heatline worker` processes wait, which then solve whole days. */
  readonly queue?: string;
}

async function runnerFor(options: StudyOptions): Promise<Runner> {
  const { workers = Math.max(availableParallelism(), ratingsOf(options).length), queue, onWarning } = options;
  checkWorkers(workers);
  if (queue === undefined) return workers === 0 ? inlineRunner() : threadRunner(workers);
  const { queueRunner } = await import('./study/queue.ts');
  return queueRunner(queue, manifest.version, onWarning);
}

/** Schedules a long case day by day, under each rating mode. Rejects with an `InputError` where an input is at fault. */
export async function study(source: Case, options: StudyOptions = {}): Promise<Study> {
  const { out, workers: _workers, queue: _queue, actual, ...own } = options;
  const checked = parseCase(source);
  const runner = await runnerFor(options);
  const ended = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, ended.signal]) : ended.signal;
  setMaxListeners(0, signal);
  async function run<Kind extends keyof JobResults>(job: Job<Kind>): Promise<JobResults[Kind]> {
    signal.throwIfAborted();
    const reply = await runner.reply(job, signal);
    signal.throwIfAborted();
    if ('inputError' in reply) throw new InputError(reply.inputError);
    return reply.result as JobResults[Kind];
  }
  let store: StudyFolder | undefined;
  try {
    store = new StudyFolder(out);
    const host = { version: manifest.version, store, run, slots: runner.slots };
    const result = await studyWith(checked, { ...own, actual: actual && parseCase(actual) }, host);
    store.write('study', result);
    return result;
  } finally {
    ended.abort();
    await runner.close();
    store?.close();
  }
}
