// Finds what an entry of a list names: by id, or by buses and circuit as PSS/E does.

import type { Branch, Bus, Case } from '../../model/case.ts';
import { OUTAGE_KEYS, type OutageKey } from '../../model/contingencies.ts';
import { quote } from '../../model/input-error.ts';
import { groupBy } from '../../model/lists.ts';
import type { Notes } from '../assembly/notes.ts';
import type { LeftOut } from '../readers/notes.ts';
import { IdLookup } from '../tables/id-lookup.ts';

export interface Element {
  readonly key: OutageKey;
  readonly id: string;
}

/** Throws, with the entry's place in its file. */
export type Refuse = (cause: string) => never;

const NOUNS: Record<OutageKey, string> = {
  units: 'unit',
  branches: 'branch',
  dcLines: 'DC line',
  renewables: 'renewable plant',
  storage: 'store',
};

type Placed = Element & { readonly buses: readonly string[] };

const orders = (items: readonly string[]): string[][] =>
  items.length === 1
    ? [[...items]]
    : items.flatMap((item, at) => orders(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));

/** Each search gives no element for one that the network's file has out of service, and refuses one that it lacks. */
export class Elements {
  readonly caseData: Case;
  readonly #leftOut: LeftOut | undefined;
  readonly #notes: Notes;
  readonly #buses: IdLookup<Bus>;
  readonly #byId: Map<OutageKey, IdLookup<Placed>>;
  readonly #atBus: Map<string, { bus: string; element: Placed }[]>;

  constructor(caseData: Case, leftOut: LeftOut | undefined, notes: Notes) {
    this.caseData = caseData;
    this.#leftOut = leftOut;
    this.#notes = notes;
    this.#buses = new IdLookup('bus', caseData.buses);
    const lists = OUTAGE_KEYS.map((key) =>
      (caseData[key] ?? []).map(
        (element): Placed => ({
          key,
          id: element.id,
          buses: 'bus' in element ? [element.bus] : [element.from, element.to],
        }),
      ),
    );
    this.#byId = new Map(OUTAGE_KEYS.map((key, at) => [key, new IdLookup(NOUNS[key], lists[at])]));
    const ends = lists.flat().flatMap((element) => element.buses.map((bus) => ({ bus, element })));
    this.#atBus = groupBy(ends, ({ bus }) => bus);
  }

  withId(key: OutageKey, id: string, refuse: Refuse): Element[] {
    return this.#find(key, id) ?? refuse((this.#byId.get(key) as IdLookup<Placed>).unknown(id));
  }

  /** For a list that does not say of what kind its ids are. */
  withIdOfAnyKind(id: string, refuse: Refuse): Element[] {
    const found = OUTAGE_KEYS.map((key) => this.#find(key, id)).filter((elements) => elements !== undefined);
    if (found.length === 0) refuse(`the network has no branch, unit or other element ${quote(id)}`);
    const [first, second] = found.flat();
    if (second) refuse(`${quote(id)} is both a ${NOUNS[first.key]} and a ${NOUNS[second.key]}. Add a column "type"`);
    return found.flat();
  }

  /** All that is connected to a bus. */
  atBus(id: string, refuse: Refuse): Placed[] {
    const bus = this.#buses.find(id);
    if (!bus && !this.#leftOut?.buses?.has(id)) refuse(this.#buses.unknown(id));
    return (this.#atBus.get(bus?.id ?? id) ?? []).map(({ element }) => element);
  }

  /** The branches that join all of these buses. */
  between(buses: readonly string[], refuse: Refuse): Placed[] {
    const [first, ...others] = buses.map((bus) => new Set(this.atBus(bus, refuse)));
    if (new Set(buses).size < buses.length) refuse('a branch cannot join a bus to itself');
    return [...first].filter((element) => element.key === 'branches' && others.every((other) => other.has(element)));
  }

  /** A line or transformer between two buses, or the windings of a transformer between three. */
  circuit(buses: readonly string[], label: string, refuse: Refuse): Placed[] {
    const parallel = this.between(buses, refuse);
    const ids = orders(buses).map((order) => [...order, label].join('-'));
    const windings = buses.length === 3 ? ['-w1', '-w2', '-w3'] : [];
    const named = ids.flatMap((id) => ['', ...windings].map((winding) => this.#find('branches', id + winding)));
    if (named.some(Boolean)) return named.flatMap((found) => found ?? []);
    return (
      this.#counted(parallel, buses, label) ??
      refuse(`the network has no circuit ${quote(label)} between buses ${buses.join(' and ')}`)
    );
  }

  machine(bus: string, label: string, refuse: Refuse): Element[] {
    const units = this.atBus(bus, refuse).filter(({ key }) => key === 'units');
    return (
      this.#find('units', `${bus}-${label}`) ??
      this.#find('renewables', `${bus}-${label}`) ??
      (units.some(({ id }) => id === label) ? this.#find('units', label) : undefined) ??
      this.#counted(units, [bus], label) ??
      refuse(`the network has no unit ${quote(label)} at bus ${bus}`)
    );
  }

  /** The buses of `AREA n` or `KV n`. Undefined for what a case does not know, such as a zone or a subsystem. */
  region(kind: string, name: string, refuse: Refuse): Set<string> | undefined {
    const { buses } = this.caseData;
    const isArea = kind === 'AREA' && buses.some(({ area }) => area !== undefined);
    if (!isArea && kind !== 'KV') return undefined;
    const members = buses.filter(({ area, baseKv }) => (isArea ? area === name : baseKv === Number(name)));
    if (members.length === 0) refuse(`the network has no bus in ${kind} ${quote(name)}`);
    return new Set(members.map(({ id }) => id));
  }

  /** The branches with both ends in a region, or for its ties just one. */
  branchesOf(region: ReadonlySet<string>, areTies: boolean): Branch[] {
    return this.caseData.branches.filter(
      ({ from, to }) => Number(region.has(from)) + Number(region.has(to)) === (areTies ? 1 : 2),
    );
  }

  #find(key: OutageKey, id: string): Placed[] | undefined {
    const element = this.#byId.get(key)?.find(id);
    if (element) return [element, ...this.#repeats(key, element.id)];
    return this.#leftOut?.[key]?.has(id) ? [] : undefined;
  }

  /** A RAW file may give several elements one id, and its reader numbers the later ones. */
  *#repeats(key: OutageKey, id: string): Generator<Placed> {
    for (let count = 2; ; count++) {
      const element = this.#byId.get(key)?.find(`${id}#${count}`);
      if (!element) return;
      yield element;
    }
  }

  /** Where a network has no circuit or machine ids, they are counted from 1 in its order. */
  #counted(candidates: readonly Placed[], buses: readonly string[], label: string): Placed[] | undefined {
    const prefixes = orders(buses).map((order) => `${order.join('-')}-`);
    const hasLabels = candidates.some(({ id }) => prefixes.some((prefix) => id.startsWith(prefix)));
    const element = hasLabels || !/^\d+$/.test(label) ? undefined : candidates[Number(label) - 1];
    if (element)
      this.#notes.assume(
        'Outages: the network has no circuit or machine ids, so those in service are counted from 1 in its order.',
      );
    return element && [element];
  }
}
