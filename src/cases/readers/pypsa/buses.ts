// Buses, with their loads and shunts.
import type { Bus } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { UNKNOWN_BASE_KV } from '../case-draft.ts';
import { scaled, summed } from '../folder/series.ts';
import type { Entry } from '../folder/sheet.ts';
import { NO_VOLTAGES } from '../instance-import.ts';
import { nonZero } from '../notes.ts';
import { Components, type PypsaFolder } from './components.ts';

export const CONDUCTANCE_NOTE = "Shunt conductances were left out, as in PyPSA's optimisation";

/** Fills `folder.buses`, and returns the ids of those that carry something other than AC. */
export function readBuses(folder: PypsaFolder, inDegrees: boolean): Set<string> {
  const { result } = folder;
  const buses = new Components(folder, 'buses');
  const placeOf = (entry: Entry): Pick<Bus, 'latitudeDeg' | 'longitudeDeg'> => {
    const [longitudeDeg, latitudeDeg] = [entry.optional('x') ?? 0, entry.optional('y') ?? 0];
    return longitudeDeg === 0 && latitudeDeg === 0 ? {} : { latitudeDeg, longitudeDeg };
  };
  const places = buses.entries.map(placeOf);
  const areOnEarth =
    inDegrees &&
    places.every(
      ({ latitudeDeg = 0, longitudeDeg = 0 }) => Math.abs(latitudeDeg) <= 90 && Math.abs(longitudeDeg) <= 180,
    );
  if (!areOnEarth)
    result.warnings.add("The buses' x and y are not degrees of longitude and latitude, and were left out");
  buses.read((entry) => {
    const [least, most] = [nonZero(entry.optional('v_mag_pu_min')), entry.limit('v_mag_pu_max')];
    if (least === undefined || most === undefined)
      result.assumptions.add(
        `Voltages with no limits keep to ${NO_VOLTAGES.minVoltagePu} to ${NO_VOLTAGES.maxVoltagePu} p.u`,
      );
    const bus: Bus = {
      id: entry.id,
      baseKv: entry.optional('v_nom') ?? UNKNOWN_BASE_KV,
      minVoltagePu: least ?? NO_VOLTAGES.minVoltagePu,
      maxVoltagePu: most ?? NO_VOLTAGES.maxVoltagePu,
      voltagePu: entry.optional('v_mag_pu_set'),
      ...(areOnEarth && placeOf(entry)),
    };
    folder.buses.set(entry.id, result.from(entry, bus));
  });
  return new Set(buses.entries.filter((entry) => !['', 'AC'].includes(entry.text('carrier'))).map(({ id }) => id));
}

export function addLoads(folder: PypsaFolder): void {
  const loads = new Components(folder, 'loads');
  loads.read((entry) => {
    const bus = loads.busOf(entry);
    const sign = entry.optional('sign') ?? -1;
    for (const [key, attribute] of [
      ['loadMw', 'p_set'],
      ['loadMvar', 'q_set'],
    ] as const) {
      const load = scaled(loads.series(entry, attribute, 0), -sign);
      if (load !== 0) bus[key] = summed(bus[key], load);
    }
  });
}

export function addShunts(folder: PypsaFolder): void {
  const shunts = new Components(folder, 'shunt_impedances');
  shunts.read((entry) => {
    const bus = shunts.busOf(entry);
    shunts.requireDefaults(entry, { sign: -1 });
    if (entry.optional('g')) folder.result.warnings.add(CONDUCTANCE_NOTE, quote(entry.id));
    bus.shuntMvar = (bus.shuntMvar ?? 0) + (entry.optional('b') ?? 0) * bus.baseKv ** 2;
  });
}
