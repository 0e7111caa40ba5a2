import type { Command } from 'commander';
import { type Calibrated, type CalibrateOptions, calibrate } from '../../api/calibrate.ts';
import { checkNotAnInput, checkWritable, writeFileWhole } from '../../cases/files/write-file.ts';
import { TRIAL_LINE } from '../../cases/weather/calibration-trial.ts';
import { hoursNeeded, percentOf } from '../../model/forecast/calibration.ts';
import { addReadingFlags, printNotes } from '../case-flags.ts';
import { parseRisk } from '../forecast-flags.ts';
import { joinSections, paragraph } from '../terminal/sections.ts';
import { printJson, printLines, safeText, table } from '../terminal/text.ts';
import { left, right } from '../wording/tables.ts';

interface Flags extends CalibrateOptions {
  readonly output: string;
  readonly json?: boolean;
}

function summary({ hours, trial }: Calibrated, output: string): string[] {
  const rows = trial.results.map(({ rating, risk, share, timesStatic }) => [
    risk === null ? 'forecast as exact' : percentOf(risk),
    rating,
    `${(100 * share).toFixed(1)}%`,
    timesStatic.toFixed(3),
  ]);
  const lowest = Math.ceil((10_000 * hoursNeeded(1)) / hours) / 10_000;
  const { conductor, limitC, bearingsDeg } = TRIAL_LINE;
  return joinSections([
    paragraph(`Learned from ${hours} hours, which is enough for a risk of ${percentOf(lowest)} or more.`),
    [
      ...paragraph(
        `On ${trial.hours} hours that were held back from learning, for ${conductor} at ${limitC} °C and ${bearingsDeg.length} bearings:`,
      ),
      ...table([left('risk'), left('rating'), right('actual was lower'), right('times static')], rows),
    ],
    [`Wrote ${safeText(output)}, from all the hours. Use it with --calibration and --risk.`],
  ]);
}

function run(forecast: string, actual: string, flags: Flags): void {
  checkWritable(flags.output);
  checkNotAnInput(flags.output, [forecast, actual]);
  const result = calibrate(forecast, actual, flags);
  const { calibration, assumptions, warnings, ...figures } = result;
  printNotes(assumptions, warnings);
  writeFileWhole(flags.output, [JSON.stringify(calibration), '\n']);
  if (flags.json) printJson(figures);
  else printLines(summary(result, flags.output));
}

export function register(program: Command): void {
  const command = program
    .command('calibrate')
    .description("learn a forecast's errors, so that ratings can be given at a stated risk")
    .argument('<forecast>', 'a weather file of past forecasts, each made as far ahead as yours will be')
    .argument('<actual>', 'a weather file of what came in the same hours')
    .requiredOption('-o, --output <file>', 'where to write the calibration')
    .option('--risk <share>', 'the risk to try it at (default: 0.01, 0.02 and 0.05)', parseRisk)
    .option('--json', 'print the trial as JSON');
  addReadingFlags(command).action(run);
}
