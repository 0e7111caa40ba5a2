// A network and the user's tables become one case.
import type { Branch, Case, Weather } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import { DEFAULT_STATIC_WEATHER } from '../conductors/fit.ts';
import { flagName, type LoadOptions } from '../load-options.ts';
import type { Span } from '../readers/folder/span.ts';
import type { LeftOut } from '../readers/notes.ts';
import { applyLines, type LineFacts } from '../tables/lines-table.ts';
import { parseLoad } from '../tables/load-table.ts';
import { parseRenewables } from '../tables/renewables-table.ts';
import { parseStartDate } from '../tables/start-date.ts';
import { readTableFile } from '../tables/table.ts';
import { parseUnits, type UnitFacts } from '../tables/units-table.ts';
import type { Periods } from '../tables/windows.ts';
import { middleOf } from '../weather/places/spans.ts';
import { readWeatherFiles } from '../weather/read-weather.ts';
import { type SiteWeather, sampleSites } from '../weather/sites.ts';
import { type Clock, clockOf, clockOfCase, instantOf, startWithin } from '../weather/window.ts';
import { applyDailyShape, applyLoad } from './apply-load.ts';
import { applyRenewables } from './apply-renewables.ts';
import { assignConductors } from './assign-conductors.ts';
import { applyPlaces, describeSpans, highestM, planSpans } from './assign-spans.ts';
import { assignStations, siteFinder } from './assign-stations.ts';
import { planHorizon } from './horizon.ts';
import { listed, type Notes } from './notes.ts';
import { freeUnits, holdOff, priceReserves, stretchPeriods } from './stretch.ts';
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

