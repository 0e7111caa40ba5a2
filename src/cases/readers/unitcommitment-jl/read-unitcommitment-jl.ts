// The JSON of UnitCommitment.jl up to version 0.4, with the meaning that its documentation gives it.
import * as z from 'zod/mini';
import { type Bus, type FlexibleLoad, seriesAt } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { isRecord } from '../../schema/fault.ts';
import { BASE_MVA, InstanceImport, NO_VOLTAGES } from '../instance-import.ts';
import { JsonFields, NUMBER, SERIES, TEXT } from '../json-fields.ts';
import { type Import, nonEmpty } from '../notes.ts';
import { readGenerators } from './generators.ts';
import { Horizon } from './horizon.ts';
import { copperPlate, readContingencies, readLine } from './lines.ts';
import { hasOldReserves, readOldReserves, readReserves } from './reserves.ts';
import { readStorage } from './storage.ts';

const BALANCE_PENALTY = 'Power balance penalty ($/MW)';
const DEFAULT_BALANCE_PENALTY = 1000;
const FLEXIBLE_LOAD_KEYS = { bus: 'Bus', maxMw: 'Demand (MW)', value: 'Revenue ($/MW)' } as const;
const VERSION = z.union([TEXT, NUMBER]);

function checkVersion(parameters: JsonFields): void {
  const version = parameters.optional('Version', VERSION);
  if (version === undefined || /^0\.[1-4](\.|$)/.test(String(version))) return;
  throw parameters.fault(
    'Version',
    `unknown format version ${quote(String(version))}: versions up to 0.4 are supported`,
  );
}

function readBus(id: string, fields: JsonFields, horizon: Horizon, result: InstanceImport): Bus {
  const key = 'Load (MW)';
  const loadMw = horizon.checkLength(fields, key, fields.required(key, SERIES));
  return result.from(fields, { loadMw: key }, { id, ...NO_VOLTAGES, loadMw: loadMw === 0 ? undefined : loadMw });
}

function readFlexibleLoad(id: string, fields: JsonFields, horizon: Horizon, result: InstanceImport): FlexibleLoad {
  return result.from(fields, FLEXIBLE_LOAD_KEYS, {
    id,
    bus: fields.required(FLEXIBLE_LOAD_KEYS.bus, TEXT),
    maxMw: fields.required(FLEXIBLE_LOAD_KEYS.maxMw, SERIES),
    value: horizon.perHour(fields.required(FLEXIBLE_LOAD_KEYS.value, SERIES)),
  });
}

export function readUnitCommitmentJl(data: Record<string, unknown>, name: string): Import {
  const result = new InstanceImport();
  const root = new JsonFields(data);
  const parameters = root.object('Parameters');
  checkVersion(parameters);
  parameters.ignore('Scenario name', 'Scenario weight');
  root.ignore('LICENSE');
  if (root.named('Interfaces').length > 0)
    throw root.fault('Interfaces', 'limits on groups of lines are not supported');
  const horizon = new Horizon(parameters);

  const buses = root.named('Buses').map(([id, fields]) => readBus(id, fields, horizon, result));
  let branches = root.named('Transmission lines').map(([id, fields]) => readLine(id, fields, horizon, result));
  if (branches.length === 0) branches = copperPlate(buses, result);
  result.assumptions.add('The instance has no voltages or resistances, so it suits only the dc network');
  const reserves =
    isRecord(data.Reserves) && hasOldReserves(data.Reserves)
      ? readOldReserves(root, parameters, horizon, result)
      : readReserves(root, horizon, result);
  const firstLoadMw = buses.reduce((sum, bus) => sum + seriesAt(bus.loadMw, 0), 0);
  const { units, renewables } = readGenerators(root, firstLoadMw, { horizon, reserves, result });

  return result.finish(
    root,
    { buses: root.at('Buses'), unservedLoadCost: parameters.at(BALANCE_PENALTY) },
    {
      name,
      source: root.optional('SOURCE', TEXT) ?? 'UnitCommitment.jl instance',
      baseMva: BASE_MVA,
      periods: horizon.periods,
      periodMinutes: horizon.periodMinutes,
      buses,
      branches,
      units,
      renewables: nonEmpty(renewables),
      storage: nonEmpty(root.named('Storage units').map(([id, fields]) => readStorage(id, fields, horizon, result))),
      flexibleLoads: nonEmpty(
        root.named('Price-sensitive loads').map(([id, fields]) => readFlexibleLoad(id, fields, horizon, result)),
      ),
      reserves: nonEmpty(reserves.list),
      unservedLoadCost: horizon.perHour(parameters.optional(BALANCE_PENALTY, SERIES) ?? DEFAULT_BALANCE_PENALTY),
      contingencies: nonEmpty(readContingencies(root, result)),
    },
  );
}
