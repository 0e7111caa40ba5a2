// Plants from a file of renewables. A unit that the file names becomes one, as it has no commitment to decide.
import { type Case, type Renewable, seriesAt, type Unit } from '../../model/case.ts';
import { quote } from '../../model/input-error.ts';
import { defined } from '../readers/notes.ts';
import type { RenewablesRecord } from '../tables/renewables-table.ts';
import type { CaseHorizon } from './horizon.ts';
import { counted, listed, type Notes } from './notes.ts';
import { periodMeans } from './period-means.ts';

function asRenewable({ id, bus, minMvar, maxMvar, cost }: Unit): Omit<Renewable, 'maxMw'> {
  return defined({ id, bus, minMvar, maxMvar, cost: ('linear' in cost && cost.linear) || undefined });
}

function replaceUnits(caseData: Case, ids: ReadonlySet<string>): void {
  caseData.units = caseData.units.filter(({ id }) => !ids.has(id));
  for (const contingency of caseData.contingencies ?? []) {
    const moved = contingency.units?.filter((id) => ids.has(id)) ?? [];
    if (moved.length === 0) continue;
    contingency.units = contingency.units?.filter((id) => !ids.has(id));
    contingency.renewables = [...(contingency.renewables ?? []), ...moved];
  }
}

export function applyRenewables(caseData: Case, record: RenewablesRecord, horizon: CaseHorizon, notes: Notes): void {
  const meansOf = periodMeans(record, horizon, 'Renewables', notes);
  const byId = new Map(caseData.renewables?.map((plant) => [plant.id, plant]));
  const replaced = new Set<string>();
  for (const { owner = '', values } of record.series) {
    const plant = record.plants.get(owner);
    if (!plant) continue;
    const maxMw = meansOf(values, `the output of ${quote(owner)}`);
    const isUnit = 'minUpHours' in plant;
    if (isUnit) replaced.add(owner);
    const renewable: Renewable = { ...(isUnit ? asRenewable(plant) : plant), maxMw };
    const { minMw } = renewable;
    if (minMw !== undefined) renewable.minMw = maxMw.map((mw, period) => Math.min(mw, seriesAt(minMw, period)));
    byId.set(owner, renewable);
  }
  caseData.renewables = [...byId.values()];
  replaceUnits(caseData, replaced);
  notes.assume(
    `Renewables: ${record.fileName} gives the most that ${counted(record.series.length, 'plant')} can make, and the rest may be curtailed.`,
  );
  if (replaced.size > 0)
    notes.assume(`Renewables: these units become plants, with no commitment or reserve: ${listed([...replaced])}.`);
}
