// `bus.csv`, `branch.csv` and `dc_branch.csv`.

import type { Branch, Bus, DcLine } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { groupBy } from '../../../model/lists.ts';
import { scaled, unlessZero } from '../folder/series.ts';
import type { Entry, FolderImport } from '../folder/sheet.ts';
import { emergencyRating } from '../network-import.ts';
import { nonZero } from '../notes.ts';
import type { DayAheadSeries } from './day-ahead.ts';

/** Those of the system's own MATPOWER file. The tables give none. */
const VOLTAGE_LIMITS = { minVoltagePu: 0.95, maxVoltagePu: 1.05 };

/** For each area with a series: its load as a multiple of that in `bus.csv`. */
function areaFactors(entries: readonly Entry[], series: DayAheadSeries): Map<string, number[] | undefined> {
  return new Map(
    [...groupBy(entries, (entry) => entry.text('Area'))].map(([area, members]) => {
      const totalMw = members.reduce((sum, entry) => sum + entry.number('MW Load'), 0);
      const loadMw = series.take('Area', area, 'MW Load');
      if (loadMw && totalMw <= 0)
        members[0].fail('Area', 'this area has a series of load, but no bus with load to share it');
      return [area, loadMw?.map((mw) => mw / totalMw)];
    }),
  );
}

export function readBuses(entries: readonly Entry[], series: DayAheadSeries, result: FolderImport): Bus[] {
  const factors = areaFactors(entries, series);
  result.assumptions.add("An area's load is shared among its buses as in bus.csv, at their power factors");
  result.assumptions.add(`Voltages keep to ${VOLTAGE_LIMITS.minVoltagePu} to ${VOLTAGE_LIMITS.maxVoltagePu} p.u`);
  return entries.map((entry) => {
    const factor = factors.get(entry.text('Area'));
    if (!factor) result.assumptions.add('Areas with no series keep their load all day', quote(entry.text('Area')));
    return result.from<Bus>(entry, {
      id: entry.id,
      baseKv: entry.number('BaseKV'),
      ...VOLTAGE_LIMITS,
      loadMw: unlessZero(scaled(factor ?? 1, entry.number('MW Load'))),
      loadMvar: unlessZero(scaled(factor ?? 1, entry.number('MVAR Load'))),
      shuntMw: nonZero(entry.optional('MW Shunt G')),
      shuntMvar: nonZero(entry.optional('MVAR Shunt B')),
      slack: entry.text('Bus Type').toLowerCase() === 'ref' || undefined,
      voltagePu: nonZero(entry.optional('V Mag')),
      angleDeg: nonZero(entry.optional('V Angle')),
      area: entry.text('Area') || undefined,
      latitudeDeg: entry.optional('lat'),
      longitudeDeg: entry.optional('lng'),
    });
  });
}

const ends = (entry: Entry): Pick<Branch, 'id' | 'from' | 'to'> => ({
  id: entry.id,
  from: entry.text('From Bus'),
  to: entry.text('To Bus'),
});

export function readBranch(entry: Entry, result: FolderImport): Branch {
  const ratingMva = nonZero(entry.number('Cont Rating'));
  const above = (heading: string): number | undefined =>
    emergencyRating(ratingMva, nonZero(entry.optional(heading)), entry.id, result);
  const tap = nonZero(entry.number('Tr Ratio'));
  result.assumptions.add(
    'A branch may carry its LTE rating in contingencies, and its STE rating while operators respond',
  );
  return result.from<Branch>(entry, {
    ...ends(entry),
    rPu: entry.number('R'),
    xPu: entry.number('X'),
    bPu: entry.number('B'),
    tap,
    ratingMva,
    emergencyRatingMva: above('LTE Rating'),
    shortTermRatingMva: above('STE Rating'),
    dynamicRating: tap === 1 ? false : undefined,
  });
}

export function readDcLine(entry: Entry, result: FolderImport): DcLine {
  if (entry.text('Control Mode').toLowerCase() !== 'power') entry.fail('Control Mode', 'only "Power" can be modelled');
  const maxMw = Math.abs(entry.number('MW Load'));
  result.assumptions.add('DC lines carry up to their MW Load either way, with no losses and no Mvar', quote(entry.id));
  return result.from<DcLine>(entry, { ...ends(entry), minMw: 0 - maxMw, maxMw });
}
