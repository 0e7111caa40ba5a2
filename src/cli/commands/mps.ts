import type { Command } from 'commander';
import type { Model, Solution } from '../../engine/index.ts';
import { ModelError } from '../../engine/model-error.ts';
import { InputError } from '../../model/input-error.ts';
import { EXIT } from '../exit-codes.ts';
import { parseGap, parseSeconds } from '../flags.ts';
import { onStopSignal } from '../stop-signals.ts';
import { printJson, printLines, printWarning, table } from '../terminal/text.ts';
import { left, right } from '../wording/tables.ts';

interface Flags {
  readonly gap: number;
  readonly timeLimit?: number;
  readonly json?: boolean;
}

const SHOWN_VALUES = 20;
/** Rounding leaves values this small where the true one is 0. */
const NOISE = 1e-11;

export function register(program: Command): void {
  program
    .command('mps')
    .description('solve a linear or mixed-integer program from an MPS or LP file')
    .argument('<file>', 'MPS (free or fixed) or CPLEX LP, plain or gzipped')
    .option('--gap <fraction>', 'relative gap at which a solution counts as optimal', parseGap, 1e-4)
    .option('--time-limit <seconds>', 'stop with the best solution so far', parseSeconds)
    .option('--json', 'print the result as JSON, with every value')
    .action(solveFile);
}

async function solveFile(path: string, flags: Flags): Promise<void> {
  const startMs = performance.now();
  const elapsedSeconds = (): number => (performance.now() - startMs) / 1000;
  const model = await readModel(path);
  for (const warning of model.warnings) printWarning(`${path}: ${warning}`);

  // Ctrl-C ends the search and keeps its best solution.
  const interrupt = new AbortController();
  const stopListening = onStopSignal(() => {
    interrupt.abort();
    stopListening();
  });
  const timeLimitSeconds = Math.max(0, (flags.timeLimit ?? Infinity) - elapsedSeconds());
  const solution = await model.solveAsync({ gap: flags.gap, timeLimitSeconds, signal: interrupt.signal });
  stopListening();

  if (flags.json) printJson(resultJson(model, solution, elapsedSeconds()));
  else printLines(resultLines(model, solution, elapsedSeconds()));
  if (solution.status === 'unknown') process.exitCode = interrupt.signal.aborted ? EXIT.interrupted : EXIT.notSecure;
}

async function readModel(path: string): Promise<Model> {
  const [{ readTextFile }, engine] = await Promise.all([
    import('../../cases/files/read-text.ts'),
    import('../../engine/index.ts'),
  ]);
  try {
    return engine.Model.read(readTextFile(path));
  } catch (error) {
    throw error instanceof ModelError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

function namedValues(model: Model, values: Float64Array): [string, number][] {
  return Array.from(values, (value, index) => [model.variable(index).name ?? '', value]);
}

function resultJson(model: Model, solution: Solution, seconds: number): object {
  const { status, objective, bound, gap, stoppedBy, reason, nodes, values, duals } = solution;
  return {
    status,
    objective,
    bound,
    gap,
    stoppedBy,
    reason,
    sense: model.sense,
    nodes,
    seconds: Number(seconds.toFixed(3)),
    values: values && Object.fromEntries(namedValues(model, values)),
    duals: duals && Object.fromEntries(Array.from(duals, (dual, index) => [model.constraint(index).name, dual])),
  };
}

const tenDigits = (value: number): string => String(Number(value.toPrecision(10)));

function resultLines(model: Model, solution: Solution, seconds: number): string[] {
  const { status, objective, bound, gap, stoppedBy, reason, nodes, values } = solution;
  const facts = [['Status', stoppedBy ? `${status} (stopped by ${stoppedBy.replace('-', ' ')})` : status]];
  if (reason) facts.push(['Reason', reason]);
  if (objective !== null)
    facts.push([model.sense === 'maximize' ? 'Objective (max)' : 'Objective (min)', tenDigits(objective)]);
  if (bound !== null && bound !== objective) facts.push(['Bound', tenDigits(bound)]);
  if (gap && gap < Infinity) facts.push(['Gap', `${Number((100 * gap).toPrecision(3))}%`]);
  facts.push(['Variables', String(model.variableCount)], ['Constraints', String(model.constraintCount)]);
  if (nodes > 0) facts.push(['Nodes', String(nodes)]);
  facts.push(['Time', `${seconds.toFixed(2)} s`]);
  const lines = table([left(''), left('')], facts, '');

  const nonzero = values ? namedValues(model, values).filter(([, value]) => Math.abs(value) > NOISE) : [];
  if (nonzero.length === 0) return lines;
  const shown = nonzero.slice(0, SHOWN_VALUES).map(([name, value]) => [name, tenDigits(value)]);
  lines.push('', ...table([left('Variable'), right('Value')], shown, ''));
  if (nonzero.length > shown.length)
    lines.push(`and ${nonzero.length - shown.length} more that are not 0: --json lists all`);
  return lines;
}
