// `--lines`: what the user knows of each line.

import type { Branch, Case, Conductor, Series } from '../../model/case.ts';
import { inServiceAt, seriesAt } from '../../model/case.ts';
import { InputError, quote } from '../../model/input-error.ts';
import { groupBy } from '../../model/lists.ts';
import type { Notes } from '../assembly/notes.ts';
import { counted } from '../assembly/notes.ts';
import {
  ALUMINIUM_PER_K,
  CATALOGUE_SURFACE,
  heatCapacityOfDiameter,
  libraryConductor,
  unknownConductorAdvice,
} from '../conductors/library.ts';
import type { LoadOptions } from '../load-options.ts';
import { MAX_ROUTE_POINTS } from '../schema/shape.ts';
import { GEOMETRY_KEY, readTableOrFeatures } from '../weather/places/geojson.ts';
import type { Route } from '../weather/places/wkt.ts';
import { joinParts, MAX_ROUTE_PARTS, parseWktRoute } from '../weather/places/wkt.ts';
import { assignGiven, IdLookup, SeenRows } from './id-lookup.ts';
import type { Basis } from './measures.ts';
import { findHeader, type Row } from './split-rows.ts';
import { hasHeading, hasQuantity, type Range, type Table, type TextFile } from './table.ts';
import { IN_SERVICE_KEY, OUTAGE_START_KEY, type Periods, Windows } from './windows.ts';

/** Which weather a line meets. */
export interface Placement {
  readonly station?: string;
  readonly bearingDeg?: number;
  /** Refuses the station, at its cell. */
  readonly refuseStation: (cause: string) => never;
}

export interface LineFacts {
  readonly placements: Map<Branch, Placement>;
  /** Given a conductor here, so that its limits are still to be set. */
  readonly newConductors: Set<Branch>;
}

const KEYS = {
  id: /^(id|name|(line|branch)(id|name)?)$/,
  from: /^(from|f)(bus|node)?$|^(bus|node)from$/,
  to: /^to(bus|node)?$|^tbus$|^(bus|node)to$/,
  circuit: /^(circuit|ckt)$/,
  conductor: /^conductor(name|type|id)?$/,
  bundle: /^(bundle(size)?|subconductors|conductorsperphase)$/,
  station: /^(weather)?station(id|name)?$/,
  dynamic: /^dynamic(rating)?$/,
  monitored: /^monitor(ed)?$/,
  inService: IN_SERVICE_KEY,
  route: GEOMETRY_KEY,
} as const;

/** A rating may be a share of the normal one. */
const SHARE: Basis = { whole: 1 };
const QUANTITIES = {
  bearing: [/^(line)?(bearing|azimuth)(deg(rees)?)?$/, 'deg'],
  elevation: [/^(elevation|altitude)m?$/, 'm'],
  maxTemperature: [/^(max(imum)?temp(erature)?|tmax)(deg)?c?$/, '°C'],
  emergencyTemperature: [/^emergency(max)?temp(erature)?(deg)?c?$/, '°C'],
  rating: [/^(static|normal)?rating(mva)?$/, 'MVA', SHARE],
  emergencyRating: [/^emergencyrating(mva)?$/, 'MVA', SHARE],
  shortTermRating: [/^shortterm(emergency)?rating(mva)?$/, 'MVA', SHARE],
  terminalLimit: [/^terminallimit(mva)?$/, 'MVA'],
  kv: [/^(base|voltage)?kv$/, 'kV'],
  diameter: [/^diametermm$/, 'mm'],
  resistance: [/^resistance(20c)?(ohms?)?(per)?km$/, 'ohm/km'],
} satisfies Record<string, [RegExp, string, Basis?]>;

type Columns = Partial<Record<keyof typeof KEYS | keyof typeof QUANTITIES, number>>;

function isLinesHeader(cells: readonly string[]): boolean {
  const { id, from, to, circuit: _, ...facts } = KEYS;
  const names = hasHeading(cells, id) || (hasHeading(cells, from) && hasHeading(cells, to));
  return (
    names &&
    hasQuantity(cells, [OUTAGE_START_KEY, ...Object.values(facts), ...Object.values(QUANTITIES).map(([key]) => key)])
  );
}

export function isLinesFile(text: string): boolean {
  return findHeader(text, isLinesHeader) !== undefined;
}

