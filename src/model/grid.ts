import type { Case, Contingency } from './case.ts';
import { seriesAt } from './case.ts';
import { OUTAGE_KEYS } from './contingencies.ts';
import { dcReactancePu, seriesAdmittancePu } from './impedance.ts';
import type { NetworkTraits } from './network/traits.ts';
import { TRAITS } from './network/traits.ts';
import type { ModelOptions } from './options.ts';
import { dcLineEnds, type Loss, type Outage, outageFinder, type Terminals } from './outages.ts';
import type { Stage } from './response.ts';
import { reachMw, reserveMinutes, responseMinutesOf, responseTimes } from './response.ts';
import type { SetAside } from './schedule.ts';
import { overheadLines } from './thermal/overhead-line.ts';
import { ceilingMva, coolingPieces } from './thermal/pieces.ts';
import { type BranchRating, branchRatings } from './thermal/ratings.ts';
import { immediateRatings, lastingRatings } from './thermal/stage-ratings.ts';
import { emergencyLimitsPu } from './voltage-limits.ts';

/** The base case, which is state 0, or one contingency. The immediate stages of those with a response time come last. */
export interface State {
  readonly index: number;
  readonly id: string | null;
  readonly outageAt: (period: number) => Outage;
  /** Where it has a response time. In the immediate stage units keep their MW, and each island's loads are scaled. */
  readonly stage?: Stage;
  /** Whether units may use their reserves. */
  readonly redispatch: boolean;
  /** The periods in which it is not secured. A checker is told them with each task. */
  readonly setAside: readonly number[];
  readonly limits: Limits;
  readonly minVoltagePu: Float64Array;
  readonly maxVoltagePu: Float64Array;
}

export interface Limits {
  readonly ratings: readonly BranchRating[];
  /** By period, then branch: the lesser of each rating's power limit and its inner, or outer, cap. */
  readonly innerMva: readonly Float64Array[];
  readonly outerMva: readonly Float64Array[];
}

/** A case as the solver reads it: indices for ids, defaults filled in, impedances per unit and powers in MW. */
export interface Grid {
  readonly source: Case;
  readonly options: ModelOptions;
  readonly network: NetworkTraits;
  readonly baseMva: number;
  readonly periods: number;
  readonly periodHours: number;
  readonly busIndex: ReadonlyMap<string, number>;
  readonly buses: {
    readonly count: number;
    /** By period, then bus. */
    readonly loadMw: readonly Float64Array[];
    readonly loadMvar: readonly Float64Array[];
    readonly shuntMw: Float64Array;
    readonly shuntMvar: Float64Array;
  };
  readonly branches: {
    readonly count: number;
    readonly from: Int32Array;
    readonly to: Int32Array;
    readonly reactancePu: Float64Array;
    /** g + jb = 1 / (r + jx) */
    readonly conductancePu: Float64Array;
    readonly susceptancePu: Float64Array;
    /** At each end: half of the total. */
    readonly endChargingPu: Float64Array;
    readonly inverseTap: Float64Array;
    readonly shiftRad: Float64Array;
    /** These bind in the base case alone. */
    readonly minAngleRad: Float64Array;
    readonly maxAngleRad: Float64Array;
  };
  readonly units: {
    readonly count: number;
    readonly bus: Int32Array;
    /** By period, then unit: `maxMw`, or what a derating leaves of it. */
    readonly availableMw: readonly Float64Array[];
    /** The most reserve that its ramps deliver in the response time. Infinity with none. */
    readonly reachUpMw: Float64Array;
    readonly reachDownMw: Float64Array;
    readonly minMvar: Float64Array;
    readonly maxMvar: Float64Array;
    /** For a whole period. */
    readonly costPerMvar: Float64Array;
    readonly costPerMvar2: Float64Array;
  };
  readonly terminals: Terminals;
  readonly states: readonly State[];
}

export const RADIANS_PER_DEGREE = Math.PI / 180;

function indexById(items: readonly { id: string }[]): Map<string, number> {
  return new Map(items.map((item, index) => [item.id, index]));
}

/** Ids were checked when the case was read. */
export function indexOf(indices: ReadonlyMap<string, number>, id: string): number {
  const index = indices.get(id);
  if (index === undefined) throw new RangeError(`unknown id "${id}"`);
  return index;
}

function table<Item>(source: Case, items: readonly Item[], at: (item: Item, period: number) => number): Float64Array[] {
  return Array.from({ length: source.periods }, (_, period) => {
    const row = new Float64Array(items.length);
    for (let index = 0; index < items.length; index++) row[index] = at(items[index], period);
    return row;
  });
}

