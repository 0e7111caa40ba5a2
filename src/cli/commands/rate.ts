import { type Command, InvalidArgumentError } from 'commander';
import { Notes, withoutTopics } from '../../cases/assembly/notes.ts';
import { inputFiles } from '../../cases/assembly/sort-files.ts';
import { type SingleLine, singleLineCase } from '../../cases/conductors/single-line.ts';
import { checkNotAnInput, checkWritable } from '../../cases/files/write-file.ts';
import { loadCaseAndClock } from '../../cases/load-case.ts';
import { flagName } from '../../cases/load-options.ts';
import type { Clock } from '../../cases/weather/window.ts';
import type { Case } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import { RATINGS, type Rating } from '../../model/options.ts';
import { addCaseFlags, type CaseFlags, printNotes } from '../case-flags.ts';
import { choiceOption, numberIn, parseList } from '../flags.ts';
import { addForecastFlags, type ForecastFlags, withForecastFlags } from '../forecast-flags.ts';
import { warnOfIdleFlags } from '../idle-flags.ts';
import {
  caseRatings,
  conductorRatings,
  type Duration,
  durationRequestOf,
  mvaPerAmp,
  type RatingRequest,
  ratingCsv,
  ratingJson,
} from '../rating-table.ts';
import { printWarning } from '../terminal/text.ts';
import { TROLIE_PROVIDER, trolieProposal } from '../trolie.ts';
import { forecastSentences } from '../wording/weather.ts';
import { writeOutput } from '../write-output.ts';

const FORMATS = ['csv', 'json', 'trolie'] as const;

interface RateFlags extends CaseFlags, ForecastFlags, Partial<SingleLine> {
  readonly kv?: number;
  readonly rating?: Rating;
  readonly emergency?: boolean;
  readonly thermalStep?: number;
  readonly ampacityMargin: number;
  readonly durations?: Duration[];
  readonly preload?: number;
  readonly format?: (typeof FORMATS)[number];
  readonly provider?: string;
  readonly json?: boolean;
  readonly output?: string;
}

interface Rated {
  readonly caseData: Case;
  readonly clock?: Clock;
  readonly assumptions: readonly string[];
  readonly warnings: readonly string[];
}

const USUAL_THERMAL_STEP_MINUTES = 5;
const MOST_DURATIONS = 10;
/** What operators call the long-term and short-term emergency ratings, and the drastic action limit. */
const USUAL_NAMES: Record<number, string> = { 240: 'lte', 15: 'ste', 5: 'dal' };
const TROLIE_DURATIONS = '240,15';

/** Reads `240,15` or `long=240,short=15`. TROLIE's names are of letters alone. */
function parseDurations(text: string): Duration[] {
  const durations = parseList(text).map((item, at) => {
    const [, name, count] = /^(?:([A-Za-z-]{3,10})=)?(.*)$/s.exec(item) ?? [];
    if (count.includes('=')) throw new InvalidArgumentError('A name has 3 to 10 letters, as in lte=240.');
    const minutes = numberIn({ integer: true, min: 1, max: 1440 })(count);
    return { name: name ?? USUAL_NAMES[minutes] ?? `emergency${String.fromCharCode(65 + at)}`, minutes };
  });
  const repeats = (key: keyof Duration): boolean => new Set(durations.map((each) => each[key])).size < durations.length;
  if (durations.length > MOST_DURATIONS || repeats('minutes') || repeats('name'))
    throw new InvalidArgumentError(`It must list at most ${MOST_DURATIONS} durations, and each only once.`);
  return durations;
}

function parseProvider(text: string): string {
  if (TROLIE_PROVIDER.test(text.toUpperCase())) return text.toUpperCase();
  throw new InvalidArgumentError('TROLIE takes 3 to 10 letters, such as your NERC id.');
}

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
  const { emergency = false, preload = 1 } = flags;
  const durations = flags.durations ?? (flags.format === 'trolie' ? parseDurations(TROLIE_DURATIONS) : []);
  return { ratings, emergency, durations, preload, thermalStepMinutes, ampacityMarginK: flags.ampacityMargin };
}

function rateCase(argument: string, flags: RateFlags): Rated {
  const ofConductor = [
    'conductor',
    'bundle',
    'maxTemperature',
    'emergencyTemperature',
    'bearing',
    'elevation',
    'kv',
  ] as const;
  refuseFlags(flags, ofConductor, 'is for one conductor with no case. For the lines of a case, use --lines');
  const { case: caseData, warnings, clock } = loadCaseAndClock(argument, flags, { costs: false });
  const assumptions = withoutTopics(caseData.assumptions ?? [], ['Load', 'Units', 'Renewables']);
  if (caseData.branches.length === 0) throw new InputError(`${argument} has no branches to rate`);
  if (!caseData.branches.some(({ conductor }) => conductor !== undefined) && !flags.weather)
    printWarning('no branch has a conductor, so every mode gives the static rating. Give --weather FILE');
  return { caseData, clock, assumptions, warnings };
}

