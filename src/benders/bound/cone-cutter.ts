import type { Grid, State } from '../../model/grid.ts';
import { fillSupply, leastSlackProblem } from '../../model/network/ac/least-slack.ts';
import { activeOffers, priceScaleOf, reactiveOffers, reserveKinks } from '../../model/network/ac/offers.ts';
import type { Offer } from '../../model/network/ac/optimal-flow.ts';
import { PeriodCaps } from '../../model/network/ac/period-caps.ts';
import { ReserveRepair } from '../../model/network/ac/repair.ts';
import { emptySupply } from '../../model/network/ac/state-flow.ts';
import { coneCuts } from '../../model/network/cone/cone-cuts.ts';
import { ConeFlow } from '../../model/network/cone/cone-flow.ts';
import { cutValue } from '../../model/network/cut-value.ts';
import type { DualCut, PeriodPoint } from '../../model/network/state-check.ts';
import { masterCuts } from '../cuts/master-cut.ts';
import type { PooledCut } from '../cuts/pool.ts';
import type { Master } from '../master/master.ts';
import type { Shadows } from '../master/shadows.ts';
import { OutputRoom } from '../passes/output-room.ts';
import { SETTINGS } from '../settings.ts';

const { coneBound } = SETTINGS;

/** Its multiples fall evenly between 0 and 1, however few are taken. */
const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

/** An outage in a period, which the solve has had to cut for. */
interface Suspect {
  readonly state: State;
  readonly period: number;
  /** The duals of its cuts at the incumbent. */
  weight: number;
  /** How often the relaxation has found it secure. */
  misses: number;
}

/** Outages that hold every unit scale their loads, which the relaxation does not, so they are left out. */
function suspectsOf({ states }: Grid, pooled: readonly PooledCut[], { bindingCuts }: Shadows): Suspect[] {
  const suspects = new Map<string, Suspect>();
  const used = pooled.flatMap(({ cut, row }) => (row ? { cut, dual: 0 } : []));
  for (const { cut, dual } of [...bindingCuts, ...used]) {
    const [state, { period }] = [states[cut.state], cut.terms[0]];
    if (!state.redispatch || state.setAside.includes(period)) continue;
    const suspect = suspects.get(`${state.index} ${period}`) ?? { state, period, weight: 0, misses: 0 };
    suspect.weight += dual;
    suspects.set(`${state.index} ${period}`, suspect);
  }
  return [...suspects.values()];
}

/** Gives a master cuts that hold for the exact equations, from the cone relaxation's prices near its solutions. */
export class ConeCutter {
  private readonly grid: Grid;
  private readonly flow: ConeFlow;
  private readonly room: OutputRoom;
  private readonly repair: ReserveRepair;
  private readonly priceScale: number;
  private readonly suspects: Suspect[];
  /** In the order of their turns. Each one's cut serves those around it too. */
  private readonly periods: number[];
  private turns = 0;

  /** `pooled` and `shadows` are the solve's own, and only say which outages to look at. */
  constructor(
    private readonly master: Master,
    pooled: readonly PooledCut[],
    shadows: Shadows,
  ) {
    const { grid } = master;
    this.grid = grid;
    this.flow = new ConeFlow(grid, () => master.clock.pause());
    this.room = new OutputRoom(master.formulation);
    this.repair = new ReserveRepair(grid);
    this.priceScale = priceScaleOf(grid);
    this.suspects = suspectsOf(grid, pooled, shadows);
    const place = (period: number): number => (0.5 + period * GOLDEN_SHARE) % 1;
    this.periods = [...grid.buses.loadMw.keys()].sort((one, other) => place(one) - place(other));
  }

  get work(): number {
    return this.flow.work;
  }

