// Cases have no coordinates, so buses are placed so that distance in the picture follows distance in branches.
// The method is stress minimisation by stochastic gradient descent, with the sparse approximation by pivots of
// Zheng, Pawar and Goodman, "Graph Drawing by Stochastic Gradient Descent". Time and memory are linear in the buses.
import { indexOfLargest } from '../../../../model/lists.ts';

export interface Positions {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** Moves `bus` to lie `hops` from `other`. */
interface Spring {
  readonly bus: number;
  readonly other: number;
  readonly hops: number;
  readonly weight: number;
}

const NEAR_BUSES = 40;
const PIVOTS = 50;
const ROUNDS = 30;
const LAST_STEP = 0.05;

/** Lehmer's generator with a fixed seed: the same network always gets the same picture. */
function seededRandom(): () => number {
  let state = 20_150_738;
  return (): number => {
    state = (state * 48_271) % 0x7fff_ffff;
    return state / 0x7fff_ffff;
  };
}

/** The hops to the nearest buses, nearest first. */
function hopsFrom(neighbours: readonly number[][], start: number, most = Infinity): Map<number, number> {
  const hops = new Map([[start, 0]]);
  for (const [bus, count] of hops) {
    if (hops.size >= most) break;
    for (const next of neighbours[bus]) if (!hops.has(next)) hops.set(next, count + 1);
  }
  return hops;
}

/** Each island is tied to the one before, which keeps it near and clear of the others. */
function connectedNeighbours(busCount: number, links: readonly (readonly [number, number])[]): number[][] {
  const neighbours = Array.from({ length: busCount }, (): number[] => []);
  const link = (a: number, b: number): void => {
    neighbours[a].push(b);
    neighbours[b].push(a);
  };
  for (const [from, to] of links) link(from, to);
  const reached = new Uint8Array(busCount);
  const ties: [number, number][] = [];
  let rim = -1;
  for (let bus = 0; bus < busCount; bus++) {
    if (reached[bus]) continue;
    if (rim >= 0) ties.push([rim, bus]);
    for (rim of hopsFrom(neighbours, bus).keys()) reached[rim] = 1;
  }
  for (const [a, b] of ties) link(a, b);
  return neighbours;
}

function springsOf(neighbours: readonly number[][]): Spring[] {
  const springs: Spring[] = [];
  neighbours.forEach((_, bus) => {
    for (const [other, hops] of hopsFrom(neighbours, bus, NEAR_BUSES))
      if (hops > 0) springs.push({ bus, other, hops, weight: hops ** -2 });
  });
  if (neighbours.length <= NEAR_BUSES) return springs;
  // A pivot stands for the buses around it, and each new one is the bus farthest from all before.
  const busesPerPivot = Math.max(1, neighbours.length / PIVOTS);
  const hopsToPivots = new Float64Array(neighbours.length).fill(Infinity);
  for (let count = 0, pivot = 0; count < PIVOTS; count++) {
    for (const [bus, hops] of hopsFrom(neighbours, pivot)) {
      if (hops > 0) springs.push({ bus, other: pivot, hops, weight: Math.min(busesPerPivot, hops) / hops ** 2 });
      hopsToPivots[bus] = Math.min(hopsToPivots[bus], hops);
    }
    pivot = indexOfLargest(hopsToPivots);
  }
  return springs;
}

function relax({ x, y }: Positions, springs: Spring[], random: () => number): void {
  for (let at = springs.length - 1; at > 0; at--) {
    const other = Math.floor(random() * (at + 1));
    [springs[at], springs[other]] = [springs[other], springs[at]];
  }
  const firstStep = springs.reduce((step, { weight }) => Math.max(step, 1 / weight), 1);
  for (let round = 0; round < ROUNDS; round++) {
    const step = firstStep * (LAST_STEP / firstStep) ** (round / (ROUNDS - 1));
    for (const { bus, other, hops, weight } of springs) {
      const dx = x[bus] - x[other];
      const dy = y[bus] - y[other];
      const distance = Math.sqrt(dx * dx + dy * dy) || 1;
      const pull = (Math.min(1, step * weight) * (distance - hops)) / distance / 2;
      x[bus] -= pull * dx;
      y[bus] -= pull * dy;
    }
  }
}

/** Turns the picture about its centre so that it is wider than tall. */
function layFlat({ x, y }: Positions): Positions {
  const mean = (valueAt: (bus: number) => number): number =>
    x.reduce((sum, _, bus) => sum + valueAt(bus), 0) / x.length;
  const [centreX, centreY] = [mean((bus) => x[bus]), mean((bus) => y[bus])];
  const dx = x.map((value) => value - centreX);
  const dy = y.map((value) => value - centreY);
  const angle =
    Math.atan2(
      2 * mean((bus) => dx[bus] * dy[bus]),
      mean((bus) => dx[bus] ** 2 - dy[bus] ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { x: dx.map((along, bus) => along * cos + dy[bus] * sin), y: dy.map((up, bus) => up * cos - dx[bus] * sin) };
}

/** Positions in units of about one branch's length. */
export function layOut(busCount: number, links: readonly (readonly [number, number])[]): Positions {
  const random = seededRandom();
  const scatter = (): Float64Array => Float64Array.from({ length: busCount }, random);
  const positions = { x: scatter(), y: scatter() };
  relax(positions, springsOf(connectedNeighbours(busCount, links)), random);
  return layFlat(positions);
}
