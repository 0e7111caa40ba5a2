import type { Command } from 'commander';
import { inputFiles } from '../../cases/assembly/sort-files.ts';
import { withContingencies } from '../../model/contingencies.ts';
import { RATINGS } from '../../model/options.ts';
import { EXIT } from '../exit-codes.ts';
import { runInterruptibly } from '../interrupt.ts';
import { checkOutputs } from '../outputs/check-outputs.ts';
import type { TrialFlags } from '../solve-flags.ts';
import { addSolveFlags, addTrialFlags, caseToSolve, type SolveFlags, solveOptionsFrom } from '../solve-flags.ts';
import { comparisonSummary } from '../terminal/comparison-summary.ts';
import { printJson, printLines } from '../terminal/text.ts';

type Flags = SolveFlags & TrialFlags;

async function run(path: string, flags: Flags): Promise<void> {
  checkOutputs([['--report', flags.report]], inputFiles(path, flags));
  const source = caseToSolve(path, flags);
  const { compare } = await import('../../api/index.ts');
  const { comparison, solutions } = await runInterruptibly((signal, display) =>
    compare(source, {
      ...solveOptionsFrom(flags),
      sensorTrials: flags.sensorTrials,
      upratingMva: flags.upratingMva,
      signal,
      onProgress: display.show,
    }),
  );

  const caseData = withContingencies(source, comparison.options.contingencies, comparison.options.islands);
  if (flags.json) printJson(comparison);
  else printLines(comparisonSummary(caseData, comparison));
  if (flags.report) {
    const { solvedRun, writeReport } = await import('../report/index.ts');
    const runs = RATINGS.map((rating) => solvedRun(caseData, solutions[rating]));
    writeReport(flags.report, { command: 'compare', caseData, comparison, runs });
  }
  process.exitCode = comparison.best === null ? EXIT.notSecure : EXIT.ok;
}

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('solve under each rating mode: what it saves, and whether it is safe');
  addSolveFlags(command, 'dc');
  const gap = command.options.find(({ long }) => long === '--gap');
  if (gap) gap.description = 'stop each solve this near its lower bound; by default as near as the savings need';
  addTrialFlags(command, '3').action(run);
}
