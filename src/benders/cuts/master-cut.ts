import type { SparseRow } from '../../engine/problem.ts';
import type { Formulation } from '../../model/commitment/formulation.ts';
import type { Grid } from '../../model/grid.ts';
import { rowOf, type Term } from '../../model/linear-form.ts';
import { totalLoadMw } from '../../model/network/ac/least-slack.ts';
import { loadAndLimitValue, pricedState, reaches, reactiveProfit } from '../../model/network/cut-value.ts';
import type { DualCut, MasterPoint, PeriodPrices } from '../../model/network/state-check.ts';

/** A cut's coefficients on one period's decisions. Those on devices and overloads are its bus and limit prices. */
export interface CutTerms extends PeriodPrices {
  /** By unit. */
  readonly on: Float64Array;
  readonly mw: Float64Array;
  readonly upMw: Float64Array;
  readonly downMw: Float64Array;
  /** The devices that are out, whose power earns no bus price. */
  readonly failedDevices?: readonly { readonly terminal: number; readonly bus: number }[];
}

/** `Σ terms ≥ least`, or where it bounds the reactive cost, `Σ terms + that cost ≥ least`. */
export interface MasterCut {
  readonly state: number;
  readonly bounds: DualCut['bounds'];
  readonly least: number;
  readonly terms: readonly CutTerms[];
  /** The cuts that it is the sum of, if it is one. */
  readonly parts?: readonly MasterCut[];
  /** Whether it holds the state's redispatch as columns, in place of the reserves that bound it. */
  readonly explicit?: boolean;
}

/** A price on a unit's range is earned at its top where positive, and at its bottom where negative. */
function termsOf(grid: Grid, cut: DualCut, prices: PeriodPrices): CutTerms {
  const { units } = grid;
  const { outageAt, redispatch } = pricedState(grid, cut, prices);
  const { failedUnits, failedTerminals } = outageAt(prices.period);
  const failedDevices = failedTerminals.map((terminal) => ({ terminal, bus: grid.terminals.bus[terminal] }));
  const byUnit = (): Float64Array => new Float64Array(units.count);
  const terms = { ...prices, on: byUnit(), mw: byUnit(), upMw: byUnit(), downMw: byUnit(), failedDevices };
  for (let unit = 0; unit < units.count; unit++) {
    if (failedUnits.includes(unit)) continue;
    const price = prices.busMw[units.bus[unit]];
    terms.mw[unit] = price;
    if (redispatch) (price > 0 ? terms.upMw : terms.downMw)[unit] = Math.abs(price);
    if (prices.busMvar)
      terms.on[unit] = reactiveProfit(grid, unit, prices.busMvar[units.bus[unit]], cut.bounds === 'reactive-cost');
  }
  return terms;
}

/** The cut in the master's terms. With `share`, one for every period within reach, where its duals hold in all. */
export function masterCuts(grid: Grid, cut: DualCut, share: boolean): MasterCut[] {
  const { state, bounds } = cut;
  const withTerms = (terms: CutTerms[]): MasterCut => ({
    state,
    bounds,
    terms,
    least: terms.reduce(
      (sum, part) => sum + loadAndLimitValue(grid, grid.states[state], part, part.period),
      cut.constant,
    ),
  });
  const terms = cut.prices.map((prices) => termsOf(grid, cut, prices));
  if (!share || !cut.shareable) return [withTerms(terms)];
  const periods = Array.from({ length: grid.periods }, (_, period) => period).filter((period) =>
    reaches(grid, cut, period),
  );
  return periods.map((period) => withTerms([{ ...terms[0], period }]));
}

export function sumOfCuts(cuts: readonly MasterCut[]): MasterCut {
  const parts = cuts.flatMap((cut) => cut.parts ?? [cut]);
  const least = parts.reduce((sum, part) => sum + part.least, 0);
  return { state: parts[0]?.state, bounds: 'slack', least, terms: parts.flatMap(({ terms }) => terms), parts };
}

/** How far the point's decisions fall short of the cut, before any slack or reactive cost. */
export function cutShortfall({ least, terms }: MasterCut, point: MasterPoint): number {
  let shortfall = least;
  for (const { period, on, mw, upMw, downMw, busMw, limits, failedDevices = [] } of terms) {
    const at = point[period];
    for (let unit = 0; unit < on.length; unit++) {
      if (at.on[unit] === 0) continue;
      shortfall -=
        on[unit] * at.on[unit] + mw[unit] * at.mw[unit] + upMw[unit] * at.upMw[unit] + downMw[unit] * at.downMw[unit];
    }
    if (at.otherMw) for (let bus = 0; bus < busMw.length; bus++) shortfall -= busMw[bus] * at.otherMw[bus];
    if (at.terminalMw) for (const { terminal, bus } of failedDevices) shortfall += busMw[bus] * at.terminalMw[terminal];
    if (at.overloadMva) for (const { branch, perMva } of limits) shortfall -= perMva * at.overloadMva[branch];
  }
  return shortfall;
}

/**
 * For a tangent of a curved limit (losses, or heat over several periods): the load in the cut's own units.
 * It is 0 for a flat one, such as an island's balance, which may have to be met exactly.
 */
export function curvedLoad(grid: Grid, { bounds, terms }: MasterCut): number {
  const { period, mw, busMvar, limits } = terms[terms.length - 1];
  const curved = busMvar
    ? 2 * mw.filter(Boolean).length > mw.length
    : terms.length > 1 || limits.some(({ heatStep }) => heatStep !== undefined);
  if (bounds !== 'slack' || !curved) return 0;
  const steepest = terms.reduce(
    (most, part) => part.mw.reduce((steep, slope) => Math.max(steep, Math.abs(slope)), most),
    0,
  );
  return steepest * totalLoadMw(grid, period);
}

/** The master's column that makes up a cut's shortfall in this period, or −1 where nothing may. */
export function reliefColumn(
  formulation: Formulation,
  { state, bounds }: MasterCut,
  { period, beforeOnset }: CutTerms,
): number {
  if (beforeOnset) return -1;
  return bounds === 'slack' ? (formulation.unserved[state]?.[period] ?? -1) : formulation.reactiveCost[period];
}

/** A cut's coefficients on the columns of devices and shed load. */
export function deviceTerms({ devices }: Formulation, { period, busMw, failedDevices = [] }: CutTerms): Term[] {
  return devices.injections[period]
    .filter(({ terminal }) => !failedDevices.some((failed) => failed.terminal === terminal))
    .map(({ bus, column, factor }) => [column, factor * busMw[bus]]);
}

/** `moves` is the columns of an explicit redispatch, by the cut's terms and then unit. */
export function cutRow(formulation: Formulation, cut: MasterCut, moves: number[][] | null = null): SparseRow {
  const { units, devices } = formulation;
  const terms: Term[] = [];
  for (const [index, { period, on, mw, upMw, downMw, limits }] of cut.terms.entries()) {
    units.forEach((columns, unit) => {
      terms.push([columns.on[period], on[unit]], [columns.mw[period], mw[unit]]);
      if (moves) terms.push([moves[index][unit], mw[unit]]);
      else terms.push([columns.up[period], upMw[unit]], [columns.down[period], downMw[unit]]);
    });
    for (const term of deviceTerms(formulation, cut.terms[index])) terms.push(term);
    for (const { branch, perMva } of limits) terms.push([devices.overloads[branch]?.[period] ?? -1, perMva]);
    terms.push([reliefColumn(formulation, cut, cut.terms[index]), 1]);
  }
  return rowOf(
    cut.least,
    Infinity,
    terms.filter(([, coefficient]) => coefficient !== 0),
  );
}
