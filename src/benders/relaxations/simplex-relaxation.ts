import type { LpStatus } from '../../engine/simplex/types.ts';
import { diveBySimplex } from '../heuristics/simplex-dive.ts';
import type { Loop } from '../loop.ts';
import { settle } from '../passes/settle.ts';
import type { Relaxation } from './relaxation.ts';

export function simplexRelaxation(loop: Loop): Relaxation {
  const { master } = loop;
  let { values } = master;
  return {
    get values(): Float64Array {
      return values;
    },
    repeats: false,
    async settle(): Promise<LpStatus> {
      master.roundsCuts = loop.plan.roundsCuts;
      const status = await settle(loop, 'bound');
      ({ values } = master);
      return status;
    },
    async dive(): Promise<void> {
      // Closer cost tangents raise a proven bound for the price of one solve.
      const bounds = loop.plan.passes === 'convex';
      if (bounds && (await loop.solveMaster(Infinity, true)) !== 'optimal') return;
      if (bounds) loop.raiseBound(master.objective);
      await diveBySimplex(loop, loop.plan.buying, bounds);
    },
    handOver(): void {},
  };
}
