// `--lines`: what the user knows of each line.
import type { Branch, Case, Conductor } from '../../model/case.ts';
import { quote } from '../../model/input-error.ts';
import type { Notes } from '../assembly/notes.ts';
import {
  ALUMINIUM_PER_K,
  CATALOGUE_SURFACE,
  heatCapacityOfDiameter,
  libraryConductor,
  unknownConductorAdvice,
} from '../conductors/library.ts';
import type { LoadOptions } from '../load-options.ts';
import { assignGiven, groupBy, IdLookup, SeenRows } from './id-lookup.ts';
import type { Basis } from './measures.ts';
import { findHeader, type Row } from './split-rows.ts';
import { hasHeading, hasQuantity, Table, type TextFile } from './table.ts';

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
} as const;

/** An emergency rating may be a share of the normal one. */
const SHARE: Basis = { whole: 1 };
const QUANTITIES = {
  bearing: [/^(line)?(bearing|azimuth)(deg(rees)?)?$/, 'deg'],
  elevation: [/^(elevation|altitude)m?$/, 'm'],
  maxTemperature: [/^(max(imum)?temp(erature)?|tmax)(deg)?c?$/, '°C'],
  emergencyTemperature: [/^emergency(max)?temp(erature)?(deg)?c?$/, '°C'],
  rating: [/^(static|normal)?rating(mva)?$/, 'MVA'],
  emergencyRating: [/^emergencyrating(mva)?$/, 'MVA', SHARE],
  terminalLimit: [/^terminallimit(mva)?$/, 'MVA'],
  kv: [/^(base|voltage)?kv$/, 'kV'],
  diameter: [/^diametermm$/, 'mm'],
  resistance: [/^resistance(20c)?(ohms?)?(per)?km$/, 'ohm/km'],
} satisfies Record<string, [RegExp, string, Basis?]>;

type Columns = Partial<Record<keyof typeof KEYS | keyof typeof QUANTITIES, number>>;

function isLinesHeader(cells: readonly string[]): boolean {
  const { id, from, to, circuit: _, ...facts } = KEYS;
  const names = hasHeading(cells, id) || (hasHeading(cells, from) && hasHeading(cells, to));
  return names && hasQuantity(cells, [...Object.values(facts), ...Object.values(QUANTITIES).map(([key]) => key)]);
}

export function isLinesFile(text: string): boolean {
  return findHeader(text, isLinesHeader) !== undefined;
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

function branchValues(table: Table, row: Row, columns: Columns, branch: Branch): Partial<Branch> {
  const power = { above: 0, max: 1e8 };
  const ratingMva = table.number(row, columns.rating, power);
  const normalMva = ratingMva ?? branch.ratingMva;
  const emergency = { ...power, whole: typeof normalMva === 'number' ? normalMva : undefined };
  return {
    bundle: table.number(row, columns.bundle, { integer: true, min: 1, max: 12 }),
    elevationM: table.number(row, columns.elevation, { min: -500, max: 6000 }),
    maxTemperatureC: table.number(row, columns.maxTemperature, { min: 30, max: 300 }),
    emergencyMaxTemperatureC: table.number(row, columns.emergencyTemperature, { min: 30, max: 300 }),
    ratingMva,
    emergencyRatingMva: table.number(row, columns.emergencyRating, emergency),
    terminalLimitMva: table.number(row, columns.terminalLimit, power),
    dynamicRating: table.flag(row, columns.dynamic),
  };
}

/** Writes the table's values into the case's branches, buses and conductors. */
export function applyLines(file: TextFile, caseData: Case, options: LoadOptions, notes: Notes): LineFacts {
  const table = Table.read(
    file,
    isLinesHeader,
    '"id" (or "from" and "to") and a column such as "conductor" or "bearing"',
    options,
    notes,
  );
  const columns: Columns = Object.fromEntries([
    ...Object.entries(KEYS).map(([name, key]) => [name, table.column(key)]),
    ...Object.entries(QUANTITIES).map(([name, [key, unit, basis]]) => [name, table.quantity(key, unit, basis)]),
  ]);
  table.warnOfUnused(notes);
  table.warnOfMissing(notes);
  const branchesOf = branchFinder(table, columns, caseData);
  const buses = new Map(caseData.buses.map((bus) => [bus.id, bus]));
  const conductors = new Map(caseData.conductors?.map((conductor) => [conductor.id, conductor]));
  const facts: LineFacts = { placements: new Map(), newConductors: new Set() };
  const seen = new SeenRows();
  for (const row of table.rows) {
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
      const values = branchValues(table, row, columns, branch);
      const outdatesLimit = values.ratingMva ?? values.emergencyRatingMva ?? values.bundle ?? baseKv;
      if (branch.maxTemperatureC !== undefined && values.maxTemperatureC === undefined && outdatesLimit)
        notes.warn(
          `${file.name}: a line that keeps its conductor keeps its temperature limit, whatever its new rating, bundle or voltage`,
        );
      assignGiven(branch, { ...values, conductor, ...(isFixed && { dynamicRating: false }) });
      for (const end of [branch.from, branch.to]) assignGiven(buses.get(end) ?? {}, { baseKv });
      const refuseStation = (cause: string): never => table.fail(row, columns.station, cause);
      if (station !== undefined || bearingDeg !== undefined)
        facts.placements.set(branch, { station, bearingDeg, refuseStation });
    }
  }
  if (conductors.size > 0) caseData.conductors = [...conductors.values()];
  return facts;
}
