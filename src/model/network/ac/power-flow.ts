import { type Case, seriesAt, type Unit } from '../../case.ts';
import { buildGrid, type Grid, indexOf } from '../../grid.ts';
import type { Islands } from '../islands.ts';
import { dcLineInjectionsMw } from '../schedule-point.ts';
import { noLoadAngles, StiffGroups } from './flat-start.ts';
import { FROM_END, TO_END } from './network-flows.ts';
import { NewtonSolver } from './newton.ts';

export interface PowerFlowOptions {
  /** Whose loads to use, from 0. */
  readonly period?: number;
  /** Whether a unit gives up its voltage set-point at the end of its Mvar range. */
  readonly reactiveLimits?: boolean;
}

export interface PowerFlow {
  format: 'heatline-powerflow/1';
  case: string;
  period: number;
  /** `unsupplied`: it converged, but some load has no path to a running unit. After `diverged` the lists are empty. */
  status: 'converged' | 'unsupplied' | 'diverged';
  iterations: number;
  /** The largest imbalance left at a bus, in MW or Mvar. Null where it is no longer a number. */
  mismatchMva: number | null;
  lossMw: number | null;
  /** A bus with no path to a running unit has no voltage. */
  buses: { id: string; voltagePu: number; angleDeg: number }[];
  /** Each flow is into the branch. */
  branches: { id: string; fromMw: number; fromMvar: number; toMw: number; toMvar: number }[];
  units: { id: string; mw: number; mvar: number }[];
  unsuppliedBuses: string[];
  /** Those below 0.7 p.u., or at a branch that spans over 90°. The equations hold there, but no grid runs so. */
  collapsedBuses: string[];
}

const TOLERANCE_PU = 1e-9;
const MAX_ITERATIONS = 50;
const COLLAPSED_PU = 0.7;
const DEGREES_PER_RADIAN = 180 / Math.PI;

/** A power flow needs no ratings and no outages. */
function plainGrid(source: Case): Grid {
  const branches = source.branches.map((branch) => ({ ...branch, conductor: undefined }));
  return buildGrid(
    { ...source, branches, contingencies: [] },
    {
      network: 'ac',
      rating: 'static',
      thermalStepMinutes: source.periodMinutes,
      ampacityMarginK: 0,
      contingencies: 'none',
      radiation: 'linear',
    },
  );
}

/** A case with no slack bus and no set-point states no operating point. Every unit that may run then takes a share. */
function withOperatingPoint(source: Case, period: number): Case {
  const stated =
    source.buses.some(({ slack }) => slack) ||
    source.units.some((unit) => (unit.voltageSetpointPu ?? unit.initialMvar) !== undefined);
  if (stated) return source;
  const hours = (unit: Unit): number => (unit.commitment?.[period] === false ? -1 : 1);
  return { ...source, units: source.units.map((unit) => ({ ...unit, initialHours: hours(unit), initialMw: 0 })) };
}

/** What each unit does in a power flow. */
interface Role {
  readonly running: boolean;
  readonly holdsVoltage: boolean;
  /** Of its island's slack. */
  readonly share: number;
}

const isRunning = (unit: Unit): boolean => unit.initialHours > 0;

/** An island's first slack bus with a running unit takes its imbalance. With none, all its running units do, by size. */
function assignRoles({ source, units }: Grid, { ofBus, references }: Islands): Role[] {
  const marked = references.map(() => -1);
  source.units.forEach((unit, index) => {
    const bus = units.bus[index];
    if (isRunning(unit) && source.buses[bus].slack && marked[ofBus[bus]] < 0) marked[ofBus[bus]] = bus;
  });
  const totals = references.map(() => 0);
  const weights = source.units.map((unit, index) => {
    const bus = units.bus[index];
    const takesPart = isRunning(unit) && (marked[ofBus[bus]] < 0 || marked[ofBus[bus]] === bus);
    const weight = takesPart ? Math.max(unit.maxMw, Number.EPSILON) : 0;
    totals[ofBus[bus]] += weight;
    if (takesPart && totals[ofBus[bus]] === weight) references[ofBus[bus]] = bus;
    return weight;
  });
  return source.units.map((unit, index) => {
    const bus = units.bus[index];
    const free = unit.initialMvar === undefined && units.minMvar[index] < units.maxMvar[index];
    const regulates = unit.voltageSetpointPu !== undefined || free || references[ofBus[bus]] === bus;
    const share = weights[index] > 0 ? weights[index] / totals[ofBus[bus]] : 0;
    return { running: isRunning(unit), holdsVoltage: isRunning(unit) && regulates, share };
  });
}

