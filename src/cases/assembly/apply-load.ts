// Each bus's load in each period, from a load file or from the daily shape.
import { type Bus, type Case, type Series, seriesAt } from '../../model/case.ts';
import { InputError, quote } from '../../model/input-error.ts';
import { formatMinutes } from '../tables/dates.ts';
import type { LoadRecord, LoadSeries } from '../tables/load-table.ts';
import type { CaseHorizon } from './horizon.ts';
import { counted, listed, type Notes, rounded } from './notes.ts';

/** A working day by the hour from midnight, as a share of its peak. */
export const DAILY_SHAPE: readonly number[] = [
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

function totalsMw(buses: readonly Bus[], periods: number): number[] {
  return Array.from({ length: periods }, (_, period) =>
    buses.reduce((sum, { loadMw }) => sum + seriesAt(loadMw, period), 0),
  );
}

const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b));
const smallest = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b));

export function applyDailyShape(caseData: Case, { start }: CaseHorizon, notes: Notes): void {
  const peakMw = rounded(totalsMw(caseData.buses, 1)[0], 1);
  const firstHour = Math.floor((start?.minute ?? 0) / 60);
  scaleBuses(
    caseData.buses,
    Array.from({ length: caseData.periods }, (_, period) => DAILY_SHAPE[(firstHour + period) % 24]),
  );
  const shape = DAILY_SHAPE.map((share) => Math.round(share * 100)).join(' ');
  notes.assume(
    `Load: the network's ${peakMw} MW is the day's peak, and every bus follows these percentages by the hour from midnight: ${shape} (--load).`,
  );
}

/** For each period, the file's intervals that it overlaps, with their shares of it. */
function overlaps(
  load: LoadRecord,
  { periods, periodMinutes, loadOriginMinutes }: CaseHorizon,
): [interval: number, share: number][][] {
  const { minutes, stepMinutes } = load;
  let interval = 0;
  return Array.from({ length: periods }, (_, period) => {
    const shares: [number, number][] = [];
    const end = loadOriginMinutes + (period + 1) * periodMinutes;
    for (let at = end - periodMinutes; at < end - 1e-6; ) {
      while (minutes[interval + 1] <= at + 1e-6) interval++;
      const until = Math.min(end, minutes[interval] + stepMinutes, minutes[interval + 1] ?? Infinity);
      if (minutes[interval] > at + 1e-6 || until <= at) refuseHole(load, interval, at, (periods * periodMinutes) / 60);
      const repeat = load.repeats.get(interval);
      if (repeat !== undefined)
        throw new InputError(
          `${load.fileName}, line ${repeat}: this time already has a row. If the clocks went back, write the stamps with their UTC offset`,
        );
      shares.push([interval, (until - at) / periodMinutes]);
      at = until;
    }
    return shares;
  });
}

function refuseHole(load: LoadRecord, interval: number, minute: number, hours: number): never {
  const time =
    load.calendar === 'undated'
      ? `hour ${rounded(minute / 60, 2)}, counted from 0`
      : formatMinutes(minute, load.calendar === 'dated');
  const isInside = interval < load.minutes.length - 1 && minute > load.minutes[0] && load.calendar !== 'undated';
  const advice = isInside ? '. If the clocks went forward, write the stamps with their UTC offset' : '';
  throw new InputError(
    `${load.fileName}, line ${load.lines[interval]}: the horizon of ${rounded(hours, 2)} hours needs a row for the interval from ${time}${advice}`,
  );
}

function applySystemLoad(caseData: Case, load: LoadRecord, values: readonly number[], notes: Notes): void {
  const ownMw = totalsMw(caseData.buses, caseData.periods);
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

type PerPeriod = (series: LoadSeries, values: Float64Array) => number[];

function applyBusLoads(
  caseData: Case,
  load: LoadRecord,
  perPeriod: PerPeriod,
  isStretched: boolean,
  notes: Notes,
): void {
  const byBus = new Map(load.series.map((series) => [series.bus, series]));
  for (const bus of caseData.buses) {
    const series = byBus.get(bus.id);
    if (!series) continue;
    const { loadMw: ownMw, loadMvar: ownMvar } = bus;
    const mw = perPeriod(series, series.values);
    bus.loadMw = mw;
    if (series.mvar) bus.loadMvar = perPeriod(series, series.mvar);
    else if (ownMvar !== undefined) {
      bus.loadMvar = scaled(
        ownMvar,
        mw.map((value, period) => (seriesAt(ownMw, period) === 0 ? 1 : value / seriesAt(ownMw, period))),
      );
    }
  }
  const factor = load.series[0].mvar ? '' : ', each at its own power factor';
  notes.assume(`Load: ${load.fileName} gives the MW of ${counted(byBus.size, 'bus', 'buses')}${factor}.`);
  const others = caseData.buses.filter((bus) => !byBus.has(bus.id) && (bus.loadMw || bus.loadMvar));
  if (others.length === 0) return;
  const givenMw = totalsMw(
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
  const shares = overlaps(load, horizon);
  const perPeriod: PerPeriod = ({ bus }, values) =>
    shares.map((parts) => {
      const hole = parts.find(([interval]) => Number.isNaN(values[interval]));
      if (!hole)
        return rounded(
          parts.reduce((sum, [interval, share]) => sum + values[interval] * share, 0),
          9,
        );
      const whose = bus === undefined ? '' : ` of bus ${quote(bus)}`;
      throw new InputError(`${load.fileName}, line ${load.lines[hole[0]]}: the load${whose} at this time is missing`);
    });
  if (load.stepMinutes !== horizon.periodMinutes)
    notes.assume(
      `Load: ${load.fileName} has steps of ${load.stepMinutes} minutes, and each period of ${horizon.periodMinutes} minutes takes their mean.`,
    );
  const usedIntervals = shares[shares.length - 1].at(-1)?.[0] ?? 0;
  if (load.calendar === 'undated' && usedIntervals < load.minutes.length - 1)
    notes.warn(
      `${load.fileName} is longer than the horizon: its rows from line ${load.lines[usedIntervals + 1]} are not used`,
    );
  if (load.kind === 'buses') applyBusLoads(caseData, load, perPeriod, isStretched, notes);
  else applySystemLoad(caseData, load, perPeriod(load.series[0], load.series[0].values), notes);
}
