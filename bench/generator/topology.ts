// A meshed 138 kV grid on a map, under a sparser 345 kV one. No single outage splits it.
import type { Random } from './random.ts';

export interface Place {
  readonly xKm: number;
  readonly yKm: number;
}

export interface Node extends Place {
  readonly kv: number;
}

export interface Link {
  readonly from: number;
  readonly to: number;
  readonly lengthKm: number;
  readonly isTransformer?: boolean;
}

export interface Topology {
  readonly nodes: readonly Node[];
  readonly links: readonly Link[];
  readonly widthKm: number;
}

export const LOW_KV = 138;
export const HIGH_KV = 345;
const SPACING_KM = 22;
const HIGH_SHARE = 0.14;
const NEIGHBOURS = 6;
const SHORTEST_KM = 4;

export function distanceKm(a: Place, b: Place): number {
  return Math.sqrt((a.xKm - b.xKm) ** 2 + (a.yKm - b.yKm) ** 2);
}

export function nearest(places: readonly Place[], to: Place): number {
  let best = 0;
  for (let index = 1; index < places.length; index++)
    if (distanceKm(places[index], to) < distanceKm(places[best], to)) best = index;
  return best;
}

/** One place in each cell of a square, row by row and back again, so that each is near the one before it. */
export function scatter(count: number, widthKm: number, random: Random): Place[] {
  const columns = Math.ceil(Math.sqrt(count));
  const rows = Math.ceil(count / columns);
  return Array.from({ length: count }, (_, index) => {
    const row = Math.floor(index / columns);
    const column = row % 2 === 0 ? index % columns : columns - 1 - (index % columns);
    return { xKm: ((column + random.next()) * widthKm) / columns, yKm: ((row + random.next()) * widthKm) / rows };
  });
}

/** Each place's nearest neighbours and its predecessor, shortest first. */
function candidateLinks(places: readonly Place[]): Link[] {
  const links = new Map<number, Link>();
  const reach = 3 * Math.ceil(Math.sqrt(places.length));
  for (const [index, place] of places.entries()) {
    const first = Math.max(0, index - reach);
    const near = places
      .slice(first, index + reach)
      .map((other, offset) => ({ other: first + offset, km: distanceKm(place, other) }))
      .filter(({ other }) => other !== index)
      .sort((a, b) => a.km - b.km)
      .filter(({ other }, rank) => rank < NEIGHBOURS || other === index - 1);
    for (const { other, km } of near) {
      const [from, to] = [Math.min(index, other), Math.max(index, other)];
      links.set(from * places.length + to, { from, to, lengthKm: Math.max(SHORTEST_KM, 1.15 * km) });
    }
  }
  return [...links.values()].sort((a, b) => a.lengthKm - b.lengthKm);
}

/** Kruskal's method. */
function spanningTree(count: number, candidates: readonly Link[]): Set<Link> {
  const leader = Array.from({ length: count }, (_, index) => index);
  const root = (start: number): number => {
    let node = start;
    while (leader[node] !== node) node = leader[node] = leader[leader[node]];
    return node;
  };
  const tree = new Set<Link>();
  for (const link of candidates) {
    const [a, b] = [root(link.from), root(link.to)];
    if (a !== b) tree.add(link);
    leader[a] = b;
  }
  return tree;
}

/** Gives the links of the tree that lie between two nodes. */
function treePaths(count: number, tree: ReadonlySet<Link>): (from: number, to: number) => Link[] {
  const touching: Link[][] = Array.from({ length: count }, () => []);
  for (const link of tree) for (const end of [link.from, link.to]) touching[end].push(link);
  const steps = new Map([[0, { depth: 0, parent: 0, link: touching[0][0] }]]);
  for (const [node, { depth }] of steps)
    for (const link of touching[node]) {
      const other = link.from + link.to - node;
      if (!steps.has(other)) steps.set(other, { depth: depth + 1, parent: node, link });
    }
  const byNode = [...steps].sort(([a], [b]) => a - b).map(([, step]) => step);
  return (from: number, to: number): Link[] => {
    const path: Link[] = [];
    for (let [a, b] = [from, to]; a !== b; a = byNode[a].parent) {
      if (byNode[a].depth < byNode[b].depth) [a, b] = [b, a];
      path.push(byNode[a].link);
    }
    return path;
  };
}

/** The shortest tree, then short links that close its spurs and long detours. A spur that is left is doubled. */
function mesh(places: readonly Place[], random: Random): Link[] {
  const candidates = candidateLinks(places);
  const tree = spanningTree(places.length, candidates);
  const pathOf = treePaths(places.length, tree);
  const [links, bridges] = [new Set(tree), new Set(tree)];
  for (const leastClosed of [3, 1])
    for (const link of candidates) {
      if (links.has(link)) continue;
      const path = pathOf(link.from, link.to);
      const closed = path.filter((step) => bridges.has(step));
      const isShortCut = leastClosed === 1 && path.length > 8 && random.next() < 0.12;
      if (closed.length < leastClosed && !isShortCut) continue;
      links.add(link);
      for (const step of closed) bridges.delete(step);
    }
  return [...links, ...bridges];
}

export function generateTopology(buses: number, random: Random): Topology {
  const highCount = Math.max(2, Math.round(buses * HIGH_SHARE));
  const lowCount = buses - highCount;
  const widthKm = SPACING_KM * Math.sqrt(lowCount);
  const low = scatter(lowCount, widthKm, random);
  const high = scatter(highCount, widthKm, random);
  const highLinks = mesh(high, random).map((link) => ({ ...link, from: link.from + lowCount, to: link.to + lowCount }));
  const transformers = high.map((place, index) => ({
    from: lowCount + index,
    to: nearest(low, place),
    lengthKm: 0,
    isTransformer: true,
  }));
  return {
    nodes: [...low.map((place) => ({ ...place, kv: LOW_KV })), ...high.map((place) => ({ ...place, kv: HIGH_KV }))],
    links: [...mesh(low, random), ...highLinks, ...transformers],
    widthKm,
  };
}
