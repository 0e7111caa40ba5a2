import type { Grid } from '../model/grid.ts';
import type { StateOutcome } from '../model/network/state-check.ts';

const AT_LIMIT_PU = 1e-4;
const MOST_NAMED_LIMITS = 6;
/** A limit with less than this share of the highest price is noise. */
const LEAST_PRICE_SHARE = 1e-3;

/** The network's limits behind a state's slack at a bus: those with a price, or at which its voltages stand. */
export function limitsAtFault(grid: Grid, outcome: StateOutcome, period: number, bus: number): string[] {
  const { buses, branches } = grid.source;
  const state = grid.states[outcome.state];
  const { parts, deadBuses } = state.outageAt(period);
  const priced = outcome.cuts
    .flatMap(({ prices }) => prices.filter((part) => part.period === period).flatMap(({ limits }) => limits))
    .sort((a, b) => b.perMva - a.perMva)
    .filter(({ perMva }, _, [dearest]) => perMva > LEAST_PRICE_SHARE * dearest.perMva);
  const limits = [...new Set(priced.map(({ branch }) => `the limit of branch ${branches[branch].id}`))];
  const voltagesPu = outcome.witnesses?.[period]?.voltagePu ?? [];
  const atLimit = (limitsPu: Float64Array, name: string): string[] =>
    [bus, ...voltagesPu.keys()]
      .filter((at) => Math.abs(voltagesPu[at] - limitsPu[at]) < AT_LIMIT_PU && !deadBuses.includes(at))
      .map((at) => `the ${name} voltage of bus ${buses[at].id}`);
  limits.push(...atLimit(state.minVoltagePu, 'lowest'), ...atLimit(state.maxVoltagePu, 'highest'));
  const inPart = parts.ofBus.filter((part) => part === parts.ofBus[bus]).length;
  if (parts.references.length > 1 && inPart <= parts.ofBus.length / 2)
    limits.unshift(`bus ${buses[bus].id} is cut off from the grid`);
  return [...new Set(limits)].slice(0, MOST_NAMED_LIMITS);
}
