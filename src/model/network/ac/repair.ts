import type { Grid, State } from '../../grid.ts';
import type { PeriodPoint } from '../state-check.ts';
import type { FlowProblem, Offer } from './optimal-flow.ts';
import type { Supply } from './state-flow.ts';

/** Reserves weigh from 1, for the cheapest, up to this. Slack weighs more than any of them. */
const DEAREST_WEIGHT = 5;
const SLACK_WEIGHT = 10;
/** With the last, reserve is as good as free, and all of it is used. */
const DEARER_SLACK_FACTORS = [1e4, 1e9];

/** Where a MW of redispatch does little, as for a voltage, a widened problem would rather leave slack. These do not. */
export function withDearerSlack(widened: FlowProblem): FlowProblem[] {
  return DEARER_SLACK_FACTORS.map((factor) => ({ ...widened, priceScale: factor * widened.priceScale }));
}

/**
 * Lets a contingency buy the reserve that it lacks, in place of leaving load unserved. Its answer is then a way to
 * make the schedule secure, and its prices still give a cut.
 */
export class ReserveRepair {
  private readonly cheapest: number;

  constructor(private readonly grid: Grid) {
    const prices = grid.source.units.flatMap((unit) => [unit.reserveUpCost ?? 0, unit.reserveDownCost ?? 0]);
    this.cheapest = prices.reduce((least, price) => (price > 0 ? Math.min(least, price) : least), Infinity);
  }

  /** The least-slack problem, with each unit's MW past its range on offer too. */
  widen(problem: FlowProblem, state: State, { on, mw }: PeriodPoint, { lowMw, highMw }: Supply): FlowProblem {
    const weightOf = (price = 0): number => Math.max(1, Math.min(DEAREST_WEIGHT, price / this.cheapest));
    const { failedUnits } = state.outageAt(problem.period);
    const maxMw = this.grid.units.availableMw[problem.period];
    const { reachUpMw, reachDownMw } = this.grid.units;
    const extra = this.grid.source.units.flatMap(({ minMw, reserveUpCost, reserveDownCost }, unit): Offer[] => {
      if (on[unit] === 0 || failedUnits.includes(unit)) return [];
      const none = { unit, reactive: false, low: 0, high: 0, quadratic: 0, idle: true };
      return [
        {
          ...none,
          high: Math.min(on[unit] * maxMw[unit], mw[unit] + on[unit] * reachUpMw[unit]) - highMw[unit],
          linear: weightOf(reserveUpCost),
        },
        {
          ...none,
          low: Math.max(on[unit] * minMw, mw[unit] - reachDownMw[unit]) - lowMw[unit],
          linear: -weightOf(reserveDownCost),
        },
      ].filter(({ low, high }) => low < high);
    });
    const offers = [...problem.offers, ...extra];
    return { ...problem, offers, imbalancePenalty: SLACK_WEIGHT, overloadPenalty: SLACK_WEIGHT / 2 };
  }

  /** How far these outputs lie outside the ranges, and what that much reserve costs for a period. */
  measure(unitMw: Float64Array, { lowMw, highMw }: Supply): { mw: number; cost: number } {
    const total = { mw: 0, cost: 0 };
    this.grid.source.units.forEach(({ reserveUpCost = 0, reserveDownCost = 0 }, unit) => {
      const upMw = Math.max(0, unitMw[unit] - highMw[unit]);
      const downMw = Math.max(0, lowMw[unit] - unitMw[unit]);
      total.mw += upMw + downMw;
      total.cost += (upMw * reserveUpCost + downMw * reserveDownCost) * this.grid.periodHours;
    });
    return total;
  }
}
