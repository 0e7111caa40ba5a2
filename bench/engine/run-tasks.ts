import { fileURLToPath } from 'node:url';
import { runChild } from '../support/child.ts';
import { NATIVE_SOLVERS, runNative } from './solvers/native.ts';
import { type Answer, MESSAGE_PREFIX, type Task } from './task.ts';

const CHILD = fileURLToPath(new URL('solve-child.ts', import.meta.url));
const LOAD_SECONDS = 120;

/** Time to stop by itself and report, before a solver is killed. YALPS cannot stop within an LP, so it gets none. */
const graceSeconds = (solver: string): number => (solver === 'yalps' ? 0 : 2);

/**
 * Runs one solver's tasks in order. They share a child process, as in a program that solves many models, so that
 * JavaScript and WebAssembly are both measured once compiled. A child that overruns or crashes is replaced.
 */
export async function runTasks(
  tasks: readonly Task[],
  onAnswer: (answer: Answer, index: number) => void,
): Promise<void> {
  let done = 0;
  const record = (answer: Answer): void => onAnswer(answer, done++);
  while (done < tasks.length) {
    const { solver, timeLimitSeconds } = tasks[done];
    if (NATIVE_SOLVERS.includes(solver)) {
      record(await runNative(tasks[done], graceSeconds(solver)));
      continue;
    }
    let isSolving = false;
    const run = await runChild(process.execPath, ['--import', 'tsx', CHILD, JSON.stringify(tasks.slice(done))], {
      timeLimitSeconds: LOAD_SECONDS,
      onLine: (line) => {
        if (!line.startsWith(MESSAGE_PREFIX)) return undefined;
        const message: Answer | 'started' = JSON.parse(line.slice(MESSAGE_PREFIX.length));
        isSolving = message === 'started';
        if (message !== 'started') record(message);
        return isSolving ? timeLimitSeconds + graceSeconds(solver) : LOAD_SECONDS;
      },
    });
    if (!run.timedOut && run.exitCode !== 0) {
      if (!isSolving) throw new Error(`${solver} could not load ${tasks[done]?.file}:\n${run.stderr.slice(-2000)}`);
      console.error(`${solver} crashed on ${tasks[done].file}:\n${run.stderr.slice(-500)}`);
    }
    if (isSolving) record({ status: 'unsolved', seconds: timeLimitSeconds });
  }
}
