import type { Case } from '../../model/case.ts';

/** Spreadsheets read no UTC offset, so the time comes both with it and without. */
export const TIME_COLUMNS = ['time', 'localTime'];

const OFFSET = /Z$|[+-]\d\d:\d\d$/;

/** For each period, its start in those columns, at the offset of the case's `start`. Null where it has none. */
export function timeCells({ start, periods, periodMinutes }: Case): string[][] | null {
  if (start === undefined) return null;
  const [offset] = OFFSET.exec(start) ?? ['Z'];
  const wallClockMs = Date.parse(start.replace(OFFSET, 'Z'));
  return Array.from({ length: periods }, (_, period) => {
    const local = new Date(wallClockMs + Math.round(period * periodMinutes * 60_000)).toISOString().slice(0, 19);
    return [local + offset, local.replace('T', ' ')];
  });
}
