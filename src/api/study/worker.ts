// The entry of a thread that does a study's jobs.
import { parseCase } from '../../cases/schema.ts';
import { InputError } from '../../model/input-error.ts';
import { doJob, type Job } from '../../studies/rolling/jobs.ts';
import { findUnsecurable, solve } from '../solve.ts';

/** An error's class does not survive the way between threads, so bad input comes back as a value. */
export type JobReply = { result: unknown } | { inputError: string };

export default async function replyTo(job: Job, signal?: AbortSignal): Promise<JobReply> {
  // A job may come from another machine, and must not send this one anywhere.
  const here = { workers: 0, queue: undefined, signal };
  try {
    const result = await doJob(job, {
      parse: parseCase,
      solve: (source, options) => solve(source, { ...options, ...here }),
      survey: (source, options) => findUnsecurable(source, { ...options, ...here }),
    });
    return { result };
  } catch (error) {
    if (error instanceof InputError) return { inputError: error.message };
    throw error;
  }
}
