import type { Loop } from '../loop.ts';
import { SETTINGS } from '../settings.ts';
import { diveBySimplex, tryCommitment, WHOLE } from './simplex-dive.ts';
import { wholeCommitment } from './whole-commitment.ts';

/** Rounds up the relaxation before it has any cut, and then turns on what the cuts ask for, for as long as they do. */
export async function roundUp(loop: Loop): Promise<void> {
  const { master } = loop;
  if ((await loop.solveMaster()) !== 'optimal') return;
  loop.raiseBound(master.objective);
  loop.phase = 'rounding';
  const values = master.values.slice();
  for (let attempt = 0, onCount = -1; attempt < SETTINGS.roundUp.mostAttempts; attempt++) {
    const on = wholeCommitment(master, values, WHOLE);
    if (on.length === onCount) break;
    onCount = on.length;
    for (const column of on) values[column] = 1;
    if (await tryCommitment(loop, (column) => values[column] === 1, 'at-once')) return;
  }
  // No single cut says what is missing, so the LP has to. Where that takes long, the first-order method will be sooner.
  for (const { on } of master.formulation.units)
    for (const column of on) if (values[column] === 1) master.fix(column, 1);
  const work = loop.plan.relaxation === 'first-order' ? master.lp.work : Infinity;
  await master.withinWork(work, () => diveBySimplex(loop, 'at-once'));
}