/** With piecewise cooling the master holds the heat balance, and lowers each line's cap from a ceiling. */
function ceilings(source: Case, options: ModelOptions, ratings: BranchRating[]): BranchRating[] {
  return overheadLines(source).map((line, branch) => {
    const { powerMva, profile } = ratings[branch];
    if (!line || !profile) return ratings[branch];
    const outerMva = powerMva.map(() => Number.POSITIVE_INFINITY);
    for (const span of line.spans) {
      const pieces = coolingPieces(span, options.thermalStepMinutes, source.periods * profile.stepsPerPeriod);
      for (const [period, mva] of outerMva.entries())
        outerMva[period] = Math.min(mva, ceilingMva(span, pieces[period * profile.stepsPerPeriod]));
    }
    return { powerMva, innerMva: new Float64Array(source.periods), outerMva, profile: null };
  });
}

function limitsOf(source: Case, options: ModelOptions, emergency: boolean): Limits {
  const none = new Float64Array(source.periods).fill(Number.POSITIVE_INFINITY);
  const linear = branchRatings(source, options, emergency).map((rating, branch) =>
    source.branches[branch].monitored === false
      ? { powerMva: none, innerMva: none, outerMva: none, profile: null }
      : rating,
  );
  return limitsFrom(source, options.radiation === 'piecewise' ? ceilings(source, options, linear) : linear);
}

export function limitsFrom(source: Case, ratings: readonly BranchRating[]): Limits {
  return {
    ratings,
    innerMva: table(source, ratings, (rating, period) => Math.min(rating.powerMva[period], rating.innerMva[period])),
    outerMva: table(source, ratings, (rating, period) => Math.min(rating.powerMva[period], rating.outerMva[period])),
  };
}

function terminalsOf({ renewables = [], storage = [], dcLines = [] }: Case, busIndex: Grid['busIndex']): Terminals {
  const ids = [...[...renewables, ...storage].map(({ bus }) => bus), ...dcLines.flatMap(({ from, to }) => [from, to])];
  return {
    bus: Int32Array.from(ids, (id) => indexOf(busIndex, id)),
    firstStore: renewables.length,
    firstDcEnd: renewables.length + storage.length,
  };
}

function lossReader({ source, terminals }: Omit<Grid, 'states'>): (contingency: Omit<Contingency, 'id'>) => Loss {
  const [units, branches, dcLines, renewables, storage] = OUTAGE_KEYS.map((key) => {
    const indices = indexById(source[key] ?? []);
    return (contingency: Omit<Contingency, 'id'>) => [...new Set(contingency[key])].map((id) => indexOf(indices, id));
  });
  return (contingency) => ({
    units: units(contingency),
    branches: branches(contingency),
    terminals: [
      ...renewables(contingency),
      ...storage(contingency).map((store) => terminals.firstStore + store),
      ...dcLines(contingency).flatMap((line) => dcLineEnds(terminals, line)),
    ],
    islands: contingency.islands ?? 'balance',
  });
}

function statesOf(layout: Omit<Grid, 'states'>): State[] {
  const { source, options, busIndex } = layout;
  const lossOf = lossReader(layout);
  const outagesOf = outageFinder(layout, source.flexibleLoads?.map(({ bus }) => indexOf(busIndex, bus)) ?? []);
  const { buses, branches, contingencies = [] } = source;
  const base: State = {
    index: 0,
    id: null,
    outageAt: outagesOf(lossOf({})),
    redispatch: false,
    setAside: [],
    limits: limitsOf(source, options, false),
    minVoltagePu: Float64Array.from(buses, (bus) => bus.minVoltagePu),
    maxVoltagePu: Float64Array.from(buses, (bus) => bus.maxVoltagePu),
  };
  if (contingencies.length === 0) return [base];
  const differ = branches.some(
    (branch) => (branch.emergencyRatingMva ?? branch.emergencyMaxTemperatureC) !== undefined,
  );
  const limits = differ ? limitsOf(source, options, true) : base.limits;
  const [minVoltagePu, maxVoltagePu] = [0, 1].map((end) =>
    Float64Array.from(buses, (bus) => emergencyLimitsPu(bus, options.emergencyVoltagePu)[end]),
  );
  const outages = contingencies.map(
    (contingency, position): State => ({
      index: position + 1,
      id: contingency.id,
      outageAt: outagesOf(lossOf(contingency)),
      redispatch: contingency.redispatch ?? true,
      setAside: [],
      limits,
      minVoltagePu,
      maxVoltagePu,
    }),
  );
  const times = responseTimes(source, options);
  const lasting = times.length > 0 ? limitsFrom(source, lastingRatings(limits.ratings)) : limits;
  const immediateLimits = times.map((minutes) =>
    limitsFrom(
      source,
      immediateRatings(source, [base.limits.ratings, limits.ratings], options.thermalStepMinutes, minutes),
    ),
  );
  const states = [base, ...outages];
  contingencies.forEach((contingency, position) => {
    const time = times.indexOf(responseMinutesOf(contingency, options));
    if (time < 0) return;
    const outageAt = outagesOf({ ...lossOf(contingency), held: true });
    const held = { index: states.length, outageAt, redispatch: false, limits: immediateLimits[time] };
    states.push({ ...outages[position], ...held, stage: 'immediate' });
    states[position + 1] = { ...outages[position], limits: lasting, stage: 'lasting' };
  });
  return states;
}

