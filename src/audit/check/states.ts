import { type Case, type Contingency, inServiceAt } from '../../model/case.ts';
import type { ModelOptions } from '../../model/options.ts';
import { responseMinutesOf } from '../../model/response.ts';
import type { CutOff } from '../../model/schedule.ts';
import { indexById } from './flows.ts';
import { Connections, deadPartsOf, type Elements, type Parts } from './parts.ts';

/** Everything that is out in a state and period: by the contingency, by plan, or with a dead part. */
export interface Outage extends Elements {
  readonly deadBuses: readonly number[];
  readonly parts: Parts;
}

/** The base case, whose index is 0, or one contingency. */
export interface State {
  readonly index: number;
  readonly contingency: string | null;
  readonly redispatch: boolean;
  /** 0 where redispatch takes no time. Otherwise it is the lasting stage, and has the immediate one, or is that. */
  readonly responseMinutes: number;
  readonly stage?: 'immediate';
  readonly immediate?: State;
  readonly outageAt: (period: number) => Outage;
  /** The load of the period's dead buses. */
  readonly cutOffMw: (period: number) => number;
}

/** A run of periods with the same planned outages. */
interface Stretch extends Pick<Elements, 'branches' | 'dcLines'> {
  readonly periods: number[];
  readonly parts: Parts;
}

function elements(listOf: (key: keyof Elements) => readonly number[]): Elements {
  return {
    units: listOf('units'),
    branches: listOf('branches'),
    dcLines: listOf('dcLines'),
    renewables: listOf('renewables'),
    storage: listOf('storage'),
  };
}

function stretchesOf(connections: Connections): Stretch[] {
  const { grid } = connections;
  const stretches: Stretch[] = [];
  for (let period = 0; period < grid.periods; period++) {
    const [branches, dcLines] = [grid.branches, grid.dcLines ?? []].map((list) =>
      [...list.keys()].filter((index) => !inServiceAt(list[index], period)),
    );
    const last = stretches.at(-1);
    if (last && `${last.branches} ${last.dcLines}` === `${branches} ${dcLines}`) last.periods.push(period);
    else stretches.push({ branches, dcLines, periods: [period], parts: connections.partsWithout(branches) });
  }
  return stretches;
}

function withDeadParts({ busesOf }: Connections, out: Elements, parts: Parts, dead: readonly number[]): Outage {
  if (dead.length === 0) return { ...out, deadBuses: [], parts };
  const isDead = (bus: number): boolean => dead.includes(parts.ofBus[bus]);
  return {
    ...elements((key) =>
      [...busesOf[key].keys()].filter((at) => out[key].includes(at) || busesOf[key][at].some(isDead)),
    ),
    deadBuses: [...parts.ofBus.keys()].filter(isDead),
    parts,
  };
}

/** One for each period of the stretch. */
function outagesIn(
  stretch: Stretch,
  connections: Connections,
  listed: Elements,
  rule: Contingency['islands'],
  held: boolean,
): Outage[] {
  const out = {
    ...listed,
    branches: [...stretch.branches, ...listed.branches],
    dcLines: [...stretch.dcLines, ...listed.dcLines],
  };
  const before = stretch.parts;
  const found = listed.branches.length > 0 ? connections.partsWithout(out.branches) : before;
  const after = found.count > before.count ? found : before;
  const lostLinks = listed.dcLines.filter((line) => !stretch.dcLines.includes(line));
  const deadAt = deadPartsOf(connections, { out, lostLinks, before, after, rule: rule ?? 'balance', held });
  const known = new Map<string, Outage>();
  return stretch.periods.map((period) => {
    const dead = deadAt(period);
    const outage = known.get(`${dead}`) ?? withDeadParts(connections, out, after, dead);
    known.set(`${dead}`, outage);
    return outage;
  });
}

/** By contingency id, in the case's order. */
export function statesOf(grid: Case, timing: Pick<ModelOptions, 'responseMinutes'> = {}): Map<string | null, State> {
  const connections = new Connections(grid);
  const stretches = stretchesOf(connections);
  const places = new Map<keyof Elements, Map<string, number>>();
  const placeOf = (key: keyof Elements, id: string): number => {
    if (!places.has(key)) places.set(key, indexById(grid[key] ?? []));
    return places.get(key)?.get(id) ?? -1;
  };
  const stateOf = (contingency: Contingency | null, index: number, held: boolean): State => {
    const responseMinutes = contingency ? responseMinutesOf(contingency, timing) : 0;
    let outages: Outage[] | undefined;
    const listed = elements((key) => contingency?.[key]?.map((id) => placeOf(key, id)) ?? []);
    const outageAt = (period: number): Outage => {
      outages ??= stretches.flatMap((stretch) => outagesIn(stretch, connections, listed, contingency?.islands, held));
      return outages[period];
    };
    return {
      index,
      contingency: contingency?.id ?? null,
      redispatch: contingency !== null && !held && (contingency.redispatch ?? true),
      responseMinutes,
      stage: held ? 'immediate' : undefined,
      immediate: !held && responseMinutes > 0 ? stateOf(contingency, index, true) : undefined,
      outageAt,
      cutOffMw: (period) => outageAt(period).deadBuses.reduce((sum, bus) => sum + connections.demandMw[period][bus], 0),
    };
  };
  const states = [null, ...(grid.contingencies ?? [])].map((contingency, index) => stateOf(contingency, index, false));
  return new Map(states.map((state) => [state.contingency, state]));
}

/** The contingencies that lose load with a dead part, in the case's order. What the base case lacks too is left out. */
export function cutOffLoad(grid: Case, [base, ...outages]: Iterable<State>): CutOff[] {
  const periods = Array.from({ length: grid.periods }, (_, period) => period);
  return outages.flatMap(({ contingency, outageAt, cutOffMw }) => {
    const mw = periods.map((period) => Math.max(0, cutOffMw(period) - base.cutOffMw(period)));
    if (contingency === null || !mw.some(Boolean)) return [];
    const buses = periods.flatMap((period) =>
      outageAt(period).deadBuses.filter((bus) => !base.outageAt(period).deadBuses.includes(bus)),
    );
    return { contingency, buses: [...new Set(buses)].sort((a, b) => a - b).map((bus) => grid.buses[bus].id), mw };
  });
}

/** Sets `mask` to 1 at these indexes and 0 elsewhere. */
export function mark(mask: Uint8Array, indexes: readonly number[]): Uint8Array {
  mask.fill(0);
  for (const index of indexes) mask[index] = 1;
  return mask;
}
