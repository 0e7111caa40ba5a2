// Seeded cases of any size. Each has a secure schedule under `dc` in every rating mode: see line-sizes.ts.
import { rounded } from '../../src/cases/assembly/notes.ts';
import { ConductorFitter } from '../../src/cases/conductors/fit.ts';
import type { Branch, Bus, Case, Conductor, Contingency } from '../../src/model/case.ts';
import { DcFlow } from './dc-flow.ts';
import { type Demand, generateDemand, sum } from './demand.ts';
import { followEvenDispatch, generateFleet, type Plant } from './fleet.ts';
import { sizeLinesMva } from './line-sizes.ts';
import { generateOutages, type Outage } from './outages.ts';
import { Random } from './random.ts';
import {
  generateTopology,
  HIGH_KV,
  type Link,
  LOW_KV,
  nearest,
  type Place,
  scatter,
  type Topology,
} from './topology.ts';
import { generateStation, STATIC_WEATHER } from './weather.ts';

export interface GeneratorOptions {
  readonly seed: number;
  /** At least 8. */
  readonly buses: number;
  /** Of one hour. 24 where not given. */
  readonly periods?: number;
  /** Every unit and branch where not given. Past that number, double outages. */
  readonly contingencies?: number;
  /** From 0, where few limits bind, to 1, where the lines barely carry one dispatch. 0.5 where not given. */
  readonly congestion?: number;
  /** At least 4. One for every four buses where not given. */
  readonly units?: number;
  readonly stations?: number;
}

const BASE_MVA = 100;
const LINE_TYPES: Record<
  number,
  { rOhmPerKm: number; xOhmPerKm: number; microSiemensPerKm: number; leastMva: number }
> = {
  [LOW_KV]: { rOhmPerKm: 0.075, xOhmPerKm: 0.42, microSiemensPerKm: 3.2, leastMva: 40 },
  [HIGH_KV]: { rOhmPerKm: 0.03, xOhmPerKm: 0.36, microSiemensPerKm: 4.2, leastMva: 150 },
};
const TRANSFORMER = { rPu: 0.0005, xPu: 0.025, bPu: 0, leastMva: 100 };
const MVAR_PER_MW = 0.25;
/** Capacitors cover this share of a bus's mean reactive load. */
const COMPENSATION = 0.6;

function checkOptions(options: GeneratorOptions): void {
  const least = { seed: 0, buses: 8, periods: 1, contingencies: 0, units: 4, stations: 1 };
  for (const [name, value] of Object.entries(least)) {
    const given = options[name as keyof typeof least] ?? value;
    if (!Number.isInteger(given) || given < value)
      throw new RangeError(`${name} must be a whole number, at least ${value}`);
  }
  const { congestion = 0 } = options;
  if (!(congestion >= 0 && congestion <= 1)) throw new RangeError('congestion must be from 0 to 1');
}

function toBuses({ nodes }: Topology, { homesMw, industryMw, homesCurve, industryCurve }: Demand): Bus[] {
  return nodes.map(({ kv }, index) => {
    const bus = {
      id: String(index + 1),
      baseKv: kv,
      minVoltagePu: 0.94,
      maxVoltagePu: 1.06,
      emergencyMinVoltagePu: 0.9,
    };
    if (homesMw[index] + industryMw[index] === 0) return bus;
    const loadMw = homesCurve.map((homes, period) =>
      rounded(homesMw[index] * homes + industryMw[index] * industryCurve[period], 2),
    );
    const shuntMvar = rounded((COMPENSATION * MVAR_PER_MW * sum(loadMw)) / loadMw.length, 1);
    return { ...bus, loadMw, loadMvar: loadMw.map((mw) => rounded(MVAR_PER_MW * mw, 2)), shuntMvar };
  });
}

