// Where buses and lines lie in the picture: by their coordinates, or else by their connections.
import type { Branch, Case } from '../../../../model/case.ts';
import { layOut } from './layout.ts';

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Equirectangular, and true to scale at the network's middle latitude. */
export interface Projection {
  readonly toPoint: (longitudeDeg: number, latitudeDeg: number) => Point;
  readonly toDegrees: (point: Point) => [longitudeDeg: number, latitudeDeg: number];
  readonly kmPerUnit: number;
}

export interface Geometry {
  readonly width: number;
  readonly height: number;
  readonly buses: readonly Point[];
  /** Each is a line through its points. */
  readonly branches: readonly Point[][];
  readonly dcLines: readonly Point[][];
  /** Null where the buses are placed by their connections. */
  readonly projection: Projection | null;
}

type Link = readonly [number, number];

const WIDEST = 880;
const TALLEST = 560;
const MARGIN = 60;
const LONGEST_HOP = 285;
const KM_PER_DEGREE = 111.2;
const BOW_POINTS = 9;

function extent(values: readonly number[]): [low: number, high: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The longitude on the same turn of the globe as `nearDeg`, so that a network may cross the date line. */
export function longitudeNear(longitudeDeg: number, nearDeg: number): number {
  return longitudeDeg - 360 * Math.round((longitudeDeg - nearDeg) / 360);
}

/** Scales the points into the picture, and gives its size. */
function frame(points: readonly Point[], mostScale: number): Pick<Geometry, 'width' | 'height'> & Fit {
  const [[left, right], [top, bottom]] = [extent(points.map(({ x }) => x)), extent(points.map(({ y }) => y))];
  const scale = Math.min(WIDEST / (right - left), TALLEST / (bottom - top), mostScale);
  const width = Math.max((right - left) * scale, TALLEST) + 2 * MARGIN;
  const height = Math.max((bottom - top) * scale, TALLEST / 4) + 2 * MARGIN;
  const shift = { x: (width - (left + right) * scale) / 2, y: (height - (top + bottom) * scale) / 2 };
  return { width, height, scale, shift, place: ({ x, y }) => ({ x: shift.x + x * scale, y: shift.y + y * scale }) };
}

interface Fit {
  readonly scale: number;
  readonly shift: Point;
  readonly place: (point: Point) => Point;
}

/** A bus with no place goes to the middle of its placed neighbours, or of the picture where it reaches none. */
function withAllPlaced(given: readonly (Point | null)[], links: readonly Link[], middle: Point): Point[] {
  const points = [...given];
  const neighbours = points.map((): number[] => []);
  for (const [from, to] of links) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  const reached = new Set(points.flatMap((point, bus) => (point ? bus : [])));
  for (const bus of reached) {
    const near = points[bus] ? [] : neighbours[bus].flatMap((other) => points[other] ?? []);
    const mean = (axis: keyof Point): number => near.reduce((sum, point) => sum + point[axis], 0) / near.length;
    points[bus] ??= { x: mean('x'), y: mean('y') };
    for (const other of neighbours[bus]) reached.add(other);
  }
  return points.map((point) => point ?? middle);
}

type Placement = Omit<Geometry, 'branches' | 'dcLines'>;

/** Null unless half of the buses have coordinates, and not all the same. */
function byCoordinates({ buses }: Case, links: readonly Link[]): Placement | null {
  const places = buses.map(({ longitudeDeg: x, latitudeDeg: y }) =>
    x === undefined || y === undefined ? null : { x, y },
  );
  const known = places.flatMap((place) => place ?? []);
  if (2 * known.length < buses.length || known.every(({ x, y }) => x === known[0].x && y === known[0].y)) return null;
  const [south, north] = extent(known.map(({ y }) => y));
  const squeeze = Math.max(0.01, Math.cos(((south + north) * Math.PI) / 360));
  const flat = (x: number, y: number): Point => ({ x: longitudeNear(x, known[0].x) * squeeze, y: -y });
  const { width, height, scale, shift, place } = frame(
    known.map(({ x, y }) => flat(x, y)),
    Infinity,
  );
  const projection: Projection = {
    toPoint: (longitudeDeg, latitudeDeg) => place(flat(longitudeDeg, latitudeDeg)),
    toDegrees: ({ x, y }) => [(x - shift.x) / scale / squeeze, (shift.y - y) / scale],
    kmPerUnit: KM_PER_DEGREE / scale,
  };
  const given = places.map((point) => point && projection.toPoint(point.x, point.y));
  return { width, height, projection, buses: withAllPlaced(given, links, { x: width / 2, y: height / 2 }) };
}

function byConnections({ buses }: Case, links: readonly Link[]): Placement {
  const { x, y } = layOut(buses.length, links);
  const points = buses.map((_, bus) => ({ x: x[bus], y: y[bus] }));
  const { width, height, place } = frame(points, LONGEST_HOP);
  return { width, height, projection: null, buses: points.map(place) };
}

/** The first line between two places is straight, and those `before` later ones make them bow to alternate sides. */
function bowed(a: Point, b: Point, before: number): Point[] {
  const bow = 0.4 * Math.ceil(before / 2) * (-1) ** before;
  const count = before === 0 ? 3 : BOW_POINTS;
  return Array.from({ length: count }, (_, at) => {
    const along = at / (count - 1);
    const aside = bow * along * (1 - along);
    return { x: a.x + along * (b.x - a.x) + aside * (b.y - a.y), y: a.y + along * (b.y - a.y) - aside * (b.x - a.x) };
  });
}

export function geometryOf(caseData: Case): Geometry {
  const indexes = new Map(caseData.buses.map(({ id }, bus) => [id, bus]));
  const lines: Pick<Branch, 'from' | 'to' | 'route'>[] = [...caseData.branches, ...(caseData.dcLines ?? [])];
  const links = lines.map(({ from, to }): Link => [indexes.get(from) ?? 0, indexes.get(to) ?? 0]);
  const placement = byCoordinates(caseData, links) ?? byConnections(caseData, links);
  const { buses, projection } = placement;
  const seen = new Map<string, number>();
  const routes = lines.map(({ route }, at) => {
    if (route && projection) return route.map((place) => projection.toPoint(...place));
    const [a, b] = links[at].map((bus) => buses[bus]).sort((p, q) => p.x - q.x || p.y - q.y);
    const ends = `${a.x} ${a.y} ${b.x} ${b.y}`;
    const before = seen.get(ends) ?? 0;
    seen.set(ends, before + 1);
    return bowed(a, b, before);
  });
  const count = caseData.branches.length;
  return { ...placement, branches: routes.slice(0, count), dcLines: routes.slice(count) };
}

export function middleOf(route: readonly Point[]): Point {
  const [a, b] = [route[(route.length - 1) >> 1], route[route.length >> 1]];
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
}

/** From end to end. */
export function reachOf(route: readonly Point[]): number {
  const last = route[route.length - 1];
  return Math.hypot(last.x - route[0].x, last.y - route[0].y);
}

export function distanceTo(route: readonly Point[], { x, y }: Point): number {
  return route.slice(1).reduce((least, b, at) => {
    const a = route[at];
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const along = Math.min(1, Math.max(0, ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy) || 0));
    return Math.min(least, Math.hypot(a.x + along * dx - x, a.y + along * dy - y));
  }, Infinity);
}
