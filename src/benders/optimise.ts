import type { Decisions } from '../model/schedule.ts';
import { dive } from './dive.ts';
import { firstSchedule } from './first-schedule.ts';
import type { Loop } from './loop.ts';
import { mipPasses } from './mip-passes.ts';
import { RoughPhases } from './rough/rough-phases.ts';
import { type SearchEnd, search, searchAfterRough } from './search.ts';

/** Prices need the cost tangents this close. */
const PRICE_PRECISION = 1e-11;

/** Tries the commitment of another schedule, where it is for the same units. */
export async function tryStart(loop: Loop, start: Decisions): Promise<void> {
  const { master } = loop;
  const commitments = new Map(start.units.map(({ id, on }) => [id, on]));
  // A large master has no solution yet.
  const values = (master.values.length > 0 ? master.values : master.formulation.problem.columnLower).slice();
  for (const { unit, on } of master.formulation.units) {
    on.forEach((column, period) => {
      values[column] = Number(commitments.get(unit.id)?.[period] ?? Math.ceil(values[column]));
    });
  }
  master.formulation.piecewiseHeat?.choosePieces(values, true);
  master.fixChoices(values);
  await loop.secure();
  await improvePieces(loop);
  master.releaseChoices();
}

/** With piecewise cooling: gives each step its best piece for the incumbent's flows, for as long as that pays. */
async function improvePieces(loop: Loop): Promise<void> {
  const { master } = loop;
  const { piecewiseHeat } = master.formulation;
  for (
    let cost = Number.POSITIVE_INFINITY;
    piecewiseHeat && loop.incumbent && loop.bestCost < cost - master.costTolerance(1);
  ) {
    cost = loop.bestCost;
    const values = loop.incumbent.values.slice();
    piecewiseHeat.choosePieces(values, false);
    master.fixChoices(values);
    await loop.secure();
  }
}

/**
 * Solves the incumbent's dispatch again where haste has left it dear or its prices rough. Under `dc` prices are made
 * exact where that is quick, with close cost tangents, since they are their slopes.
 */
async function finish(loop: Loop, rough: boolean): Promise<void> {
  const { master, incumbent, grid } = loop;
  if (!incumbent || master.goal !== 'cost') return;
  const exact = grid.options.network === 'dc' && !rough;
  const quadratic = grid.source.units.some(({ cost }) => 'quadratic' in cost && cost.quadratic > 0);
  if (exact ? incumbent.care === 'exact' && !quadratic : incumbent.care !== 'hasty') return;
  master.fixChoices(incumbent.values);
  // Close tangents slow every pass, so most cuts are found before them.
  if (incumbent.care === 'hasty') await loop.secure(Number.POSITIVE_INFINITY, 'close');
  if (!exact) return;
  master.costPrecision = PRICE_PRECISION;
  await loop.secure(Number.POSITIVE_INFINITY, 'exact');
}

async function exactPhases(loop: Loop, start: Decisions | undefined): Promise<SearchEnd> {
  const { master } = loop;
  loop.phase = 'relaxation';
  master.strengthens = loop.takesShortcuts;
  const status = await loop.settle(Number.POSITIVE_INFINITY, (objective) => loop.raiseBound(objective));
  if (status !== 'optimal') return status === 'infeasible' ? 'exhausted' : 'stalled';
  if (loop.isWithinGap) return 'gap';

  loop.phase = 'rounding';
  if (start) await tryStart(loop, start);
  if (!loop.isWithinGap && (await loop.solveMaster(Number.POSITIVE_INFINITY, true)) === 'optimal') {
    loop.raiseBound(master.objective);
    await dive(loop);
  }
  if (loop.isWithinGap) return 'gap';
  loop.phase = 'search';
  return search(loop);
}

async function roughPhases(loop: Loop, start: Decisions | undefined): Promise<SearchEnd> {
  if (start) await tryStart(loop, start);
  const relaxed = await new RoughPhases(loop).run();
  if (loop.isWithinGap) return 'gap';
  // Only the exact phases can prove that there is no schedule.
  if (!loop.incumbent) return exactPhases(loop, undefined);
  loop.phase = 'search';
  return searchAfterRough(loop, relaxed);
}

/** The phases of a solve: a hasty schedule, the relaxation for a bound, rounding for a good one, and branching for the rest. */
export async function optimise(loop: Loop, start: Decisions | undefined): Promise<SearchEnd> {
  if (loop.takesShortcuts && !loop.prefersRough) await firstSchedule(loop);
  const rough = loop.prefersRough;
  const phases = loop.master.strategy.loop === 'mip-per-pass' ? mipPasses : rough ? roughPhases : exactPhases;
  const end = loop.isWithinGap && !start ? 'gap' : await phases(loop, start);
  await finish(loop, rough);
  return end;
}
