import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeMps } from '../../../src/engine/formats/mps-writer.ts';
import { runChild } from '../../support/child.ts';
import { readModelFile } from '../files.ts';
import type { Answer, Task } from '../task.ts';

const numberAfter = (pattern: RegExp, log: string): number => Number(pattern.exec(log)?.[1]);

/** Native CLP or CBC. The time is the one in the program's own log, which has a step of 10 ms. */
export async function runCoin({ solver, file, gap, timeLimitSeconds }: Task, graceSeconds: number): Promise<Answer> {
  const model = readModelFile(file);
  const isMip = model.problem.integer.includes(1);
  if (model.problem.quadratic || isMip !== (solver === 'cbc')) return { status: 'skipped', seconds: 0 };
  const folder = mkdtempSync(join(tmpdir(), 'heatline-bench-'));
  try {
    const path = join(folder, 'model.mps');
    writeFileSync(path, writeMps(model));
    const action = isMip ? ['-ratioGap', String(gap), '-solve'] : ['-dualSimplex'];
    const args = [path, '-seconds', String(timeLimitSeconds), ...action];
    const { stdout } = await runChild(solver, args, { timeLimitSeconds: timeLimitSeconds + graceSeconds });
    return isMip ? cbcAnswer(stdout) : clpAnswer(stdout);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function clpAnswer(log: string): Answer {
  const [, word, objective, seconds] = /^(\w+) objective (\S+) - \d+ iterations time ([\d.]+)/m.exec(log) ?? [];
  const status = word === 'Optimal' ? 'optimal' : word === 'PrimalInfeasible' ? 'infeasible' : 'unsolved';
  return { status, objective: status === 'optimal' ? Number(objective) : null, seconds: Number(seconds) };
}

function cbcAnswer(log: string): Answer {
  const objective = numberAfter(/^Objective value:\s+(\S+)/m, log);
  return {
    status: /^Result - Optimal solution found/m.test(log) ? 'optimal' : 'unsolved',
    objective: Number.isNaN(objective) ? null : objective,
    seconds: numberAfter(/^Time \(Wallclock seconds\):\s+(\S+)/m, log),
  };
}
