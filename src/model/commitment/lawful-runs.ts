import type { UnitColumns } from './unit-columns.ts';

/**
 * Turns a unit on in more periods until it keeps its minimum times. A run that is too short grows towards the higher
 * `wish`, and a stop that is too short is filled. A wish of 0 is a period in which the unit may not run.
 */
export function lengthenRuns(
  { unit, minUpPeriods, minDownPeriods }: Pick<UnitColumns, 'unit' | 'minUpPeriods' | 'minDownPeriods'>,
  on: boolean[],
  wish: (period: number) => number,
): void {
  for (let first = 0; first < on.length; ) {
    let end = first + 1;
    while (end < on.length && on[end] === on[first]) end++;
    // The periods that the initial state owes are fixed already, and the horizon's end owes nothing.
    const carriedOver = first === 0 && on[0] === unit.initialHours > 0;
    const short = !carriedOver && end < on.length && end - first < (on[first] ? minUpPeriods : minDownPeriods);
    const grown = short && first > 0 && wish(first - 1) > wish(end) ? first - 1 : end;
    const next = on[first] ? grown : first;
    if (short && wish(next) > 0) {
      on[next] = true;
      first = 0;
    } else first = end;
  }
}

/** With a unit on in these periods: the columns that this settles, each with its value. */
export function settledColumns(columns: UnitColumns, on: readonly boolean[]): [column: number, value: number][] {
  const { unit, start, stop, mw, up, down, curvature, startMatches } = columns;
  return on.flatMap((now, period): [number, number][] => {
    const before = on[period - 1] ?? unit.initialHours > 0;
    const starts = now && !before;
    const idle = [
      ...(starts ? [] : startMatches[period]),
      ...(now ? [] : [mw, up, down, curvature].map((each) => each[period])),
    ];
    return [
      [columns.on[period], Number(now)],
      [start[period], Number(starts)],
      [stop[period], Number(before && !now)],
      ...idle.filter((column) => column >= 0).map((column): [number, number] => [column, 0]),
    ];
  });
}
