// The flags that allow for a forecast's errors.
import { type Command, InvalidArgumentError } from 'commander';
import { MOST_MARGIN, withForecastErrors } from '../cases/forecast-errors.ts';
import { readCalibrationFile } from '../cases/weather/calibration-file.ts';
import type { Case } from '../model/case.ts';
import { checkEnoughHistory, HIGHEST_RISK, hoursOfHistory, type WeatherMargin } from '../model/forecast/calibration.ts';
import type { Rating } from '../model/options.ts';
import { numberIn, parseList } from './flags.ts';
import { printWarning } from './terminal/text.ts';

export interface ForecastFlags {
  readonly calibration?: string;
  readonly risk?: number;
  readonly weatherMargin?: WeatherMargin;
  readonly thermalStep?: number;
  readonly ampacityMargin?: number;
}

/** Reads `0.02` or `2%`. */
export function parseRisk(text: string): number {
  const isPercent = text.trim().endsWith('%');
  const risk = numberIn()(isPercent ? text.trim().slice(0, -1) : text) / (isPercent ? 100 : 1);
  if (risk > 0 && risk <= HIGHEST_RISK) return risk;
  throw new InvalidArgumentError(`It must be a share above 0 and at most ${HIGHEST_RISK}, as in 0.02 or 2%.`);
}

function parseMargin(text: string): WeatherMargin {
  const items = parseList(text);
  if (items.length !== 2) throw new InvalidArgumentError('It must be kelvin and m/s, as in 2,1.');
  return {
    warmerK: numberIn({ min: 0, max: MOST_MARGIN.warmerK })(items[0]),
    weakerMPerS: numberIn({ min: 0, max: MOST_MARGIN.weakerMPerS })(items[1]),
  };
}

export function addForecastFlags(command: Command): Command {
  return command
    .optionsGroup("The forecast's errors (default: none):")
    .option('--calibration <file>', 'what `heatline calibrate` learned; it needs --risk')
    .option('--risk <share>', 'of line-hours in which the actual weather may allow less, such as 0.02', parseRisk)
    .option('--weather-margin <kelvin,m/s>', 'make the air this much warmer, and the wind weaker', parseMargin);
}

export function withForecastFlags(caseData: Case, flags: ForecastFlags, ratings: readonly Rating[]): Case {
  const { risk, weatherMargin } = flags;
  const calibration = flags.calibration === undefined ? undefined : readCalibrationFile(flags.calibration);
  if (calibration && risk !== undefined)
    checkEnoughHistory(hoursOfHistory(calibration), risk, `${flags.calibration} has`);
  const options = {
    calibration,
    risk,
    weatherMargin,
    thermalStepMinutes: flags.thermalStep,
    ampacityMarginK: flags.ampacityMargin,
  };
  const allowed = withForecastErrors(caseData, options, ratings);
  const idle = (flag: string, modes: readonly Rating[]): void => {
    if (!caseData.stations?.length)
      printWarning(`${flag} has no effect where no line has a forecast. Give --weather FILE`);
    else if (!ratings.some((rating) => modes.includes(rating)))
      printWarning(`${flag} has no effect under ${ratings.join(' or ')} ratings. It is for ${modes.join(', ')}`);
  };
  if (risk !== undefined) idle('--risk', ['ampacity', 'heat-balance']);
  if (weatherMargin) idle('--weather-margin', ['ambient', 'ampacity', 'heat-balance']);
  return allowed;
}
