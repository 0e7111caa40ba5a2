// The flags that `solve`, `compare` and `study` share. A new one needs a line in `addSolveFlags` and one in `solveOptionsFrom`.

import type { Command } from 'commander';
import type { SolveOptions } from '../api/solve.ts';
import { contingencySetOf } from '../cases/lists/apply-lists.ts';
import type { Case } from '../model/case.ts';
import type { UnsecurableRule } from '../model/options.ts';
import {
  ISLAND_RULES,
  type IslandRule,
  NETWORKS,
  type Network,
  RADIATION_MODELS,
  RATINGS,
  type RadiationModel,
  type Rating,
  UNSECURABLE_RULES,
} from '../model/options.ts';
import { addCaseFlags, addListFlags, type CaseFlags, loadCaseFromFlags } from './case-flags.ts';
import { withDynamicLines } from './dynamic-lines.ts';
import { choiceOption, numberIn, parseGap, parseList, parseSeconds, parseVoltages } from './flags.ts';
import { addForecastFlags, type ForecastFlags, withForecastFlags } from './forecast-flags.ts';
import { warnOfIdleFlags } from './idle-flags.ts';
import { printWarning } from './terminal/text.ts';

export const MOST_WORKERS = 256;

export interface SolveFlags extends CaseFlags, ForecastFlags {
  readonly network?: Network;
  readonly islands?: IslandRule;
  readonly unsecurable?: UnsecurableRule;
  readonly emergencyVoltage?: [number, number];
  readonly response?: number;
  readonly thermalStep?: number;
  readonly ampacityMargin?: number;
  readonly radiation?: RadiationModel;
  readonly dynamicLines?: string[];
  readonly gap?: number;
  readonly timeLimit?: number;
  readonly workers?: number;
  readonly queue?: string;
  readonly screening: boolean;
  readonly json?: boolean;
  readonly report?: string;
}

/** Help groups. A command puts a flag of its own into one with `optionsGroup`. */
export const MODEL_FLAGS = 'Model:';
export const SEARCH_FLAGS = 'Search:';
export const OUTPUT_FLAGS = 'Output:';

export function addSolveFlags(command: Command, defaultNetwork: string): void {
  command
    .argument('<case>', 'a case file or system folder of any format that we read, or five-bus or five-bus-100c')
    .optionsGroup(MODEL_FLAGS)
    .addOption(choiceOption('--network <model>', `the power flow equations; by default ${defaultNetwork}`, NETWORKS));
  addListFlags(command, "the case's own")
    .addOption(
      choiceOption(
        '--islands <rule>',
        "for parts that an outage cuts off; by default trip, but a case's own outages keep theirs",
        ISLAND_RULES,
      ),
    )
    .addOption(
      choiceOption(
        '--unsecurable <rule>',
        'whether outages that no schedule survives fail the run; by default they do in solve alone',
        UNSECURABLE_RULES,
      ),
    )
    .option('--emergency-voltage <low,high>', "every bus's voltage limits in contingencies, in p.u.", parseVoltages)
    .option(
      '--response <minutes>',
      'the time that operators need to redispatch, after an outage at any minute',
      numberIn({ min: 0 }),
    )
    .option('--thermal-step <minutes>', 'the step of the heat balance (default: 5)', numberIn({ above: 0 }))
    .option(
      '--ampacity-margin <kelvin>',
      'ampacity ratings keep this far under the limit (default: 0)',
      numberIn({ min: 0 }),
    )
    .addOption(choiceOption('--radiation <model>', 'cooling in the heat balance; by default linear', RADIATION_MODELS))
    .option('--dynamic-lines <id,id>', 'rate only these lines dynamically, and the rest statically', parseList)
    .optionsGroup(SEARCH_FLAGS)
    .option('--gap <fraction>', 'stop once the cost is this near its lower bound (default: 0.005)', parseGap)
    .option('--time-limit <seconds>', 'stop then, with the best secure schedule so far', parseSeconds)
    .option(
      '--workers <n>',
      'worker threads, or 0 for none; by default sized to the cores',
      numberIn({ min: 0, max: MOST_WORKERS, integer: true }),
    )
    .option('--queue <url>', 'check outages on the machines that run `heatline worker` at this redis:// URL')
    .option('--no-screening', 'solve an LP for every state, even one that a power flow proves secure')
    .optionsGroup(OUTPUT_FLAGS)
    .option('--json', 'print the result as JSON')
    .option('--report <file>', 'write a report as one HTML file that works offline');
  addCaseFlags(addForecastFlags(command));
}

export interface TrialFlags {
  readonly sensorTrials?: number;
  readonly upratingMva?: number;
}

export function addTrialFlags(command: Command, defaultTrials: string): Command {
  return command
    .optionsGroup(SEARCH_FLAGS)
    .option(
      '--sensor-trials <n>',
      `how many lines to try as the only dynamic one, and as the only uprated one (default: ${defaultTrials})`,
      numberIn({ min: 0, integer: true }),
    )
    .option('--uprating-mva <mva>', 'what an uprating adds to a line (default: 20)', numberIn({ above: 0 }));
}

/** Flags that were not given stay undefined, so that the library's defaults are the only ones. */
export function solveOptionsFrom(flags: SolveFlags): SolveOptions {
  return {
    network: flags.network,
    contingencies: contingencySetOf(flags.contingencies),
    islands: flags.islands,
    unsecurable: flags.unsecurable,
    emergencyVoltagePu: flags.emergencyVoltage,
    responseMinutes: flags.response,
    thermalStepMinutes: flags.thermalStep,
    ampacityMarginK: flags.ampacityMargin,
    radiation: flags.radiation,
    gap: flags.gap,
    timeLimitSeconds: flags.timeLimit,
    workers: flags.workers,
    queue: flags.queue,
    onWarning: printWarning,
    screening: flags.screening,
  };
}

export function caseToSolve(path: string, flags: SolveFlags, ratings: readonly Rating[] = RATINGS): Case {
  return withCaseFlags(loadCaseFromFlags(path, flags), flags, ratings);
}

/** Applies the flags that change a loaded case. */
export function withCaseFlags(source: Case, flags: SolveFlags, ratings: readonly Rating[]): Case {
  warnOfIdleFlags(flags, source, ratings);
  return withForecastFlags(flags.dynamicLines ? withDynamicLines(source, flags.dynamicLines) : source, flags, ratings);
}
