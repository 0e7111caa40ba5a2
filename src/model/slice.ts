// A run of periods out of a case or a schedule.
import type { Case, Station } from './case.ts';
import { InputError, quote } from './input-error.ts';

const OFFSET = /Z$|[+-]\d\d:\d\d$/;

/** No other list that an element of a case holds itself is one of numbers or flags, so no key is named here. */
function isSeries(value: unknown): value is unknown[] {
  return Array.isArray(value) && (value[0] === null || typeof value[0] === 'number' || typeof value[0] === 'boolean');
}

function mapValues<Entry extends object>(entry: Entry, change: (value: unknown, key: string) => unknown): Entry {
  return Object.fromEntries(Object.entries(entry).map(([key, value]) => [key, change(value, key)])) as Entry;
}

function sliceOwn<Entry extends object>(entry: Entry, first: number, end: number): Entry {
  return mapValues(entry, (value) => (isSeries(value) ? value.slice(first, end) : value));
}

/** Every list of numbers at any depth, as in a schedule's decisions. */
export function sliceSeries<Value>(value: Value, first: number, end: number): Value {
  if (isSeries(value)) return value.slice(first, end) as Value;
  if (Array.isArray(value)) return value.map((each) => sliceSeries(each, first, end)) as Value;
  return value && typeof value === 'object' ? mapValues(value, (each) => sliceSeries(each, first, end)) : value;
}

function sliceStation(station: Station, firstMinute: number, endMinute: number): Station {
  const first = Math.round(firstMinute / station.stepMinutes);
  if (Math.abs(first * station.stepMinutes - firstMinute) > 1e-6 && Object.values(station).some(isSeries))
    throw new InputError(
      `station ${quote(station.id)} has no reading at minute ${firstMinute}, where a day starts: its step of ${station.stepMinutes} minutes must divide a day`,
    );
  return sliceOwn(station, first, Math.ceil(endMinute / station.stepMinutes - 1e-9) + 1);
}

function later(instant: string, minutes: number): string {
  const [offset] = OFFSET.exec(instant) ?? ['Z'];
  const wallClock = new Date(Date.parse(instant.replace(OFFSET, 'Z')) + Math.round(60_000 * minutes));
  return wallClock.toISOString().replace(/(:00)?\.000Z$|Z$/, offset);
}

/** The periods from `first` up to `end`. The initial state stays the case's, and final levels hold only at its own end. */
export function sliceCase(source: Case, first: number, end: number): Case {
  const { periodMinutes, start, stations } = source;
  const sliced = mapValues(sliceOwn(source, first, end), (value) =>
    Array.isArray(value) && value[0] && typeof value[0] === 'object'
      ? value.map((entry) => sliceOwn(entry, first, end))
      : value,
  );
  sliced.periods = end - first;
  if (start !== undefined) sliced.start = later(start, first * periodMinutes);
  if (stations)
    sliced.stations = stations.map((each) => sliceStation(each, first * periodMinutes, end * periodMinutes));
  if (sliced.storage && end < source.periods)
    sliced.storage = sliced.storage.map(({ finalMinMwh: _least, finalMaxMwh: _most, ...store }) => store);
  return sliced;
}
