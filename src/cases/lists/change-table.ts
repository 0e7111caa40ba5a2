// MATPOWER's change table, as `apply_changes` reads it. The rows with one label are one outage.
import type { OutageKey } from '../../model/contingencies.ts';
import { BRANCH_COLUMNS, CHANGE_CODES, CHANGE_COLUMNS, GEN_COLUMNS } from '../readers/matpower/columns.ts';
import { readReturnedTable } from '../readers/matpower/statements.ts';
import { type Row, readRows } from '../readers/matpower/table.ts';
import { SourceText } from '../readers/source-text.ts';
import type { TextFile } from '../tables/table.ts';
import type { Element, Elements, Refuse } from './elements.ts';
import type { Outage, OutageList } from './outages.ts';

export const CHANGE_TABLE_SIGN = /^[ \t]*(function\b|define_constants\b|\w+[ \t]*=[ \t]*\[)/m;

/** Tells a change table from a MATPOWER case. */
export function isChangeTable(text: string): boolean {
  return CHANGE_TABLE_SIGN.test(text) && /\b(chgtab|CT_REP)\b/.test(text) && !/\bbus[ \t]*=/.test(text);
}

const { CT_TBUS, CT_TGEN, CT_TBRCH, CT_TAREAGENCOST, CT_REP, CT_REL, CT_ADD } = CHANGE_CODES;

/** The tables whose rows are elements: how a case names them, and their column of status. */
const ELEMENT_TABLES = new Map<number, { key: OutageKey; prefix: string; status: number }>([
  [CT_TGEN, { key: 'units', prefix: 'G', status: GEN_COLUMNS.indexOf('GEN_STATUS') + 1 }],
  [CT_TBRCH, { key: 'branches', prefix: 'L', status: BRANCH_COLUMNS.indexOf('BR_STATUS') + 1 }],
]);

/** What a row takes out, or why it cannot be modelled. */
function readChange(row: Row<(typeof CHANGE_COLUMNS)[number]>, elements: Elements, refuse: Refuse): Element[] | string {
  const code = (column: 'CT_TABLE' | 'CT_CHGTYPE', most: number): number => {
    const value = row.get(column);
    if (!Number.isInteger(value) || value < 1 || value > most)
      throw row.error(column, `must be a code from 1 to ${most}, but is ${value}`);
    return value;
  };
  const [table, change] = [code('CT_TABLE', CT_TAREAGENCOST), code('CT_CHGTYPE', CT_ADD)];
  const [number, column, value] = [row.get('CT_ROW'), row.get('CT_COL'), row.limit('CT_NEWVAL')];
  const kind = ELEMENT_TABLES.get(table);
  if (!kind) return table === CT_TBUS ? 'changes a bus' : 'changes loads, costs or a whole area';
  if (number === 0) return 'changes every row of a table';
  const found = elements.withId(kind.key, `${kind.prefix}${number}`, refuse);
  if (column !== kind.status) return 'changes a value other than a status';
  const isOut = change === CT_REP || change === CT_REL ? value <= 0 : value <= -1;
  if (isOut) return found;
  return found.length === 0 ? 'puts equipment into service' : [];
}

export function readChangeTable(file: TextFile, elements: Elements, list: OutageList): void {
  const source = new SourceText(file.text, file.name);
  const table = readReturnedTable(source, 'chgtab');
  if (!table) throw source.error(undefined, 'this MATLAB file gives no change table. Name it chgtab');
  const outages = new Map<number, Outage>();
  for (const row of readRows(source, new Map([['chgtab', table]]), {
    name: 'chgtab',
    columns: CHANGE_COLUMNS,
    leastColumns: 7,
  })) {
    const refuse: Refuse = (cause) => {
      throw row.error('CT_ROW', cause);
    };
    const label = row.get('CT_LABEL');
    const outage = outages.get(label) ?? list.open(String(label), refuse);
    outages.set(label, outage);
    const change = readChange(row, elements, refuse);
    if (typeof change === 'string') outage.reason ??= change;
    else list.add(outage, change, refuse);
  }
}
