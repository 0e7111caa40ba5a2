// A weather record at the instants of the horizon.
import { InputError, quote } from '../../model/input-error.ts';
import { smallest } from '../../model/lists.ts';
import { turnDeg } from '../../model/thermal/wind.ts';
import type { Notes } from '../assembly/notes.ts';
import { counted } from '../assembly/notes.ts';
import { dayMinutes } from '../tables/dates.ts';
import { QUANTITIES, QUANTITY_NAMES, type Quantity, type Readings, type WeatherRecord } from './record.ts';
import { describeMinute, describeSpan, typicalYear } from './window.ts';

/** Readings up to this far apart are joined by a straight line. */
const LONGEST_GAP_MINUTES = 180;

interface Track {
  readonly minutes: number[];
  readonly values: number[];
  readonly lines: number[];
  /** A typical year runs on into its own start. */
  readonly cycleMinutes?: number;
}

function buildTrack(record: WeatherRecord, quantity: Quantity, readings: readonly number[]): Track {
  const shift = quantity === 'sun' ? record.sunShiftMinutes : 0;
  // A missing direction is not filled in: the cautious angle takes its place.
  const rows = [...readings.keys()].filter((row) => quantity === 'direction' || !Number.isNaN(readings[row]));
  const track = {
    minutes: rows.map((row) => record.minutes[row] + shift),
    values: rows.map((row) => readings[row]),
    lines: rows.map((row) => record.lines[row]),
  };
  if (record.calendar !== 'typical' || rows.length === 0) return track;
  const year = typicalYear(record);
  const cycleMinutes = dayMinutes(year + 1, 1, 1) - dayMinutes(year, 1, 1);
  if (track.minutes[0] + cycleMinutes > track.minutes[rows.length - 1]) {
    track.minutes.push(track.minutes[0] + cycleMinutes);
    track.values.push(track.values[0]);
    track.lines.push(track.lines[0]);
  }
  return { ...track, cycleMinutes };
}

/** The last index whose time is at most `minute`, or −1. */
function indexAtOrBefore(minutes: readonly number[], minute: number): number {
  let [low, high] = [-1, minutes.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (minutes[middle] <= minute) low = middle;
    else high = middle;
  }
  return low;
}

function between(quantity: Quantity, from: number, to: number, share: number): number {
  if (quantity !== 'direction') return from + share * (to - from);
  return (from + share * turnDeg(from, to) + 360) % 360;
}

function refuseRepeat(record: WeatherRecord, { minutes, values, lines }: Track, index: number): void {
  if (minutes[index - 1] !== minutes[index] || Object.is(values[index - 1], values[index])) return;
  const advice =
    'If the clocks went back, write the stamps with their UTC offset. For several stations, add a station column';
  const place =
    lines[index] === undefined
      ? `: ${describeMinute(record, minutes[index])} comes twice`
      : `, line ${lines[index]}: this time is also on line ${lines[index - 1]}`;
  throw new InputError(`${record.fileName}${place}, with other values. ${advice}`);
}

function refuseGap(record: WeatherRecord, quantity: Quantity, track: Track, index: number, minute: number): never {
  const line = track.lines[Math.max(0, index)];
  const where = line === undefined ? record.fileName : `${record.fileName}, line ${line}`;
  const whose = record.named ? `station ${quote(record.name)} has ` : '';
  const cause = `${whose}no ${QUANTITY_NAMES[quantity]} near ${describeMinute(record, minute)}, which the horizon needs`;
  const limit = `Its readings run ${describeSpan(record)}, and gaps of up to ${LONGEST_GAP_MINUTES / 60} hours are filled`;
  throw new InputError(`${where}: ${cause}. ${limit}`);
}

interface Repairs {
  /** Instants inside a gap. */
  readonly bridged: Set<number>;
  /** Instants up to one step past a first or last reading. */
  readonly held: Set<number>;
}

function sampleTrack(
  record: WeatherRecord,
  quantity: Quantity,
  track: Track,
  instants: readonly number[],
  repairs: Repairs,
  mayLack: boolean,
): number[] {
  const { minutes, values, cycleMinutes } = track;
  const { stepMinutes } = record;
  const isConstant = record.calendar === 'undated' && record.minutes.length === 1 && values.length === 1;
  if (isConstant) return instants.map(() => values[0]);
  const reach = stepMinutes + (quantity === 'sun' ? Math.abs(record.sunShiftMinutes) : 0);
  return instants.map((instant) => {
    const laps = cycleMinutes ? Math.floor((instant - minutes[0]) / cycleMinutes) : 0;
    const minute = instant - laps * (cycleMinutes ?? 0);
    const index = indexAtOrBefore(minutes, minute);
    if (index > 0) refuseRepeat(record, track, index);
    const sinceLast = index < 0 ? Infinity : minute - minutes[index];
    const untilNext = (minutes[index + 1] ?? Infinity) - minute;
    if (sinceLast === 0) return values[index];
    const gap = sinceLast + untilNext;
    if (gap <= Math.max(LONGEST_GAP_MINUTES, stepMinutes)) {
      if (gap > 1.5 * stepMinutes) repairs.bridged.add(instant);
      return between(quantity, values[index], values[index + 1], sinceLast / gap);
    }
    if (Math.min(sinceLast, untilNext) > reach)
      return mayLack ? Number.NaN : refuseGap(record, quantity, track, index, instant);
    repairs.held.add(instant);
    return values[sinceLast <= untilNext ? index : index + 1];
  });
}

/** `instants` are on the record's clock. Only a direction or a cloud cover can be NaN, unless `leavesGaps`. */
export function sampleRecord(
  record: WeatherRecord,
  instants: readonly number[],
  notes: Notes,
  leavesGaps = false,
): Readings {
  const repairs: Repairs = { bridged: new Set(), held: new Set() };
  const sampled: Readings = {};
  for (const quantity of QUANTITIES) {
    const readings = record.readings[quantity];
    if (!readings) continue;
    const mayLack = leavesGaps || quantity === 'direction' || quantity === 'cloud';
    const track = buildTrack(record, quantity, readings);
    sampled[quantity] = sampleTrack(record, quantity, track, instants, repairs, mayLack);
  }
  const tell = (repaired: Set<number>, how: string): void => {
    if (repaired.size === 0) return;
    const first = describeMinute(record, smallest([...repaired]));
    const more = repaired.size > 1 ? ` and ${counted(repaired.size - 1, 'later time')}` : '';
    notes.assume(`Weather: ${record.fileName} lacks a reading at ${first}${more}. ${how}`);
  };
  tell(repairs.bridged, 'The readings on either side are joined by a straight line.');
  tell(repairs.held, 'The nearest reading is used.');
  return sampled;
}
