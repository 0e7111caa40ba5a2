import { settledColumns } from '../../model/commitment/lawful-runs.ts';
import { dive } from './dive.ts';
import type { Loop } from '../loop.ts';
import type { Care } from '../passes/convex-passes.ts';
import { wholeCommitment } from './whole-commitment.ts';

const MOST_ATTEMPTS = 8;
const SLIVER = 1e-6;

/** Secures the commitment that has these columns on. Says whether that gave a better schedule. */
export async function tryCommitment(loop: Loop, isOn: (column: number) => boolean, care: Care): Promise<boolean> {
  const { master, incumbent } = loop;
  for (const columns of master.formulation.units)
    for (const [column, value] of settledColumns(columns, columns.on.map(isOn))) master.fix(column, value);
  if ((await loop.solveMaster(loop.bestCost)) === 'optimal') await dive(loop, care);
  master.releaseChoices();
  // The duals of a failed solve are far out, and the way back is longer than a new start.
  if (loop.incumbent === incumbent) master.forgetBasis();
  return loop.incumbent !== incumbent;
}

/** Rounds up the relaxation before it has any cut, and then turns on what the cuts ask for, for as long as they do. */
export async function firstSchedule(loop: Loop): Promise<void> {
  const { master } = loop;
  if ((await loop.solveMaster()) !== 'optimal') return;
  loop.raiseBound(master.objective);
  loop.phase = 'rounding';
  const values = master.values.slice();
  for (let attempt = 0, onCount = -1; attempt < MOST_ATTEMPTS; attempt++) {
    const on = wholeCommitment(master, values, SLIVER);
    if (on.length === onCount) break;
    onCount = on.length;
    for (const column of on) values[column] = 1;
    if (await tryCommitment(loop, (column) => values[column] === 1, 'hasty')) return;
  }
  // No single cut says what is missing, so the LP has to. Where that takes long, the rough phases will be sooner.
  for (const { on } of master.formulation.units)
    for (const column of on) if (values[column] === 1) master.fix(column, 1);
  await master.withinWork(loop.prefersRough ? master.lp.work : Number.POSITIVE_INFINITY, async () => {
    if ((await loop.solveMaster()) === 'optimal') await dive(loop, 'hasty');
  });
  master.releaseChoices();
}
