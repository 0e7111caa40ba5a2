import { Notes } from '../cases/assembly/notes.ts';
import { checkRisk } from '../cases/forecast-errors.ts';
import type { LoadOptions } from '../cases/load-options.ts';
import { pairWeatherFiles } from '../cases/weather/calibration-file.ts';
import { type CalibrationTrial, tryCalibration } from '../cases/weather/calibration-trial.ts';
import { type Calibration, hoursNeeded, hoursOfHistory } from '../model/forecast/calibration.ts';

const USUAL_RISKS = [0.01, 0.02, 0.05];

type ReadingKey =
  'utcOffset' | 'dateOrder' | 'decimalMark' | 'temperatureUnit' | 'windUnit' | 'windHeight' | 'lineHeight';

export interface CalibrateOptions extends Pick<LoadOptions, ReadingKey> {
  /** The risk to try it at. Where not given: those of 1, 2 and 5% that the history is long enough for. */
  readonly risk?: number;
}

export interface Calibrated {
  /** For `solve` and `compare`. It is plain JSON. */
  readonly calibration: Calibration;
  readonly hours: number;
  /** How it does on hours that it did not learn from. */
  readonly trial: CalibrationTrial;
  readonly assumptions: string[];
  readonly warnings: string[];
}

/** Learns a forecast's errors from two weather files of the same hours. Throws an `InputError` where they have too few. */
export function calibrate(forecastFile: string, actualFile: string, options: CalibrateOptions = {}): Calibrated {
  const risks = options.risk === undefined ? USUAL_RISKS : [options.risk];
  risks.forEach(checkRisk);
  const notes = new Notes();
  const calibration = pairWeatherFiles([forecastFile, actualFile], Math.max(...risks), options, notes);
  const hours = hoursOfHistory(calibration);
  const trial = tryCalibration(
    calibration,
    risks.filter((risk) => hoursNeeded(risk) <= hours),
  );
  return { calibration, hours, trial, assumptions: [...notes.assumptions], warnings: [...notes.warnings] };
}
