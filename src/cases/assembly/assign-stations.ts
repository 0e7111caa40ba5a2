// Which weather each line meets.
import type { Branch, Case, LineSpan, Station } from '../../model/case.ts';
import { InputError, quote } from '../../model/input-error.ts';
import type { Placement } from '../tables/lines-table.ts';
import type { Cut } from '../weather/places/spans.ts';
import type { SiteWeather } from '../weather/sites.ts';
import { buildStation, type StationContext, splitStationId, stationId } from '../weather/station.ts';
import { counted, listed } from './notes.ts';

export type SiteFinder = (name: string) => SiteWeather | undefined;

/** One station with no name of its own stands for every name. */
export function siteFinder(sites: readonly SiteWeather[]): SiteFinder {
  const byName = new Map(sites.map((site) => [site.name.toLowerCase(), site]));
  const only = sites.length === 1 && !sites[0].named ? sites[0] : undefined;
  return (name: string): SiteWeather | undefined => only ?? byName.get(name.toLowerCase());
}

/** The case's stations, with new weather for those that have some. */
function replaceWeather(
  caseData: Case,
  sites: readonly SiteWeather[],
  used: Set<SiteWeather>,
  context: StationContext,
): Station[] {
  const { stations = [] } = caseData;
  if (sites.length === 0 || stations.length === 0) return stations;
  const find = siteFinder(sites);
  const unchanged: string[] = [];
  const replaced = stations.map((station) => {
    const site = find(station.id) ?? find(splitStationId(station.id).site);
    if (!site) unchanged.push(station.id);
    else used.add(site);
    return site ? buildStation(station.id, site, context, station) : station;
  });
  if (unchanged.length < stations.length) {
    const kept = unchanged.length > 0 ? ` These keep their own: ${listed(unchanged)}.` : '';
    context.notes.assume(
      `Weather: it replaces that of ${stations.length - unchanged.length} of the case's ${counted(stations.length, 'station')}.${kept}`,
    );
  }
  return replaced;
}

function reportUse(
  caseData: Case,
  sites: readonly SiteWeather[],
  used: ReadonlySet<SiteWeather>,
  { notes }: StationContext,
): void {
  const unused = sites.filter((site) => !used.has(site)).map(({ name }) => name);
  if (unused.length === 0) return;
  if (!caseData.branches.some(({ conductor }) => conductor !== undefined))
    notes.warn(
      'the weather has no effect, as no branch has a conductor. Give lines a rating or a conductor with --lines',
    );
  else if (used.size > 0)
    notes.warn(`no line uses the weather of ${listed(unused)}. Give lines a station with --lines`);
  else {
    const own = listed((caseData.stations ?? []).map(({ id }) => id));
    throw new InputError(`${sites[0].fileName}: the case has no station ${listed(unused)}. Its stations are ${own}`);
  }
}

/** A bearing in `--lines` makes the line one span, and a station there holds for all of its spans. */
function spansAsPlaced(branch: Branch, placement: Placement | undefined): LineSpan[] | undefined {
  if (placement?.bearingDeg !== undefined) return [{ bearingDeg: placement.bearingDeg }];
  return placement ? branch.spans?.map(({ station: _, ...span }) => span) : branch.spans;
}

/** In a case with no spans, a station's name alone keeps the bearing of its lines. */
function turnToStation(branch: Branch, stations: ReadonlyMap<string, Station>): void {
  const station = stations.get(branch.station ?? '');
  const { bearingDeg } = splitStationId(station?.id ?? '');
  if (bearingDeg !== undefined && station?.windDirectionDeg !== undefined) branch.spans ??= [{ bearingDeg }];
}

export function assignStations(
  caseData: Case,
  sites: readonly SiteWeather[],
  placements: ReadonlyMap<Branch, Placement>,
  cuts: ReadonlyMap<Branch, Cut>,
  context: StationContext,
): void {
  const { notes } = context;
  const used = new Set<SiteWeather>();
  const stations = new Map(replaceWeather(caseData, sites, used, context).map((station) => [station.id, station]));
  const hadStations = stations.size > 0;
  const find = siteFinder(sites);
  const [unplaced, unweathered]: string[][] = [[], []];
  const stationOf = (span: LineSpan): LineSpan => {
    const site = span.station === undefined || stations.has(span.station) ? undefined : find(span.station);
    if (!site) return span;
    const id = [...stations.keys()].find((known) => known.toLowerCase() === site.name.toLowerCase()) ?? site.name;
    if (!stations.has(id)) stations.set(id, buildStation(id, site, context));
    used.add(site);
    return { ...span, station: id };
  };
  for (const branch of caseData.branches) {
    const placement = placements.get(branch);
    if (branch.conductor === undefined) {
      if (placement) notes.warn('a station or bearing has no effect on a branch with no conductor');
      continue;
    }
    const spans = cuts.get(branch)?.spans.map(stationOf) ?? spansAsPlaced(branch, placement);
    if (spans) branch.spans = spans;
    if (spans?.every(({ station }) => station !== undefined) && cuts.has(branch)) {
      branch.station = spans[0].station;
      continue;
    }
    if (!placement && (hadStations || sites.length === 0)) {
      if ((branch.station ?? spans?.[0].station) === undefined && hadStations) unweathered.push(branch.id);
      continue;
    }
    const own = branch.station === undefined ? undefined : splitStationId(branch.station);
    const name = placement?.station ?? own?.site;
    const bearingDeg = placement?.bearingDeg ?? (cuts.has(branch) ? undefined : own?.bearingDeg);
    const site = name === undefined ? sites[0] : find(name);
    if (name === undefined) unplaced.push(branch.id);
    if (site && name !== undefined && !hadStations && name.toLowerCase() !== site.name.toLowerCase())
      notes.assume(`Weather: ${site.fileName} stands for every station that --lines names (--weather STATION=FILE).`);
    const id = stationId(hadStations && name !== undefined ? name : (site?.name ?? name ?? ''), bearingDeg);
    if (site && !stations.has(id)) stations.set(id, buildStation(id, site, context));
    if (site) used.add(site);
    if (stations.has(id)) branch.station = id;
    else if (sites.length > 0 || (hadStations && bearingDeg === undefined)) {
      const known = listed([...new Set([...sites.map((each) => each.name), ...stations.keys()])]);
      placement?.refuseStation(`there is no weather for station ${quote(name ?? '')}. There is for ${known}`);
    } else {
      if (name !== undefined && stations.has(name)) branch.station = name;
      if (stations.get(name ?? '')?.windDirectionDeg === undefined)
        notes.warn('the bearings and new stations of --lines have no effect without --weather');
    }
  }
  for (const branch of caseData.branches) turnToStation(branch, stations);
  if (stations.size > 0) caseData.stations = [...stations.values()];
  if (sites.length > 1 && unplaced.length > 0)
    notes.assume(
      `Weather: lines with no station (${listed(unplaced)}) take the first, ${quote(sites[0].name)} (--lines).`,
    );
  if (sites.length > 0 && unweathered.length > 0)
    notes.warn(`lines with no station (${listed(unweathered)}) keep the static weather all day`);
  reportUse(caseData, sites, used, context);
}
