// Load that gathers in towns, with homes and industry each on a daily curve of their own.
import type { Random } from './random.ts';
import { distanceKm, LOW_KV, scatter, type Topology } from './topology.ts';

export interface Demand {
  /** By bus, the MW of each class where its curve is 1. */
  readonly homesMw: readonly number[];
  readonly industryMw: readonly number[];
  /** By period. */
  readonly homesCurve: readonly number[];
  readonly industryCurve: readonly number[];
}

const MEAN_PEAK_MW_PER_BUS = 34;
const BUSES_PER_TOWN = 40;
const TOWN_RADIUS_KM = 35;

function bump(hour: number, centre: number, width: number): number {
  const apart = Math.abs(((hour - centre + 36) % 24) - 12);
  return Math.exp(-((apart / width) ** 2));
}

export function generateDemand({ nodes, widthKm }: Topology, periods: number, random: Random): Demand {
  const towns = scatter(Math.ceil(nodes.length / BUSES_PER_TOWN), widthKm, random);
  const weights = nodes.map((node) => {
    const density = towns.reduce(
      (sum, town) => sum + 2 * Math.exp(-((distanceKm(node, town) / TOWN_RADIUS_KM) ** 2)),
      1,
    );
    const hasLoad = node.kv === LOW_KV && (random.next() < 0.85 || node === nodes[0]);
    return hasLoad ? density * random.between(0.3, 1.7) : 0;
  });
  const scale = (MEAN_PEAK_MW_PER_BUS * nodes.length) / weights.reduce((sum, weight) => sum + weight, 0);
  const industryShares = nodes.map(() => (random.next() < 0.25 ? random.between(0.6, 1) : random.between(0, 0.3)));
  const dayLevels = Array.from({ length: Math.ceil(periods / 24) + 1 }, (_, day) =>
    day === 0 ? 1 : random.between(0.92, 1),
  );
  const curve = (shape: (hour: number) => number): number[] =>
    Array.from({ length: periods }, (_, period) => {
      const [day, hour] = [Math.floor(period / 24), period % 24];
      return shape(hour) * (dayLevels[day] + ((dayLevels[day + 1] - dayLevels[day]) * hour) / 24);
    });
  return {
    homesMw: weights.map((weight, bus) => weight * scale * (1 - industryShares[bus])),
    industryMw: weights.map((weight, bus) => weight * scale * industryShares[bus]),
    homesCurve: curve((hour) => 0.58 + 0.24 * bump(hour, 10, 3.5) + 0.42 * bump(hour, 18, 4.2)),
    industryCurve: curve((hour) => 0.72 + 0.28 * bump(hour, 13, 5.5)),
  };
}

export function loadsMw({ homesMw, industryMw }: Demand, homes: number, industry: number): number[] {
  return homesMw.map((mw, bus) => mw * homes + industryMw[bus] * industry);
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Levels of homes and industry whose hull holds those of every period. */
export function cornerLevels({ homesCurve, industryCurve }: Demand): [homes: number, industry: number][] {
  const gaps = homesCurve.map((homes, period) => industryCurve[period] - 0.6 * homes);
  const ends = (values: readonly number[]): number[] => [Math.min(...values), Math.max(...values)];
  return ends(homesCurve).flatMap((homes) => ends(gaps).map((gap): [number, number] => [homes, 0.6 * homes + gap]));
}