function readLinesTable(file: TextFile, column: string, options: LoadOptions, notes: Notes): Table {
  const expected = `"id" (or "from" and "to") and a column such as ${column}`;
  return readTableOrFeatures(file, { geometry: /LineString/, isHeader: isLinesHeader, expected }, options, notes);
}

function routeIn(table: Table, row: Row, { route: column }: Columns): Route | undefined {
  const text = table.text(row, column);
  if (text === '') return undefined;
  const route =
    parseWktRoute(text) ??
    table.fail(row, column, `${quote(text)} is not a LINESTRING of longitudes and latitudes in degrees`);
  return route.length <= MAX_ROUTE_POINTS
    ? route
    : table.fail(row, column, `has more than the limit of ${MAX_ROUTE_POINTS} points`);
}

/** A row names a branch by its id, or by its buses: then all of the parallel ones, or one `circuit`: by PSS/E id, or the nth. */
function branchFinder(table: Table, columns: Columns, caseData: Case): (row: Row) => Branch[] {
  const [branches, buses] = [new IdLookup('branch', caseData.branches), new IdLookup('bus', caseData.buses)];
  const pair = (a: string, b: string): string => JSON.stringify([a, b].sort());
  const byEnds = groupBy(caseData.branches, ({ from, to }) => pair(from, to));
  const { id, from, to, circuit } = columns;
  return (row: Row): Branch[] => {
    if (from === undefined || to === undefined || table.text(row, from) === '')
      return [branches.inCell(table, row, id ?? from ?? 0)];
    const ends = [buses.inCell(table, row, from).id, buses.inCell(table, row, to).id] as const;
    const parallel =
      byEnds.get(pair(...ends)) ??
      table.fail(row, to, `no branch in service joins buses ${ends.map(quote).join(' and ')}`);
    const label = `-${table.text(row, circuit).replaceAll("'", '').trim()}`.toLowerCase();
    const byCircuit = parallel.find((branch) => branch.id.toLowerCase() === `${branch.from}-${branch.to}${label}`);
    const named = byCircuit ?? branches.find(table.text(row, id));
    if (named && parallel.includes(named)) return [named];
    const nth = table.number(row, circuit, { integer: true, min: 1, max: parallel.length });
    return nth === undefined ? parallel : [parallel[nth - 1]];
  };
}

function ownConductor(table: Table, row: Row, columns: Columns, notes: Notes): Conductor | undefined {
  const diameterMm = table.number(row, columns.diameter, { min: 1, max: 200 });
  const resistance = table.number(row, columns.resistance, { min: 0.001, max: 50 });
  if (diameterMm === undefined && resistance === undefined) return undefined;
  if (diameterMm === undefined || resistance === undefined)
    return table.fail(
      row,
      columns.diameter ?? columns.resistance,
      'a conductor needs both diameter_mm and resistance_ohm_per_km',
    );
  notes.assume(
    `Conductors: those that ${table.fileName} describes are aluminium, with their resistance at 20 °C, a heat capacity from their diameter, and emissivity and absorptivity 0.5.`,
  );
  return {
    id: table.text(row, columns.conductor) || `${diameterMm} mm, ${resistance} ohm/km`,
    diameterMm,
    resistance20cOhmPerKm: resistance,
    resistanceCoefficientPerK: ALUMINIUM_PER_K,
    heatCapacityJPerMK: heatCapacityOfDiameter(diameterMm),
    ...CATALOGUE_SURFACE,
  };
}

/** Adds the row's conductor to `known`, and returns its id. */
function readConductor(
  table: Table,
  row: Row,
  columns: Columns,
  known: Map<string, Conductor>,
  notes: Notes,
): string | undefined {
  const name = table.text(row, columns.conductor);
  const own = ownConductor(table, row, columns, notes);
  if (!own && name === '') return undefined;
  const conductor =
    own ??
    known.get(name) ??
    libraryConductor(name) ??
    table.fail(
      row,
      columns.conductor,
      `unknown conductor ${quote(name)}. Give its diameter_mm and resistance_ohm_per_km. ${unknownConductorAdvice()}`,
    );
  const earlier = known.get(conductor.id) ?? conductor;
  if (own && (earlier.diameterMm !== own.diameterMm || earlier.resistance20cOhmPerKm !== own.resistance20cOhmPerKm))
    table.fail(row, columns.conductor, `conductor ${quote(own.id)} already has other figures`);
  known.set(conductor.id, earlier);
  return conductor.id;
}

