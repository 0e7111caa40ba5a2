import type { Reserve } from '../../../model/case.ts';
import { constantOf } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import type { InstanceImport } from '../instance-import.ts';
import { type JsonFields, SERIES, TEXT, TEXTS } from '../json-fields.ts';
import { FLAGS, type Horizon } from './horizon.ts';

/** Before version 0.3 there was one spinning reserve, with no name. */
const OLD_RESERVE_ID = 'r1';
const OLD_AMOUNT = 'Spinning (MW)';
const OLD_ELIGIBILITY = 'Provides spinning reserves?';
const OLD_PENALTY = 'Reserve shortfall penalty ($/MW)';
const OLD_FLEXIRAMP = ['Up-flexiramp (MW)', 'Down-flexiramp (MW)'];
const FLEXIRAMP_REFUSAL = 'flexible-ramp reserves ("flexiramp") are not supported';

const KEYS = { mw: 'Amount (MW)', shortfallCost: 'Shortfall penalty ($/MW)' } as const;

/** In the documented model, the shut-down limit binds the output alone. */
const RULES = { limitsShutdown: false } satisfies Partial<Reserve>;

export interface Reserves {
  list: Reserve[];
  /** The ids of the reserves that a generator may serve. */
  servedBy(generator: JsonFields): string[];
}

/** A negative penalty, the default, makes the requirement hard. */
function shortfallCost(fields: JsonFields, key: string, horizon: Horizon): number | undefined {
  const penalty = constantOf(horizon.checkLength(fields, key, fields.optional(key, SERIES) ?? -1));
  if (penalty === undefined) throw fields.fault(key, 'a shortfall penalty that varies in time is not supported');
  return penalty < 0 ? undefined : penalty * horizon.periodsPerHour;
}

export function readReserves(root: JsonFields, horizon: Horizon, result: InstanceImport): Reserves {
  const list = root.named('Reserves').map(([id, fields]) => {
    const type = fields.required('Type', TEXT);
    if (type.toLowerCase() === 'flexiramp') throw fields.fault('Type', FLEXIRAMP_REFUSAL);
    if (type.toLowerCase() !== 'spinning')
      throw fields.fault('Type', `reserves of type ${quote(type)} are not supported`);
    const mw = fields.required(KEYS.mw, SERIES);
    return result.from(fields, KEYS, {
      id,
      mw,
      ...RULES,
      shortfallCost: shortfallCost(fields, KEYS.shortfallCost, horizon),
    });
  });
  return { list, servedBy: (generator) => generator.optional('Reserve eligibility', TEXTS) ?? [] };
}

export function readOldReserves(
  root: JsonFields,
  parameters: JsonFields,
  horizon: Horizon,
  result: InstanceImport,
): Reserves {
  const section = root.has('Reserves') ? root.object('Reserves') : undefined;
  for (const key of OLD_FLEXIRAMP) {
    if (section && constantOf(section.optional(key, SERIES) ?? 0) !== 0) throw section.fault(key, FLEXIRAMP_REFUSAL);
  }
  const mw = section?.optional(OLD_AMOUNT, SERIES);
  const cost = shortfallCost(parameters, OLD_PENALTY, horizon);
  const list =
    section && mw
      ? [result.from(section, { mw: OLD_AMOUNT }, { id: OLD_RESERVE_ID, mw, ...RULES, shortfallCost: cost })]
      : [];
  return {
    list,
    servedBy(generator: JsonFields): string[] {
      const serves = constantOf(generator.optional(OLD_ELIGIBILITY, FLAGS) ?? true);
      if (serves === undefined)
        throw generator.fault(OLD_ELIGIBILITY, 'eligibility that varies in time is not supported');
      return serves ? list.map(({ id }) => id) : [];
    },
  };
}

/** By the section's own layout, since the published files have no version. */
export const hasOldReserves = (reserves: object): boolean => Object.keys(reserves).some((key) => key.endsWith('(MW)'));
