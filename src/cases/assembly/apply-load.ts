// Each bus's load in each period, from a load file or from the daily shape.

import { type Bus, type Case, type Series, seriesAt } from '../../model/case.ts';
import { InputError, quote } from '../../model/input-error.ts';
import { groupBy, largest, smallest } from '../../model/lists.ts';
import type { LoadRecord } from '../tables/load-table.ts';
import type { CaseHorizon } from './horizon.ts';
import { counted, listed, type Notes, rounded } from './notes.ts';
import { periodMeans } from './period-means.ts';

/** A working day by the hour from midnight, as a share of its peak. */
const DAILY_SHAPE: readonly number[] = [
  0.67, 0.63, 0.61, 0.6, 0.6, 0.62, 0.69, 0.78, 0.86, 0.91, 0.94, 0.95, 0.96, 0.97, 0.98, 0.99, 1, 1, 0.98, 0.95, 0.92,
  0.87, 0.79, 0.72,
];

const LOAD_DECIMALS = 6;

function scaled(series: Series, factors: readonly number[]): Series {
  return series === 0 ? 0 : factors.map((factor, period) => rounded(seriesAt(series, period) * factor, LOAD_DECIMALS));
}

function scaleBuses(buses: readonly Bus[], factors: readonly number[]): void {
  for (const bus of buses) {
    if (bus.loadMw !== undefined) bus.loadMw = scaled(bus.loadMw, factors);
    if (bus.loadMvar !== undefined) bus.loadMvar = scaled(bus.loadMvar, factors);
  }
}

function totals(buses: readonly Bus[], periods: number, key: 'loadMw' | 'loadMvar' = 'loadMw'): number[] {
  return Array.from({ length: periods }, (_, period) =>
    buses.reduce((sum, bus) => sum + seriesAt(bus[key], period), 0),
  );
}

export function applyDailyShape(caseData: Case, { start }: CaseHorizon, notes: Notes): void {
  const peakMw = rounded(totals(caseData.buses, 1)[0], 1);
  const hourOf = (period: number): number => Math.floor(((start?.minute ?? 0) + period * caseData.periodMinutes) / 60);
  scaleBuses(
    caseData.buses,
    Array.from({ length: caseData.periods }, (_, period) => DAILY_SHAPE[hourOf(period) % 24]),
  );
  const shape = DAILY_SHAPE.map((share) => Math.round(share * 100)).join(' ');
  notes.assume(
    `Load: the network's ${peakMw} MW is the day's peak, and every bus follows these percentages by the hour from midnight: ${shape} (--load).`,
  );
}

function applySystemLoad(caseData: Case, load: LoadRecord, values: readonly number[], notes: Notes): void {
  const ownMw = totals(caseData.buses, caseData.periods);
  if (smallest(ownMw) <= 0)
    throw new InputError(
      `${load.fileName}: the network has no load of its own to share this out by. Give a column for each bus`,
    );
  const peakMw = largest(ownMw);
  const wantedMw = load.kind === 'shape' ? values.map((share) => share * peakMw) : values;
  scaleBuses(
    caseData.buses,
    wantedMw.map((mw, period) => mw / ownMw[period]),
  );
  const range = `${rounded(smallest(wantedMw), 1)} to ${rounded(largest(wantedMw), 1)} MW`;
  const basis =
    load.kind === 'shape'
      ? `a shape for the network's ${rounded(peakMw, 1)} MW`
      : `totals, where the network has ${rounded(peakMw, 1)} MW`;
  notes.assume(`Load: ${load.fileName} gives ${basis}: ${range}. Each bus keeps its share and its power factor.`);
}

interface Load {
  readonly mw: number[];
  readonly mvar?: number[];
}