const POWER = { above: 0, max: 1e8 };

function lastingValues(table: Table, row: Row, columns: Columns): Partial<Branch> {
  return {
    bundle: table.number(row, columns.bundle, { integer: true, min: 1, max: 12 }),
    elevationM: table.number(row, columns.elevation, { min: -500, max: 6000 }),
    maxTemperatureC: table.number(row, columns.maxTemperature, { min: 30, max: 300 }),
    emergencyMaxTemperatureC: table.number(row, columns.emergencyTemperature, { min: 30, max: 300 }),
    terminalLimitMva: table.number(row, columns.terminalLimit, POWER),
    dynamicRating: table.flag(row, columns.dynamic),
    monitored: table.flag(row, columns.monitored),
  };
}

/** Each stands in for those after it. */
const RATING_KEYS = ['ratingMva', 'emergencyRatingMva', 'shortTermRatingMva'] as const;
type TimedKey = (typeof RATING_KEYS)[number] | 'inService';

/** The values that a row may give for some hours only. */
function timedValues(
  table: Table,
  row: Row,
  columns: Columns,
  branch: Branch,
): Partial<Record<(typeof RATING_KEYS)[number], number>> & { inService?: boolean } {
  const shareOf = (mva: Series | undefined): Range => ({ ...POWER, whole: typeof mva === 'number' ? mva : undefined });
  const ratingMva = table.number(row, columns.rating, shareOf(branch.ratingMva));
  const higher = shareOf(ratingMva ?? branch.ratingMva);
  return {
    ratingMva,
    emergencyRatingMva: table.number(row, columns.emergencyRating, higher),
    shortTermRatingMva: table.number(row, columns.shortTermRating, higher),
    inService: table.flag(row, columns.inService),
  };
}

function addWindow(table: Table, row: Row, columns: Columns, branch: Branch, windows: Windows<Branch, TimedKey>): void {
  const { inService, ...ratings } = windows.areOutages
    ? { inService: false }
    : timedValues(table, row, columns, branch);
  if (branch.ratingMva === undefined && Object.values(ratings).some(Boolean))
    table.fail(
      row,
      undefined,
      `${quote(branch.id)} has no rating for the other hours. Give one in a row with no hours`,
    );
  windows.add(row, branch, { ...ratings, inService: inService === undefined ? undefined : Number(inService) });
}

function applyWindows(branch: Branch, windows: Windows<Branch, TimedKey>, notes: Notes): void {
  let standIn: Series | undefined;
  for (const key of RATING_KEYS) {
    const series = windows.series(branch, key, (period) => seriesAt(branch[key] ?? standIn, period));
    standIn = series ?? branch[key] ?? standIn;
    if (!series) continue;
    branch[key] = series;
    if (branch.conductor !== undefined && branch.dynamicRating !== false)
      notes.warn(
        'ratings for some hours bind a line with a conductor only under static ratings, unless its "dynamic" is no',
      );
  }
  const inService = windows.series(branch, 'inService', (period) => Number(inServiceAt(branch, period)));
  if (inService) branch.inService = inService.map(Boolean);
}

