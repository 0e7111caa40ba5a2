// Loads a case for all the days of a study.

import { type LoadedCase, loadCase } from '../cases/load-case.ts';
import { type LoadOptions, MAX_HOURS } from '../cases/load-options.ts';
import { isFolder } from '../cases/readers/folder/paths.ts';
import { InputError } from '../model/input-error.ts';

function attempt(path: string, options: LoadOptions): LoadedCase | InputError {
  try {
    return loadCase(path, options, { endsWithSeries: true });
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** With as much of the look-ahead as the files have. A case with periods of its own keeps them, and its own start. */
export function loadDays(path: string, options: LoadOptions, hours: number, lookAheadHours: number): LoadedCase {
  let tooMany = Math.max(hours, Math.min(MAX_HOURS, hours + Math.ceil(lookAheadHours)));
  const whole = attempt(path, { ...options, hours: tooMany });
  if (!(whole instanceof InputError)) return whole;
  const least = attempt(path, { ...options, hours });
  if (least instanceof InputError) {
    const own = attempt(path, { contingencies: 'none' });
    if (own instanceof InputError || own.case.periods === 1 || isFolder(path)) throw least;
    return loadCase(path, { ...options, date: own.case.start === undefined ? options.date : undefined });
  }
  let [best, enough] = [least, hours];
  while (tooMany - enough > 1) {
    const middle = (enough + tooMany) >> 1;
    const loaded = attempt(path, { ...options, hours: middle });
    if (loaded instanceof InputError) tooMany = middle;
    else [best, enough] = [loaded, middle];
  }
  return best;
}
