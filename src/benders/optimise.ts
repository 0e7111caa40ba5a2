import type { Decisions } from '../model/schedule.ts';
import { dive } from './dive.ts';
import type { Loop } from './loop.ts';
import { mipPasses } from './mip-passes.ts';
import { type SearchEnd, search } from './search.ts';

/** Prices need the cost tangents this close. */
const PRICE_PRECISION = 1e-11;

/** Tries the commitment of another schedule, where it is for the same units. */
export async function tryStart(loop: Loop, start: Decisions): Promise<void> {
  const { master } = loop;
  const commitments = new Map(start.units.map(({ id, on }) => [id, on]));
  const values = master.values.slice();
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

/** Solves the incumbent's dispatch again with close cost tangents, since its prices are their slopes. */
async function sharpenPrices(loop: Loop): Promise<void> {
  const { master, incumbent } = loop;
  const quadratic = loop.grid.source.units.some(({ cost }) => 'quadratic' in cost && cost.quadratic > 0);
  if (!incumbent || !quadratic || master.goal !== 'cost') return;
  master.costPrecision = PRICE_PRECISION;
  master.fixChoices(incumbent.values);
  await loop.secure(Number.POSITIVE_INFINITY);
}

async function closeGap(loop: Loop, start: Decisions | undefined): Promise<SearchEnd> {
  const { master } = loop;
  loop.phase = 'relaxation';
  const status = await loop.settle(Number.POSITIVE_INFINITY, (objective) => loop.raiseBound(objective));
  if (status !== 'optimal') return status === 'infeasible' ? 'exhausted' : 'stalled';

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

/** The phases of a solve: the LP relaxation for a bound, rounding for a schedule, and branching for the rest. */
export async function optimise(loop: Loop, start: Decisions | undefined): Promise<SearchEnd> {
  const end = await (loop.master.strategy.loop === 'mip-per-pass' ? mipPasses(loop) : closeGap(loop, start));
  if (loop.grid.options.network === 'dc') await sharpenPrices(loop);
  return end;
}
