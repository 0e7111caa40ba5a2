// Where buses and lines are, and the spans that follow from it.
import type { Branch, Case, LineSpan } from '../../model/case.ts';
import { InputError, quote } from '../../model/input-error.ts';
import type { LoadOptions } from '../load-options.ts';
import { MAX_SPANS } from '../schema/shape.ts';
import { applyRoutes, type Placement } from '../tables/lines-table.ts';
import { readTableFile } from '../tables/table.ts';
import { applyBuses } from '../weather/places/buses-table.ts';
import { type Cut, type NamedPlace, SpanCutter } from '../weather/places/spans.ts';
import type { SiteWeather } from '../weather/sites.ts';
import { counted, type Notes } from './notes.ts';

/** Past this, a station's wind says little of a line's. */
const FAR_KM = 100;

export function applyPlaces(caseData: Case, options: LoadOptions, notes: Notes): void {
  if (options.buses !== undefined) applyBuses(readTableFile(options.buses, notes), caseData, options, notes);
  if (options.routes !== undefined) applyRoutes(readTableFile(options.routes, notes), caseData, options, notes);
}

/** New weather with a place, and the case's own stations that it leaves as they are. */
function candidates({ stations = [] }: Case, sites: readonly SiteWeather[]): NamedPlace[] {
  const standsForAll = stations.length > 0 && sites.length === 1 && !sites[0].named;
  const given = standsForAll ? [] : sites.filter(({ place }) => place);
  const names = new Set(given.map(({ name }) => name.toLowerCase()));
  return [
    ...given.map(({ name, place, elevationM }) => ({ name, ...place, elevationM })),
    ...stations.filter(({ id }) => !names.has(id.toLowerCase())).map((station) => ({ ...station, name: station.id })),
  ];
}

/**
 * The spans of each branch whose course is known. Their stations are names, which are not yet the case's. A case that
 * has its weather already is cut again only where `isMoved` says that it has new places.
 */
export function planSpans(
  caseData: Case,
  sites: readonly SiteWeather[],
  placements: ReadonlyMap<Branch, Placement>,
  isMoved: (branch: Branch) => boolean,
): Map<Branch, Cut> {
  const cuts = new Map<Branch, Cut>();
  const hadStations = Boolean(caseData.stations?.length);
  if (sites.length === 0 && !hadStations) return cuts;
  const cutter = new SpanCutter(caseData.buses, candidates(caseData, sites));
  for (const branch of caseData.branches) {
    const { station, bearingDeg } = placements.get(branch) ?? {};
    if (bearingDeg !== undefined || (!isMoved(branch) && (hadStations || branch.spans))) continue;
    const cut = cutter.cut(branch, station === undefined);
    if (!cut) continue;
    if (cut.spans.length > MAX_SPANS)
      throw new InputError(`line ${quote(branch.id)} meets more than the limit of ${MAX_SPANS} stations and bearings`);
    const atOwnHeight = ({ elevationM: _, ...span }: LineSpan): LineSpan => span;
    cuts.set(branch, branch.elevationM === undefined ? cut : { ...cut, spans: cut.spans.map(atOwnHeight) });
  }
  return cuts;
}

/** A static rating has to hold in the thinnest air. */
export function highestM(cut: Cut | undefined): number | undefined {
  const elevations = cut?.spans.flatMap(({ elevationM }) => elevationM ?? []) ?? [];
  return elevations.length > 0 ? Math.max(...elevations) : undefined;
}

export function describeSpans(cuts: ReadonlyMap<Branch, Cut>, notes: Notes): void {
  const lines = [...cuts].filter(([{ conductor }]) => conductor !== undefined);
  if (lines.length === 0) return;
  const spans = lines.flatMap(([, cut]) => cut.spans);
  const straight = lines.filter(([{ route }]) => !route).length;
  const course = straight > 0 ? ` ${straight} of them run straight between their buses (--routes).` : '';
  const nearest = spans.some(({ station }) => station !== undefined) ? ' and its nearest station' : '';
  notes.assume(
    `Lines: ${counted(lines.length, 'line is', 'lines are')} cut into ${counted(spans.length, 'span')}, each with its bearing${nearest}.${course}`,
  );
  const [{ id }, { farthestKm }] = lines.reduce((a, b) => (b[1].farthestKm > a[1].farthestKm ? b : a));
  if (farthestKm > FAR_KM)
    notes.warn(
      `line ${quote(id)} runs ${Math.round(farthestKm)} km from the nearest weather station. Check the places, or give more stations`,
    );
}
