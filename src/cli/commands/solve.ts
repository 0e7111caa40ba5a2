import type { Command } from 'commander';
import type { Progress } from '../../benders/api.ts';
import { inputFiles } from '../../cases/assembly/sort-files.ts';
import { readScheduleFile } from '../../cases/schedule-file.ts';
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
  SEARCH_FLAGS,
  type SolveFlags,
  solveOptionsFrom,
} from '../solve-flags.ts';
import { isModulePath, strategyFromFlag } from '../strategy-module.ts';
import { scheduleSummary } from '../terminal/schedule-summary.ts';
import { printJson, printLines } from '../terminal/text.ts';

interface Flags extends SolveFlags, OutputPaths {
  readonly rating?: Rating;
  readonly cuts?: string;
  readonly checkCuts?: string;
  readonly heuristics: boolean;
}

async function run(path: string, flags: Flags): Promise<void> {
  const { checkSolveOutputs, writeSolveOutputs } = await import('../outputs/solve-outputs.ts');
  const ownInputs = [flags.checkCuts, flags.cuts && isModulePath(flags.cuts) ? flags.cuts : undefined];
  checkSolveOutputs(flags, [...inputFiles(path, flags), ...ownInputs.filter((file) => file !== undefined)]);
  const source = caseToSolve(path, flags, [flags.rating ?? 'heat-balance']);
  const cuts = await strategyFromFlag(flags.cuts);
  const checkCuts = flags.checkCuts === undefined ? undefined : readScheduleFile(flags.checkCuts, source);
  const { solve } = await import('../../api/index.ts');
  const trace = flags.trace ? traceWriter(flags.trace) : undefined;
  const solution = await runInterruptibly((signal, display) => {
    const onProgress = (progress: Progress): void => {
      display.show(progress);
      trace?.(progress);
    };
    const { rating, heuristics } = flags;
    return solve(source, { ...solveOptionsFrom(flags), rating, heuristics, cuts, checkCuts, signal, onProgress });
  });

  // Printing comes first, so that a full disk does not lose the result.
  const { schedule } = solution;
  const caseData = withContingencies(source, schedule.options.contingencies, schedule.options.islands);
  if (flags.json) printJson(schedule);
  else printLines(scheduleSummary(caseData, schedule));
  writeSolveOutputs(flags, caseData, solution);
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
    .optionsGroup(SEARCH_FLAGS)
    .option('--cuts <strategy>', "a built-in cut strategy's name, or the path of your own module (default: shared)")
    .option('--no-heuristics', 'run the plain loop, in which only the cuts differ between strategies')
    .option('--check-cuts <schedule>', 'report any cut that removes this secure schedule')
    .optionsGroup(OUTPUT_FLAGS)
    .option('--out <folder>', 'write the schedule as JSON and as CSV tables')
    .option('--certificate <file>', 'write the operating point of every state and period, as JSON Lines')
    .option('--write-master <file>', 'write the final master problem in MPS format')
    .option('--trace <file>', 'write a line of JSON for each pass')
    .action(run);
}
