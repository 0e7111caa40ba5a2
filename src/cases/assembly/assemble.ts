// A network and the user's tables become one case.
import type { Branch, Case, Unit, Weather } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import { DEFAULT_STATIC_WEATHER } from '../conductors/fit.ts';
import { flagName, type LoadOptions } from '../load-options.ts';
import type { Span } from '../readers/folder/span.ts';
import type { LeftOut } from '../readers/notes.ts';
import { applyLines, type LineFacts } from '../tables/lines-table.ts';
import { parseLoad } from '../tables/load-table.ts';
import { readTableFile } from '../tables/table.ts';
import { parseUnits } from '../tables/units-table.ts';
import { readWeatherFiles } from '../weather/read-weather.ts';
import { type SiteWeather, sampleSites } from '../weather/sites.ts';
import { applyDailyShape, applyLoad } from './apply-load.ts';
import { assignConductors } from './assign-conductors.ts';
import { assignStations, siteFinder } from './assign-stations.ts';
import { planHorizon } from './horizon.ts';
import { listed, type Notes } from './notes.ts';
import { freeUnits, priceReserves, stretchPeriods } from './stretch.ts';
import { planSystemHorizon } from './system-horizon.ts';

export interface Network {
  /** It is changed in place. */
  readonly caseData: Case;
  readonly fileName: string;
  /** The file has no costs, and the caller needs them. */
  readonly needsCosts: boolean;
  /** For a system with series of its own: the part of them that the case has. */
  readonly span?: Span;
  readonly leftOut?: LeftOut;
}

function applyUnits(
  { caseData, fileName, needsCosts }: Network,
  options: LoadOptions,
  notes: Notes,
): Map<Unit, Partial<Unit>> {
  const given =
    options.units === undefined
      ? new Map<Unit, Partial<Unit>>()
      : parseUnits(readTableFile(options.units, notes), caseData, options, notes);
  for (const [unit, values] of given) {
    if (
      values.cost &&
      'quadratic' in unit.cost &&
      'quadratic' in values.cost &&
      unit.cost.quadratic > 0 &&
      values.cost.quadratic === 0
    )
      notes.assume(`Units: a linear cost in ${options.units} with no quadratic term replaces both of the network's.`);
    Object.assign(unit, values);
    if (values.mustRun !== undefined) delete unit.commitment;
    if (values.initialMw === undefined)
      unit.initialMw = unit.initialHours < 0 ? 0 : Math.min(unit.maxMw, Math.max(unit.minMw, unit.initialMw));
  }
  const costless = needsCosts ? caseData.units.filter((unit) => unit.maxMw > 0 && !given.get(unit)?.cost) : [];
  if (costless.length === 0) return given;
  const units = listed(costless.map(({ id }) => id));
  if (options.units !== undefined)
    throw new InputError(`${options.units}: no cost for ${units}, and ${fileName} has none`);
  throw new InputError(
    `${fileName} has no costs. Give them with --units FILE: a CSV with the columns id and cost_per_mwh, and rows for ${units}`,
  );
}

export function describeWeather({ airTemperatureC, windSpeedMPerS, windAngleDeg, irradianceWPerM2 }: Weather): string {
  return `${airTemperatureC} °C air, ${windSpeedMPerS} m/s of wind at ${windAngleDeg}° to the line and ${irradianceWPerM2} W/m² of sun`;
}

function applyLineData(
  caseData: Case,
  sites: readonly SiteWeather[],
  startMinute: number,
  options: LoadOptions,
  notes: Notes,
): void {
  const fitsOthers = !caseData.branches.some(({ conductor }) => conductor !== undefined);
  const { placements, newConductors }: LineFacts =
    options.lines === undefined
      ? { placements: new Map(), newConductors: new Set() }
      : applyLines(readTableFile(options.lines, notes), caseData, options, notes);
  const staticWeather = caseData.staticWeather ?? DEFAULT_STATIC_WEATHER;
  if (fitsOthers || newConductors.size > 0) {
    const find = siteFinder(sites);
    const elevationOf = (branch: Branch): number | undefined => {
      const name = placements.get(branch)?.station;
      const elevationM = (name === undefined ? sites[0] : find(name))?.elevationM;
      if (elevationM)
        notes.assume("Conductors: a line is at its weather station's elevation (elevation_m in --lines).");
      return elevationM;
    };
    assignConductors(caseData, { staticWeather, fitsOthers, newConductors, elevationOf }, notes);
    if (caseData.conductors && !caseData.staticWeather) {
      caseData.staticWeather = { ...staticWeather };
      notes.assume(`Conductors: static ratings hold for ${describeWeather(staticWeather)} (--static-weather).`);
    }
  }
  assignStations(caseData, sites, placements, { staticWeather, windAngleDeg: options.windAngle, startMinute, notes });
}

const WEATHER_FLAGS = ['temperatureUnit', 'windUnit', 'windHeight', 'lineHeight', 'windAngle'] as const;

export function assemble(network: Network, options: LoadOptions, notes: Notes): void {
  const { caseData, span } = network;
  const weather = readWeatherFiles(options, notes);
  const load =
    options.load === undefined ? undefined : parseLoad(readTableFile(options.load, notes), caseData, options, notes);
  for (const key of WEATHER_FLAGS)
    if (weather.length === 0 && options[key] !== undefined)
      notes.warn(`${flagName(key)} has no effect without --weather`);
  const isSnapshot = !span && caseData.periods === 1 && !caseData.stations?.length;
  const isStretched = isSnapshot && (weather.length > 0 || load !== undefined || options.hours !== undefined);
  const sources = { fixed: isStretched ? undefined : caseData, load, weather };
  const horizon = span
    ? planSystemHorizon(caseData, span, sources, options, notes)
    : planHorizon(sources, options, notes);

  if (isStretched) stretchPeriods(caseData, horizon, notes);
  if (load) applyLoad(caseData, load, horizon, isStretched, notes);
  else if (isStretched) applyDailyShape(caseData, horizon, notes);
  const given = applyUnits(network, options, notes);
  if (isStretched) freeUnits(caseData, given, notes);
  else if (span)
    priceReserves(
      caseData.units.filter(({ maxMw }) => maxMw > 0),
      notes,
    );

  if (options.staticWeather) {
    if (caseData.branches.some(({ maxTemperatureC }) => maxTemperatureC !== undefined))
      notes.warn(
        "the case's temperature limits are not fitted again to --static-weather. Import its network with that flag",
      );
    caseData.staticWeather = { ...options.staticWeather };
    notes.assume(`Conductors: static ratings hold for ${describeWeather(options.staticWeather)}, as given.`);
  }
  if (weather.length > 0 || options.lines !== undefined) {
    const sites = sampleSites(
      weather,
      { start: horizon.start, minutes: caseData.periods * caseData.periodMinutes },
      options,
      notes,
    );
    applyLineData(caseData, sites, horizon.start?.minute ?? 0, options, notes);
  }
}
