import { type Branch, type Case, type Conductor, riskFactor, type Station } from '../case.ts';
import { InputError } from '../input-error.ts';
import { withoutCoolerSpans } from './cooler-spans.ts';
import type { SpanWeather } from './weather.ts';

/** What the spans of a line share. */
interface Circuit {
  readonly conductor: Conductor;
  /** The current in one conductor of the bundle, at 1 p.u. */
  readonly ampsPerMva: number;
  readonly limitC: number;
  readonly emergencyLimitC: number;
  readonly initialC: number;
  /** In contingencies, where that is another. It is never lower. */
  readonly emergencyInitialC?: number;
  /** Where the heat balance allows for a forecast's errors: the share of its current that it gives, at a limit and time. */
  readonly heatFactor?: (limitC: number, minute: number) => number;
}

/** A stretch of a line that has one temperature. */
export interface OverheadSpan extends Circuit {
  /** The same object for all spans of a case that meet the same weather. */
  readonly station: SpanWeather;
  readonly elevationM: number;
  /** Its place in the branch's `spans`, where the branch has any. */
  readonly index?: number;
}

/** A branch with a conductor, with its references resolved and its defaults filled in. */
export interface OverheadLine extends Circuit {
  /** Those that can be the hottest: at least one. */
  readonly spans: readonly OverheadSpan[];
}

export function startingC({ initialC, emergencyInitialC }: Circuit, emergency: boolean): number {
  return (emergency ? emergencyInitialC : undefined) ?? initialC;
}

type WeatherFinder = (station: string | undefined, bearingDeg: number | undefined) => SpanWeather | undefined;

function weatherFinder({ stations = [], staticWeather, periodMinutes }: Case): WeatherFinder {
  const byId = new Map<string | undefined, Station>(stations.map((station) => [station.id, station]));
  if (staticWeather) byId.set(undefined, { id: '', stepMinutes: periodMinutes, ...staticWeather });
  const turned = new Map<string, SpanWeather>();
  return (id, bearingDeg) => {
    const station = byId.get(id);
    if (bearingDeg === undefined || station?.windDirectionDeg === undefined) return station;
    const key = `${bearingDeg % 180} ${id}`;
    if (!turned.has(key)) turned.set(key, { ...station, bearingDeg: bearingDeg % 180 });
    return turned.get(key);
  };
}

function spansOf(branch: Branch, circuit: Circuit, findWeather: WeatherFinder): OverheadSpan[] {
  return (branch.spans ?? [{}]).map((span, index) => {
    const station = findWeather(span.station ?? branch.station, span.bearingDeg);
    if (!station) throw new InputError(`branch "${branch.id}" needs a known station`);
    const elevationM = span.elevationM ?? branch.elevationM ?? 0;
    return { ...circuit, station, elevationM, index: branch.spans && index };
  });
}

function heatFactorOf(branch: Branch, normalC: number, { periodMinutes }: Case): Circuit['heatFactor'] {
  if ((branch.heatBalanceFactor ?? branch.emergencyHeatBalanceFactor) === undefined) return undefined;
  return (limitC, minute) => riskFactor(branch, 'heat-balance', limitC > normalC, Math.floor(minute / periodMinutes));
}

/** For each branch its overhead line, or null where it has no conductor. */
export function overheadLines(grid: Case): (OverheadLine | null)[] {
  const conductors = new Map(grid.conductors?.map((conductor) => [conductor.id, conductor]));
  const baseKv = new Map(grid.buses.map((bus) => [bus.id, bus.baseKv]));
  const findWeather = weatherFinder(grid);
  return grid.branches.map((branch) => {
    if (branch.conductor === undefined) return null;
    const conductor = conductors.get(branch.conductor);
    if (!conductor) throw new InputError(`branch "${branch.id}" needs a known conductor`);
    const limitC = branch.maxTemperatureC ?? conductor.maxTemperatureC;
    const circuit = {
      conductor,
      ampsPerMva: 1000 / (Math.sqrt(3) * (baseKv.get(branch.from) ?? Number.NaN) * (branch.bundle ?? 1)),
      limitC,
      emergencyLimitC: branch.emergencyMaxTemperatureC ?? limitC,
      initialC: branch.initialTemperatureC ?? limitC,
      emergencyInitialC: branch.emergencyInitialTemperatureC,
      heatFactor: heatFactorOf(branch, limitC, grid),
    };
    const spans = withoutCoolerSpans(spansOf(branch, circuit, findWeather), circuit.initialC, grid);
    return { ...circuit, spans };
  });
}
