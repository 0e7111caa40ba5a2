// What the duals of the final LP, with the commitment fixed, say about buses, reserves and outages.

import type { CutTerms } from '../benders/cuts/master-cut.ts';
import type { Incumbent } from '../benders/loop.ts';
import type { Shadows } from '../benders/master/shadows.ts';
import { DUAL_NOISE } from '../benders/master/shadows.ts';
import type { Formulation } from '../model/commitment/formulation.ts';
import type { Grid } from '../model/grid.ts';
import { HeldFlows } from '../model/network/dc/held-flows.ts';
import type { LimitPrice } from '../model/network/state-check.ts';
import type { BindingContingency, Schedule } from '../model/schedule.ts';

/** One more MW at a bus moves the rows on the total load, and each cut by its own price for that bus, scaled as the load is. */
export function busPrices(
  grid: Grid,
  { periodRows }: Formulation,
  { shadows: { rowDuals, bindingCuts }, point }: Incumbent,
): Schedule['buses'] {
  let held: HeldFlows | undefined;
  const prices = periodRows.map(({ onLoad }) =>
    new Float64Array(grid.buses.count).fill(onLoad.reduce((sum, row) => sum + rowDuals[row], 0)),
  );
  for (const { cut, dual } of bindingCuts) {
    const state = grid.states[cut.state];
    if (state.stage === 'immediate') held ??= new HeldFlows(grid, 1);
    held?.moveTo(point);
    for (const { period, busMw, beforeOnset } of cut.terms) {
      const scales = state.stage === 'immediate' && !beforeOnset ? held?.loadScales(state, period) : undefined;
      for (let bus = 0; bus < busMw.length; bus++) prices[period][bus] += dual * busMw[bus] * (scales?.[bus] ?? 1);
    }
  }
  return grid.source.buses.map(({ id }, bus) => ({ id, price: prices.map((byBus) => byBus[bus] / grid.periodHours) }));
}

export function reservePrices(
  grid: Grid,
  formulation: Formulation,
  { rowDuals, bindingCuts }: Shadows,
): Schedule['reservePrices'] {
  const { rowStart, entryColumn, entryValue, columnCount } = formulation.problem;
  const worth = new Float64Array(columnCount);
  for (const row of formulation.periodRows.flatMap(({ onUpReserve }) => onUpReserve)) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
      worth[entryColumn[entry]] += rowDuals[row] * entryValue[entry];
  }
  for (const { cut, dual } of bindingCuts) {
    for (const { period, upMw, downMw } of cut.terms) {
      formulation.units.forEach(({ up, down }, unit) => {
        if (up[period] < 0) return;
        worth[up[period]] += dual * upMw[unit];
        worth[down[period]] += dual * downMw[unit];
      });
    }
  }
  const perHour = (columns: number[]): number[] =>
    columns.map((column) => Math.max(0, worth[column] ?? 0) / grid.periodHours);
  return {
    units: formulation.units.map(({ unit, up, down }) => ({ id: unit.id, up: perHour(up), down: perHour(down) })),
    spinning: (grid.source.reserves ?? []).map(({ id }, reserve) => ({
      id,
      price: formulation.spinningRows[reserve].map((row) => rowDuals[row] / grid.periodHours),
    })),
  };
}

/** A price on Mvar counts from this share of the highest on MW. */
const LEAST_MVAR_SHARE = 0.02;

/** What a cut's prices in one period are for. With none on a branch or on Mvar, the units' ranges alone bind. */
function limitsPriced({ source }: Grid, { limits, busMw, busMvar, upMw, downMw }: CutTerms): string[] {
  if (limits.length > 0) return limits.map(({ branch }) => source.branches[branch].id);
  const dearest = (prices: Float64Array): number =>
    prices.reduce((at, price, bus) => (Math.abs(price) > Math.abs(prices[at]) ? bus : at), 0);
  const bus = busMvar ? dearest(busMvar) : -1;
  if (busMvar && Math.abs(busMvar[bus]) > LEAST_MVAR_SHARE * Math.abs(busMw[dearest(busMw)]))
    return [`voltage at bus ${source.buses[bus].id}`];
  const reserves = [upMw.some(Boolean) && 'up reserve', downMw.some(Boolean) && 'down reserve'].filter(
    (name) => name !== false,
  );
  return reserves.length > 0 ? reserves : ['the balance of MW'];
}

/** Those that bind in the most periods come first. */
export function bindingContingencies(
  grid: Grid,
  { periodRows, rowLabels }: Formulation,
  shadows: Shadows,
): BindingContingency[] {
  const found = new Map<string, { periods: Set<number>; branches: Set<string>; limits: Set<string> }>();
  const note = (id: string, period: number, limits: string[], priced: readonly LimitPrice[] = []): void => {
    const entry = found.get(id) ?? { periods: new Set(), branches: new Set(), limits: new Set() };
    found.set(id, entry);
    entry.periods.add(period);
    for (const limit of limits) entry.limits.add(limit);
    for (const { branch } of priced) entry.branches.add(grid.source.branches[branch].id);
  };
  for (const row of periodRows.flatMap(({ onUpReserve }) => onUpReserve)) {
    const [kind, id, period] = rowLabels[row];
    if (kind === 'cover' && shadows.rowDuals[row] > DUAL_NOISE) note(id, period, ['up reserve']);
  }
  for (const { cut } of shadows.bindingCuts) {
    const { id } = grid.states[cut.state];
    if (id === null) continue;
    for (const terms of cut.terms)
      if (!terms.beforeOnset) note(id, terms.period, limitsPriced(grid, terms), terms.limits);
  }
  return [...found]
    .map(([id, { periods, branches, limits }]) => ({
      id,
      periods: [...periods].sort((a, b) => a - b),
      branches: [...branches],
      limits: [...limits],
    }))
    .sort((a, b) => b.periods.length - a.periods.length);
}
