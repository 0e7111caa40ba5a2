import type { Series, Storage } from '../../../model/case.ts';
import type { InstanceImport } from '../instance-import.ts';
import { type JsonFields, NUMBER, SERIES, TEXT } from '../json-fields.ts';
import { FLAGS, type Horizon } from './horizon.ts';

const KEYS = {
  bus: 'Bus',
  minMwh: 'Minimum level (MWh)',
  maxMwh: 'Maximum level (MWh)',
  initialMwh: 'Initial level (MWh)',
  finalMinMwh: 'Last period minimum level (MWh)',
  finalMaxMwh: 'Last period maximum level (MWh)',
  minChargeMw: 'Minimum charge rate (MW)',
  maxChargeMw: 'Maximum charge rate (MW)',
  minDischargeMw: 'Minimum discharge rate (MW)',
  maxDischargeMw: 'Maximum discharge rate (MW)',
  chargeEfficiency: 'Charge efficiency',
  dischargeEfficiency: 'Discharge efficiency',
  lossFraction: 'Loss factor',
  chargeCost: 'Charge cost ($/MW)',
  dischargeCost: 'Discharge cost ($/MW)',
  simultaneous: 'Allow simultaneous charging and discharging',
} as const;

export function readStorage(id: string, fields: JsonFields, horizon: Horizon, result: InstanceImport): Storage {
  const optional = (key: keyof typeof KEYS): Series | undefined => fields.optional(KEYS[key], SERIES);
  const required = (key: keyof typeof KEYS): Series => fields.required(KEYS[key], SERIES);
  return result.from<Storage>(fields, KEYS, {
    id,
    bus: fields.required(KEYS.bus, TEXT),
    minMwh: optional('minMwh'),
    maxMwh: required('maxMwh'),
    initialMwh: fields.optional(KEYS.initialMwh, NUMBER) ?? 0,
    finalMinMwh: fields.optional(KEYS.finalMinMwh, NUMBER),
    finalMaxMwh: fields.optional(KEYS.finalMaxMwh, NUMBER),
    minChargeMw: optional('minChargeMw'),
    maxChargeMw: required('maxChargeMw'),
    minDischargeMw: optional('minDischargeMw'),
    maxDischargeMw: required('maxDischargeMw'),
    chargeEfficiency: optional('chargeEfficiency'),
    dischargeEfficiency: optional('dischargeEfficiency'),
    lossFraction: optional('lossFraction'),
    chargeCost: horizon.perHour(required('chargeCost')),
    dischargeCost: horizon.perHour(required('dischargeCost')),
    simultaneous: fields.optional(KEYS.simultaneous, FLAGS) ?? true,
  });
}