  /** Spends about this much work on the base case, and as much on outages that have this share of their reserves. */
  async cutNear(
    { values, point }: Pick<Master, 'values' | 'point'>,
    work: number,
    reserveShare: number,
  ): Promise<void> {
    const { periods, suspects } = this;
    for (let done = 0, limit = this.work + work; done < periods.length && this.work < limit; done++) {
      const period = periods[this.turns++ % periods.length];
      this.offer(await this.baseCuts(period, values, point[period]));
    }
    const lean = point.map((at) => ({
      ...at,
      upMw: at.upMw.map((mw) => reserveShare * mw),
      downMw: at.downMw.map((mw) => reserveShare * mw),
    }));
    const found: DualCut[] = [];
    const limit = this.work + work;
    for (const suspect of suspects.sort((one, other) => one.misses - other.misses || other.weight - one.weight)) {
      if (this.work >= limit) break;
      const isCutOff = (cut: DualCut): boolean =>
        cut.state === suspect.state.index &&
        cut.prices[0].period === suspect.period &&
        cutValue(this.grid, cut, lean) > coneBound.leastShortfallMw;
      if (found.some(isCutOff)) continue;
      const cuts = await this.outageCuts(suspect, lean[suspect.period]);
      if (cuts.length === 0) suspect.misses++;
      found.push(...cuts);
    }
    this.offer(found);
  }

  private offer(cuts: readonly DualCut[]): void {
    this.master.pool.add(cuts.flatMap((cut) => masterCuts(this.grid, cut, false)));
  }

  /** At the prices of the cheapest dispatch with these commitments. */
  private async baseCuts(period: number, values: Float64Array, point: PeriodPoint): Promise<DualCut[]> {
    const { grid, flow, priceScale } = this;
    const [state] = grid.states;
    await flow.solve({
      state,
      period,
      offers: this.baseOffers(period, values, point),
      otherMw: point.otherMw,
      priceScale,
      imbalancePenalty: SETTINGS.repairing.penalties.imbalance,
      accuracy: { absoluteGap: 1e-6, relativeGap: coneBound.basePrecision, enough: Number.NEGATIVE_INFINITY },
    });
    const meanPrice = flow.prices.reduce((sum, price) => sum + Math.abs(price), 0) / grid.buses.count;
    const cuts = coneCuts(flow, state, period, 1 / meanPrice);
    if (this.master.formulation.reactiveCost[period] < 0) return cuts;
    const priced = coneCuts(flow, state, period, priceScale);
    return [...cuts, ...priced.map((cut): DualCut => ({ ...cut, bounds: 'reactive-cost' }))];
  }

  /** At the prices of the least reserve that the outage lacks. None where it lacks none. */
  private async outageCuts({ state, period }: Suspect, point: PeriodPoint): Promise<DualCut[]> {
    const { grid, flow } = this;
    const supply = emptySupply(grid);
    fillSupply(grid, state, period, point, supply);
    const least = leastSlackProblem(grid, state, period, supply, new PeriodCaps(grid), 'worst-limit');
    const enough = coneBound.leastShortfallMw / grid.baseMva;
    const accuracy = { absoluteGap: enough / 2, relativeGap: coneBound.outagePrecision, enough };
    const isShort = await flow.solve({ ...this.repair.widen(least, state, point, supply), accuracy });
    return isShort ? coneCuts(flow, state, period, 1) : [];
  }

  private baseOffers(period: number, values: Float64Array, point: PeriodPoint): Offer[] {
    const { on } = point;
    const { grid, room } = this;
    const { units, devices, problem } = this.master.formulation;
    const ofUnits = units.flatMap((columns, unit): Offer[] => {
      if (on[unit] === 0) return [];
      const rangeMw = room.rangeMw(columns.mw[period], values);
      return [
        ...activeOffers(grid, unit, on[unit], rangeMw, columns.up[period] < 0 ? [] : reserveKinks(grid, unit, point)),
        ...reactiveOffers(grid, unit, on[unit]),
      ];
    });
    const ofDevices = devices.injections[period].flatMap(({ bus, column, factor, terminal }): Offer[] => {
      if (terminal >= grid.terminals.firstStore) return [];
      const changesMw = room.rangeMw(column, values).map((end) => factor * (end - values[column]));
      const [low, high] = [Math.min(...changesMw), Math.max(...changesMw)];
      return [{ unit: -1, bus, reactive: false, low, high, linear: problem.cost[column] / factor, quadratic: 0 }];
    });
    return [...ofUnits, ...ofDevices];
  }
}
