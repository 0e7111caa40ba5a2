// A file's series as the means of the case's periods. Nothing is filled in.
import { InputError } from '../../model/input-error.ts';
import { formatMinutes } from '../tables/dates.ts';
import type { SeriesRecord } from '../tables/series.ts';
import type { CaseHorizon } from './horizon.ts';
import { type Notes, rounded, type Topic } from './notes.ts';

/** `what` completes "... at this time is missing". */
export type MeansOf = (values: Float64Array, what: string) => number[];

/** For each period, the file's intervals that it overlaps, with their shares of it. */
function overlaps(
  record: SeriesRecord,
  { periods, periodMinutes, originOf }: CaseHorizon,
): [interval: number, share: number][][] {
  const { minutes, stepMinutes } = record;
  const origin = originOf(record);
  let interval = 0;
  return Array.from({ length: periods }, (_, period) => {
    const shares: [number, number][] = [];
    const end = origin + (period + 1) * periodMinutes;
    for (let at = end - periodMinutes; at < end - 1e-6; ) {
      while (minutes[interval + 1] <= at + 1e-6) interval++;
      const until = Math.min(end, minutes[interval] + stepMinutes, minutes[interval + 1] ?? Infinity);
      if (minutes[interval] > at + 1e-6 || until <= at)
        refuseHole(record, interval, at, (periods * periodMinutes) / 60);
      const repeat = record.repeats.get(interval);
      if (repeat !== undefined)
        throw new InputError(
          `${record.fileName}, line ${repeat}: this time already has a row. If the clocks went back, write the stamps with their UTC offset`,
        );
      shares.push([interval, (until - at) / periodMinutes]);
      at = until;
    }
    return shares;
  });
}

function refuseHole(record: SeriesRecord, interval: number, minute: number, hours: number): never {
  const time =
    record.calendar === 'undated'
      ? `hour ${rounded(minute / 60, 2)}, counted from 0`
      : formatMinutes(minute, record.calendar === 'dated');
  const isInside = interval < record.minutes.length - 1 && minute > record.minutes[0] && record.calendar !== 'undated';
  const advice = isInside ? '. If the clocks went forward, write the stamps with their UTC offset' : '';
  throw new InputError(
    `${record.fileName}, line ${record.lines[interval]}: the horizon of ${rounded(hours, 2)} hours needs a row for the interval from ${time}${advice}`,
  );
}

export function periodMeans(record: SeriesRecord, horizon: CaseHorizon, topic: Topic, notes: Notes): MeansOf {
  const { fileName, stepMinutes, lines } = record;
  const shares = overlaps(record, horizon);
  if (stepMinutes !== horizon.periodMinutes)
    notes.assume(
      `${topic}: ${fileName} has steps of ${stepMinutes} minutes, and each period of ${horizon.periodMinutes} minutes takes their mean.`,
    );
  const usedIntervals = shares[shares.length - 1].at(-1)?.[0] ?? 0;
  if (record.calendar === 'undated' && usedIntervals < record.minutes.length - 1)
    notes.warn(`${fileName} is longer than the horizon: its rows from line ${lines[usedIntervals + 1]} are not used`);
  return (values: Float64Array, what: string): number[] =>
    shares.map((parts) => {
      const hole = parts.find(([interval]) => Number.isNaN(values[interval]));
      if (hole) throw new InputError(`${fileName}, line ${lines[hole[0]]}: ${what} at this time is missing`);
      return rounded(
        parts.reduce((sum, [interval, share]) => sum + values[interval] * share, 0),
        9,
      );
    });
}
