import type { Commitment } from '../../model/schedule.ts';
import type { Loop } from '../loop.ts';

/** Tries the commitment of another schedule, where it is for the same units. */
export async function tryStart(loop: Loop, start: Commitment): Promise<void> {
  const { master } = loop;
  const { units, problem, piecewiseHeat } = master.formulation;
  const commitments = new Map(start.units.map(({ id, on }) => [id, on]));
  // A large master has no solution yet.
  const values = (master.values.length > 0 ? master.values : problem.columnLower).slice();
  for (const { unit, on } of units)
    for (const [period, column] of on.entries())
      values[column] = Number(commitments.get(unit.id)?.[period] ?? Math.ceil(values[column]));
  piecewiseHeat?.choosePieces(values, true);
  await loop.secure(values);
  // With piecewise cooling each step then gets its best piece for the incumbent's flows, for as long as that pays.
  for (let cost = Infinity; piecewiseHeat && loop.incumbent && loop.bestCost < cost - master.costTolerance(1); ) {
    cost = loop.bestCost;
    const improved = loop.incumbent.values.slice();
    piecewiseHeat.choosePieces(improved, false);
    await loop.secure(improved);
  }
  master.releaseChoices();
}
