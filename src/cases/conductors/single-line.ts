// One conductor under a weather file, as a case with one line for each station.
import type { Branch, Case } from '../../model/case.ts';
import { InputError, quote } from '../../model/input-error.ts';
import { describeWeather } from '../assembly/assemble.ts';
import { clockOffset } from '../assembly/horizon.ts';
import type { Notes } from '../assembly/notes.ts';
import { type LoadOptions, MAX_HOURS } from '../load-options.ts';
import { parseStartDate } from '../tables/start-date.ts';
import { readWeatherFiles } from '../weather/read-weather.ts';
import type { WeatherRecord } from '../weather/record.ts';
import { type Horizon, sampleSites } from '../weather/sites.ts';
import { buildStation, stationId } from '../weather/station.ts';
import { type Clock, clockOf, instantOf, wholeSpan } from '../weather/window.ts';
import { DEFAULT_STATIC_WEATHER } from './fit.ts';
import { libraryConductor, unknownConductorAdvice } from './library.ts';

export interface SingleLine {
  readonly conductor: string;
  readonly bundle?: number;
  readonly maxTemperature?: number;
  readonly emergencyTemperature?: number;
  readonly bearing?: number;
  readonly elevation?: number;
}

export interface SingleLineCase {
  /** At its voltage, one MVA is one ampere in a phase. */
  readonly caseData: Case;
  /** Undefined where the weather has no dates. */
  readonly clock?: Clock;
}

const KV_OF_ONE_AMPERE_PER_MVA = 1000 / Math.sqrt(3);

/** A day from `--date`, or else all of the file. */
function chooseHorizon(records: readonly WeatherRecord[], options: LoadOptions): Horizon {
  const date = parseStartDate(options);
  const utcOffsetMinutes = clockOffset({ weather: records }, date, options);
  const leading = records.find(({ calendar }) => calendar !== 'undated') ?? records[0];
  const { start, hours } = date ? { start: date, hours: 24 } : wholeSpan(leading, utcOffsetMinutes);
  if ((options.hours ?? hours) > MAX_HOURS)
    throw new InputError(
      `${leading.fileName} covers more than the limit of ${MAX_HOURS} hours. Choose a part with --date and --hours`,
    );
  return { start: start && { ...start, utcOffsetMinutes }, minutes: 60 * (options.hours ?? hours) };
}

export function singleLineCase(line: SingleLine, options: LoadOptions, notes: Notes): SingleLineCase {
  const conductor = libraryConductor(line.conductor);
  if (!conductor)
    throw new InputError(`--conductor ${quote(line.conductor)} is not known. ${unknownConductorAdvice()}`);
  const records = readWeatherFiles(options, notes);
  if (records.length === 0) throw new InputError('--conductor needs --weather FILE');
  const horizon = chooseHorizon(records, options);
  const sites = sampleSites(records, horizon, options, notes);
  const { staticWeather = DEFAULT_STATIC_WEATHER, windAngle } = options;
  const context = { staticWeather, windAngleDeg: windAngle, startMinute: horizon.start?.minute ?? 0, notes };
  const stations = sites.map((site) => buildStation(stationId(site.name, line.bearing), site, context));
  const { bundle = 1, maxTemperature = conductor.maxTemperatureC } = line;
  if ((line.emergencyTemperature ?? maxTemperature) < maxTemperature)
    throw new InputError(
      `--emergency-temperature must be at least the limit of ${maxTemperature} °C (--max-temperature)`,
    );
  const branches = sites.map(
    ({ name, elevationM = 0 }, index): Branch => ({
      ...{ id: name, from: 'from', to: 'to', rPu: 0, xPu: 1, bPu: 0 },
      ...{ conductor: conductor.id, bundle, station: stations[index].id, maxTemperatureC: maxTemperature },
      ...(line.bearing !== undefined && { spans: [{ bearingDeg: line.bearing }] }),
      emergencyMaxTemperatureC: line.emergencyTemperature,
      elevationM: line.elevation ?? elevationM,
    }),
  );
  const elevations = [...new Set(branches.map(({ elevationM }) => elevationM))].slice(0, 4).join(', ');
  notes.assume(
    `Conductors: ${bundle} × ${conductor.id} (--bundle), limited to ${maxTemperature} °C (--max-temperature), ${elevations} m above the sea (--elevation), with emissivity ${conductor.emissivity} and absorptivity ${conductor.absorptivity}.`,
  );
  notes.assume(`Conductors: static ratings hold for ${describeWeather(staticWeather)} (--static-weather).`);
  const buses = ['from', 'to'].map((id) => ({
    id,
    baseKv: KV_OF_ONE_AMPERE_PER_MVA,
    minVoltagePu: 1,
    maxVoltagePu: 1,
  }));
  const caseData: Case = {
    ...{
      format: 'heatline-case/1',
      name: conductor.id,
      baseMva: 100,
      periods: horizon.minutes / 60,
      periodMinutes: 60,
    },
    ...{ buses, branches, units: [], conductors: [conductor], stations, staticWeather },
  };
  const clock = clockOf(records, horizon.start, notes);
  return { caseData: { ...caseData, start: instantOf(clock, 0) }, clock };
}
