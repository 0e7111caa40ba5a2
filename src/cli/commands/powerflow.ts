import type { Command } from 'commander';
import { InputError } from '../../model/input-error.ts';
import { type PowerFlow, powerFlow } from '../../model/network/ac/power-flow.ts';
import { addCaseFlags, type CaseFlags, loadCaseFromFlags } from '../case-flags.ts';
import { EXIT } from '../exit-codes.ts';
import { numberIn } from '../flags.ts';
import { printJson, printLines, printWarning, safeText, table } from '../terminal/text.ts';
import { counted } from '../wording/quantities.ts';
import { left, right } from '../wording/tables.ts';

interface PowerFlowFlags extends CaseFlags {
  readonly period: number;
  readonly reactiveLimits?: boolean;
  readonly json?: boolean;
}

function fixed(value: number, digits: number): string {
  return (Number(value.toFixed(digits)) + 0).toFixed(digits);
}

function section(name: string, titles: string[], rows: string[][]): string[] {
  const columns = [left(name), ...titles.map(right)];
  return rows.length === 0 ? [] : ['', ...table(columns, rows)];
}

function verdict(flow: PowerFlow): string[] {
  const subject = `${flow.case}, period ${flow.period}`;
  const iterations = counted(flow.iterations, 'iteration');
  if (flow.status === 'diverged') {
    const left =
      flow.mismatchMva === null ? '' : `, with ${flow.mismatchMva.toPrecision(3)} MVA of imbalance left at a bus`;
    return [
      `${subject}: the power flow diverged after ${iterations}${left}.`,
      'The grid may be unable to carry this load with these units, or the starting voltages may be far off.',
    ];
  }
  const converged = `${subject}: converged in ${iterations}, with ${fixed(flow.lossMw ?? 0, 2)} MW of losses.`;
  if (flow.status === 'converged') return [converged];
  return [converged, `No running unit supplies the load at bus ${flow.unsuppliedBuses.join(', ')}.`];
}

function describe(flow: PowerFlow): string[] {
  const power = (id: string, ...values: number[]): string[] => [id, ...values.map((value) => fixed(value, 2))];
  return [
    ...verdict(flow).map(safeText),
    ...section(
      'bus',
      ['voltage p.u.', 'angle °'],
      flow.buses.map(({ id, voltagePu, angleDeg }) => [id, fixed(voltagePu, 4), fixed(angleDeg, 3)]),
    ),
    ...section(
      'branch',
      ['from MW', 'from Mvar', 'to MW', 'to Mvar'],
      flow.branches.map(({ id, fromMw, fromMvar, toMw, toMvar }) => power(id, fromMw, fromMvar, toMw, toMvar)),
    ),
    ...section(
      'unit',
      ['MW', 'Mvar'],
      flow.units.map(({ id, mw, mvar }) => power(id, mw, mvar)),
    ),
  ];
}

function run(argument: string, flags: PowerFlowFlags): void {
  const source = loadCaseFromFlags(argument, flags, { costs: false });
  if (flags.period >= source.periods) {
    throw new InputError(`--period ${flags.period}: the periods of ${argument} are 0 to ${source.periods - 1}`);
  }
  const flow = powerFlow(source, flags);
  if (flags.json) printJson(flow);
  else printLines(describe(flow));
  if (flow.collapsedBuses.length > 0) {
    printWarning(
      `this solution has collapsed at bus ${flow.collapsedBuses.join(', ')}: below 0.7 p.u., or over 90° across a branch. No grid could run so`,
    );
  }
  process.exitCode = flow.status === 'converged' ? EXIT.ok : EXIT.notSecure;
}

export function register(program: Command): void {
  const command = program
    .command('powerflow')
    .description("Solve the exact AC power flow for one period's loads.")
    .argument('<case>', "a case or network file, or a bundled case's name")
    .option('--period <n>', 'whose loads to use, counted from 0', numberIn({ integer: true, min: 0 }), 0)
    .option('--reactive-limits', 'let a unit give up its voltage set-point at the end of its Mvar range')
    .option('--json', 'print JSON');
  addCaseFlags(command).action(run);
}
