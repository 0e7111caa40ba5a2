import { type Bus, seriesAt } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { MAX_POWER_MW } from '../../schema/shape.ts';
import { NetworkImport } from '../network-import.ts';
import { type Import, nonEmpty } from '../notes.ts';
import type { SourceText } from '../source-text.ts';
import { BRANCH_COLUMNS, BUS_COLUMNS, COST_COLUMNS, DC_LINE_COLUMNS, GEN_COLUMNS } from './columns.ts';
import { isFree } from './costs.ts';
import { isMatrix } from './expressions.ts';
import { isScalar } from './matrix.ts';
import { Buses, readBranches, readDcLines } from './network.ts';
import { type Field, readFields } from './statements.ts';
import { type Row, readRows } from './table.ts';
import { readUnits } from './units.ts';

const REQUIRED_FIELDS = ['baseMVA', 'bus', 'gen', 'branch'];
const READ_FIELDS = new Set([...REQUIRED_FIELDS, 'version', 'gencost', 'dcline', 'dclinecost']);
/** Labels, and the results of an earlier run. */
const INERT_FIELDS = new Set([
  'areas',
  'bus_name',
  'gen_name',
  'branch_name',
  'gentype',
  'genfuel',
  'f',
  'et',
  'success',
]);
/** MATPOWER applies these without being asked, so the optimum depends on them. */
const REFUSED_FIELDS = new Map([
  ['A', 'user-defined constraints'],
  ['N', 'user-defined costs'],
  ['user_constraints', 'user-defined constraints'],
]);

function checkFields(fields: Map<string, Field>, result: NetworkImport): void {
  const { source } = result;
  const missing = REQUIRED_FIELDS.find((name) => !fields.has(name));
  if (missing) throw source.error(undefined, `a MATPOWER case needs mpc.${missing}, but this file does not set it`);
  const version = fields.get('version');
  const versionText = isMatrix(version?.value) ? version.value.values.join() : version?.value;
  if (version && versionText !== '1' && versionText !== '2') {
    throw source.error(version.offset, 'unknown format version: MATPOWER case formats 1 and 2 are supported');
  }
  for (const [fullName, { value, offset }] of fields) {
    const [name] = fullName.split('.');
    if (READ_FIELDS.has(name) || INERT_FIELDS.has(name) || (isMatrix(value) && value.rows === 0)) continue;
    const feature = REFUSED_FIELDS.get(name);
    if (feature) throw source.error(offset, `mpc.${name} holds ${feature}, which are not supported`);
    result.warnings.add('These fields are not modelled, and were left out', quote(name));
  }
}

function readBaseMva(source: SourceText, field: Field | undefined): number {
  const value = field?.value;
  if (isMatrix(value) && isScalar(value) && value.values[0] > 0 && value.values[0] < Infinity) return value.values[0];
  throw source.error(field?.offset, 'baseMVA must be one number above 0');
}

/** Commitment needs finite limits. Ten times the whole load is out of any unit's reach, and still scales well. */
function infinityStandIn(buses: Bus[], result: NetworkImport): (limit: number, id: string) => number {
  const loadMva = buses.reduce((sum, bus) => sum + Math.hypot(seriesAt(bus.loadMw, 0), seriesAt(bus.loadMvar, 0)), 0);
  const standIn = Math.min(MAX_POWER_MW, 1000 * Math.max(1, Math.ceil(loadMva / 100)));
  return (limit, id) => {
    if (Math.abs(limit) <= MAX_POWER_MW) return limit;
    result.assumptions.add(`Infinite limits were set to ±${standIn} MW or Mvar`, id);
    return Math.sign(limit) * standIn;
  };
}

/** Reads a MATPOWER case file, of format 1 or 2, as one period with every unit in service held on. */
export function readMatpower(source: SourceText): Import {
  const result = new NetworkImport(source);
  const fields = readFields(source);
  checkFields(fields, result);
  const rows = <Column extends string>(name: string, columns: readonly Column[], leastColumns: number): Row<Column>[] =>
    readRows(source, fields, { name, columns, leastColumns });

  const [genRows, costRows] = [rows('gen', GEN_COLUMNS, 10), rows('gencost', COST_COLUMNS, 4)];
  if (![0, genRows.length, 2 * genRows.length].includes(costRows.length)) {
    const cause = `gencost has ${costRows.length} rows, but needs one or two for each of the ${genRows.length} rows of gen`;
    throw source.error(fields.get('gencost')?.offset, cause);
  }
  const pricedDcLine = rows('dclinecost', COST_COLUMNS, 4).find((row) => !isFree(row));
  if (pricedDcLine) throw pricedDcLine.error('COST', 'costs on DC lines are not supported');

  const buses = new Buses(rows('bus', BUS_COLUMNS, 13), result);
  const finite = infinityStandIn(buses.list, result);
  const network = {
    source: 'MATPOWER case file',
    baseMva: readBaseMva(source, fields.get('baseMVA')),
    buses: buses.list,
    branches: readBranches(rows('branch', BRANCH_COLUMNS, 11), buses, result),
    units: readUnits(genRows, costRows, buses, finite, result),
    dcLines: nonEmpty(readDcLines(rows('dcline', DC_LINE_COLUMNS, 17), buses, finite, result)),
  };
  return result.finish(network, costRows.length === 0);
}