/** `plants` are the units that need no cost. */
function applyUnits(
  { caseData, fileName, needsCosts }: Network,
  horizon: Periods,
  plants: ReadonlyMap<string, unknown> | undefined,
  options: LoadOptions,
  notes: Notes,
): UnitFacts {
  const facts: UnitFacts =
    options.units === undefined
      ? { given: new Map(), outages: new Map() }
      : parseUnits(readTableFile(options.units, notes), caseData, horizon, options, notes);
  const { given } = facts;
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
  const costless = caseData.units.filter((unit) => unit.maxMw > 0 && !given.get(unit)?.cost && !plants?.has(unit.id));
  if (!needsCosts || costless.length === 0) return facts;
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

const CONDUCTOR_KEYS = ['bundle', 'elevationM', 'maxTemperatureC', 'emergencyMaxTemperatureC'] as const;

function applyLineData(
  caseData: Case,
  sites: readonly SiteWeather[],
  horizon: Periods,
  options: LoadOptions,
  notes: Notes,
): void {
  const fitsOthers = !caseData.branches.some(({ conductor }) => conductor !== undefined);
  const routes = new Map(caseData.branches.map((branch) => [branch, branch.route]));
  const { placements, newConductors }: LineFacts =
    options.lines === undefined
      ? { placements: new Map(), newConductors: new Set() }
      : applyLines(readTableFile(options.lines, notes), caseData, horizon, options, notes);
  const isMoved = (branch: Branch): boolean =>
    (options.buses ?? options.routes) !== undefined || branch.route !== routes.get(branch);
  const cuts = planSpans(caseData, sites, placements, isMoved);
  const startMinute = horizon.start?.minute ?? 0;
  const staticWeather = caseData.staticWeather ?? DEFAULT_STATIC_WEATHER;
  if (fitsOthers || newConductors.size > 0) {
    const find = siteFinder(sites);
    const elevationOf = (branch: Branch): number | undefined => {
      const name = placements.get(branch)?.station;
      const elevationM = highestM(cuts.get(branch)) ?? (name === undefined ? sites[0] : find(name))?.elevationM;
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
  const bare = caseData.branches.filter(
    (branch) => branch.conductor === undefined && CONDUCTOR_KEYS.some((key) => branch[key] !== undefined),
  );
  if (options.lines !== undefined && bare.length > 0)
    notes.warn(
      `a bundle, elevation or temperature limit has no effect on a branch with no conductor: ${listed(bare.map(({ id }) => id))}`,
    );
  assignStations(caseData, sites, placements, cuts, {
    staticWeather,
    windAngleDeg: options.windAngle,
    startMinute,
    notes,
  });
  describeSpans(cuts, notes);
}

const WEATHER_FLAGS = ['temperatureUnit', 'windUnit', 'windHeight', 'lineHeight', 'windAngle'] as const;

function warnOfIdleOptions({ caseData, span }: Network, options: LoadOptions, hasWeather: boolean, notes: Notes): void {
  const hasTable =
    hasWeather || span || (options.load ?? options.renewables ?? options.lines ?? options.units ?? options.buses);
  const hasConductor = caseData.branches.some(({ conductor }) => conductor !== undefined);
  const needs: [isMet: unknown, keys: readonly (keyof LoadOptions)[], reason: string][] = [
    [hasWeather, WEATHER_FLAGS, 'without --weather'],
    [hasTable, ['utcOffset', 'dateOrder', 'decimalMark'], 'without a table to read'],
    [hasConductor, ['staticWeather'], 'where no branch has a conductor'],
  ];
  for (const [isMet, keys, reason] of needs)
    for (const key of keys)
      if (!isMet && options[key] !== undefined) notes.warn(`${flagName(key)} has no effect ${reason}`);
}

/** Returns the clock of the horizon, where it has one. */
export function assemble(network: Network, options: LoadOptions, notes: Notes): Clock | undefined {
  const { caseData, span } = network;
  const weather = readWeatherFiles(options, notes);
  const load =
    options.load === undefined ? undefined : parseLoad(readTableFile(options.load, notes), caseData, options, notes);
  const renewables =
    options.renewables === undefined
      ? undefined
      : parseRenewables(readTableFile(options.renewables, notes), caseData, options, notes);
  const leading = load ?? renewables;
  const isSnapshot = !span && caseData.periods === 1 && !caseData.stations?.length;
  const isStretched = isSnapshot && (weather.length > 0 || leading !== undefined || options.hours !== undefined);
  const sources = {
    fixed: isStretched ? undefined : caseData,
    load: leading,
    weather,
    isDated: renewables && renewables.calendar !== 'undated',
  };
  const horizon = span
    ? planSystemHorizon(caseData, span, sources, options, notes)
    : planHorizon(
        sources,
        { ...options, date: options.date ?? (leading ? undefined : startWithin(caseData, weather)) },
        notes,
      );

  if (isStretched) stretchPeriods(caseData, horizon, notes);
  if (load) applyLoad(caseData, load, horizon, isStretched, notes);
  else if (isStretched) applyDailyShape(caseData, horizon, notes);
  const timing = { ...horizon, start: horizon.start ?? parseStartDate({ date: caseData.start }) };
  const { given, outages } = applyUnits(network, timing, renewables?.plants, options, notes);
  if (renewables) applyRenewables(caseData, renewables, horizon, notes);
  if (isStretched) freeUnits(caseData, given, notes);
  else if (span)
    priceReserves(
      caseData.units.filter(({ maxMw }) => maxMw > 0),
      notes,
    );
  for (const [unit, isOut] of outages) {
    holdOff(unit, isOut);
    if (renewables?.plants.get(unit.id) === unit)
      notes.warn('an outage in --units has no effect on a plant of --renewables');
  }

  if (options.staticWeather) {
    if (caseData.branches.some(({ maxTemperatureC }) => maxTemperatureC !== undefined))
      notes.warn(
        "the case's temperature limits are not fitted again to --static-weather. Import its network with that flag",
      );
    caseData.staticWeather = { ...options.staticWeather };
    notes.assume(`Conductors: static ratings hold for ${describeWeather(options.staticWeather)}, as given.`);
  }
  applyPlaces(caseData, options, notes);
  const isRedrawn = caseData.stations && (options.buses ?? options.routes) !== undefined;
  if (weather.length > 0 || options.lines !== undefined || isRedrawn) {
    const sites = sampleSites(
      weather,
      { start: horizon.start, minutes: caseData.periods * caseData.periodMinutes, place: middleOf(caseData.buses) },
      options,
      notes,
    );
    applyLineData(caseData, sites, timing, options, notes);
  }
  warnOfIdleOptions(network, options, weather.length > 0, notes);
  if (span || !weather.some(({ calendar }) => calendar !== 'undated')) return clockOfCase(caseData);
  const clock = clockOf(weather, horizon.start, notes);
  const start = instantOf(clock, 0);
  if (start) caseData.start = start;
  else delete caseData.start;
  return clock;
}
