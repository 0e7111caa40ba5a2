// One colour for each unit, in every chart and under every rating mode.
import type { UnitSchedule } from '../../../model/schedule.ts';
import type { ReportedSchedule } from '../report-data.ts';
import { CATEGORIES, MORE_CATEGORIES } from './colors.ts';

/** By the units' ids. A unit with none is drawn with the others. */
export type UnitColors = ReadonlyMap<string, string>;

export const QUANTITIES = {
  Output: (unit: UnitSchedule): (readonly number[])[] => [unit.mw],
  Up: (unit: UnitSchedule): (readonly number[])[] => [unit.reserveUpMw],
  Down: (unit: UnitSchedule): (readonly number[])[] => [unit.reserveDownMw],
  Spinning: (unit: UnitSchedule): (readonly number[])[] => Object.values(unit.spinningMw ?? {}),
};

/** The largest producers get the first colours, and the largest holders of each reserve take turns at the rest. */
export function unitColors(schedules: readonly ReportedSchedule[]): UnitColors {
  const [producers, ...holders] = Object.values(QUANTITIES).map((seriesOf) => {
    const totals = new Map<string, number>();
    for (const unit of schedules.flatMap(({ units }) => units))
      for (const mw of seriesOf(unit).flat()) if (mw > 1e-6) totals.set(unit.id, (totals.get(unit.id) ?? 0) + mw);
    return [...totals].sort((a, b) => b[1] - a[1]).map(([id]) => id);
  });
  const palette = [...CATEGORIES, ...MORE_CATEGORIES];
  const inTurn = palette.flatMap((_, rank) => holders.flatMap((ids) => ids[rank] ?? []));
  const named = [...new Set([...producers.slice(0, CATEGORIES.length), ...inTurn, ...producers])];
  return new Map(named.slice(0, palette.length).map((id, at) => [id, palette[at]]));
}
