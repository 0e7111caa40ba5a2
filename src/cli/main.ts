#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { InputError } from '../model/input-error.ts';
import { EXIT } from './exit-codes.ts';
import { safeLines } from './terminal/text.ts';
import { onOutputError, print } from './write-output.ts';

interface CommandModule {
  register(program: Command): void;
}

/** In the order that help lists them. Only the one that is run is loaded, so that start-up stays fast. */
const COMMANDS: Record<string, () => Promise<CommandModule>> = {
  solve: () => import('./commands/solve.ts'),
  compare: () => import('./commands/compare.ts'),
  study: () => import('./commands/study.ts'),
  audit: () => import('./commands/audit.ts'),
  import: () => import('./commands/import.ts'),
  rate: () => import('./commands/rate.ts'),
  calibrate: () => import('./commands/calibrate.ts'),
  powerflow: () => import('./commands/powerflow.ts'),
  worker: () => import('./commands/worker.ts'),
  mps: () => import('./commands/mps.ts'),
};

/** A queue's URL that is given to the wrong flag comes back in the message. */
function withoutPasswords(text: string): string {
  return text.replace(/(rediss?:\/\/)(?!\[USER)\S*@/gi, '$1***@');
}

async function createProgram(commandName: string): Promise<Command> {
  const program = new Command('heatline')
    .description('Security-constrained unit commitment with dynamic line rating.')
    .version(manifest.version)
    .configureOutput({ writeOut: print, outputError: (text, write) => write(withoutPasswords(safeLines(text))) })
    .exitOverride();
  const needed = Object.hasOwn(COMMANDS, commandName) ? [COMMANDS[commandName]] : Object.values(COMMANDS);
  for (const load of needed) (await load()).register(program);
  return program;
}

function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  if (error instanceof InputError) {
    process.stderr.write(`error: ${withoutPasswords(safeLines(error.message))}\n`);
    return EXIT.badInput;
  }
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  process.stderr.write(`Heatline ${manifest.version} failed. This is a defect in Heatline.\n${safeLines(detail)}\n`);
  return EXIT.defect;
}

process.stdout.on('error', onOutputError);
process.stderr.on('error', () => undefined);

try {
  const program = await createProgram(process.argv[2] ?? '');
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
