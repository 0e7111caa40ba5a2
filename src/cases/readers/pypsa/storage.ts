// Storage units and stores. Both may charge and discharge at once, as in PyPSA.
import { type Series, type Storage, seriesAt } from '../../../model/case.ts';
import { highest, mapSeries, scaled, unlessZero } from '../folder/series.ts';
import type { Entry } from '../folder/sheet.ts';
import { nonZero } from '../notes.ts';
import { Components, type PypsaFolder } from './components.ts';
import { reactiveRange } from './generators.ts';

const NONE = Number.NaN;
const SHARED_DEFAULTS = { sign: 1, p_set: NONE, marginal_cost_quadratic: 0, marginal_cost_storage: 0 };

type Shared = Pick<Storage, 'id' | 'bus' | 'initialMwh' | 'lossFraction' | 'simultaneous'>;

/** `cyclic` and `initial` are the kind's names for those attributes. */
function sharedKeys(
  entry: Entry,
  kind: Components,
  cyclic: string,
  initial: string,
  { span, result }: PypsaFolder,
): Shared {
  if (entry.flag(cyclic)) kind.refuse(entry, `its first level is free. Set ${cyclic} to False, and give ${initial}`);
  if (span.skipped > 0)
    result.assumptions.add('Storage starts the horizon at the level that it has before the first snapshot');
  const hourlyLoss = kind.series(entry, 'standing_loss', 0);
  const lossFraction = mapSeries(hourlyLoss, (loss) => 1 - (1 - loss) ** (span.periodMinutes / 60));
  // PyPSA takes no standing loss from the initial level, and a case does.
  const initialMwh = nonZero(entry.optional(initial));
  const spared = (loss: number, period: number): number => (period === 0 ? 0 : loss);
  const losses: Series =
    initialMwh && lossFraction !== 0
      ? Array.from({ length: span.periods }, (_, period) => spared(seriesAt(lossFraction, period), period))
      : lossFraction;
  return { id: entry.id, bus: kind.busOf(entry).id, initialMwh, lossFraction: unlessZero(losses), simultaneous: true };
}

export function readStorageUnits(folder: PypsaFolder): Storage[] {
  const units = new Components(folder, 'storage_units');
  return units.read((entry) => {
    units.requireDefaults(entry, {
      ...SHARED_DEFAULTS,
      inflow: 0,
      p_dispatch_set: NONE,
      p_store_set: NONE,
      state_of_charge_set: NONE,
    });
    const capacityMw = units.capacity(entry, 'p_nom');
    return folder.result.from<Storage>(entry, {
      ...sharedKeys(entry, units, 'cyclic_state_of_charge', 'state_of_charge_initial', folder),
      maxMwh: capacityMw * (entry.optional('max_hours') ?? 1),
      maxChargeMw: scaled(units.series(entry, 'p_min_pu', -1), -capacityMw),
      maxDischargeMw: scaled(units.series(entry, 'p_max_pu', 1), capacityMw),
      ...reactiveRange(capacityMw, folder),
      chargeEfficiency: units.series(entry, 'efficiency_store', 1),
      dischargeEfficiency: units.series(entry, 'efficiency_dispatch', 1),
      dischargeCost: unlessZero(units.series(entry, 'marginal_cost', 0)),
    });
  });
}

export function readStores(folder: PypsaFolder): Storage[] {
  const stores = new Components(folder, 'stores');
  return stores.read((entry) => {
    stores.requireDefaults(entry, { ...SHARED_DEFAULTS, e_set: NONE });
    const capacityMwh = stores.capacity(entry, 'e_nom');
    const maxMwh = scaled(stores.series(entry, 'e_max_pu', 1), capacityMwh);
    // A store has no limit of power, and this fills it in one period.
    const mostMw = (highest(maxMwh) * 60) / folder.span.periodMinutes;
    const cost = stores.series(entry, 'marginal_cost', 0);
    return folder.result.from<Storage>(entry, {
      ...sharedKeys(entry, stores, 'e_cyclic', 'e_initial', folder),
      minMwh: unlessZero(scaled(stores.series(entry, 'e_min_pu', 0), capacityMwh)),
      maxMwh,
      maxChargeMw: mostMw,
      maxDischargeMw: mostMw,
      chargeCost: unlessZero(scaled(cost, -1)),
      dischargeCost: unlessZero(cost),
    });
  });
}
