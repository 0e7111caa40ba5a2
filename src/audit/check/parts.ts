// The parts that an outage leaves, and which of them go dead.
import { type Case, seriesAt } from '../../model/case.ts';
import type { IslandRule } from '../../model/options.ts';
import { indexById } from './flows.ts';

/** Elements by their places in the case's lists. */
export interface Elements {
  readonly units: readonly number[];
  readonly branches: readonly number[];
  readonly dcLines: readonly number[];
  readonly renewables: readonly number[];
  readonly storage: readonly number[];
}

/** Each bus's part, numbered from 0 in the order of their first buses. */
export interface Parts {
  readonly ofBus: Int32Array;
  readonly count: number;
}

/** The buses of each element, and the load that each bus has. */
export class Connections {
  readonly busesOf: Record<keyof Elements | 'flexibleLoads', number[][]>;
  /** By period, then bus, with the shunts' MW. */
  readonly demandMw: Float64Array[];
  /** By period: the buses with a load, in MW or Mvar. */
  readonly loadedBuses: number[][];
  private readonly branchesAt: number[][];

  constructor(readonly grid: Case) {
    const index = indexById(grid.buses);
    const at = (list: readonly ({ bus: string } | { from: string; to: string })[] = []): number[][] =>
      list.map((each) => ('bus' in each ? [each.bus] : [each.from, each.to]).map((id) => index.get(id) ?? -1));
    this.busesOf = {
      units: at(grid.units),
      branches: at(grid.branches),
      dcLines: at(grid.dcLines),
      renewables: at(grid.renewables),
      storage: at(grid.storage),
      flexibleLoads: at(grid.flexibleLoads),
    };
    this.branchesAt = grid.buses.map(() => []);
    for (const [branch, ends] of this.busesOf.branches.entries())
      for (const bus of ends) this.branchesAt[bus].push(branch);
    const periods = Array.from({ length: grid.periods }, (_, period) => period);
    this.demandMw = periods.map((period) =>
      Float64Array.from(grid.buses.map(({ loadMw, shuntMw = 0 }) => seriesAt(loadMw, period) + shuntMw)),
    );
    this.loadedBuses = periods.map((period) =>
      [...grid.buses.keys()].filter(
        (bus) => seriesAt(grid.buses[bus].loadMw, period) !== 0 || seriesAt(grid.buses[bus].loadMvar, period) !== 0,
      ),
    );
  }

  partsWithout(branches: readonly number[]): Parts {
    const open = new Uint8Array(this.grid.branches.length);
    for (const branch of branches) open[branch] = 1;
    const ofBus = new Int32Array(this.branchesAt.length).fill(-1);
    let count = 0;
    for (let first = 0; first < ofBus.length; first++) {
      if (ofBus[first] >= 0) continue;
      ofBus[first] = count;
      const reached = [first];
      for (const bus of reached) {
        for (const branch of this.branchesAt[bus]) {
          const ends = this.busesOf.branches[branch];
          const far = ends[0] === bus ? ends[1] : ends[0];
          if (open[branch] || ofBus[far] >= 0) continue;
          ofBus[far] = count;
          reached.push(far);
        }
      }
      count++;
    }
    return { ofBus, count };
  }
}

/** What a state lacks before anything goes dead, and the parts of the base case and of that state. */
export interface Breakup {
  readonly out: Elements;
  /** The DC lines that the contingency takes while they are in service. */
  readonly lostLinks: readonly number[];
  readonly before: Parts;
  readonly after: Parts;
  readonly rule: IslandRule;
  /** With every unit held, a part that is cut off with no load goes dead under either rule. */
  readonly held: boolean;
}

/** Gives a period's dead parts. */
export function deadPartsOf(connections: Connections, breakup: Breakup): (period: number) => number[] {
  const { out, lostLinks, before, after, rule, held } = breakup;
  if (after.count === 1) return () => [];
  const { busesOf, grid } = connections;
  const partsAt = (buses: number[][]): Set<number> => new Set(buses.flat().map((bus) => after.ofBus[bus]));
  const surviving = (key: keyof Elements): number[][] => busesOf[key].filter((_, index) => !out[key].includes(index));
  const linked = partsAt(surviving('dcLines'));
  const unlinked = partsAt(lostLinks.map((line) => busesOf.dcLines[line]));
  const equipped = partsAt([
    ...(['units', 'dcLines', 'renewables', 'storage'] as const).flatMap(surviving),
    ...busesOf.flexibleLoads,
  ]);
  const capacityMw = new Float64Array(after.count);
  for (const [unit, [bus]] of busesOf.units.entries())
    if (!out.units.includes(unit)) capacityMw[after.ofBus[bus]] += grid.units[unit].maxMw;
  const origin = new Int32Array(after.count);
  for (let bus = 0; bus < after.ofBus.length; bus++) origin[after.ofBus[bus]] = before.ofBus[bus];

  return (period) => {
    const demandMw = new Float64Array(after.count);
    const byBusMw = connections.demandMw[period];
    for (let bus = 0; bus < byBusMw.length; bus++) demandMw[after.ofBus[bus]] += byBusMw[bus];
    const used = new Uint8Array(after.count);
    for (const part of equipped) used[part] = 1;
    for (const bus of connections.loadedBuses[period]) used[after.ofBus[bus]] = 1;
    const all = [...used.keys()];
    const dead = all.filter((part) => !used[part]);
    if (rule === 'balance' && !held) return dead;
    const ranked = all.filter((part) => used[part]).sort((a, b) => demandMw[b] - demandMw[a]);
    const origins = new Set<number>();
    for (const [rank, part] of ranked.entries()) {
      const cutOff = origins.has(origin[part]) || (rank > 0 && unlinked.has(part) && !linked.has(part));
      origins.add(origin[part]);
      if (cutOff && (demandMw[part] <= 0 || (rule === 'trip' && capacityMw[part] < demandMw[part]))) dead.push(part);
    }
    return dead;
  };
}