/** Each bus keeps its share of its area's MW, and of its Mvar. */
function shareAmongBuses(
  { buses, periods }: Case,
  fileName: string,
  byArea: ReadonlyMap<string, Load>,
): Map<string, Load> {
  const members = groupBy(buses, ({ area = '' }) => area);
  return new Map(
    [...byArea].flatMap(([area, { mw, mvar }]) => {
      const inArea = members.get(area) ?? [];
      const sharer = (key: 'loadMw' | 'loadMvar', wanted: number[]): ((bus: Bus) => number[]) => {
        const own = totals(inArea, periods, key);
        if (own.some((total, period) => total <= 0 && wanted[period] !== 0))
          throw new InputError(`${fileName}: area ${quote(area)} has no load of its own to share this out by`);
        return (bus: Bus): number[] =>
          wanted.map(
            (total, period) => total && rounded((total * seriesAt(bus[key], period)) / own[period], LOAD_DECIMALS),
          );
      };
      const [mwOf, mvarOf] = [sharer('loadMw', mw), mvar && sharer('loadMvar', mvar)];
      const loaded = inArea.filter((bus) => bus.loadMw || bus.loadMvar);
      return loaded.map((bus): [string, Load] => [bus.id, { mw: mwOf(bus), mvar: mvarOf?.(bus) }]);
    }),
  );
}

function applyBusLoads(
  caseData: Case,
  load: LoadRecord,
  byOwner: ReadonlyMap<string, Load>,
  isStretched: boolean,
  notes: Notes,
): void {
  const byBus = load.kind === 'areas' ? shareAmongBuses(caseData, load.fileName, byOwner) : byOwner;
  for (const bus of caseData.buses) {
    const given = byBus.get(bus.id);
    if (!given) continue;
    const { loadMw: ownMw, loadMvar: ownMvar } = bus;
    bus.loadMw = given.mw;
    if (given.mvar) bus.loadMvar = given.mvar;
    else if (ownMvar !== undefined) {
      bus.loadMvar = scaled(
        ownMvar,
        given.mw.map((value, period) => (seriesAt(ownMw, period) === 0 ? 1 : value / seriesAt(ownMw, period))),
      );
    }
  }
  const owners =
    load.kind === 'areas'
      ? `${counted(byOwner.size, 'area')}, whose buses keep their shares`
      : counted(byOwner.size, 'bus', 'buses');
  const factor = load.series[0].mvar ? '' : ', each at its own power factor';
  notes.assume(`Load: ${load.fileName} gives the MW of ${owners}${factor}.`);
  const others = caseData.buses.filter((bus) => !byBus.has(bus.id) && (bus.loadMw || bus.loadMvar));
  if (others.length === 0) return;
  const givenMw = totals(
    caseData.buses.filter((bus) => byBus.has(bus.id)),
    caseData.periods,
  );
  const peakMw = largest(givenMw);
  const follow = isStretched && smallest(givenMw) > 0;
  if (follow)
    scaleBuses(
      others,
      givenMw.map((mw) => mw / peakMw),
    );
  const fate = follow ? "follow the shape of those in it, with the network's load as their peak" : 'keep their own';
  notes.assume(
    `Load: buses with load that ${load.fileName} leaves out (${listed(others.map(({ id }) => id))}) ${fate}.`,
  );
}

export function applyLoad(
  caseData: Case,
  load: LoadRecord,
  horizon: CaseHorizon,
  isStretched: boolean,
  notes: Notes,
): void {
  const meansOf = periodMeans(load, horizon, 'Load', notes);
  if (load.kind === 'shape' || load.kind === 'total') {
    applySystemLoad(caseData, load, meansOf(load.series[0].values, 'the load'), notes);
    return;
  }
  const loads = load.series.map(({ owner = '', values, mvar }): [string, Load] => {
    const what = `the load of ${load.kind === 'areas' ? 'area' : 'bus'} ${quote(owner)}`;
    return [owner, { mw: meansOf(values, what), mvar: mvar && meansOf(mvar, what) }];
  });
  applyBusLoads(caseData, load, new Map(loads), isStretched, notes);
}