function rateConductor(flags: RateFlags): Rated {
  const { conductor } = flags;
  if (conductor === undefined) throw new InputError('give a case, or --conductor NAME with --weather FILE');
  refuseFlags(flags, ['load', 'renewables', 'lines', 'units', 'buses', 'routes'], 'needs a case');
  if (flags.emergencyTemperature === undefined)
    refuseFlags(flags, ['emergency'], 'needs a case, or --emergency-temperature');
  const notes = new Notes();
  const line = singleLineCase({ ...flags, conductor }, flags, notes);
  const assumptions = [...notes.assumptions, ...notes.warnings].map((text) =>
    text.replace('bearings in --lines', '--bearing'),
  );
  return { ...line, assumptions, warnings: [...notes.warnings] };
}

function checkFlags(flags: RateFlags): void {
  if (flags.json && (flags.format ?? 'json') !== 'json')
    throw new InputError(`give --json or --format ${flags.format}, not both`);
  if (flags.format === 'trolie') {
    if (!flags.provider) throw new InputError('--format trolie needs --provider NAME');
    refuseFlags(flags, ['emergency'], 'is not for trolie, which has both normal and emergency ratings');
    return;
  }
  refuseFlags(flags, ['provider'], 'needs --format trolie');
  if (!flags.durations) refuseFlags(flags, ['preload'], 'needs --durations');
}

function durationSentences({ branches }: Case, request: RatingRequest): string[] {
  if (request.durations.length === 0) return [];
  const { rating, preload } = durationRequestOf(request);
  if (preload === 1 && branches.every(({ emergencyMaxTemperatureC }) => emergencyMaxTemperatureC === undefined))
    printWarning(
      'no conductor may run hotter in an emergency, so from a full --preload no duration adds anything. Give --emergency-temperature, or that column in --lines',
    );
  return [`Conductors: an emergency starts from ${preload} times the ${rating} rating (--preload, --rating).`];
}

function run(argument: string | undefined, flags: RateFlags): void {
  const { output, provider, kv } = flags;
  checkFlags(flags);
  if (output !== undefined) {
    checkWritable(output);
    checkNotAnInput(output, inputFiles(argument, flags));
  }
  const { clock, warnings, ...rated } = argument === undefined ? rateConductor(flags) : rateCase(argument, flags);
  const request = toRequest(rated.caseData, flags);
  const ratings = provider ? [durationRequestOf(request).rating] : request.ratings;
  const caseData = withForecastFlags(rated.caseData, flags, ratings);
  const forecast = forecastSentences(caseData, ratings).map(
    (text) => `Weather: ${text[0].toLowerCase()}${text.slice(1)}`,
  );
  const assumptions = [...rated.assumptions, ...forecast, ...durationSentences(caseData, request)];
  printNotes(assumptions, warnings);
  if (provider) {
    const unit = argument === undefined && kv === undefined ? 'amps' : 'mva';
    writeOutput(output, trolieProposal(caseData, request, { provider, clock, unit, perMva: kv ? mvaPerAmp(kv) : 1 }));
    return;
  }
  const rows =
    argument === undefined ? conductorRatings({ caseData, clock }, request, kv) : caseRatings(caseData, request, clock);
  const format = flags.format ?? (flags.json || output?.toLowerCase().endsWith('.json') ? 'json' : 'csv');
  writeOutput(output, format === 'json' ? ratingJson(rows, assumptions) : ratingCsv(rows));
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
    .option('--durations <minutes>', 'add emergency ratings for these times, such as 240,15,5', parseDurations)
    .option(
      '--preload <share>',
      'the flow before an emergency, of the normal rating (default: 1)',
      numberIn({ min: 0, max: 1 }),
    )
    .addOption(choiceOption('--format <format>', 'by default csv; trolie is a forecast proposal', FORMATS))
    .option('--provider <name>', 'who proposes the ratings, for trolie', parseProvider)
    .option('--json', 'the same as --format json')
    .option('-o, --output <file>', 'where to write (default: standard output)')
    .optionsGroup('One conductor, with no case:')
    .option('--conductor <name>', 'a code word, such as drake or drake-acss')
    .option('--max-temperature <celsius>', 'its limit (default: 75)', numberIn({ min: 30, max: 300 }))
    .option(
      '--emergency-temperature <celsius>',
      'its limit in an emergency (default: the same)',
      numberIn({ min: 30, max: 300 }),
    )
    .option('--bundle <n>', 'conductors in a phase (default: 1)', numberIn({ integer: true, min: 1, max: 12 }))
    .option('--bearing <degrees>', 'of the line, from north', numberIn({ min: 0, max: 360 }))
    .option('--elevation <m>', "above the sea (default: the weather station's)", numberIn({ min: -500, max: 6000 }))
    .option('--kv <kv>', 'the voltage, for ratings in MVA too', numberIn({ above: 0, max: 2000 }));
  addCaseFlags(addForecastFlags(command)).action(run);
}
