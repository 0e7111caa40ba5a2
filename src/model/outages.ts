// What is out in a state, period by period: what the contingency takes, what is planned, and what goes dead with them.
import { type Case, inServiceAt } from './case.ts';
import { findIslands, type Islands, islandSums, type Wiring } from './network/islands.ts';
import type { IslandRule } from './options.ts';

/** Where devices meet the network: each renewable, then each store, then each DC line's from end and to end. */
export interface Terminals {
  readonly bus: Int32Array;
  readonly firstStore: number;
  readonly firstDcEnd: number;
}

/** What a contingency lists. */
export interface Loss {
  readonly units: readonly number[];
  readonly branches: readonly number[];
  readonly terminals: readonly number[];
  readonly islands: IslandRule;
  /** With every unit held, a part that is cut off with no load goes dead under either rule. */
  readonly held?: boolean;
}

/** Periods of a state in which the same things are out share one object. */
export interface Outage {
  /** Everything that is out, for whatever reason. */
  readonly failedUnits: readonly number[];
  readonly failedBranches: readonly number[];
  readonly failedTerminals: readonly number[];
  /** Their loads, shunts and injections are gone. */
  readonly deadBuses: readonly number[];
  /** The branches that the base case lacks too, as one list for all states, and those that the contingency adds. */
  readonly plannedBranches: readonly number[];
  readonly trippedBranches: readonly number[];
  /** What those two lists leave connected, dead or alive. */
  readonly parts: Islands;
}

interface Layout extends Wiring {
  readonly source: Case;
  readonly buses: {
    readonly count: number;
    readonly loadMw: readonly Float64Array[];
    readonly loadMvar: readonly Float64Array[];
    readonly shuntMw: Float64Array;
  };
  readonly units: { readonly bus: Int32Array };
  readonly terminals: Terminals;
}

/** The network that a period's planned outages leave. */
interface Plan {
  readonly branches: readonly number[];
  readonly terminals: readonly number[];
  readonly islands: Islands;
}

/** One of the parts that a loss leaves. */
interface Part {
  /** In the plan. */
  readonly island: number;
  capacityMw: number;
  /** Whether it has a surviving unit or device. */
  equipped: boolean;
  lostLink: boolean;
  keptLink: boolean;
}

function indicesWhere<Item>(items: ArrayLike<Item>, holds: (item: Item) => boolean): number[] {
  const indices: number[] = [];
  for (let index = 0; index < items.length; index++) if (holds(items[index])) indices.push(index);
  return indices;
}

const union = (...lists: (readonly number[])[]): number[] => [...new Set(lists.flat())];

export function dcLineEnds({ firstDcEnd }: Terminals, line: number): [from: number, to: number] {
  return [firstDcEnd + 2 * line, firstDcEnd + 2 * line + 1];
}

function plansOf(layout: Layout): Plan[] {
  const { source, terminals } = layout;
  const known = new Map<string, Plan>();
  return Array.from({ length: source.periods }, (_, period) => {
    const [branches, lines] = [source.branches, source.dcLines ?? []].map((list) =>
      indicesWhere<Parameters<typeof inServiceAt>[0]>(list, (element) => !inServiceAt(element, period)),
    );
    const key = `${branches} ${lines}`;
    const plan = known.get(key) ?? {
      branches,
      terminals: lines.flatMap((line) => dcLineEnds(terminals, line)),
      islands: findIslands(layout, branches),
    };
    known.set(key, plan);
    return plan;
  });
}

/** One loss on one plan. Which parts go dead still depends on the period's load. */
class Split {
  private readonly tripped: readonly number[];
  private readonly islands: Islands;
  private readonly parts: Part[];
  /** By the parts that are dead. */
  private readonly outages = new Map<string, Outage>();

  constructor(
    private readonly layout: Layout,
    private readonly flexibleLoadBuses: readonly number[],
    private readonly plan: Plan,
    private readonly loss: Loss,
  ) {
    this.tripped = loss.branches.filter((branch) => !plan.branches.includes(branch));
    const after = this.tripped.length > 0 ? findIslands(layout, [...plan.branches, ...this.tripped]) : plan.islands;
    this.islands = after.references.length > plan.islands.references.length ? after : plan.islands;
    this.parts = this.islands.references.length > 1 ? this.surveyParts() : [];
  }

