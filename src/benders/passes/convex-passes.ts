// With every choice fixed: from the master's dispatch to one that every state has been checked against.
import type { LpStatus } from '../../engine/simplex/types.ts';
import type { StateOutcome } from '../../model/network/state-check.ts';
import type { Loop } from '../loop.ts';

/**
 * How long cuts go on before the reserve that the states still lack is simply bought: not at all, until that costs
 * little, or until there is none to buy.
 */
export type Care = 'hasty' | 'close' | 'exact';

/** Curved cuts keep a margin of this share of the gap, times the load, while a schedule is being secured. */
const MARGIN_GAP_SHARE = 0.01;
/** A hasty schedule's margin is this share of the load, whatever the gap. */
const HASTY_MARGIN = 5e-4;
/** Buying costs little once it is this share of the gap, asked for or actual. */
const BUYING_GAP_SHARE = 0.06;
const PASSES_BETWEEN_PURCHASES = 3;
const MOST_MEASURING_PASSES = 30;

/** Where the margin is in the way, it goes. */
async function solveWithinMargin(loop: Loop, cutoff: number, exactCosts: boolean): Promise<LpStatus> {
  const status = await loop.solveMaster(cutoff, exactCosts);
  if (status !== 'infeasible' && status !== 'cutoff') return status;
  loop.master.setMargin(0);
  return loop.solveMaster(cutoff, exactCosts);
}

/** Every state's outcome, where those without a witness may buy reserve. Null where that does not mend them all. */
async function withReservesBought(loop: Loop, known: readonly StateOutcome[]): Promise<StateOutcome[] | null> {
  const { states } = loop.grid;
  if (known.some(({ state, violations }) => violations.length > 0 && !states[state].redispatch)) return null;
  const secure = known.filter(({ witnesses }) => witnesses !== null);
  const done = new Set(secure.map(({ state }) => state));
  const tasks = loop.watchlist.everything().filter(({ state }) => !done.has(state));
  const bought = tasks.length > 0 ? (await loop.check(tasks, { witnesses: true, buying: true })).outcomes : [];
  if (bought.length < tasks.length || bought.some(({ witnesses }) => witnesses === null)) return null;
  return [...secure, ...bought].sort((a, b) => a.state - b.state);
}

/** Only the base case needs cuts on the dispatch. With all reserves on offer, an outage asks only for the right units. */
async function secureHastily(loop: Loop, cutoff: number): Promise<LpStatus> {
  for (;;) {
    const status = await solveWithinMargin(loop, cutoff, false);
    if (status !== 'optimal') return status;
    const { outcomes } = await loop.check([{ state: 0, periods: null }], { witnesses: true });
    const mended = await withReservesBought(loop, outcomes);
    if (!mended) continue;
    loop.keepIfBest(mended, 'hasty');
    return status;
  }
}

async function secureByCuts(loop: Loop, cutoff: number, care: Care): Promise<LpStatus> {
  const { master } = loop;
  let found = false;
  let before = Number.NEGATIVE_INFINITY;
  for (let passes = 1, nextPurchase = 0; ; passes++) {
    const status = await solveWithinMargin(loop, cutoff, true);
    if (status !== 'optimal') return found ? 'optimal' : status;
    const { objective } = master;
    const provenGap = Number.isFinite(loop.lowerBound) ? objective - loop.lowerBound : 0;
    const allowance = BUYING_GAP_SHARE * Math.max(loop.gap * Math.abs(objective), provenGap);
    const buying = care === 'close' && passes >= nextPurchase && objective - before < allowance;
    before = objective;
    if (!buying && (await loop.watchedStatesBreak())) continue;
    const { outcomes, broken } = await loop.sweep({ witnesses: true, whole: buying });
    if (broken === 0) {
      loop.keepIfBest(outcomes, 'exact');
      return status;
    }
    const mended = buying && (await withReservesBought(loop, outcomes));
    if (!mended) continue;
    found = true;
    if (loop.keepIfBest(mended, care) - objective <= allowance || loop.isWithinGap) return status;
    nextPurchase = passes + PASSES_BETWEEN_PURCHASES;
  }
}

/** Where load may go unserved every dispatch is a solution, once its slacks are measured. */
async function measureUnserved(loop: Loop, cutoff: number): Promise<LpStatus> {
  for (let passes = 1; ; passes++) {
    const status = await loop.solveMaster(passes === 1 ? cutoff : Number.POSITIVE_INFINITY, true);
    if (status !== 'optimal') return status;
    const { outcomes, broken } = await loop.check(loop.watchlist.everything(), { witnesses: true });
    const cost = loop.keepIfBest(outcomes, 'exact');
    const close = cost - loop.master.objective <= MARGIN_GAP_SHARE * loop.gap * Math.abs(cost);
    if (broken === 0 || close || passes === MOST_MEASURING_PASSES) return status;
  }
}

export async function secureDispatch(loop: Loop, cutoff: number, care: Care): Promise<LpStatus> {
  const { master } = loop;
  if (master.goal === 'unserved') return measureUnserved(loop, cutoff);
  master.setMargin(care === 'hasty' ? HASTY_MARGIN : MARGIN_GAP_SHARE * loop.gap);
  try {
    return await (care === 'hasty' ? secureHastily(loop, cutoff) : secureByCuts(loop, cutoff, care));
  } finally {
    master.setMargin(0);
  }
}
