import { type Command, InvalidArgumentError } from 'commander';
import { type LoadNeeds, loadCase } from '../cases/load-case.ts';
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  type LoadOptions,
  MAX_HOURS,
  TEMPERATURE_UNITS,
  WIND_UNITS,
} from '../cases/load-options.ts';
import type { Case, Weather } from '../model/case.ts';
import { CONTINGENCY_SETS } from '../model/options.ts';
import { choiceOption, numberIn, parseList } from './flags.ts';
import { printWarning, safeText } from './terminal/text.ts';

/** What `addCaseFlags` adds to a command's options. */
export type CaseFlags = LoadOptions;

const STATIC_RANGES = [
  { min: -50, max: 55 },
  { min: 0, max: 30 },
  { min: 0, max: 90 },
  { min: 0, max: 1600 },
];

function parseStaticWeather(text: string): Weather {
  const items = parseList(text);
  if (items.length !== 4) throw new InvalidArgumentError('It must be °C, m/s, degrees and W/m², as in 35,0.6,90,900.');
  const [airTemperatureC, windSpeedMPerS, windAngleDeg, irradianceWPerM2] = items.map((item, at) =>
    numberIn(STATIC_RANGES[at])(item),
  );
  return { airTemperatureC, windSpeedMPerS, windAngleDeg, irradianceWPerM2 };
}

function once(text: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError('This flag can be given only once.');
  return text;
}

/** `fallback` completes "by default ...". */
export function addListFlags(command: Command, fallback: string): Command {
  const sets = CONTINGENCY_SETS.map((set) => `"${set}"`).join(', ');
  return command
    .option(
      '--contingencies <set|file>',
      `the outages, by default ${fallback}: a PSS/E .con, MATPOWER change table or CSV, or a set (choices: ${sets})`,
    )
    .option('--monitor <file>', 'the branches whose limits hold, as PSS/E .mon or CSV; by default all', once);
}

export function addReadingFlags(command: Command): Command {
  const height = numberIn({ min: 1, max: 300 });
  return command
    .optionsGroup('What the files leave open:')
    .option(
      '--utc-offset <hours>',
      "the schedule's clock (default: the weather's local time)",
      numberIn({ min: -14, max: 14 }),
    )
    .addOption(choiceOption('--date-order <order>', 'how to read 07/10', DATE_ORDERS))
    .addOption(choiceOption('--decimal-mark <mark>', 'how to read 1,234', DECIMAL_MARKS))
    .addOption(choiceOption('--temperature-unit <unit>', 'where the file names none', TEMPERATURE_UNITS))
    .addOption(choiceOption('--wind-unit <unit>', 'where the file names none', WIND_UNITS))
    .option('--wind-height <m>', "where the wind was measured (default: the format's, or 10)", height)
    .option('--line-height <m>', 'where the conductors hang (default: 10)', height);
}

export function addCaseFlags(command: Command): Command {
  const collect = (file: string, earlier: string[] = []): string[] => [...earlier, file];
  command
    .optionsGroup('Files that complete the case:')
    .option(
      '--weather <file>',
      'CSV, EPW, or a download such as Open-Meteo or NOAA; repeat as STATION=FILE for several',
      collect,
    )
    .option('--date <day>', "the day to take from weather, load and a system's series: MM-DD or YYYY-MM-DD")
    .option(
      '--hours <n>',
      "the horizon for a network of one period or a system's folder (default: 24)",
      numberIn({ integer: true, min: 1, max: MAX_HOURS }),
    )
    .option('--load <file>', 'CSV of the load: a shape, a total, or by bus or area', once)
    .option('--renewables <file>', 'CSV of the most that each wind or solar plant can make', once)
    .option('--lines <file>', 'CSV of conductors, bundles, stations, bearings, ratings and outages', once)
    .option('--buses <file>', 'CSV or GeoJSON of where the buses are, so that lines are cut into spans', once)
    .option('--routes <file>', 'GeoJSON, or CSV with WKT, of where the lines run', once)
    .option('--after <schedule>', "start from this schedule's end: units, storage levels and temperatures", once)
    .option('--units <file>', 'CSV of unit costs, minimum times, ramps and outages', once);
  return addReadingFlags(command)
    .option(
      '--wind-angle <degrees>',
      'of the wind to a line with no bearing (default: 30)',
      numberIn({ min: 0, max: 90 }),
    )
    .option(
      '--static-weather <list>',
      '°C, m/s, degrees and W/m² of the static ratings (default: 40,0.61,90,1000)',
      parseStaticWeather,
    )
    .optionsGroup('Options:');
}

/** A warning is also kept among the assumptions, and is printed once. */
export function printNotes(assumptions: readonly string[], warnings: readonly string[]): void {
  const warned = new Set(warnings);
  for (const text of assumptions) if (!warned.has(text)) process.stderr.write(`assumed: ${safeText(text)}\n`);
  for (const text of warned) printWarning(text);
}

/** Loads the case, and prints its assumptions and warnings to standard error. */
export function loadCaseFromFlags(argument: string, flags: CaseFlags, needs?: LoadNeeds): Case {
  const loaded = loadCase(argument, flags, needs);
  printNotes(loaded.case.assumptions ?? [], loaded.warnings);
  return loaded.case;
}
