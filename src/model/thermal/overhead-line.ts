import type { Case, Station } from '../case.ts';
import { InputError } from '../input-error.ts';
import type { Span } from './ieee738.ts';

/** A branch with a conductor, with its references resolved and its defaults filled in. */
export interface OverheadLine extends Span {
  readonly station: Station;
  /** The current in one conductor of the bundle, at 1 p.u. */
  readonly ampsPerMva: number;
  readonly limitC: number;
  readonly emergencyLimitC: number;
  readonly initialC: number;
}

/** For each branch its overhead line, or null where it has no conductor. */
export function overheadLines(grid: Case): (OverheadLine | null)[] {
  const conductors = new Map(grid.conductors?.map((conductor) => [conductor.id, conductor]));
  const stations = new Map(grid.stations?.map((station) => [station.id, station]));
  const baseKv = new Map(grid.buses.map((bus) => [bus.id, bus.baseKv]));
  const unchanging = grid.staticWeather && { id: '', stepMinutes: grid.periodMinutes, ...grid.staticWeather };
  return grid.branches.map((branch) => {
    if (branch.conductor === undefined) return null;
    const conductor = conductors.get(branch.conductor);
    const station = branch.station === undefined ? unchanging : stations.get(branch.station);
    if (!conductor || !station) throw new InputError(`branch "${branch.id}" needs a known conductor and station`);
    const limitC = branch.maxTemperatureC ?? conductor.maxTemperatureC;
    return {
      conductor,
      station,
      elevationM: branch.elevationM ?? 0,
      ampsPerMva: 1000 / (Math.sqrt(3) * (baseKv.get(branch.from) ?? Number.NaN) * (branch.bundle ?? 1)),
      limitC,
      emergencyLimitC: branch.emergencyMaxTemperatureC ?? limitC,
      initialC: branch.initialTemperatureC ?? limitC,
    };
  });
}