function setInputs(grid: Grid, newton: NewtonSolver, roles: Role[], period: number, limited: boolean): void {
  const { source, baseMva, buses, units } = grid;
  const { activePu, minReactivePu, maxReactivePu, setpointPu } = newton;
  source.buses.forEach((bus, index) => {
    activePu[index] = -buses.loadMw[period][index] / baseMva;
    minReactivePu[index] = maxReactivePu[index] = -buses.loadMvar[period][index] / baseMva;
    newton.voltagePu[index] = setpointPu[index] = bus.voltagePu || 1;
    newton.angleRad[index] = (bus.angleDeg ?? 0) / DEGREES_PER_RADIAN;
  });
  for (const { bus, maxMw } of source.renewables ?? []) {
    activePu[indexOf(grid.busIndex, bus)] += seriesAt(maxMw, period) / baseMva;
  }
  for (const line of source.dcLines ?? []) {
    if (line.minMw !== line.maxMw) continue;
    const [fromMw, toMw] = dcLineInjectionsMw(line, period, line.minMw);
    activePu[indexOf(grid.busIndex, line.from)] += fromMw / baseMva;
    activePu[indexOf(grid.busIndex, line.to)] += toMw / baseMva;
  }
  source.units.forEach((unit, index) => {
    const { running, holdsVoltage, share } = roles[index];
    if (!running) return;
    const bus = units.bus[index];
    const [lowMvar, highMvar] = limited ? [units.minMvar[index], units.maxMvar[index]] : [-Infinity, Infinity];
    activePu[bus] += unit.initialMw / baseMva;
    minReactivePu[bus] += (holdsVoltage ? lowMvar : (unit.initialMvar ?? 0)) / baseMva;
    maxReactivePu[bus] += (holdsVoltage ? highMvar : (unit.initialMvar ?? 0)) / baseMva;
    setpointPu[bus] = unit.voltageSetpointPu ?? setpointPu[bus];
    newton.lowerShare[bus] = newton.raiseShare[bus] += share;
  });
}

/** Takes a dead island out: each of its buses becomes an island with nothing in it. */
function isolateDeadBuses(
  grid: Grid,
  newton: NewtonSolver,
  islands: Islands,
  dead: boolean[],
  planned: readonly number[],
): void {
  const ofBus = islands.ofBus.slice();
  const references = [...islands.references];
  dead.forEach((isDead, bus) => {
    if (!isDead) return;
    if (references[ofBus[bus]] !== bus) ofBus[bus] = references.push(bus) - 1;
    newton.raiseShare[bus] = newton.lowerShare[bus] = 1;
  });
  const deadBranches = [...grid.branches.from.keys()].filter((branch) => dead[grid.branches.from[branch]]);
  newton.setOutage([...planned, ...deadBranches], { ofBus, references });
}

/** The units that hold a bus's voltage stand at the same fraction of their Mvar ranges, or share alike with none. */
function unitOutputs(grid: Grid, newton: NewtonSolver, roles: Role[], period: number): PowerFlow['units'] {
  const { source, baseMva, buses, units } = grid;
  const restMvar = buses.loadMvar[period].map((mvar, bus) => mvar + newton.network.outflows[2 * bus + 1] * baseMva);
  const totalSpan = new Float64Array(buses.count);
  const floorMvar = source.units.map((unit, index) => {
    if (!roles[index].running) return 0;
    return roles[index].holdsVoltage ? units.minMvar[index] : (unit.initialMvar ?? 0);
  });
  const spans = roles.map(({ holdsVoltage }, index) =>
    holdsVoltage ? Math.max(units.maxMvar[index] - units.minMvar[index], Number.EPSILON) : 0,
  );
  units.bus.forEach((bus, index) => {
    restMvar[bus] -= floorMvar[index];
    totalSpan[bus] += spans[index];
  });
  return source.units.map(({ id, initialMw }, index) => {
    const bus = units.bus[index];
    const slackMw = newton.slackPu[newton.islands.ofBus[bus]] * baseMva;
    return {
      id,
      mw: roles[index].running ? initialMw + roles[index].share * slackMw : 0,
      mvar: floorMvar[index] + (spans[index] > 0 ? (restMvar[bus] * spans[index]) / totalSpan[bus] : 0),
    };
  });
}

