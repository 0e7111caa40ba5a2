import type { Command } from 'commander';
import { Notes, withoutTopics } from '../../cases/assembly/notes.ts';
import { inputFiles } from '../../cases/assembly/sort-files.ts';
import { type SingleLine, singleLineCase } from '../../cases/conductors/single-line.ts';
import { checkNotAnInput, checkWritable } from '../../cases/files/write-file.ts';
import { loadCase } from '../../cases/load-case.ts';
import { flagName } from '../../cases/load-options.ts';
import type { Case } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import { RATINGS, type Rating } from '../../model/options.ts';
import { addCaseFlags, type CaseFlags, printNotes } from '../case-flags.ts';
import { choiceOption, numberIn } from '../flags.ts';
import { warnOfIdleFlags } from '../idle-flags.ts';
import {
  caseRatings,
  conductorRatings,
  type RatingRequest,
  type RatingRow,
  ratingCsv,
  ratingJson,
} from '../rating-table.ts';
import { printWarning } from '../terminal/text.ts';
import { writeOutput } from '../write-output.ts';

interface RateFlags extends CaseFlags, Partial<SingleLine> {
  readonly kv?: number;
  readonly rating?: Rating;
  readonly emergency?: boolean;
  readonly thermalStep?: number;
  readonly ampacityMargin: number;
  readonly json?: boolean;
  readonly output?: string;
}

interface Rated {
  readonly rows: Iterable<RatingRow>;
  readonly assumptions: readonly string[];
}

const USUAL_THERMAL_STEP_MINUTES = 5;

function refuseFlags(flags: RateFlags, keys: readonly (keyof RateFlags)[], reason: string): void {
  const given = keys.find((key) => flags[key] !== undefined);
  if (given) throw new InputError(`${flagName(given)} ${reason}`);
}

function toRequest(caseData: Case, flags: RateFlags): RatingRequest {
  const { periodMinutes } = caseData;
  const thermalStepMinutes = flags.thermalStep ?? periodMinutes / Math.ceil(periodMinutes / USUAL_THERMAL_STEP_MINUTES);
  const steps = periodMinutes / thermalStepMinutes;
  if (Math.abs(steps - Math.round(steps)) > 1e-9)
    throw new InputError(`--thermal-step ${thermalStepMinutes} must divide the period of ${periodMinutes} minutes`);
  const lacksStatic = !caseData.staticWeather && caseData.branches.some(({ conductor }) => conductor !== undefined);
  if (lacksStatic && !flags.rating) printWarning('static and ambient ratings are left out: give --static-weather');
  const all = lacksStatic ? RATINGS.filter((rating) => rating !== 'static' && rating !== 'ambient') : RATINGS;
  const ratings = flags.rating ? [flags.rating] : all;
  warnOfIdleFlags({ ...flags, rating: undefined }, caseData, ratings);
  return { ratings, emergency: flags.emergency ?? false, thermalStepMinutes, ampacityMarginK: flags.ampacityMargin };
}

function rateCase(argument: string, flags: RateFlags): Rated {
  const ofConductor = ['conductor', 'bundle', 'maxTemperature', 'bearing', 'elevation', 'kv'] as const;
  refuseFlags(flags, ofConductor, 'is for one conductor with no case. For the lines of a case, use --lines');
  const { case: caseData, warnings } = loadCase(argument, flags, { costs: false });
  const assumptions = withoutTopics(caseData.assumptions ?? [], ['Load', 'Units', 'Renewables']);
  printNotes(assumptions, warnings);
  if (caseData.branches.length === 0) throw new InputError(`${argument} has no branches to rate`);
  if (!caseData.branches.some(({ conductor }) => conductor !== undefined) && !flags.weather)
    printWarning('no branch has a conductor, so every mode gives the static rating. Give --weather FILE');
  return { rows: caseRatings(caseData, toRequest(caseData, flags)), assumptions };
}

function rateConductor(flags: RateFlags): Rated {
  const { conductor } = flags;
  if (conductor === undefined) throw new InputError('give a case, or --conductor NAME with --weather FILE');
  refuseFlags(flags, ['load', 'renewables', 'lines', 'units', 'emergency'], 'needs a case');
  const notes = new Notes();
  const line = singleLineCase({ ...flags, conductor }, flags, notes);
  const assumptions = [...notes.assumptions, ...notes.warnings].map((text) =>
    text.replace('bearings in --lines', '--bearing'),
  );
  printNotes(assumptions, [...notes.warnings]);
  return { rows: conductorRatings(line, toRequest(line.caseData, flags), flags.kv), assumptions };
}

function run(argument: string | undefined, flags: RateFlags): void {
  const { output } = flags;
  if (output !== undefined) {
    checkWritable(output);
    checkNotAnInput(output, inputFiles(argument, flags));
  }
  const { rows, assumptions } = argument === undefined ? rateConductor(flags) : rateCase(argument, flags);
  const lines = flags.json || output?.toLowerCase().endsWith('.json') ? ratingJson(rows, assumptions) : ratingCsv(rows);
  writeOutput(output, lines);
}

export function register(program: Command): void {
  const command = program
    .command('rate')
    .description('give line ratings by the hour, for a case or for one conductor')
    .argument('[case]', 'a case, a network file or a bundled case')
    .addOption(choiceOption('--rating <mode>', 'give this mode only (default: all, side by side)', RATINGS))
    .option('--emergency', 'give the ratings that hold in contingencies')
    .option('--thermal-step <minutes>', 'the step of the heat balance (default: 5)', numberIn({ min: 0.1 }))
    .option(
      '--ampacity-margin <kelvin>',
      'taken off the limit for the ampacity rating',
      numberIn({ min: 0, max: 100 }),
      0,
    )
    .option('--json', 'write JSON and not CSV')
    .option('-o, --output <file>', 'where to write (default: standard output)')
    .optionsGroup('One conductor, with no case:')
    .option('--conductor <name>', 'an ACSR or AAAC code word, such as drake')
    .option('--max-temperature <celsius>', 'its limit (default: 75)', numberIn({ min: 30, max: 300 }))
    .option('--bundle <n>', 'conductors in a phase (default: 1)', numberIn({ integer: true, min: 1, max: 12 }))
    .option('--bearing <degrees>', 'of the line, from north', numberIn({ min: 0, max: 360 }))
    .option('--elevation <m>', "above the sea (default: the weather station's)", numberIn({ min: -500, max: 6000 }))
    .option('--kv <kv>', 'the voltage, for ratings in MVA too', numberIn({ above: 0, max: 2000 }));
  addCaseFlags(command).action(run);
}
