// Thermal units from base load to peakers. Fuel is cheaper in the west, so that power wants to travel.
import { rounded } from '../../src/cases/assembly/notes.ts';
import type { QuadraticCost, Unit } from '../../src/model/case.ts';
import { sum } from './demand.ts';
import type { Random } from './random.ts';
import { HIGH_KV, LOW_KV, type Topology } from './topology.ts';

export interface Plant {
  readonly node: number;
  readonly unit: Unit & { cost: QuadraticCost };
}

interface Technology {
  readonly name: string;
  readonly kv: number;
  readonly sizeMw: number;
  readonly minShare: number;
  readonly costPerMwh: number;
  readonly startupPerMw: number;
  readonly minHours: number;
  readonly rampSharePerHour: number;
}

const BASE: Technology = {
  name: 'base',
  kv: HIGH_KV,
  sizeMw: 520,
  minShare: 0.45,
  costPerMwh: 13,
  startupPerMw: 110,
  minHours: 12,
  rampSharePerHour: 0.3,
};
const COAL: Technology = {
  name: 'coal',
  kv: HIGH_KV,
  sizeMw: 330,
  minShare: 0.35,
  costPerMwh: 22,
  startupPerMw: 70,
  minHours: 8,
  rampSharePerHour: 0.4,
};
const CYCLE: Technology = {
  name: 'cc',
  kv: LOW_KV,
  sizeMw: 190,
  minShare: 0.35,
  costPerMwh: 30,
  startupPerMw: 45,
  minHours: 4,
  rampSharePerHour: 0.7,
};
const STEAM: Technology = {
  name: 'steam',
  kv: LOW_KV,
  sizeMw: 110,
  minShare: 0.25,
  costPerMwh: 41,
  startupPerMw: 40,
  minHours: 3,
  rampSharePerHour: 0.6,
};
const PEAKER: Technology = {
  name: 'ct',
  kv: LOW_KV,
  sizeMw: 65,
  minShare: 0.2,
  costPerMwh: 58,
  startupPerMw: 18,
  minHours: 1,
  rampSharePerHour: 1,
};
/** The fleet repeats this mix. */
const MIX = [COAL, PEAKER, CYCLE, STEAM, PEAKER, CYCLE, BASE, PEAKER, STEAM, COAL, CYCLE, PEAKER];

const CAPACITY_OVER_PEAK = 1.4;
/** Above the peak with the two largest units out: room for losses. */
const SPARE_OVER_PEAK = 1.08;
const MINIMUM_OF_VALLEY = 0.85;

function plantUnit(
  id: string,
  node: number,
  technology: Technology,
  maxMw: number,
  minMw: number,
  costPerMwh: number,
): Plant['unit'] {
  const rampMwPerHour = rounded(technology.rampSharePerHour * maxMw, 1);
  const startupCost = technology.startupPerMw * maxMw;
  const edgeMw = rounded(Math.min(maxMw, minMw + rampMwPerHour), 1);
  return {
    id,
    bus: String(node + 1),
    minMw,
    maxMw,
    minMvar: rounded(-0.4 * maxMw, 1),
    maxMvar: rounded(0.6 * maxMw, 1),
    cost: {
      quadratic: rounded((0.1 * costPerMwh) / maxMw, 6),
      linear: rounded(0.82 * costPerMwh, 3),
      fixed: rounded(0.08 * costPerMwh * maxMw, 1),
    },
    reserveUpCost: rounded(0.1 * costPerMwh, 3),
    reserveDownCost: rounded(0.1 * costPerMwh, 3),
    startupCosts: [
      { afterHours: technology.minHours, cost: Math.round(startupCost) },
      { afterHours: 2 * technology.minHours + 2, cost: Math.round(1.6 * startupCost) },
    ],
    minUpHours: technology.minHours,
    minDownHours: technology.minHours,
    rampUpMwPerHour: rampMwPerHour,
    rampDownMwPerHour: rampMwPerHour,
    startupLimitMw: edgeMw,
    shutdownLimitMw: edgeMw,
    initialHours: 24,
    initialMw: minMw,
  };
}

/** All of it can run through the valley, and it can meet the peak without its two largest units. */
export function generateFleet(
  topology: Topology,
  count: number,
  valleyMw: number,
  peakMw: number,
  random: Random,
): Plant[] {
  const { nodes, widthKm } = topology;
  const sites = new Map(
    [LOW_KV, HIGH_KV].map((kv) => [kv, random.shuffled([...nodes.keys()].filter((node) => nodes[node].kv === kv))]),
  );
  const technologies = Array.from({ length: count }, (_, index) => MIX[index % MIX.length]);
  const sizes = technologies.map(({ sizeMw }) => sizeMw * random.between(0.75, 1.25));
  const firm = sum(sizes.toSorted((a, b) => b - a).slice(2));
  const scale = Math.max((CAPACITY_OVER_PEAK * peakMw) / sum(sizes), (SPARE_OVER_PEAK * peakMw) / firm);
  const leastMw = scale * sum(sizes.map((size, index) => size * technologies[index].minShare));
  const minScale = Math.min(1, (MINIMUM_OF_VALLEY * valleyMw) / leastMw);
  return technologies.map((technology, index) => {
    const queue = sites.get(technology.kv) as number[];
    const node = queue.shift() as number;
    queue.push(node);
    const maxMw = rounded(sizes[index] * scale, 1);
    const costPerMwh = technology.costPerMwh * (0.8 + (0.4 * nodes[node].xKm) / widthKm) * random.between(0.88, 1.12);
    const minMw = rounded(maxMw * technology.minShare * minScale, 1);
    return { node, unit: plantUnit(`${technology.name}-${index + 1}`, node, technology, maxMw, minMw, costPerMwh) };
  });
}

/** The dispatch that the lines are sized for: every unit on, each at the same share of its range. */
export function evenDispatch(plants: readonly Plant[], totalMw: number): number[] {
  const ranges = plants.map(({ unit }) => unit.maxMw - unit.minMw);
  const share = (totalMw - sum(plants.map(({ unit }) => unit.minMw))) / sum(ranges);
  return plants.map(({ unit }, index) => unit.minMw + share * ranges[index]);
}

/** Cheapest first: roughly what the optimum would be with no network. */
export function meritDispatch(plants: readonly Plant[], totalMw: number): number[] {
  const outputs = plants.map(() => 0);
  let neededMw = totalMw;
  for (const index of [...plants.keys()].sort((a, b) => plants[a].unit.cost.linear - plants[b].unit.cost.linear)) {
    outputs[index] = Math.min(neededMw, plants[index].unit.maxMw);
    neededMw -= outputs[index];
  }
  return outputs;
}

/** Starts the fleet on the even dispatch, and makes sure that it can follow it. */
export function followEvenDispatch(plants: readonly Plant[], totalsMw: readonly number[]): void {
  const dispatches = totalsMw.map((totalMw) => evenDispatch(plants, totalMw));
  for (const [index, { unit }] of plants.entries()) {
    const steps = dispatches.map((outputs, period) =>
      Math.abs(outputs[index] - dispatches[Math.max(0, period - 1)][index]),
    );
    unit.rampUpMwPerHour = unit.rampDownMwPerHour = Math.max(
      unit.rampUpMwPerHour ?? 0,
      Math.ceil(1.1 * Math.max(...steps)),
    );
    unit.initialMw = rounded(dispatches[0][index], 1);
  }
}
