// PSS/E's contingency description file. The GO Competition's is a part of it.
import type { Notes } from '../assembly/notes.ts';
import type { TextFile } from '../tables/table.ts';
import type { Element, Elements } from './elements.ts';
import type { Outage, OutageList } from './outages.ts';
import { asBranches, type PsseRecord, PsseRecords } from './psse-records.ts';

/** The end of a block, an action or a set. A table's title or header may well begin with "Contingency". */
export const CON_SIGN =
  /^[ \t]*(END[ \t]*(\/|$)|(OPEN|TRIP|DISCONNECT|REMOVE)[ \t]+\w+[ \t]+(\S+[ \t]+)?FROM[ \t]|(SINGLE|DOUBLE)[ \t]+\w+[ \t]+(IN|FROM)[ \t])/im;

const OPENING = ['OPEN', 'TRIP', 'DISCONNECT', 'REMOVE', 'BLOCK'];
const CLOSING = ['CLOSE', 'ADD', 'CONNECT', 'RECONNECT', 'UNBLOCK'];
const CHANGING = ['SET', 'CHANGE', 'ALTER', 'MODIFY', 'INCREASE', 'RAISE', 'DECREASE', 'REDUCE', 'MOVE'];
const OTHER_EQUIPMENT = [
  'LOAD',
  'SHUNT',
  'SWSHUNT',
  'FACTS',
  'INDUCTIONMACHINE',
  'MULTITERMDC',
  'STATION',
  'SUBSTATION',
];
const SETS = ['SINGLE', 'DOUBLE', 'BUSDOUBLE', 'PARALLEL'];
const MACHINES = ['MACHINE', 'UNIT', 'GENERATOR', 'GEN'];

/** What an action takes out, or why it cannot be modelled. */
function readAction(record: PsseRecord, elements: Elements): Element[] | string {
  const unmodelled = (reason: string): string => {
    while (!record.isDone && !record.isAt('DISPATCH'))
      if (record.accept('BUS')) elements.atBus(record.take('a bus'), record.refuse);
      else record.take('a word');
    return reason;
  };
  if (record.accept(...CLOSING)) return unmodelled('puts equipment into service');
  if (record.accept(...CHANGING)) return unmodelled('changes or moves load, generation or a setting');
  if (!record.accept(...OPENING)) record.unexpected('an action such as OPEN or REMOVE, or END');
  if (record.accept(...OTHER_EQUIPMENT)) return unmodelled('takes out a load, a shunt or another device');
  if (record.accept('BRANCH', 'LINE')) return record.circuit(elements).found;
  if (record.accept('THREEWINDING')) {
    const { buses, found } = record.circuit(elements);
    return found.filter((winding) => winding.buses.includes(buses[0]));
  }
  if (record.accept('BUS')) return elements.atBus(record.take('a bus'), record.refuse);
  if (record.accept('TWOTERMDC', 'VSCDC', 'DCLINE'))
    return elements.withId('dcLines', record.take('its name'), record.refuse);
  if (!record.accept(...MACHINES)) record.unexpected('BRANCH, MACHINE, BUS or other equipment');
  const label = record.take('its id');
  record.expect('FROM', 'AT');
  return elements.machine(record.bus(), label, record.refuse);
}

/** `SINGLE BRANCH IN AREA 2` and the like, which stand for an outage of each. */
function addEach(record: PsseRecord, elements: Elements, list: OutageList, skipped: ReadonlySet<string>): void {
  const label = record.rest.join(' ');
  const isSingle = record.expect(...SETS) === 'SINGLE';
  const kind = record.expect('BRANCH', 'LINE', 'TIE', 'BUS', ...MACHINES);
  record.expect('IN', 'FROM');
  const region = record.region(elements);
  if (!isSingle || !region || kind === 'BUS') {
    list.open(label, record.refuse).reason =
      'stands for a set that must be listed in full (or give --contingencies n-1)';
    return;
  }
  const members: Element[] = MACHINES.includes(kind)
    ? elements.caseData.units.filter(({ bus }) => region.has(bus)).map(({ id }) => ({ key: 'units', id }))
    : asBranches(elements.branchesOf(region, kind === 'TIE').filter(({ id }) => !skipped.has(id)));
  for (const member of members) list.add(list.open(member.id, record.refuse), [member], record.refuse);
}

export function readCon(file: TextFile, elements: Elements, list: OutageList, notes: Notes): void {
  const records = new PsseRecords(file);
  const skipped = new Set<string>();
  const skipDispatch = (head: PsseRecord): void => {
    notes.warn(`${file.name}: DISPATCH blocks are not used, since units are redispatched within their reserves`);
    records.skipBlock(head);
  };
  const addAction = (outage: Outage, record: PsseRecord): void => {
    const action = readAction(record, elements);
    if (typeof action === 'string') outage.reason ??= action;
    else list.add(outage, action, record.refuse);
    if (record.accept('DISPATCH')) skipDispatch(record);
    else record.end();
  };
  for (const head of records.all()) {
    if (head.accept('CONTINGENCY')) {
      const outage = list.open(head.rest.join(' '), head.refuse);
      for (const record of records.block(head)) addAction(outage, record);
    } else if (head.accept('SKIP')) {
      for (const record of records.block(head)) for (const { id } of record.circuit(elements).found) skipped.add(id);
    } else if (head.accept('DEFAULT')) skipDispatch(head);
    else if (head.isAt(...SETS)) addEach(head, elements, list, skipped);
    else head.unexpected('CONTINGENCY');
  }
}
