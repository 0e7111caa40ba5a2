// Cuts a line's route into spans, each with its bearing and its nearest station.
import type { Branch, Bus, LineSpan, Place } from '../../../model/case.ts';
import { angleToLineDeg, RADIANS_PER_DEGREE } from '../../../model/thermal/wind.ts';
import { rounded } from '../../assembly/notes.ts';
import { MAX_SPANS } from '../../schema/shape.ts';
import type { Route } from './wkt.ts';

const EARTH_RADIUS_KM = 6371;
/** The nearest station is sought this often along a line. */
const PIECE_KM = 2;
const MOST_PIECES_OF_A_LEG = 100;
/** Shorter legs are noise in the coordinates, and have no bearing to speak of. */
const SHORTEST_LEG_KM = 0.01;
/** Stretches of one station whose bearings are this close meet the same weather. */
const SAME_BEARING_DEG = 2.5;

type Vector = readonly [number, number, number];

function vectorOf([longitudeDeg, latitudeDeg]: Route[number]): Vector {
  const [longitude, latitude] = [longitudeDeg * RADIANS_PER_DEGREE, latitudeDeg * RADIANS_PER_DEGREE];
  return [Math.cos(latitude) * Math.cos(longitude), Math.cos(latitude) * Math.sin(longitude), Math.sin(latitude)];
}

function placeOf([x, y, z]: Vector): Place {
  return {
    latitudeDeg: rounded(Math.atan2(z, Math.hypot(x, y)) / RADIANS_PER_DEGREE, 5),
    longitudeDeg: rounded(Math.atan2(y, x) / RADIANS_PER_DEGREE, 5),
  };
}

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Of a step along the ground at this point, from 0 up to 180. */
function bearingAt([x, y, z]: Vector, step: Vector): number {
  const east = x * step[1] - y * step[0];
  const north = (step[2] * (x * x + y * y) - z * (x * step[0] + y * step[1])) / Math.hypot(x, y, z);
  return rounded((Math.atan2(east, north) / RADIANS_PER_DEGREE + 360) % 180, 1) % 180;
}

export function middleOf(buses: readonly Bus[]): Place | undefined {
  const vectors = buses.flatMap((bus) => pointOf(bus).map(vectorOf));
  if (vectors.length === 0) return undefined;
  return placeOf(vectors.reduce((a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]]));
}

function pointOf({ latitudeDeg, longitudeDeg }: Partial<Place> = {}): Route {
  return latitudeDeg === undefined || longitudeDeg === undefined ? [] : [[longitudeDeg, latitudeDeg]];
}

export interface NamedPlace extends Partial<Place> {
  readonly name: string;
  readonly elevationM?: number;
}

export interface Cut {
  readonly spans: LineSpan[];
  /** From the farthest piece to its station. */
  readonly farthestKm: number;
}

interface Stretch {
  readonly station?: NamedPlace;
  readonly bearingDeg: number;
  readonly middles: Vector[];
  readonly km: number;
}

export class SpanCutter {
  private readonly stations: { readonly station: NamedPlace; readonly vector: Vector }[];
  private readonly buses: Map<string, Bus>;

  constructor(buses: readonly Bus[], stations: readonly NamedPlace[]) {
    this.buses = new Map(buses.map((bus) => [bus.id, bus]));
    this.stations = stations.flatMap((station) =>
      pointOf(station).map((point) => ({ station, vector: vectorOf(point) })),
    );
  }

  /** Undefined for a line with no route and no two places to run between. `seeksStation` false leaves it the branch's. */
  cut(branch: Branch, seeksStation: boolean): Cut | undefined {
    const route = branch.route ?? [branch.from, branch.to].flatMap((id) => pointOf(this.buses.get(id)));
    const points = route.map(vectorOf);
    const stretches: Stretch[] = [];
    let leastCosine = 1;
    for (let from = 0, to = 1; to < points.length; to++) {
      const start = points[from];
      const leg: Vector = [points[to][0] - start[0], points[to][1] - start[1], points[to][2] - start[2]];
      const km = EARTH_RADIUS_KM * Math.hypot(...leg);
      if (km < SHORTEST_LEG_KM) continue;
      from = to;
      const pieces = Math.min(MOST_PIECES_OF_A_LEG, Math.ceil(km / PIECE_KM));
      for (let piece = 0; piece < pieces; piece++) {
        const share = (piece + 0.5) / pieces;
        const middle: Vector = [start[0] + share * leg[0], start[1] + share * leg[1], start[2] + share * leg[2]];
        const nearest = seeksStation ? this.nearest(middle) : undefined;
        if (nearest) leastCosine = Math.min(leastCosine, dot(nearest.vector, middle) / Math.hypot(...middle));
        const last = stretches.at(-1);
        const bearingDeg = bearingAt(middle, leg);
        if (
          piece > 0 &&
          last &&
          last.station === nearest?.station &&
          angleToLineDeg(last.bearingDeg, bearingDeg) <= SAME_BEARING_DEG
        )
          last.middles.push(middle);
        else stretches.push({ station: nearest?.station, bearingDeg, middles: [middle], km: km / pieces });
      }
    }
    if (stretches.length === 0) return undefined;
    return {
      spans: distinct(stretches).map(spanOf),
      farthestKm: EARTH_RADIUS_KM * Math.acos(Math.max(-1, leastCosine)),
    };
  }

  private nearest(point: Vector): SpanCutter['stations'][number] | undefined {
    let best = this.stations[0];
    for (const each of this.stations) if (dot(each.vector, point) > dot(best.vector, point)) best = each;
    return best;
  }
}

/** Of stretches that are alike the longest stands for all. They stay in their order along the line. */
function distinct(stretches: readonly Stretch[]): Stretch[] {
  const length = ({ km, middles }: Stretch): number => km * middles.length;
  const kept: Stretch[] = [];
  for (const stretch of stretches.toSorted((a, b) => length(b) - length(a))) {
    const isLike = ({ station, bearingDeg }: Stretch): boolean =>
      station === stretch.station && angleToLineDeg(bearingDeg, stretch.bearingDeg) <= SAME_BEARING_DEG;
    if (!kept.some(isLike)) kept.push(stretch);
    if (kept.length > MAX_SPANS) break;
  }
  const chosen = new Set(kept);
  return stretches.filter((stretch) => chosen.has(stretch));
}

function spanOf({ station, bearingDeg, middles }: Stretch): LineSpan {
  const own = station && {
    station: station.name,
    ...(station.elevationM !== undefined && { elevationM: station.elevationM }),
  };
  return { bearingDeg, ...own, ...placeOf(middles[middles.length >> 1]) };
}
