// What the readers of unit commitment benchmarks share.
import type { Bus, Case, Unit } from '../../model/case.ts';
import { Fault, type Path } from '../schema/fault.ts';
import { CaseDraft, UNKNOWN_BASE_KV } from './case-draft.ts';
import type { JsonFields } from './json-fields.ts';
import type { Import } from './notes.ts';

/** The benchmarks have no voltages, so these bind nothing under `dc`. */
export const NO_VOLTAGES = { baseKv: UNKNOWN_BASE_KV, minVoltagePu: 0.9, maxVoltagePu: 1.1 } satisfies Partial<Bus>;
export const BASE_MVA = 100;

/** For each key of a case's element, the key of the file that it comes from. */
export type KeyMap = Readonly<Record<string, string>>;

/** A case whose places are paths in the file's JSON. */
export class InstanceImport extends CaseDraft<Path> {
  protected error(path: Path | undefined, subject: string, cause: string): Error {
    return new Fault(path ?? [], `read as ${subject}: ${cause}`);
  }

  from<T extends object>(fields: JsonFields, keys: KeyMap, element: T): T {
    return this.element(element, (key) => fields.at(keys[key]));
  }

  finish(root: JsonFields, rootPaths: Record<string, Path>, caseData: Omit<Case, 'format'>): Import {
    root.reportUnread(this.warnings);
    return this.check(caseData, false, (key) => rootPaths[key] ?? []);
  }
}

/** In MW per period. Infinity for none. */
export interface StepLimits {
  rampUp: number;
  rampDown: number;
  startup: number;
  shutdown: number;
}

type RampKeys = 'rampUpMwPerHour' | 'rampDownMwPerHour' | 'startupLimitMw' | 'shutdownLimitMw';

/**
 * The benchmarks ramp the output above the minimum, which is 0 while a unit is off. So their ramps also cap the first
 * and last period on, where a case's ramps bind only between two periods on. Limits that cannot bind are left out.
 */
export function rampLimits(
  { minMw, maxMw, initialMw, initialHours }: Pick<Unit, 'minMw' | 'maxMw' | 'initialMw' | 'initialHours'>,
  limits: StepLimits,
  periodsPerHour: number,
): Pick<Unit, RampKeys> {
  const [lowestMw, highestMw] =
    initialHours > 0 ? [Math.min(minMw, initialMw), Math.max(maxMw, initialMw)] : [minMw, maxMw];
  const below = (limit: number, reach: number, scale = 1): number | undefined =>
    limit < reach ? limit * scale : undefined;
  return {
    rampUpMwPerHour: below(limits.rampUp, maxMw - lowestMw, periodsPerHour),
    rampDownMwPerHour: below(limits.rampDown, highestMw - minMw, periodsPerHour),
    startupLimitMw: below(Math.min(limits.startup, minMw + limits.rampUp), maxMw),
    shutdownLimitMw: below(Math.min(limits.shutdown, minMw + limits.rampDown), highestMw),
  };
}

type Tiers = NonNullable<Unit['startupCosts']>;

/** In the benchmarks the last tier is always on offer, and is the only one before the first tier's delay. */
export function startupTiers(tiers: Tiers, minDownHours: number): Tiers | undefined {
  if (tiers.every(({ cost }) => cost === 0)) return undefined;
  const coldCost = tiers[tiers.length - 1].cost;
  const early = tiers.length > 1 && tiers[0].afterHours > minDownHours ? [{ afterHours: 0, cost: coldCost }] : [];
  const offered = tiers.map(({ afterHours, cost }) => ({ afterHours, cost: Math.min(cost, coldCost) }));
  if (tiers.length === 1 && tiers[0].afterHours > minDownHours) offered[0].afterHours = 0;
  return [...early, ...offered];
}
