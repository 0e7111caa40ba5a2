import type { Command } from 'commander';
import type { Progress } from '../../benders/api.ts';
import { inputFiles } from '../../cases/assembly/sort-files.ts';
import { withContingencies } from '../../model/contingencies.ts';
import { RATINGS, type Rating } from '../../model/options.ts';
import { isSecure } from '../../model/schedule-figures.ts';
import { EXIT } from '../exit-codes.ts';
import { choiceOption } from '../flags.ts';
import { runInterruptibly } from '../interrupt.ts';
import type { OutputPaths } from '../outputs/solve-outputs.ts';
import { traceWriter } from '../outputs/trace-file.ts';
import {
  addSolveFlags,
  caseToSolve,
  MODEL_FLAGS,
  OUTPUT_FLAGS,
  type SolveFlags,
  solveOptionsFrom,
} from '../solve-flags.ts';
import { scheduleSummary } from '../terminal/schedule-summary.ts';
import { printJson, printLines } from '../terminal/text.ts';

interface Flags extends SolveFlags, OutputPaths {
  readonly rating?: Rating;
}

async function run(path: string, flags: Flags): Promise<void> {
  const { checkSolveOutputs, writeSolveOutputs } = await import('../outputs/solve-outputs.ts');
  checkSolveOutputs(flags, inputFiles(path, flags));
  const source = caseToSolve(path, flags);
  const { solve } = await import('../../index.ts');
  const trace = flags.trace ? traceWriter(flags.trace) : undefined;
  const solution = await runInterruptibly((signal, display) => {
    const onProgress = (progress: Progress): void => {
      display.show(progress);
      trace?.(progress);
    };
    return solve(source, { ...solveOptionsFrom(flags), rating: flags.rating, signal, onProgress });
  });

  // Printing comes first, so that a full disk does not lose the result.
  const { schedule } = solution;
  const grid = withContingencies(source, schedule.options.contingencies);
  if (flags.json) printJson(schedule);
  else printLines(scheduleSummary(grid, schedule));
  writeSolveOutputs(flags, grid, solution);
  process.exitCode = isSecure(schedule) ? EXIT.ok : EXIT.notSecure;
}

export function register(program: Command): void {
  const command = program
    .command('solve')
    .description('find the cheapest schedule that survives every outage')
    .optionsGroup(MODEL_FLAGS)
    .addOption(choiceOption('--rating <mode>', 'what limits a line; by default heat-balance', RATINGS));
  addSolveFlags(command, 'the most exact');
  command
    .optionsGroup(OUTPUT_FLAGS)
    .option('--out <folder>', 'write the schedule as JSON and as CSV tables')
    .option('--certificate <file>', 'write the operating point of every state and period, as JSON Lines')
    .option('--write-master <file>', 'write the final master problem in MPS format')
    .option('--trace <file>', 'write a line of JSON for each pass')
    .action(run);
}
