import type { Decisions } from '../../model/schedule.ts';
import { roundSomeUp, secureOrGoOn } from '../dive.ts';
import { firstSchedule } from '../first-schedule.ts';
import { tryStart } from '../optimise.ts';
import { type SearchEnd, search } from '../search.ts';
import type { AcLoop } from './ac-loop.ts';

/** With no bound to prove, the relaxation is only a guide. It has settled once a pass adds less than this share of the gap. */
const SETTLED_GAP_SHARE = 0.1;
const MOST_RELAXED_PASSES = 100;
const ROUNDS_PER_GLANCE = 2;
/** A dive that is still held up after this many passes on whole commitments fixes the one that it has. */
const MOST_WHOLE_PASSES = 30;
/** Branch and bound may use this much of the engine's work, divided by the gap, less what the dive took. */
const WORK_TIMES_GAP = 5e6;
const MOST_WORK = 5e10;

/** Passes until every state has been heard and the objective has all but stopped rising. False where the master has no solution. */
async function relax(loop: AcLoop): Promise<boolean> {
  const { master } = loop;
  let before = Number.NEGATIVE_INFINITY;
  loop.hasSwept = false;
  for (let passes = 0; passes < MOST_RELAXED_PASSES; passes++) {
    if ((await loop.solveMaster()) !== 'optimal') return false;
    loop.raiseBound(master.objective);
    const negligible = SETTLED_GAP_SHARE * loop.gap * Math.abs(master.objective);
    if ((loop.hasSwept && master.objective - before < negligible) || (await loop.pass(false))) break;
    before = master.objective;
  }
  return true;
}

/** Rounds commitments up, a few at a time. Each one changes the voltages, so the cuts keep pace. */
async function dive(loop: AcLoop): Promise<void> {
  const { master } = loop;
  const solves = async (): Promise<boolean> => (await loop.solveMaster(loop.bestCost)) === 'optimal';
  let rounds = 0;
  let wholePasses = 0;
  for (let alive = await solves(); alive; ) {
    const rounded = await roundSomeUp(loop);
    if (rounded !== null) {
      alive = rounded;
      if (alive && ++rounds % ROUNDS_PER_GLANCE === 0 && (await loop.glance())) alive = await solves();
      continue;
    }
    // The choices not yet fixed stay free until the states can be mended, so that a cut can still call on another unit.
    const mendable = ++wholePasses >= MOST_WHOLE_PASSES || (await loop.pass(false));
    alive = await (mendable ? secureOrGoOn(loop) : solves());
  }
  master.releaseChoices();
}

/**
 * The phases of a solve under the exact equations. No bound can be proven, so branching is only a search for a cheaper
 * commitment, and a large case does without it. `exhausted` with no incumbent asks for the least-unserved solve.
 */
export async function optimiseAc(loop: AcLoop, start: Decisions | undefined): Promise<SearchEnd> {
  const { master } = loop;
  if (loop.takesShortcuts && master.formulation.choices.length > 0) await firstSchedule(loop);
  loop.phase = 'relaxation';
  if (!(await relax(loop))) return 'exhausted';

  loop.phase = 'rounding';
  if (start) await tryStart(loop, start);
  if (!loop.isWithinGap) await dive(loop);
  if (loop.isWithinGap) return 'gap';

  const spareWork = Math.min(MOST_WORK, WORK_TIMES_GAP / loop.gap) - master.lp.work;
  if (loop.incumbent && (spareWork <= 0 || master.formulation.choices.length === 0)) return 'stalled';
  loop.phase = 'search';
  const end = await search(loop, (work) => loop.incumbent !== null && work > spareWork);
  return loop.incumbent ? end : 'exhausted';
}
