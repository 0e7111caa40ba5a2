import type { Grid, State } from '../../grid.ts';
import type { MasterPoint, PeriodPoint } from '../state-check.ts';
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
  private readonly moved: AcWitness;

  constructor(private readonly grid: Grid) {
    this.intact = { ...grid.states[0], redispatch: true };
    this.supply = emptySupply(grid);
    this.optimum = new OptimalFlow(grid);
    this.moved = witnessOf(this.optimum, null);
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

  /** This period's centre, moved by as much as a state's point lay from the centre in the period before. The next call overwrites it. */
  following(period: number, point: MasterPoint, earlier: AcWitness): AcWitness {
    const [before, now] = [this.of(period - 1, point[period - 1]), this.of(period, point[period])];
    const { moved } = this;
    for (const key of ['unitMw', 'voltagePu', 'angleRad'] as const) {
      const [target, from, to, own] = [moved[key], before[key], now[key], earlier[key]];
      for (let index = 0; index < target.length; index++) target[index] = own[index] + to[index] - from[index];
    }
    return moved;
  }
}
