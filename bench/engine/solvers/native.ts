import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeMps } from '../../../src/engine/formats/mps-writer.ts';
import { findProgram } from '../../../test/support/find-program.ts';
import { runChild } from '../../support/child.ts';
import { readModelFile } from '../files.ts';
import type { Answer, Task } from '../task.ts';

const numberAfter = (pattern: RegExp, log: string): number => Number(pattern.exec(log)?.[1]);

/** Each native solver's program. */
const PROGRAMS = new Map([
  ['clp', 'clp'],
  ['cbc', 'cbc'],
  ['highs-native', 'highs'],
]);

export const NATIVE_SOLVERS = [...PROGRAMS.keys()];

/** Says so if it is not. */
export function isInstalled(solver: string): boolean {
  const program = PROGRAMS.get(solver) ?? solver;
  if (findProgram(program)) return true;
  const source = program === 'highs' ? 'highs' : `coin-or-${program}`;
  console.error(`Skipping ${solver}: there is no program \`${program}\` on the PATH. conda-forge has it as ${source}.`);
  return false;
}

/** The time is the one in the program's own log, which has a step of 10 ms. */
export async function runNative({ solver, file, gap, timeLimitSeconds }: Task, graceSeconds: number): Promise<Answer> {
  const model = readModelFile(file);
  const isMip = model.problem.integer.includes(1);
  const program = PROGRAMS.get(solver) ?? solver;
  if (model.problem.quadratic || program === (isMip ? 'clp' : 'cbc')) return { status: 'skipped', seconds: 0 };
  const folder = mkdtempSync(join(tmpdir(), 'heatline-bench-'));
  const logOf = async (...args: string[]): Promise<string> =>
    (await runChild(program, args, { timeLimitSeconds: timeLimitSeconds + graceSeconds })).stdout;
  try {
    const path = join(folder, 'model.mps');
    writeFileSync(path, writeMps(model));
    if (program === 'highs') {
      const options = join(folder, 'options.txt');
      const log = join(folder, 'highs.log');
      writeFileSync(options, `threads=1\nmip_rel_gap=${gap}\ntime_limit=${timeLimitSeconds}\nlog_file=${log}\n`);
      return highsAnswer(await logOf('--options_file', options, path));
    }
    const args = [path, '-seconds', String(timeLimitSeconds)];
    if (isMip) return cbcAnswer(await logOf(...args, '-ratioGap', String(gap), '-solve'));
    return clpAnswer(await logOf(...args, '-dualSimplex'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** An LP's log and a MIP's have different words for the same things. */
function highsAnswer(log: string): Answer {
  const word = /^(?:Model status *:| +Status) +(\w+)/m.exec(log)?.[1];
  const status = word === 'Optimal' ? 'optimal' : word === 'Infeasible' ? 'infeasible' : 'unsolved';
  const lpObjective = status === 'optimal' ? numberAfter(/^Objective value *: +(\S+)/m, log) : Number.NaN;
  const objective = [numberAfter(/^ +Primal bound +(\S+)/m, log), lpObjective].find(Number.isFinite) ?? null;
  const bound = [numberAfter(/^ +Dual bound +(\S+)/m, log)].find(Number.isFinite) ?? null;
  return { status, objective, bound, seconds: numberAfter(/^(?:HiGHS run time *:| +Timing) +(\S+)/m, log) };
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
