// Solves the tasks of one solver in turn. The parent may end it at any time.
import { writeSync } from 'node:fs';
import { readModelFile } from './files.ts';
import { type Answer, MESSAGE_PREFIX, type Solver, type Task } from './task.ts';

const tasks: Task[] = JSON.parse(process.argv[2]);
const { solver }: { solver: Solver } = await import(`./solvers/${tasks[0].solver}.ts`);

function tell(message: Answer | 'started'): void {
  writeSync(1, `\n${MESSAGE_PREFIX}${JSON.stringify(message)}\n`);
}

for (const task of tasks) {
  const solve = solver(readModelFile(task.file), task);
  tell('started');
  const startMs = performance.now();
  const result = solve();
  tell({ ...result, seconds: (performance.now() - startMs) / 1000 });
}
