// What one horizon hands on to the next.
import type { Branch, Case, Unit } from './case.ts';
import type { EndState, LineEnd, UnitEnd, UnitSchedule } from './schedule.ts';

/** A schedule meets a limit only to within this. */
const ROUNDOFF_MW = 1e-6;
const MOST_HOURS = 1e6;

type Plan = Pick<UnitSchedule, 'id' | 'on' | 'mw' | 'spinningMw'>;

const byId = <Entry extends { id: string }>(entries: readonly Entry[] = []): Map<string, Entry> =>
  new Map(entries.map((entry) => [entry.id, entry]));

function unitEnd({ periodMinutes, reserves = [] }: Case, unit: Unit, plan: Plan): UnitEnd {
  const last = plan.on.length - 1;
  const sign = plan.on[last] ? 1 : -1;
  const changed = plan.on.findLastIndex((on) => on !== plan.on[last]);
  const earlierHours = changed < 0 ? Math.max(0, sign * unit.initialHours) : 0;
  const hours = Math.min(MOST_HOURS, earlierHours + ((last - changed) * periodMinutes) / 60);
  const shares = new Map(Object.entries(plan.spinningMw ?? {}));
  const spinningMw = reserves.reduce(
    (sum, { id, limitsShutdown = true }) => sum + (limitsShutdown ? (shares.get(id)?.[last] ?? 0) : 0),
    0,
  );
  return { id: unit.id, hours: sign * hours, mw: sign > 0 ? plan.mw[last] : 0, spinningMw };
}

/** The decisions are for the case's units, in any order and for any number of periods. */
export function endOf(
  source: Case,
  {
    units,
    storage = [],
  }: { readonly units: readonly Plan[]; readonly storage?: readonly { id: string; levelMwh: number[] }[] },
  branches: LineEnd[],
): EndState {
  const plans = byId(units);
  return {
    units: source.units.map((unit) => unitEnd(source, unit, plans.get(unit.id) as Plan)),
    storage: storage.map(({ id, levelMwh }) => ({ id, levelMwh: levelMwh[levelMwh.length - 1] })),
    branches,
  };
}

/** The state that a case starts from, kept for some more hours, and with no temperature known. */
export function heldState({ units, storage = [] }: Case, hours: number): EndState {
  return {
    units: units.map(({ id, initialHours, initialMw }) => ({
      id,
      hours: Math.sign(initialHours) * Math.min(MOST_HOURS, Math.abs(initialHours) + hours),
      mw: initialMw,
      spinningMw: 0,
    })),
    storage: storage.map(({ id, initialMwh = 0 }) => ({ id, levelMwh: initialMwh })),
    branches: [],
  };
}

/** Spinning reserve counts against the shut-down limit too, and a case has no key for the last period's. */
function unitAfter(unit: Unit, { hours, mw, spinningMw }: UnitEnd, periods: number): Unit {
  const { shutdownLimitMw = Infinity } = unit;
  const mayStop = mw + spinningMw <= shutdownLimitMw + ROUNDOFF_MW;
  const started = { ...unit, initialHours: hours, initialMw: mayStop ? Math.min(mw, shutdownLimitMw) : mw };
  if (mayStop || hours < 0 || mw > shutdownLimitMw || unit.commitment?.[0] === false) return started;
  return { ...started, commitment: (unit.commitment ?? new Array(periods).fill(null)).with(0, true) };
}

function branchAfter(branch: Branch, end: LineEnd | undefined, conductorLimitC: number | undefined): Branch {
  const { initialTemperatureC: _normal, emergencyInitialTemperatureC: _emergency, ...rest } = branch;
  if (conductorLimitC === undefined) return branch;
  const limitC = branch.maxTemperatureC ?? conductorLimitC;
  const { emergencyMaxTemperatureC: emergencyLimitC = limitC } = branch;
  const hottestC = Math.min(emergencyLimitC, end?.hottestC ?? Infinity);
  if (emergencyLimitC === limitC) return { ...rest, initialTemperatureC: hottestC };
  const initialTemperatureC = Math.min(limitC, end?.temperatureC ?? Infinity);
  return { ...rest, initialTemperatureC, emergencyInitialTemperatureC: Math.max(initialTemperatureC, hottestC) };
}

/** The case from this state on. A conductor whose temperature the state lacks starts at its limits. */
export function startingFrom(source: Case, state: EndState | null): Case {
  if (!state) return source;
  const [units, stores, lines] = [byId(state.units), byId(state.storage), byId(state.branches)];
  const conductors = byId(source.conductors);
  return {
    ...source,
    units: source.units.map((unit) => unitAfter(unit, units.get(unit.id) as UnitEnd, source.periods)),
    branches: source.branches.map((branch) =>
      branchAfter(branch, lines.get(branch.id), conductors.get(branch.conductor ?? '')?.maxTemperatureC),
    ),
    ...(source.storage && {
      storage: source.storage.map((store) => ({
        ...store,
        initialMwh: Math.max(0, stores.get(store.id)?.levelMwh ?? 0),
      })),
    }),
  };
}
