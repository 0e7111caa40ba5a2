import type { Case } from '../model/case.ts';
import type { Solution } from './api.ts';

/** A first-order estimate of what rating this one line dynamically would save. */
export interface SensorValue {
  id: string;
  /** `perMva` times `extraMva`. It ranks lines, and misses what a change of commitment saves. */
  estimatedSaving: number;
  /** What one more MVA saves under static ratings. */
  perMva: number;
  /** How much more the line carries under the heat balance, on average over the periods in which it was full. */
  extraMva: number;
}

const FULL_LOADING = 0.99;

/** The lines that limit the static schedule and carry more in the dynamic one, the largest saving first. */
export function rankSensors(source: Case, fixed: Solution, dynamic: Solution): SensorValue[] {
  const { audit: before } = fixed;
  const { audit: after } = dynamic;
  if (!before || !after) return [];
  const indexes = new Map(source.branches.map(({ id }, branch) => [id, branch]));
  const sensors = fixed.schedule.lineValues.flatMap(({ id, perMva }) => {
    const branch = indexes.get(id) ?? 0;
    const { conductor, dynamicRating } = source.branches[branch];
    if (conductor === undefined || dynamicRating === false) return [];
    const cells = Array.from({ length: source.periods }, (_, period) => branch * source.periods + period);
    const full = cells.filter((at) => before.worstLoading[at] >= FULL_LOADING);
    const extraMva = full.reduce((sum, at) => sum + after.worstMva[at] - before.worstMva[at], 0) / full.length;
    return perMva * extraMva > 0 ? { id, estimatedSaving: perMva * extraMva, perMva, extraMva } : [];
  });
  return sensors.sort((a, b) => b.estimatedSaving - a.estimatedSaving);
}