  outageAt(period: number): Outage {
    const dead = this.parts.length > 0 ? this.deadParts(period) : [];
    const outage = this.outages.get(dead.join()) ?? this.outageWith(new Set(dead));
    this.outages.set(dead.join(), outage);
    return outage;
  }

  private surveyParts(): Part[] {
    const { plan, loss } = this;
    const { source, units, terminals } = this.layout;
    const { ofBus, references } = this.islands;
    const parts = references.map(
      (bus): Part => ({
        island: plan.islands.ofBus[bus],
        capacityMw: 0,
        equipped: false,
        lostLink: false,
        keptLink: false,
      }),
    );
    units.bus.forEach((bus, unit) => {
      if (loss.units.includes(unit)) return;
      parts[ofBus[bus]].capacityMw += source.units[unit].maxMw;
      parts[ofBus[bus]].equipped = true;
    });
    terminals.bus.forEach((bus, terminal) => {
      if (plan.terminals.includes(terminal)) return;
      const lost = loss.terminals.includes(terminal);
      parts[ofBus[bus]].equipped ||= !lost;
      if (terminal >= terminals.firstDcEnd) parts[ofBus[bus]][lost ? 'lostLink' : 'keptLink'] = true;
    });
    for (const bus of this.flexibleLoadBuses) parts[ofBus[bus]].equipped = true;
    return parts;
  }

  private deadParts(period: number): number[] {
    const { parts, islands } = this;
    const { buses } = this.layout;
    const [loadMw, loadMvar] = [buses.loadMw[period], buses.loadMvar[period]];
    const demandMw = islandSums(islands, loadMw, buses.shuntMw);
    const loaded = new Uint8Array(parts.length);
    for (let bus = 0; bus < buses.count; bus++) if (loadMw[bus] || loadMvar[bus]) loaded[islands.ofBus[bus]] = 1;
    const inUse = (part: number): boolean => loaded[part] === 1 || parts[part].equipped;
    // The main part of each island, and of the whole grid.
    const mains = new Map<number, number>();
    let main = -1;
    parts.forEach(({ island }, part) => {
      if (!inUse(part)) return;
      if (!(demandMw[mains.get(island) ?? -1] >= demandMw[part])) mains.set(island, part);
      if (!(demandMw[main] >= demandMw[part])) main = part;
    });
    return [...parts.keys()].filter((part) => {
      if (!inUse(part)) return true;
      const { island, capacityMw, lostLink, keptLink } = parts[part];
      const cutOff = part !== mains.get(island) || (part !== main && lostLink && !keptLink);
      const trips = this.loss.islands === 'trip';
      return cutOff && (demandMw[part] <= 0 ? trips || this.loss.held : trips && capacityMw < demandMw[part]);
    });
  }

  private outageWith(deadParts: ReadonlySet<number>): Outage {
    const { plan, loss, islands, tripped } = this;
    const { branches, units, terminals } = this.layout;
    const dying = (buses: Int32Array): number[] =>
      deadParts.size > 0 ? indicesWhere(buses, (bus) => deadParts.has(islands.ofBus[bus])) : [];
    // A DC line with one end dead is out at both.
    const deadTerminals = dying(terminals.bus).flatMap((terminal) =>
      terminal < terminals.firstDcEnd ? terminal : dcLineEnds(terminals, (terminal - terminals.firstDcEnd) >> 1),
    );
    return {
      failedUnits: union(loss.units, dying(units.bus)),
      failedBranches: union(plan.branches, tripped, dying(branches.from)),
      failedTerminals: union(plan.terminals, loss.terminals, deadTerminals),
      deadBuses: deadParts.size > 0 ? indicesWhere(islands.ofBus, (part) => deadParts.has(part)) : [],
      plannedBranches: plan.branches,
      trippedBranches: tripped,
      parts: islands,
    };
  }
}

/** Gives each loss its outage by period, worked out when it is first asked for. */
export function outageFinder(
  layout: Layout,
  flexibleLoadBuses: readonly number[],
): (loss: Loss) => (period: number) => Outage {
  const plans = plansOf(layout);
  const find = (loss: Loss): Outage[] => {
    const splits = new Map<Plan, Split>();
    return plans.map((plan, period) => {
      const split = splits.get(plan) ?? new Split(layout, flexibleLoadBuses, plan, loss);
      splits.set(plan, split);
      return split.outageAt(period);
    });
  };
  return (loss) => {
    let outages: Outage[] | undefined;
    return (period) => {
      outages ??= find(loss);
      return outages[period];
    };
  };
}