function collapsedBuses({ branches }: Grid, { network, voltagePu, angleRad }: NewtonSolver): number[] {
  const collapsed = Array.from(voltagePu, (voltage) => voltage < COLLAPSED_PU);
  branches.from.forEach((from, branch) => {
    const to = branches.to[branch];
    if (network.inService[branch] && Math.cos(angleRad[from] - angleRad[to] - branches.shiftRad[branch]) < 0)
      collapsed[from] = collapsed[to] = true;
  });
  return [...collapsed.keys()].filter((bus) => collapsed[bus]);
}

/** The voltages and angles of the grid with no load, where the references keep their angles. */
function startFlat(grid: Grid, newton: NewtonSolver, statedRad: Float64Array): void {
  const { voltagePu, setpointPu, minReactivePu, maxReactivePu, network } = newton;
  const { ofBus, references } = newton.islands;
  const held = (otherwise: number): Float64Array =>
    setpointPu.map((pu, bus) => (minReactivePu[bus] < maxReactivePu[bus] ? pu : otherwise));
  new StiffGroups(grid).level(voltagePu.fill(1), held(0), held(Infinity), network.inService);
  noLoadAngles(grid, network.inService, references).forEach((angleRad, bus) => {
    newton.angleRad[bus] = angleRad + statedRad[references[ofBus[bus]]];
  });
}

/**
 * Whether it converged. The case's own start may be flat in places, and lead nowhere or to a collapsed solution. The
 * flat start's solution then takes its place, if it has one.
 */
function findNormalSolution(grid: Grid, newton: NewtonSolver): boolean {
  const { voltagePu, angleRad } = newton;
  const solves = (): boolean => newton.solve(TOLERANCE_PU, MAX_ITERATIONS) && voltagePu.every((voltage) => voltage > 0);
  const [statedPu, statedRad] = [voltagePu.slice(), angleRad.slice()];
  const solved = solves();
  if (solved && collapsedBuses(grid, newton).length === 0) return true;
  startFlat(grid, newton, statedRad);
  if (solves()) return true;
  voltagePu.set(statedPu);
  angleRad.set(statedRad);
  return solved && solves();
}

/** The exact power flow at the case's operating point. docs/exact-ac.md gives the conventions. */
export function powerFlow(given: Case, { period = 0, reactiveLimits = false }: PowerFlowOptions = {}): PowerFlow {
  const source = withOperatingPoint(given, period);
  const grid = plainGrid(source);
  const newton = new NewtonSolver(grid, 'exact');
  const { plannedBranches, parts: islands } = grid.states[0].outageAt(period);
  const roles = assignRoles(grid, islands);
  setInputs(grid, newton, roles, period, reactiveLimits);
  const dead = Array.from(islands.ofBus, (island) => newton.raiseShare[islands.references[island]] === 0);
  isolateDeadBuses(grid, newton, islands, dead, plannedBranches);
  const converged = findNormalSolution(grid, newton);

  const hasLoad = (bus: number): boolean =>
    grid.buses.loadMw[period][bus] !== 0 || grid.buses.loadMvar[period][bus] !== 0;
  const unsuppliedBuses = source.buses.filter((_, bus) => dead[bus] && hasLoad(bus)).map(({ id }) => id);
  const summary = {
    format: 'heatline-powerflow/1',
    case: source.name,
    period,
    status: 'diverged',
    iterations: newton.iterations,
    mismatchMva: Number.isFinite(newton.mismatchPu) ? newton.mismatchPu * grid.baseMva : null,
  } as const;
  if (!converged)
    return { ...summary, lossMw: null, buses: [], branches: [], units: [], unsuppliedBuses, collapsedBuses: [] };

  const flow = (branch: number, offset: number): number => newton.network.flows[4 * branch + offset] * grid.baseMva;
  const branches = source.branches.map(({ id }, branch) => ({
    id,
    fromMw: flow(branch, FROM_END),
    fromMvar: flow(branch, FROM_END + 1),
    toMw: flow(branch, TO_END),
    toMvar: flow(branch, TO_END + 1),
  }));
  return {
    ...summary,
    status: unsuppliedBuses.length > 0 ? 'unsupplied' : 'converged',
    lossMw: branches.reduce((sum, { fromMw, toMw }) => sum + fromMw + toMw, 0),
    buses: source.buses.map(({ id }, bus) => ({
      id,
      voltagePu: dead[bus] ? 0 : newton.voltagePu[bus],
      angleDeg: dead[bus] ? 0 : newton.angleRad[bus] * DEGREES_PER_RADIAN,
    })),
    branches,
    units: unitOutputs(grid, newton, roles, period),
    unsuppliedBuses,
    collapsedBuses: collapsedBuses(grid, newton)
      .filter((bus) => !dead[bus])
      .map((bus) => source.buses[bus].id),
  };
}
