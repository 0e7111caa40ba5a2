#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { InputError } from '../model/input-error.ts';
import { register as registerAudit } from './commands/audit.ts';
import { register as registerCompare } from './commands/compare.ts';
import { register as registerImport } from './commands/import.ts';
import { register as registerMps } from './commands/mps.ts';
import { register as registerPowerflow } from './commands/powerflow.ts';
import { register as registerRate } from './commands/rate.ts';
import { register as registerSolve } from './commands/solve.ts';
import { EXIT } from './exit-codes.ts';
import { safeLines } from './terminal/text.ts';

/** In the order that help lists them. Each loads its heavy modules inside its action, so that start-up stays fast. */
const COMMANDS: ((program: Command) => void)[] = [
  registerSolve,
  registerCompare,
  registerAudit,
  registerImport,
  registerRate,
  registerPowerflow,
  registerMps,
];

function createProgram(): Command {
  const program = new Command('heatline')
    .description('Security-constrained unit commitment with dynamic line rating.')
    .version(manifest.version)
    .configureOutput({ outputError: (text, write) => write(safeLines(text)) })
    .exitOverride();
  for (const register of COMMANDS) register(program);
  return program;
}

function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  if (error instanceof InputError) {
    process.stderr.write(`error: ${safeLines(error.message)}\n`);
    return EXIT.badInput;
  }
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  process.stderr.write(`Heatline ${manifest.version} failed. This is a defect in Heatline.\n${safeLines(detail)}\n`);
  return EXIT.defect;
}

// A reader that has had enough, such as `head`, is no failure, and the files asked for are still written.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  process.stderr.write(`error: cannot write to standard output: ${error.message}\n`);
  process.exit(EXIT.badInput);
});
process.stderr.on('error', () => undefined);

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
