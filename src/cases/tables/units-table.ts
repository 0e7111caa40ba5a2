// `--units`: costs and commitment data, which network files seldom have.
import type { Case, QuadraticCost, Unit } from '../../model/case.ts';
import { seriesAt } from '../../model/case.ts';
import { quote } from '../../model/input-error.ts';
import { groupBy } from '../../model/lists.ts';
import type { Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { assignGiven, IdLookup, SeenRows } from './id-lookup.ts';
import { findHeader, type Row } from './split-rows.ts';
import { hasHeading, hasQuantity, type Range, Table, type TextFile } from './table.ts';
import { IN_SERVICE_KEY, OUTAGE_START_KEY, type Periods, Windows } from './windows.ts';

const MONEY = '(usd|eur|gbp)?';
const key = (pattern: string): RegExp => new RegExp(`^(${pattern})$`);
const POWER: Range = { min: -1e8, max: 1e8 };
const POSITIVE: Range = { min: 0, max: 1e8 };
const HOURS: Range = { min: 0, max: 1e6 };

const ID_KEY = /^(id|name|(unit|gen|generator|machine)(id|name)?)$/;
const BUS_KEY = /^(bus|node)(id|i|no|nr|number)?$/;
const MUST_RUN_KEY = /^mustrun$/;
const STARTUP_KEY = key(`start(up)?cost${MONEY}`);
const COST_KEYS = {
  quadratic: [key(`quadratic(cost)?${MONEY}((per)?mw2h)?|costquadratic|c2`), '$/MW2h'],
  linear: [key(`(linear|marginal|variable|energy)?(cost|price)${MONEY}((per)?mwh)?|linear|costlinear|c1`), '$/MWh'],
  fixed: [key(`(fixed|noload)(cost)?${MONEY}((per)?h(our|r)?)?|costfixed|c0`), '$/h'],
} as const;
const MAX_KEY = key('(max|pmax|maxoutput|capacity)(mw)?');
const AVAILABLE_KEY = key('(available|availability|availablecapacity)(mw)?');
const NUMBER_KEYS = {
  minMw: [key('(min|pmin|minoutput)(mw)?'), 'MW', POWER],
  minMvar: [key('minmvar|qmin(mvar)?'), 'Mvar', POWER],
  maxMvar: [key('maxmvar|qmax(mvar)?'), 'Mvar', POWER],
  shutdownCost: [key(`shutdowncost${MONEY}`), '$', POSITIVE],
  reserveUpCost: [key(`reserve(up)?cost${MONEY}((per)?mwh?)?`), '$/MWh', POSITIVE],
  reserveDownCost: [key(`reservedowncost${MONEY}((per)?mwh?)?`), '$/MWh', POSITIVE],
  minUpHours: [key('min(imum)?up(time)?(h|hr|hours)?'), 'h', HOURS],
  minDownHours: [key('min(imum)?down(time)?(h|hr|hours)?'), 'h', HOURS],
  rampUpMwPerHour: [key('ramp(up|rate)?(mw(per)?h(our|r)?)?'), 'MW/h', POSITIVE],
  rampDownMwPerHour: [key('rampdown(mw(per)?h(our|r)?)?'), 'MW/h', POSITIVE],
  startupLimitMw: [key('startuplimit(mw)?'), 'MW', POWER],
  shutdownLimitMw: [key('shutdownlimit(mw)?'), 'MW', POWER],
  initialHours: [key('initial(hours|status(h|hours)?)'), 'h', { min: -1e6, max: 1e6 }],
  initialMw: [key('initial(mw|power(mw)?)'), 'MW', POWER],
} satisfies Partial<Record<keyof Unit, [RegExp, string, Range]>>;

type Columns<Keys> = Partial<Record<keyof Keys, number>>;

const OUTAGE_KEYS = [IN_SERVICE_KEY, OUTAGE_START_KEY];

function isUnitsHeader(cells: readonly string[], takesOutages = true): boolean {
  const quantities = [...Object.values(COST_KEYS), ...Object.values(NUMBER_KEYS)].map(([pattern]) => pattern);
  const facts = [
    MUST_RUN_KEY,
    STARTUP_KEY,
    MAX_KEY,
    AVAILABLE_KEY,
    ...quantities,
    ...(takesOutages ? OUTAGE_KEYS : []),
  ];
  return (hasHeading(cells, ID_KEY) || hasHeading(cells, BUS_KEY)) && hasQuantity(cells, facts);
}

/** Outages under a plain "id" are taken for those of lines. */
export function isUnitsFile(text: string): boolean {
  return findHeader(text, (cells) => isUnitsHeader(cells, hasHeading(cells, /^(unit|gen|machine)/))) !== undefined;
}

/** A row names a unit by its id, by its bus and its PSS/E machine id, or by its bus alone: then every unit there. */
function unitFinder(table: Table, caseData: Case): (row: Row) => Unit[] {
  const [units, buses] = [new IdLookup('unit', caseData.units), new IdLookup('bus', caseData.buses)];
  const byBus = groupBy(caseData.units, ({ bus }) => bus);
  const [idColumn, busColumn] = [table.column(ID_KEY), table.column(BUS_KEY)];
  return (row: Row): Unit[] => {
    if (busColumn === undefined || table.text(row, busColumn) === '')
      return [units.inCell(table, row, idColumn ?? busColumn ?? 0)];
    const bus = buses.inCell(table, row, busColumn).id;
    const atBus = byBus.get(bus) ?? table.fail(row, busColumn, `bus ${quote(bus)} has no unit in service`);
    const id = table.text(row, idColumn).replace(/^'\s*(.*?)\s*'$/, '$1');
    if (id === '') return atBus;
    const suffix = `-${id.toLowerCase()}`;
    const found =
      atBus.find((unit) => unit === units.find(id)) ?? atBus.find((unit) => unit.id.toLowerCase().endsWith(suffix));
    return found ? [found] : table.fail(row, idColumn, new IdLookup(`unit at bus ${bus} named`, atBus).unknown(id));
  };
}

/** The terms that the row leaves empty are the unit's own, where its cost is a polynomial. */
function readCost(table: Table, row: Row, columns: Columns<typeof COST_KEYS>, unit: Unit): QuadraticCost | undefined {
  const quadratic = table.number(row, columns.quadratic, POSITIVE);
  const linear = table.number(row, columns.linear, POWER);
  const fixed = table.number(row, columns.fixed, POWER);
  if (linear !== undefined)
    return { quadratic: quadratic ?? 0, linear, fixed: fixed ?? ('fixed' in unit.cost ? unit.cost.fixed : 0) };
  if (quadratic === undefined && fixed === undefined) return undefined;
  if ('mw' in unit.cost)
    return table.fail(
      row,
      columns.linear,
      `unit ${quote(unit.id)} has a piecewise cost, so a new one needs its linear term`,
    );
  return { ...unit.cost, quadratic: quadratic ?? unit.cost.quadratic, fixed: fixed ?? unit.cost.fixed };
}

export interface UnitFacts {
  /** The keys that the table gives. */
  readonly given: Map<Unit, Partial<Unit>>;
  /** For each period, whether the unit is out of service or derated below its minimum. */
  readonly outages: Map<Unit, boolean[]>;
}

type UnitWindows = Windows<Unit, 'availableMw' | 'inService'>;

function withWindows(
  given: UnitFacts['given'],
  out: ReadonlySet<Unit>,
  windows: UnitWindows,
  periods: number,
): UnitFacts {
  const outages = new Map<Unit, boolean[]>();
  for (const unit of new Set([...given.keys(), ...windows.elements()])) {
    const values = given.get(unit) ?? {};
    const { minMw, maxMw, availableMw } = { ...unit, ...values };
    const derated = windows.series(unit, 'availableMw', (period) => seriesAt(availableMw, period, maxMw));
    if (derated) given.set(unit, { ...values, availableMw: derated });
    const inService = windows.series(unit, 'inService', () => Number(!out.has(unit))) ?? Number(!out.has(unit));
    const limitMw = derated ?? values.availableMw;
    if (inService === 1 && limitMw === undefined) continue;
    const isOut = Array.from(
      { length: periods },
      (_, period) => seriesAt(inService, period) === 0 || seriesAt(limitMw, period, Infinity) < minMw,
    );
    if (isOut.includes(true)) outages.set(unit, isOut);
  }
  return { given, outages };
}

/** The case itself is left as it is. */
export function parseUnits(
  file: TextFile,
  caseData: Case,
  horizon: Periods,
  options: LoadOptions,
  notes: Notes,
): UnitFacts {
  const table = Table.read(
    file,
    isUnitsHeader,
    '"id" or "bus", and a column such as "cost_per_mwh" or "min_up_hours"',
    options,
    notes,
  );
  const unitsOf = unitFinder(table, caseData);
  const numberColumns = Object.entries(NUMBER_KEYS).map(([name, [pattern, unit, range]]) => {
    // A power may be a share of the unit's maximum.
    const isShare = unit === 'MW';
    return { name, range, isShare, column: table.quantity(pattern, unit, isShare ? { whole: 1 } : {}) };
  });
  const costColumns = Object.fromEntries(
    Object.entries(COST_KEYS).map(([name, [pattern, unit]]) => [name, table.quantity(pattern, unit)]),
  );
  const [maxColumn, startupColumn] = [table.quantity(MAX_KEY, 'MW'), table.quantity(STARTUP_KEY, '$')];
  const mustRunColumn = table.column(MUST_RUN_KEY);
  const timedColumns = [table.quantity(AVAILABLE_KEY, 'MW', { whole: 1 }), table.column(IN_SERVICE_KEY)];
  const timedValues = (row: Row, maxMw: number): { availableMw?: number; inService?: boolean } => ({
    availableMw: table.number(row, timedColumns[0], { ...POSITIVE, whole: maxMw }),
    inService: table.flag(row, timedColumns[1]),
  });
  const lastingColumns = [maxColumn, startupColumn, mustRunColumn, ...Object.values(costColumns)];
  lastingColumns.push(...numberColumns.map(({ column }) => column));
  const windows: UnitWindows = new Windows(table, horizon, options, notes);
  table.warnOfUnused(notes);
  table.warnOfMissing(notes);
  const undirected = (name: string): boolean =>
    numberColumns.some((entry) => entry.name === name && !/up/.test(table.keys[entry.column ?? -1] ?? 'up'));
  const given = new Map<Unit, Partial<Unit>>();
  const seen = new SeenRows();
  const out = new Set<Unit>();
  for (const row of table.rows) {
    const isScoped = windows.scopes(row);
    const own = isScoped ? lastingColumns : [...lastingColumns, ...timedColumns];
    if (windows.isTimed(row) && own.every((column) => table.text(row, column) === '')) continue;
    const startupCost = table.number(row, startupColumn, POSITIVE);
    const givenMaxMw = table.number(row, maxColumn, POWER);
    for (const unit of unitsOf(row)) {
      seen.add(table, row, unit.id);
      const numbers: Partial<Unit> = Object.fromEntries(
        numberColumns.map(({ name, range, isShare, column }) => [
          name,
          table.number(row, column, isShare ? { ...range, whole: givenMaxMw ?? unit.maxMw } : range),
        ]),
      );
      if (undirected('rampUpMwPerHour')) numbers.rampDownMwPerHour ??= numbers.rampUpMwPerHour;
      if (undirected('reserveUpCost')) numbers.reserveDownCost ??= numbers.reserveUpCost;
      if (numbers.initialHours === 0)
        table.fail(row, undefined, 'the initial hours must not be 0: give the hours on, or minus the hours off');
      const { availableMw, inService } = isScoped ? {} : timedValues(row, givenMaxMw ?? unit.maxMw);
      if (inService === false) out.add(unit);
      const values: Partial<Unit> = {};
      assignGiven(values, {
        ...numbers,
        maxMw: givenMaxMw,
        availableMw,
        cost: readCost(table, row, costColumns, unit),
        startupCosts: startupCost === undefined ? undefined : [{ afterHours: 0, cost: startupCost }],
        mustRun: table.flag(row, mustRunColumn),
      });
      const { minMw, maxMw } = { ...unit, ...values };
      if (minMw > maxMw)
        table.fail(
          row,
          undefined,
          `unit ${quote(unit.id)} would have a minimum of ${minMw} MW and a maximum of ${maxMw} MW`,
        );
      given.set(unit, values);
    }
  }
  for (const row of table.rows.filter((each) => windows.isTimed(each)))
    for (const unit of unitsOf(row)) {
      const maxMw = given.get(unit)?.maxMw ?? unit.maxMw;
      const { availableMw, inService } = windows.areOutages ? { inService: false } : timedValues(row, maxMw);
      windows.add(row, unit, { availableMw, inService: inService === undefined ? undefined : Number(inService) });
    }
  return withWindows(given, out, windows, horizon.periods);
}
