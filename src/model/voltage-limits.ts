import type { Bus } from './case.ts';
import type { ModelOptions } from './options.ts';

/** A bus's floor and ceiling in contingencies. Those for all buses replace its own, but never narrow its normal ones. */
export function emergencyLimitsPu(bus: Bus, forAll: ModelOptions['emergencyVoltagePu']): [low: number, high: number] {
  if (forAll) return [Math.min(forAll[0], bus.minVoltagePu), Math.max(forAll[1], bus.maxVoltagePu)];
  return [bus.emergencyMinVoltagePu ?? bus.minVoltagePu, bus.emergencyMaxVoltagePu ?? bus.maxVoltagePu];
}
