// The user's own lists of outages and of monitored branches. Their content tells their format.
import { existsSync } from 'node:fs';
import type { Case } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import { CONTINGENCY_SETS, type ContingencySet } from '../../model/options.ts';
import { counted, type Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import type { LeftOut } from '../readers/notes.ts';
import { readTableFile } from '../tables/table.ts';
import { CHANGE_TABLE_SIGN, readChangeTable } from './change-table.ts';
import { Elements } from './elements.ts';
import { readMonitorTable, readOutageTable } from './list-tables.ts';
import { OutageList } from './outages.ts';
import { CON_SIGN, readCon } from './psse-con.ts';
import { MON_SIGN, readMon } from './psse-mon.ts';

/** The set that `--contingencies` names. A file's outages become the case's own. */
export function contingencySetOf(argument: string | undefined): ContingencySet | undefined {
  return argument === undefined ? undefined : (namedSet(argument) ?? 'case');
}

function namedSet(argument: string): ContingencySet | undefined {
  return CONTINGENCY_SETS.find((set) => set === argument.trim().toLowerCase());
}

export function contingencyFile({ contingencies }: LoadOptions): string | undefined {
  return contingencies === undefined || namedSet(contingencies) ? undefined : contingencies;
}

function applyOutages(path: string, elements: Elements, options: LoadOptions, notes: Notes): void {
  if (!existsSync(path) && !/[./\\]/.test(path))
    throw new InputError(`--contingencies ${path}: no such file, and the sets are ${CONTINGENCY_SETS.join(', ')}`);
  const file = readTableFile(path, notes);
  const list = new OutageList();
  if (CON_SIGN.test(file.text)) readCon(file, elements, list, notes);
  else if (CHANGE_TABLE_SIGN.test(file.text)) readChangeTable(file, elements, list);
  else readOutageTable(file, elements, list, options, notes);
  list.store(elements.caseData, path, notes);
}

function applyMonitored(path: string, elements: Elements, options: LoadOptions, notes: Notes): void {
  const file = readTableFile(path, notes);
  const monitored = MON_SIGN.test(file.text)
    ? readMon(file, elements, notes)
    : readMonitorTable(file, elements, options, notes);
  if (monitored.size === 0)
    throw new InputError(`${path}: no branch in service is monitored, so none would have a limit`);
  const { branches } = elements.caseData;
  for (const branch of branches)
    if (monitored.has(branch.id)) delete branch.monitored;
    else branch.monitored = false;
  const others = branches.length - monitored.size;
  if (others > 0)
    notes.assume(
      `Monitoring: ${counted(others, 'branch has', 'branches have')} no limit, as ${path} does not monitor them.`,
    );
}

export function applyLists(caseData: Case, leftOut: LeftOut | undefined, options: LoadOptions, notes: Notes): void {
  const outages = contingencyFile(options);
  if (outages === undefined && options.monitor === undefined) return;
  const elements = new Elements(caseData, leftOut, notes);
  if (outages !== undefined) applyOutages(outages, elements, options, notes);
  if (options.monitor !== undefined) applyMonitored(options.monitor, elements, options, notes);
}
