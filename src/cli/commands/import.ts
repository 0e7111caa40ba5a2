import type { Command } from 'commander';
import { counted } from '../../cases/assembly/notes.ts';
import { inputFiles, sortFiles } from '../../cases/assembly/sort-files.ts';
import { caseJsonLines } from '../../cases/files/case-json.ts';
import type { Case } from '../../model/case.ts';
import { withContingencies } from '../../model/contingencies.ts';
import { ISLAND_RULES, type IslandRule } from '../../model/options.ts';
import { addCaseFlags, addListFlags, type CaseFlags, loadCaseFromFlags } from '../case-flags.ts';
import { choiceOption } from '../flags.ts';
import { checkOutputs } from '../outputs/check-outputs.ts';
import { safeText } from '../terminal/text.ts';
import { writeOutput } from '../write-output.ts';

interface ImportFlags extends CaseFlags {
  readonly output?: string;
  readonly islands?: IslandRule;
}

function describe({ buses, branches, units, periods, contingencies = [] }: Case): string {
  const overhead = branches.filter(({ conductor }) => conductor !== undefined).length;
  return [
    counted(buses.length, 'bus', 'buses'),
    `${counted(branches.length, 'branch', 'branches')} (${overhead} with a conductor)`,
    counted(units.length, 'unit'),
    counted(periods, 'period'),
    counted(contingencies.length, 'contingency', 'contingencies'),
  ].join(', ');
}

function run(files: string[], flags: ImportFlags): void {
  const { output } = flags;
  const { network, options } = sortFiles(files, flags);
  checkOutputs([['--output', output]], inputFiles(network, options));
  const imported = withContingencies(loadCaseFromFlags(network, options), 'case', flags.islands);
  writeOutput(output, caseJsonLines(imported));
  if (output !== undefined) process.stderr.write(`Wrote ${safeText(output)}: ${describe(imported)}.\n`);
}

export function register(program: Command): void {
  const command = program
    .command('import')
    .description('make a case from a network, and from weather, load, line and unit files')
    .argument('<files...>', 'a network and any of the others, in any order: they are told apart by content')
    .option('-o, --output <case>', 'where to write the case (default: standard output)')
    .addOption(choiceOption('--islands <rule>', 'for parts that an outage cuts off', ISLAND_RULES));
  addListFlags(command, "the network's own");
  addCaseFlags(command).action(run);
}
