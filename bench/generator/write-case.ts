// Writes a generated case: node --import tsx bench/generator/write-case.ts --buses 1354 --congestion 0.9 -o case.json
import { Command } from 'commander';
import { caseJsonLines } from '../../src/cases/files/case-json.ts';
import { writeFileWhole } from '../../src/cases/files/write-file.ts';
import { numberIn } from '../../src/cli/flags.ts';
import { type GeneratorOptions, generateCase } from './generate-case.ts';

const whole = (min: number): ((text: string) => number) => numberIn({ integer: true, min });

const { output, ...options } = new Command('write-case')
  .requiredOption('-o, --output <file>', 'where to write the case')
  .option('--seed <n>', 'the same seed and sizes give the same case', whole(0), 1)
  .option('--buses <n>', 'at two voltage levels', whole(8), 118)
  .option('--periods <n>', 'of one hour (default: 24)', whole(1))
  .option('--contingencies <n>', 'past the number of elements, double outages (default: N-1)', whole(0))
  .option('--congestion <fraction>', '0: few limits bind; 1: very many (default: 0.5)', numberIn({ min: 0, max: 1 }))
  .option('--units <n>', '(default: one for four buses)', whole(4))
  .option('--stations <n>', 'weather stations (default: by the area)', whole(1))
  .parse()
  .opts<GeneratorOptions & { output: string }>();

const generated = generateCase(options);
writeFileWhole(output, caseJsonLines(generated));
console.error(`${generated.name}; ${generated.branches.length} branches, ${generated.units.length} units`);