export function buildGrid(source: Case, options: ModelOptions): Grid {
  const { buses, branches, units } = source;
  const busIndex = indexById(buses);
  const periodHours = source.periodMinutes / 60;
  const loads = (key: 'loadMw' | 'loadMvar'): Float64Array[] =>
    table(source, buses, (bus, period) => seriesAt(bus[key], period));
  const minutes = reserveMinutes(source, options);
  const layout = {
    source,
    options,
    network: TRAITS[options.network],
    baseMva: source.baseMva,
    periods: source.periods,
    periodHours,
    busIndex,
    buses: {
      count: buses.length,
      loadMw: loads('loadMw'),
      loadMvar: loads('loadMvar'),
      shuntMw: Float64Array.from(buses, (bus) => bus.shuntMw ?? 0),
      shuntMvar: Float64Array.from(buses, (bus) => bus.shuntMvar ?? 0),
    },
    branches: {
      count: branches.length,
      from: Int32Array.from(branches, (branch) => indexOf(busIndex, branch.from)),
      to: Int32Array.from(branches, (branch) => indexOf(busIndex, branch.to)),
      reactancePu: Float64Array.from(branches, dcReactancePu),
      conductancePu: Float64Array.from(branches, (branch) => seriesAdmittancePu(branch).g),
      susceptancePu: Float64Array.from(branches, (branch) => seriesAdmittancePu(branch).b),
      endChargingPu: Float64Array.from(branches, (branch) => branch.bPu / 2),
      inverseTap: Float64Array.from(branches, (branch) => 1 / (branch.tap ?? 1)),
      shiftRad: Float64Array.from(branches, (branch) => (branch.phaseShiftDeg ?? 0) * RADIANS_PER_DEGREE),
      minAngleRad: Float64Array.from(branches, (branch) => (branch.minAngleDeg ?? -Infinity) * RADIANS_PER_DEGREE),
      maxAngleRad: Float64Array.from(branches, (branch) => (branch.maxAngleDeg ?? Infinity) * RADIANS_PER_DEGREE),
    },
    units: {
      count: units.length,
      bus: Int32Array.from(units, (unit) => indexOf(busIndex, unit.bus)),
      availableMw: table(source, units, ({ maxMw, availableMw }, period) =>
        Math.min(maxMw, seriesAt(availableMw, period, maxMw)),
      ),
      reachUpMw: Float64Array.from(units, (unit) => reachMw(unit, minutes).upMw),
      reachDownMw: Float64Array.from(units, (unit) => reachMw(unit, minutes).downMw),
      minMvar: Float64Array.from(units, (unit) => unit.minMvar ?? 0),
      maxMvar: Float64Array.from(units, (unit) => unit.maxMvar ?? 0),
      costPerMvar: Float64Array.from(units, (unit) => (unit.reactiveCost ?? 0) * periodHours),
      costPerMvar2: Float64Array.from(units, (unit) => (unit.reactiveQuadraticCost ?? 0) * periodHours),
    },
    terminals: terminalsOf(source, busIndex),
  };
  return { ...layout, states: statesOf(layout) };
}

export function withSetAside(grid: Grid, setAside: readonly SetAside[]): Grid {
  const periodsOf = (id: string | null): number[] =>
    setAside.flatMap(({ contingency, periods }) => (contingency === id ? periods : []));
  return { ...grid, states: grid.states.map((state) => ({ ...state, setAside: periodsOf(state.id) })) };
}
