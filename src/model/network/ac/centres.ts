import type { Grid, State } from '../../grid.ts';
import type { PeriodPoint } from '../state-check.ts';
import { type AcWitness, fillSupply, leastSlackProblem, witnessOf } from './least-slack.ts';
import { OptimalFlow } from './optimal-flow.ts';
import { emptySupply, type Supply } from './state-flow.ts';

const KEYS = ['on', 'mw', 'upMw', 'downMw', 'otherMw'] as const;

export function isSame(one: Float64Array | null, other: Float64Array | null): boolean {
  return one === other || (one !== null && other !== null && one.every((value, index) => value === other[index]));
}

/**
 * For each period, a point of the intact grid that uses the reserves to stay clear of every limit. Most outages are
 * secure from there. It depends on the period's decisions alone, so every worker finds the same one.
 */
export class Centres {
  private readonly known: { decisions: PeriodPoint; witness: AcWitness }[] = [];
  private readonly intact: State;
  private readonly supply: Supply;
  private readonly optimum: OptimalFlow;

  constructor(private readonly grid: Grid) {
    this.intact = { ...grid.states[0], redispatch: true };
    this.supply = emptySupply(grid);
    this.optimum = new OptimalFlow(grid);
  }

  of(period: number, decisions: PeriodPoint): AcWitness {
    const { grid, intact, supply, optimum } = this;
    const known = this.known[period];
    if (known && KEYS.every((key) => isSame(known.decisions[key], decisions[key]))) return known.witness;
    const { ratings } = intact.limits;
    const caps = {
      powerMva: Float64Array.from(ratings, ({ powerMva }) => powerMva[period]),
      currentMva: Float64Array.from(ratings, ({ innerMva }) => innerMva[period]),
    };
    fillSupply(grid, intact, period, decisions, supply);
    optimum.solve(leastSlackProblem(grid, intact, period, supply, caps, 'worst-limit'), null);
    this.known[period] = { decisions, witness: witnessOf(optimum, null) };
    return this.known[period].witness;
  }
}
