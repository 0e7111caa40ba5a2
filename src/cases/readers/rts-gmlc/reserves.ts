// `reserves.csv`. A case has only spinning reserve, upwards, from units.
import type { Reserve } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { compact } from '../folder/series.ts';
import type { Entry, FolderImport } from '../folder/sheet.ts';
import type { DayAheadSeries } from './day-ahead.ts';

export interface Product {
  readonly reserve: Reserve;
  readonly areas: readonly string[];
  readonly categories: readonly string[];
}

/** Reads `(a, b)`. */
export function listIn(cell: string): string[] {
  return cell
    .replace(/^\(|\)$/g, '')
    .split(',')
    .map((item) => item.trim());
}

/** `scheduled` names the products of the day-ahead market, where the folder says: `Spin_Up` stands for `Spin_Up_R1`. */
export function readProducts(
  entries: readonly Entry[],
  scheduled: readonly string[] | undefined,
  series: DayAheadSeries,
  result: FolderImport,
): Product[] {
  return entries.flatMap((entry) => {
    const { id } = entry;
    const mw = compact(series.take('Reserve', id, 'Requirement') ?? entry.number('Requirement (MW)'));
    const direction = entry.text('Direction').toLowerCase();
    if (direction !== 'up' && direction !== 'down') entry.fail('Direction', 'must be Up or Down');
    if (scheduled && !scheduled.some((name) => id.startsWith(name))) {
      result.assumptions.add('Reserves that are not scheduled a day ahead were left out', quote(id));
      return [];
    }
    if (direction === 'down') {
      result.warnings.add('Downward reserves are not modelled, and were left out', quote(id));
      return [];
    }
    result.warnings.add(
      'Upward reserves come only from units that are on, and their time frames are not modelled',
      quote(id),
    );
    const [areas, categories] = ['Eligible Regions', 'Eligible Device SubCategories'].map((heading) =>
      listIn(entry.text(heading)),
    );
    return { reserve: result.from(entry, { id, mw }), areas, categories };
  });
}
