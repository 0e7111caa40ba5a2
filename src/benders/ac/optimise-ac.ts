import type { Decisions } from '../../model/schedule.ts';
import { fractionalChoices, roundUp } from '../dive.ts';
import { tryStart } from '../optimise.ts';
import { type SearchEnd, search } from '../search.ts';
import type { AcLoop } from './ac-loop.ts';

/** With no bound to prove, the relaxation is only a guide. It has settled once a pass adds less than this share of the gap. */
const SETTLED_GAP_SHARE = 0.1;
/** Each round of the dive commits this share of the fractional choices. */
const BATCH_SHARE = 1 / 4;
/** The engine's work that a solve may spend, times its gap, and still go on to branch and bound. */
const WORK_TIMES_GAP = 1e7;

/** Passes until the contingencies have been heard and the objective has all but stopped rising. */
async function relax(loop: AcLoop): Promise<boolean> {
  const { master } = loop;
  for (let before = Number.NEGATIVE_INFINITY; ; before = master.objective) {
    if ((await loop.solveMaster()) !== 'optimal') return false;
    loop.raiseBound(master.objective);
    const rise = master.objective - before;
    if (loop.hasSwept && rise < SETTLED_GAP_SHARE * loop.gap * Math.abs(master.objective)) return true;
    if (await loop.pass(false)) return true;
  }
}

async function dive(loop: AcLoop): Promise<void> {
  const { master } = loop;
  const G = globalThis as any;
  for (let alive = true, round = 1; alive; round++) {
    const open = fractionalChoices(master);
    if (open.length > 0) {
      alive = await roundUp(loop, open.slice(0, Math.ceil(open.length * (+G.X || BATCH_SHARE))));
      if (alive && round % (+G.Y || 1) === 0 && (await loop.glance())) alive = (await loop.solveMaster(loop.bestCost)) === 'optimal';
      continue;
    }
    // The choices not yet fixed stay free until the states can be mended, so that a cut can still call on another unit.
    if (!(await loop.pass(false))) {
      alive = (await loop.solveMaster(loop.bestCost)) === 'optimal';
      continue;
    }
    const free = master.formulation.choices.filter(
      (column) => master.lp.columnLower(column) < master.lp.columnUpper(column),
    );
    master.fixChoices(master.values);
    if ((await loop.secure()) !== 'infeasible') break;
    for (const column of free) master.release(column);
    alive = free.length > 0 && (await loop.solveMaster(loop.bestCost)) === 'optimal';
  }
  master.releaseChoices();
}

export async function optimiseAc(loop: AcLoop, start: Decisions | undefined): Promise<SearchEnd> {
  const { master } = loop;
  loop.phase = 'relaxation';
  if (!(await relax(loop))) return 'exhausted';
  const rootRows = master.lazyRows(false);
  loop.phase = 'rounding';
  if (start) await tryStart(loop, start);
  if (!loop.isWithinGap && (await loop.solveMaster()) === 'optimal') await dive(loop);
  (globalThis as any).STATS = 'work ' + (master.lp.work / 1e9).toFixed(2) + ' its ' + master.lp.iterations;
  if (loop.isWithinGap) return 'gap';
  if (loop.incumbent && master.lp.work > (process.env.NS ? 0 : WORK_TIMES_GAP / loop.gap)) return 'stalled';
  loop.phase = 'search';
  const end = await search(loop, rootRows);
  return loop.incumbent ? end : 'exhausted';
}
