// PSS/E's monitored element file.
import { quote } from '../../model/input-error.ts';
import type { Notes } from '../assembly/notes.ts';
import type { TextFile } from '../tables/table.ts';
import type { Elements } from './elements.ts';
import { type PsseRecord, PsseRecords } from './psse-records.ts';

export const MON_SIGN =
  /^[ \t]*(MONITOR[ \t]+(ALL|BRANCH|LINE|TIE|VOLTAGE|INTERFACE)|(BRANCHES|LINES)\s+\d+[ \t,]+\d)/im;

type Named = readonly { readonly id: string }[];

/** A row of a block: `i j [circuit]`, or `i j k circuit`. */
function branchesInRow(record: PsseRecord, elements: Elements): Named {
  if (record.isAt('FROM') || record.rest.some((word) => word.toUpperCase() === 'TO'))
    return record.circuit(elements).found;
  const buses = [record.take('a bus'), record.take('a bus')];
  if (record.rest.length > 1) buses.push(record.take('a bus'));
  const label = record.isDone ? '1' : record.take('a circuit');
  record.end();
  return elements.circuit(buses, label, record.refuse);
}

/** Undefined where the case does not know the region. */
function branchesInRegion(record: PsseRecord, areTies: boolean, elements: Elements): Named | undefined {
  const region = record.region(elements);
  const other = areTies && record.accept('TO') ? record.region(elements) : region;
  if (!region || !other) return undefined;
  return elements.branchesOf(region, areTies).filter(({ from, to }) => other.has(from) || other.has(to));
}

/** The ids of the monitored branches. */
export function readMon(file: TextFile, elements: Elements, notes: Notes): Set<string> {
  const records = new PsseRecords(file);
  const all = elements.caseData.branches;
  const monitored = new Set<string>();
  const regions = new Set<string>();
  const add = (branches: Named): void => {
    for (const { id } of branches) monitored.add(id);
  };
  for (const head of records.all()) {
    head.accept('MONITOR');
    const text = head.rest.join(' ');
    const kind = head.expect('BRANCH', 'LINE', 'BRANCHES', 'LINES', 'TIES', 'ALL', 'INTERFACE', 'VOLTAGE');
    if (kind === 'VOLTAGE') notes.warn(`${file.name}: voltage records are not used, so each bus keeps its own limits`);
    else if (kind === 'INTERFACE') {
      notes.warn(
        `${file.name}: the limit of interface ${quote(head.take('its label'))} cannot be modelled, and is not checked`,
      );
      for (const record of records.block(head)) branchesInRow(record, elements);
    } else if (head.isDone && kind !== 'ALL') {
      for (const record of records.block(head)) add(branchesInRow(record, elements));
    } else if (kind === 'BRANCH' || kind === 'LINE') {
      add(head.circuit(elements).found);
      head.end();
    } else if (!regions.has(text)) {
      regions.add(text);
      head.expect(...(kind === 'ALL' ? ['BRANCHES', 'LINES'] : ['IN', 'FROM']));
      const branches = kind === 'ALL' ? all : branchesInRegion(head, kind === 'TIES', elements);
      if (!branches)
        notes.warn(`${file.name}: the network does not know the buses of ${quote(text)}, so every branch is monitored`);
      add(branches ?? all);
    }
  }
  return monitored;
}
