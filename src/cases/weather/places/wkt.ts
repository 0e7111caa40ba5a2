import type { Branch } from '../../../model/case.ts';

export type Route = NonNullable<Branch['route']>;

const LINE_STRING = /^(?:SRID=4326;)?\s*(?:MULTI)?LINESTRING\s*(?:ZM?|M)?\s*\(([-+\d.,e()\s]*)\)$/i;

function distance([x, y]: Route[number], [otherX, otherY]: Route[number]): number {
  return Math.hypot(x - otherX, y - otherY);
}

/** Parts come in any order and direction. Each is put on at the end that it is nearest to. */
export function joinParts(parts: readonly Route[]): Route {
  let route = parts[0] ?? [];
  const left = parts.slice(1);
  while (left.length > 0) {
    const ends = [route[route.length - 1], route[0]];
    const gaps = left.flatMap((part) =>
      ends.flatMap((end) => [distance(end, part[0]), distance(end, part[part.length - 1])]),
    );
    const nearest = gaps.indexOf(gaps.reduce((a, b) => Math.min(a, b)));
    const [part] = left.splice(nearest >> 2, 1);
    const outward = nearest & 1 ? part.toReversed() : part;
    route = nearest & 2 ? [...outward.toReversed(), ...route] : [...route, ...outward];
  }
  return route;
}

export const MAX_ROUTE_PARTS = 500;

export function isRoute(points: readonly (readonly unknown[])[]): boolean {
  const within = (degrees: unknown, most: number): boolean => typeof degrees === 'number' && Math.abs(degrees) <= most;
  return points.length >= 2 && points.every(([longitude, latitude]) => within(longitude, 180) && within(latitude, 90));
}

/** Undefined unless the text is a LINESTRING or MULTILINESTRING of longitudes and latitudes. */
export function parseWktRoute(text: string): Route | undefined {
  const parts = LINE_STRING.exec(text.trim())?.[1]
    .split(/\)\s*,/)
    .map((part) =>
      part.split(',').map((point): Route[number] => {
        const [longitude, latitude] = point.replace(/[()]/g, ' ').trim().split(/\s+/).map(Number);
        return [longitude, latitude];
      }),
    );
  return parts && parts.length <= MAX_ROUTE_PARTS && parts.every(isRoute) ? joinParts(parts) : undefined;
}

/** As [longitude, latitude]. */
export function parseWktPoint(text: string): Route[number] | undefined {
  const inner = /^(?:SRID=4326;)?\s*POINT\s*(?:ZM?|M)?\s*\(([^(),]*)\)$/i.exec(text.trim())?.[1];
  return parseWktRoute(`LINESTRING(${inner},${inner})`)?.[0];
}
