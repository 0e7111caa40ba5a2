import type { Branch, Bus, Contingency } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { BASE_MVA, type InstanceImport } from '../instance-import.ts';
import { type JsonFields, NUMBER, SERIES, TEXT, TEXTS } from '../json-fields.ts';
import { nonEmpty } from '../notes.ts';
import type { Horizon } from './horizon.ts';

const LINE_KEYS = {
  from: 'Source bus',
  to: 'Target bus',
  xPu: 'Susceptance (S)',
  ratingMva: 'Normal flow limit (MW)',
  emergencyRatingMva: 'Emergency flow limit (MW)',
  overloadCost: 'Flow limit penalty ($/MW)',
} as const;

const DEFAULT_FLOW_PENALTY = 5000;
/** In a case, a missing emergency rating means the normal one. In this format it means none. */
const UNLIMITED_MVA = 1e6;

export function readLine(id: string, fields: JsonFields, horizon: Horizon, result: InstanceImport): Branch {
  // Flows depend only on the ratios of the susceptances. The published ones are in MW per degree.
  const susceptance = fields.required(LINE_KEYS.xPu, NUMBER);
  if (susceptance === 0) throw fields.fault(LINE_KEYS.xPu, 'must not be 0');
  fields.ignore('Reactance (ohms)');
  const ratingMva = fields.optional(LINE_KEYS.ratingMva, SERIES);
  let emergencyRatingMva = fields.optional(LINE_KEYS.emergencyRatingMva, SERIES);
  if (ratingMva !== undefined && emergencyRatingMva === undefined) {
    result.assumptions.add(`Lines with no emergency limit may carry ${UNLIMITED_MVA} MW in contingencies`, quote(id));
    emergencyRatingMva = UNLIMITED_MVA;
  }
  const penalty = fields.optional(LINE_KEYS.overloadCost, SERIES) ?? DEFAULT_FLOW_PENALTY;
  return result.from<Branch>(fields, LINE_KEYS, {
    id,
    from: fields.required(LINE_KEYS.from, TEXT),
    to: fields.required(LINE_KEYS.to, TEXT),
    rPu: 0,
    xPu: (BASE_MVA * Math.PI) / 180 / susceptance,
    bPu: 0,
    ratingMva,
    emergencyRatingMva,
    overloadCost: emergencyRatingMva === undefined ? undefined : horizon.perHour(penalty),
  });
}

/** The format balances the system as a whole, so buses with no lines at all are not islands. */
export function copperPlate([hub, ...others]: Bus[], result: InstanceImport): Branch[] {
  if (others.length > 0)
    result.assumptions.add('The instance has no lines, so its buses were joined by lines with no limit');
  return others.map(({ id }, index) => ({ id: `link${index + 1}`, from: hub.id, to: id, rPu: 0, xPu: 0.01, bPu: 0 }));
}

export function readContingencies(root: JsonFields, result: InstanceImport): Contingency[] {
  return root.named('Contingencies').flatMap(([id, fields]) => {
    const unitsKey = fields.has('Affected units') ? 'Affected units' : 'Affected generators';
    const units = nonEmpty(fields.optional(unitsKey, TEXTS) ?? []);
    const branches = nonEmpty(fields.optional('Affected lines', TEXTS) ?? []);
    if (!units && !branches) {
      result.assumptions.add('Contingencies that affect nothing were left out', quote(id));
      return [];
    }
    if (units)
      result.assumptions.add(
        'UnitCommitment.jl does not model the loss of a unit. Here the others make it up',
        quote(id),
      );
    const contingency = { id, units, branches, redispatch: units ? undefined : false };
    return result.from(fields, { units: unitsKey, branches: 'Affected lines' }, contingency);
  });
}
