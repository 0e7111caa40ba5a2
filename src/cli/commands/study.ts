import { type Command, InvalidArgumentError } from 'commander';
import { inputFiles } from '../../cases/assembly/sort-files.ts';
import { MAX_HOURS } from '../../cases/load-options.ts';
import { splitWeatherArgument } from '../../cases/weather/read-weather.ts';
import type { Case } from '../../model/case.ts';
import { withContingencies } from '../../model/contingencies.ts';
import { InputError } from '../../model/input-error.ts';
import { RATINGS, type Rating } from '../../model/options.ts';
import { sliceCase } from '../../model/slice.ts';
import { DEFAULT_SENSOR_TRIALS } from '../../studies/line-ranking.ts';
import { DEFAULT_LOOK_AHEAD_HOURS, MOST_LOOK_AHEAD_HOURS } from '../../studies/rolling/calendar.ts';
import { DAY_HOURS, periodsPerDay } from '../../studies/rolling/day.ts';
import { DEFAULT_RATINGS } from '../../studies/rolling/study.ts';
import { printNotes } from '../case-flags.ts';
import { EXIT } from '../exit-codes.ts';
import { numberIn, parseList } from '../flags.ts';
import { runInterruptibly } from '../interrupt.ts';
import { checkFolder, checkOutputs } from '../outputs/check-outputs.ts';
import {
  addSolveFlags,
  addTrialFlags,
  OUTPUT_FLAGS,
  type SolveFlags,
  solveOptionsFrom,
  type TrialFlags,
  withCaseFlags,
} from '../solve-flags.ts';
import { loadDays } from '../study-case.ts';
import { studyProgressLine, studySummary } from '../terminal/study-summary.ts';
import { printJson, printLines, printWarning } from '../terminal/text.ts';

interface Flags extends SolveFlags, TrialFlags {
  readonly from?: string;
  readonly days: number;
  readonly ratings?: Rating[];
  readonly lookAhead?: number;
  readonly actual?: string[];
  readonly runs?: number;
  readonly trialDays?: number;
  readonly cuts?: string;
  readonly heuristics: boolean;
  readonly out?: string;
}

/** What the flags of `solve` mean in a study. */
const OWN_HELP: Record<string, string> = {
  '--gap':
    "solve each day to this gap, whatever it takes; by default to what the study's savings need, with a limit on effort",
  '--time-limit': "stop each day's solve then, with the best secure schedule so far",
  '--workers': 'solves at once, each on a thread, or 0 for none; by default one for each core or mode',
  '--queue': 'solve whole days on the machines that run `heatline worker` at this redis:// URL',
};

function parseRatings(text: string): Rating[] {
  const modes = parseList(text).map((item) => RATINGS.find((rating) => rating === item.toLowerCase()));
  if (modes.every((mode) => mode !== undefined) && new Set(modes).size === modes.length) return modes;
  throw new InvalidArgumentError(`It must list some of ${RATINGS.join(', ')}, each once.`);
}

function parseDate(text: string): string {
  const day = /^\d\d-\d\d$/.test(text) ? `2000-${text}` : text;
  if (/^\d{4}-\d\d-\d\d$/.test(day) && new Date(day).toJSON()?.startsWith(day)) return text;
  throw new InvalidArgumentError('It must be a day of the calendar, as YYYY-MM-DD or MM-DD.');
}

function loadCases(path: string, flags: Flags): { source: Case; actual?: Case } {
  const options = { ...flags, date: flags.from };
  const hours = flags.days * DAY_HOURS;
  const { case: source, warnings } = loadDays(path, options, hours, flags.lookAhead ?? DEFAULT_LOOK_AHEAD_HOURS);
  printNotes(source.assumptions ?? [], warnings);
  const came = flags.actual && loadDays(path, { ...options, weather: flags.actual }, hours, 0);
  for (const warning of came?.warnings ?? []) if (!warnings.includes(warning)) printWarning(warning);
  return { source: withCaseFlags(source, flags, flags.ratings ?? DEFAULT_RATINGS), actual: came?.case };
}

async function run(path: string, flags: Flags): Promise<void> {
  if ((flags.date ?? flags.hours) !== undefined)
    throw new InputError('a study takes --from and --days, in place of --date and --hours');
  const { from, days, ratings, runs, trialDays, upratingMva, cuts, heuristics, out, report } = flags;
  if (out !== undefined) checkFolder(out);
  const actualFiles = flags.actual?.map((argument) => splitWeatherArgument(argument).path) ?? [];
  checkOutputs([['--report', report]], [...inputFiles(path, flags), ...actualFiles], out);
  const { source, actual } = loadCases(path, flags);
  const { study } = await import('../../api/index.ts');
  const sensorTrials = flags.sensorTrials ?? (report === undefined ? 0 : DEFAULT_SENSOR_TRIALS);
  const own = { from, days, ratings, runs, sensorTrials, trialDays, upratingMva, cuts, heuristics, out, actual };
  const result = await runInterruptibly(
    (signal, display) =>
      study(source, {
        ...solveOptionsFrom(flags),
        ...own,
        lookAheadHours: flags.lookAhead,
        signal,
        onProgress: (progress) => display.showLine(studyProgressLine(progress)),
      }),
    'Stopping with the days that are whole.',
  );

  const { contingencies, islands } = result.options;
  const caseData = withContingencies(sliceCase(source, 0, periodsPerDay(source)), contingencies, islands);
  if (flags.json) printJson(result);
  else printLines(studySummary(caseData, result));
  if (report) (await import('../report/index.ts')).writeStudyReport(report, { caseData, study: result });
  const lacksDays = result.ratings.some((mode) => mode.days.some(({ cost }) => cost === null));
  process.exitCode = !result.complete ? EXIT.interrupted : lacksDays ? EXIT.notSecure : EXIT.ok;
}

export function register(program: Command): void {
  const whole = numberIn({ min: 1, integer: true });
  const command = program
    .command('study')
    .description('schedule day after day under several rating modes: what they save, when and where')
    .optionsGroup('The study:')
    .option('--from <date>', "its first day, YYYY-MM-DD or MM-DD; by default the data's first", parseDate)
    .requiredOption('--days <n>', 'its length', numberIn({ min: 1, max: MAX_HOURS / DAY_HOURS, integer: true }))
    .option('--ratings <list>', `the modes, with savings against the first (default: ${DEFAULT_RATINGS})`, parseRatings)
    .option(
      '--look-ahead <hours>',
      `solved with each day, and not kept (default: ${DEFAULT_LOOK_AHEAD_HOURS})`,
      numberIn({ min: 0, max: MOST_LOOK_AHEAD_HOURS }),
    )
    .option(
      '--actual <weather>',
      'the weather that came, to count minutes over the limit in; repeat as --weather',
      (file: string, earlier: string[] = []) => [...earlier, file],
    );
  addSolveFlags(command, 'dc');
  for (const option of command.options) {
    option.description = OWN_HELP[option.long ?? ''] ?? option.description;
    if (option.long === '--date' || option.long === '--hours') option.hideHelp();
  }
  addTrialFlags(command, `${DEFAULT_SENSOR_TRIALS} with --report, or else 0`)
    .option('--trial-days <n>', 'on how many days each line is tried (default: 4)', whole)
    .option('--runs <n>', 'runs of days that go side by side; by default sized to the threads', whole)
    .option('--cuts <strategy>', "a built-in cut strategy's name (default: shared)")
    .option('--no-heuristics', 'run the plain loop')
    .optionsGroup(OUTPUT_FLAGS)
    .option('--out <folder>', "keep each day's schedule as RATING/DATE.json, and resume from those that are there")
    .action(run);
}