function toBranch(
  { from, to, lengthKm, isTransformer }: Link,
  index: number,
  { nodes }: Topology,
): Branch & { ratingMva: number } {
  const ends = { id: `${isTransformer ? 'T' : 'L'}${index + 1}`, from: String(from + 1), to: String(to + 1) };
  const { leastMva, ...impedance } = TRANSFORMER;
  if (isTransformer) return { ...ends, ...impedance, tap: 1, ratingMva: leastMva };
  const type = LINE_TYPES[nodes[from].kv];
  const baseOhm = nodes[from].kv ** 2 / BASE_MVA;
  return {
    ...ends,
    rPu: rounded((type.rOhmPerKm * lengthKm) / baseOhm, 6),
    xPu: rounded((type.xOhmPerKm * lengthKm) / baseOhm, 6),
    bPu: rounded(type.microSiemensPerKm * 1e-6 * lengthKm * baseOhm, 5),
    ratingMva: type.leastMva,
  };
}

/** Gives each line the conductor that has its rating, and the nearest station. Returns the conductors used. */
function stringLines(
  branches: readonly Branch[],
  { nodes, links }: Topology,
  stationPlaces: readonly Place[],
): Conductor[] {
  const fitter = new ConductorFitter(STATIC_WEATHER);
  const conductors = new Set<Conductor>();
  for (const [index, branch] of branches.entries()) {
    const from = nodes[links[index].from];
    const fit =
      !links[index].isTransformer && fitter.fit({ kv: from.kv, ratingMva: branch.ratingMva as number, elevationM: 0 });
    if (!fit) continue;
    conductors.add(fit.conductor);
    const station = `S${nearest(stationPlaces, from) + 1}`;
    Object.assign(branch, {
      conductor: fit.conductor.id,
      bundle: fit.bundle,
      station,
      maxTemperatureC: fit.limitC,
      initialTemperatureC: 45,
    });
  }
  return [...conductors].map((conductor) => ({ ...conductor }));
}

function toContingency(outage: Outage, plants: readonly Plant[], allBranches: readonly Branch[]): Contingency {
  const units = outage.units.map((index) => plants[index].unit.id);
  const branches = outage.branches.map((index) => allBranches[index].id);
  return {
    id: [...units, ...branches].join('+'),
    ...(units.length > 0 && { units }),
    ...(branches.length > 0 && { branches }),
  };
}

export function generateCase(options: GeneratorOptions): Case {
  checkOptions(options);
  const { seed, buses, periods = 24, congestion = 0.5, units = Math.max(6, Math.round(buses / 4)) } = options;
  const { stations = Math.max(2, Math.round(Math.sqrt(buses) / 2)) } = options;
  const topology = generateTopology(buses, new Random(seed, 0));
  const demand = generateDemand(topology, periods, new Random(seed, 1));
  const [homesMw, industryMw] = [sum(demand.homesMw), sum(demand.industryMw)];
  const totalsMw = demand.homesCurve.map(
    (homes, period) => homesMw * homes + industryMw * demand.industryCurve[period],
  );
  const peakMw = Math.max(homesMw + industryMw, ...totalsMw);
  const plants = generateFleet(topology, units, Math.min(...totalsMw), peakMw, new Random(seed, 2));
  followEvenDispatch(plants, totalsMw);

  const branches = topology.links.map((link, index) => toBranch(link, index, topology));
  const flow = new DcFlow(
    buses,
    topology.links.map(({ from, to }, index) => ({ from, to, xPu: branches[index].xPu })),
  );
  const outages = generateOutages(options.contingencies, units, branches.length, flow, new Random(seed, 3));
  for (const [index, mva] of sizeLinesMva({ flow, plants, demand, outages }, congestion).entries())
    branches[index].ratingMva = Math.max(branches[index].ratingMva, mva);
  const stationPlaces = scatter(stations, topology.widthKm, new Random(seed, 4));
  const conductors = stringLines(branches, topology, stationPlaces);

  return {
    format: 'heatline-case/1',
    name: `Generated: ${buses} buses, ${periods} periods, ${outages.length} contingencies, congestion ${congestion}, seed ${seed}`,
    baseMva: BASE_MVA,
    periods,
    periodMinutes: 60,
    buses: toBuses(topology, demand),
    branches,
    units: plants.map(({ unit }) => unit),
    conductors,
    stations: stationPlaces.map((_, index) => generateStation(`S${index + 1}`, periods, new Random(seed, 5 + index))),
    staticWeather: { ...STATIC_WEATHER },
    contingencies: outages.map((outage) => toContingency(outage, plants, branches)),
  };
}
