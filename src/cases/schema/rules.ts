// Small rules that several kinds of element share. Each throws a Fault.
import { type Series, seriesAt } from '../../model/case.ts';
import { quote } from '../../model/input-error.ts';
import { Fault, type Path } from './fault.ts';
import { didYouMean } from './suggest.ts';

type Numbers<Key extends string> = Partial<Record<Key, Series>>;

export function checkLengths<Key extends string>(
  element: Partial<Record<Key, number | boolean | readonly unknown[]>>,
  keys: readonly Key[],
  periods: number,
  path: Path,
): void {
  for (const key of keys) {
    const values = element[key];
    if (typeof values !== 'object' || values.length === periods) continue;
    throw new Fault([...path, key], `has ${values.length} values, but needs ${periods}, one for each period`);
  }
}

/** Holds `low ≤ high` in every period, where both are given. Their lengths must be checked first. */
export function checkOrder<Key extends string>(element: Numbers<Key>, low: Key, high: Key, path: Path): void {
  const [lows, highs]: (Series | undefined)[] = [element[low], element[high]];
  if (lows === undefined || highs === undefined) return;
  const periods = Math.max(...[lows, highs].map((series) => (typeof series === 'number' ? 1 : series.length)));
  for (let period = 0; period < periods; period++) {
    const [least, most] = [seriesAt(lows, period), seriesAt(highs, period)];
    if (least <= most) continue;
    const when = periods > 1 ? ` at index ${period}` : '';
    throw new Fault([...path, low], `${low} (${least}) is above ${high} (${most})${when}`);
  }
}

/** Holds `low ≤ high` for a range whose ends are 0 where not given. */
export function checkRange<Key extends string>(element: Numbers<Key>, low: Key, high: Key, path: Path): void {
  checkOrder<Key>({ ...element, [low]: element[low] ?? 0, [high]: element[high] ?? 0 }, low, high, path);
}

/** The ids of one list, which must differ. */
export class IdSet {
  readonly #kind: string;
  readonly #indexById = new Map<string, number>();

  constructor(kind: string, listKey: string, elements: readonly { id: string }[] = []) {
    this.#kind = kind;
    elements.forEach(({ id }, index) => {
      const first = this.#indexById.get(id);
      if (first !== undefined) {
        throw new Fault([listKey, index, 'id'], `duplicate id: ${listKey}[${first}] is also ${quote(id)}`);
      }
      this.#indexById.set(id, index);
    });
  }

  indexOf(id: string, path: Path): number {
    const index = this.#indexById.get(id);
    if (index !== undefined) return index;
    throw new Fault(path, `unknown ${this.#kind} ${quote(id)}${didYouMean(id, this.#indexById.keys())}`);
  }

  checkList(ids: readonly string[] | undefined, path: Path): void {
    const seen = new Set<string>();
    ids?.forEach((id, index) => {
      this.indexOf(id, [...path, index]);
      if (seen.has(id)) throw new Fault([...path, index], `${quote(id)} is listed twice`);
      seen.add(id);
    });
  }
}