/** Writes the table's values into the case's branches, buses and conductors. */
export function applyLines(
  file: TextFile,
  caseData: Case,
  horizon: Periods,
  options: LoadOptions,
  notes: Notes,
): LineFacts {
  const table = readLinesTable(file, '"conductor" or "bearing"', options, notes);
  const columns: Columns = Object.fromEntries([
    ...Object.entries(KEYS).map(([name, key]) => [name, table.column(key)]),
    ...Object.entries(QUANTITIES).map(([name, [key, unit, basis]]) => [name, table.quantity(key, unit, basis)]),
  ]);
  const windows = new Windows<Branch, TimedKey>(table, horizon, options, notes);
  table.warnOfUnused(notes);
  table.warnOfMissing(notes);
  const branchesOf = branchFinder(table, columns, caseData);
  const buses = new Map(caseData.buses.map((bus) => [bus.id, bus]));
  const conductors = new Map(caseData.conductors?.map((conductor) => [conductor.id, conductor]));
  const facts: LineFacts = { placements: new Map(), newConductors: new Set() };
  const seen = new SeenRows();
  const { id, from, to, circuit, rating, emergencyRating, shortTermRating, inService, ...lasting } = columns;
  for (const row of table.rows) {
    const isScoped = windows.scopes(row);
    const own = isScoped
      ? Object.values(lasting)
      : [...Object.values(lasting), rating, emergencyRating, shortTermRating, inService];
    if (windows.isTimed(row) && own.every((column) => table.text(row, column) === '')) continue;
    const isFixed = /^(none|cable|transformer)$/i.test(table.text(row, columns.conductor));
    const conductor = isFixed ? undefined : readConductor(table, row, columns, conductors, notes);
    const station = table.text(row, columns.station) || undefined;
    const bearingDeg = table.number(row, columns.bearing, { min: 0, max: 360 });
    const baseKv = table.number(row, columns.kv, { above: 0, max: 2000 });
    for (const branch of branchesOf(row)) {
      seen.add(table, row, branch.id);
      if (conductor !== undefined && conductor !== branch.conductor) {
        delete branch.maxTemperatureC;
        delete branch.emergencyMaxTemperatureC;
        delete branch.bundle;
        facts.newConductors.add(branch);
      }
      const values = {
        ...lastingValues(table, row, columns),
        ...(!isScoped && timedValues(table, row, columns, branch)),
      };
      const outdatesLimit = values.ratingMva ?? values.emergencyRatingMva ?? values.bundle ?? baseKv;
      if (branch.maxTemperatureC !== undefined && values.maxTemperatureC === undefined && outdatesLimit)
        notes.warn(
          `${file.name}: a line that keeps its conductor keeps its temperature limit, whatever its new rating, bundle or voltage`,
        );
      assignGiven(branch, {
        ...values,
        conductor,
        route: routeIn(table, row, columns),
        ...(isFixed && { dynamicRating: false }),
      });
      for (const end of [branch.from, branch.to]) assignGiven(buses.get(end) ?? {}, { baseKv });
      const refuseStation = (cause: string): never => table.fail(row, columns.station, cause);
      if (station !== undefined || bearingDeg !== undefined)
        facts.placements.set(branch, { station, bearingDeg, refuseStation });
    }
  }
  for (const row of table.rows.filter((each) => windows.isTimed(each)))
    for (const branch of branchesOf(row)) addWindow(table, row, columns, branch, windows);
  for (const branch of windows.elements()) applyWindows(branch, windows, notes);
  if (conductors.size > 0) caseData.conductors = [...conductors.values()];
  return facts;
}

/** `--routes`: the routes alone. A map's other columns, and its lines that the network lacks, are passed over. */
export function applyRoutes(file: TextFile, caseData: Case, options: LoadOptions, notes: Notes): void {
  const table = readLinesTable(file, '"geometry"', options, notes);
  const [from, to, circuit, route] = [KEYS.from, KEYS.to, KEYS.circuit, KEYS.route].map((key) => table.column(key));
  if (route === undefined) table.fail(table.header, undefined, 'there is no column "geometry", with each route as WKT');
  const branches = new IdLookup('branch', caseData.branches);
  const matches = (column: number): number => table.rows.filter((row) => branches.find(table.text(row, column))).length;
  const [id] = table.matching(KEYS.id).sort((a, b) => matches(b) - matches(a));
  const branchesOf = branchFinder(table, { id, from, to, circuit }, caseData);
  const parts = new Map<Branch, Route[]>();
  const strangers: InputError[] = [];
  for (const row of table.rows) {
    const points = routeIn(table, row, { route });
    try {
      for (const branch of points ? branchesOf(row) : [])
        parts.get(branch)?.push(points ?? []) ?? parts.set(branch, [points ?? []]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      strangers.push(error);
    }
  }
  if (strangers.length === table.rows.length) throw strangers[0];
  if (strangers.length > 0)
    notes.warn(`${counted(strangers.length, 'route is', 'routes are')} not used. ${strangers[0].message}`);
  for (const [branch, routes] of parts) {
    if (routes.length > MAX_ROUTE_PARTS || routes.flat().length > MAX_ROUTE_POINTS)
      throw new InputError(
        `${file.name}: the route of ${quote(branch.id)} has more than the limit of ${MAX_ROUTE_PARTS} parts or ${MAX_ROUTE_POINTS} points`,
      );
    branch.route = joinParts(routes);
  }
}
