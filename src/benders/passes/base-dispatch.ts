import { clamp } from '../../engine/numerics.ts';
import { exactCurvature } from '../../model/commitment/cost-tangents.ts';
import { masterPoint } from '../../model/commitment/solution.ts';
import type { Grid } from '../../model/grid.ts';
import { type AcWitness, witnessOf } from '../../model/network/ac/least-slack.ts';
import { activeOffers, type Kink, priceScaleOf, reactiveOffers, reserveKinks } from '../../model/network/ac/offers.ts';
import { type FlowProblem, type Offer, OptimalFlow } from '../../model/network/ac/optimal-flow.ts';
import { PeriodCaps } from '../../model/network/ac/period-caps.ts';
import { reactiveCost } from '../../model/network/reactive-cost.ts';
import type {
  DualCut,
  MasterPoint,
  PeriodPoint,
  PeriodVerdict,
  StateOutcome,
} from '../../model/network/state-check.ts';
import { NOT_CONVERGED, sortVerdicts } from '../../model/network/state-check.ts';
import { AC_SLACK_MW } from '../../model/tolerances.ts';
import { withBaseCurrents } from '../../security/immediate/base-first.ts';
import type { Master } from '../master/master.ts';
import { SETTINGS } from '../settings.ts';
import { BaseCuts } from './base-cuts.ts';
import { OutputRoom } from './output-room.ts';

const { penalties } = SETTINGS.repairing;

const LEAST_MOVE_MW = 1e-3;

/** A master's solution, with its units' MW moved so that the base case holds under the exact equations. */
export interface Balanced {
  readonly values: Float64Array;
  readonly point: MasterPoint;
  /** The base case's, with its witnesses. */
  readonly outcome: StateOutcome;
}

/** A change of a device's injection, and the master's column that stands for it. */
interface DeviceMove extends Offer {
  readonly bus: number;
  readonly column: number;
  readonly factor: number;
}

/** One call of `balance`. */
interface Run {
  readonly values: Float64Array;
  readonly point: PeriodPoint[];
  readonly cuts: DualCut[];
  readonly verdicts: Map<number, PeriodVerdict>;
}

/**
 * Turns a master's solution into a true base case: for each period in order, an optimal power flow with the commitment
 * held, and each unit's MW as free as its rules allow. The range that a unit offers in contingencies
 * never shrinks by it, since its reserves are resized, at their price, to reach as far as before.
 */
export class BaseDispatch {
  private readonly grid: Grid;
  private readonly room: OutputRoom;
  private readonly caps: PeriodCaps;
  private readonly cutter: BaseCuts;
  private readonly optimum: OptimalFlow;
  private readonly priceScale: number;
  private readonly holds: boolean;
  private readonly witnesses: AcWitness[] = [];

  constructor(private readonly master: Master) {
    const { grid } = master;
    this.grid = grid;
    this.holds = grid.states.some(({ index, redispatch }) => index > 0 && !redispatch);
    this.room = new OutputRoom(master.formulation);
    this.caps = new PeriodCaps(grid);
    this.optimum = new OptimalFlow(grid);
    this.priceScale = priceScaleOf(grid);
    this.cutter = new BaseCuts(master, this.optimum, this.caps, this.priceScale);
  }

  async balance(): Promise<Balanced> {
    const { grid, master, caps, optimum, witnesses } = this;
    const run: Run = { values: master.values.slice(), point: [...master.point], cuts: [], verdicts: new Map() };
    caps.restart(grid.states[0]);
    for (let period = 0; period < grid.periods; period++) {
      await master.clock.pause();
      caps.enter(period, master.point[period].overloadMva);
      const moves = this.deviceMoves(run, period);
      const problem = this.costProblem(run, period, moves);
      const converged = optimum.solve(problem, witnesses[period] ?? witnesses[period - 1] ?? null);
      const { slackMw } = optimum;
      const secure = slackMw <= AC_SLACK_MW;
      witnesses[period] = witnessOf(optimum, secure ? null : optimum);
      this.adopt(run, period, moves);
      if (!secure) run.verdicts.set(period, converged ? { kind: 'violated', slackMw } : NOT_CONVERGED);
      run.cuts.push(...this.cutter.cutsOf(period, run, witnesses[period], converged && secure));
      optimum.network.evaluate(witnesses[period].voltagePu, witnesses[period].angleRad);
      caps.leave(period, optimum.network, witnesses[period].voltagePu);
    }
    const { values, verdicts, cuts } = run;
    return {
      values,
      point: withBaseCurrents(grid, masterPoint(grid, master.formulation, values), witnesses),
      outcome: { state: 0, ...sortVerdicts(verdicts), cuts, witnesses: [...witnesses], simplexIterations: 0 },
    };
  }

  /** Every state lives with a device's power, so where there are contingencies moving it is the last resort. */
  private deviceMoves({ values }: Run, period: number): DeviceMove[] {
    const { devices, problem } = this.master.formulation;
    const reluctance = this.grid.states.length > 1 ? penalties.device * this.priceScale : 0;
    return devices.injections[period].flatMap(({ bus, column, factor, terminal }) => {
      if (terminal >= this.grid.terminals.firstDcEnd) return [];
      return this.room
        .rangeMw(column, values)
        .map((end) => factor * (end - values[column]))
        .filter((changeMw) => Math.abs(changeMw) > LEAST_MOVE_MW)
        .map((changeMw) => {
          const costPerMw = (Math.sign(changeMw) * problem.cost[column]) / factor;
          // What a move would save is no reason for it: the master pays that for some outage's sake.
          const linear = Math.sign(changeMw) * (reluctance > 0 ? Math.max(0, costPerMw) + reluctance : costPerMw);
          const [low, high] = [Math.min(0, changeMw), Math.max(0, changeMw)];
          const idle = linear * changeMw > 0 && Math.abs(linear) > this.priceScale;
          return { unit: -1, bus, reactive: false, low, high, linear, quadratic: 0, idle, column, factor };
        });
    });
  }

  private costProblem({ values }: Run, period: number, moves: readonly DeviceMove[]): FlowProblem {
    const { grid, master } = this;
    const { on, mw, otherMw } = master.point[period];
    const reluctance = (penalties.device * this.priceScale) / grid.periodHours;
    const offers = master.formulation.units.flatMap((columns, unit): Offer[] => {
      if (on[unit] === 0) return [];
      const reach = reserveKinks(grid, unit, master.point[period]);
      // An outage with no redispatch lives with the master's MW, so moving them is the last resort.
      const held: Kink[] = this.holds ? [{ mw: mw[unit], above: reluctance, below: reluctance }] : [];
      const rangeMw = this.room.rangeMw(columns.mw[period], values);
      return [
        ...activeOffers(grid, unit, on[unit], rangeMw, columns.up[period] < 0 ? held : [...held, ...reach]),
        ...reactiveOffers(grid, unit, on[unit]),
      ];
    });
    return {
      state: grid.states[0],
      period,
      offers: [...moves, ...offers],
      otherMw,
      caps: this.caps,
      priceScale: this.priceScale,
      imbalancePenalty: penalties.imbalance,
      overloadPenalty: penalties.overload,
      accuracy: {
        residualPu: 1e-4 / grid.baseMva,
        stationarity: 1e-5,
        absoluteGap: 1e-6,
        relativeGap: 1e-6,
        enough: -Infinity,
      },
    };
  }

  /** Writes the period's optimum into the values and the point. */
  private adopt({ values, point }: Run, period: number, moves: readonly DeviceMove[]): void {
    const { formulation } = this.master;
    const witness = this.witnesses[period];
    formulation.units.forEach((columns, unit) => {
      const [mw, up, down, curvature] = [columns.mw, columns.up, columns.down, columns.curvature].map(
        (of) => of[period],
      );
      const riseMw = witness.unitMw[unit] - values[mw];
      values[mw] += riseMw;
      if (up >= 0) values[up] = clamp(values[up] - riseMw, 0, columns.mostUpMw);
      if (down >= 0) values[down] = clamp(values[down] + riseMw, 0, columns.mostDownMw);
      if (curvature >= 0) values[curvature] = exactCurvature(columns, period, values);
    });
    const reactive = formulation.reactiveCost[period];
    if (reactive >= 0) values[reactive] = reactiveCost(this.grid, witness);
    const otherMw = point[period].otherMw?.slice() ?? new Float64Array(this.grid.buses.count);
    moves.forEach(({ bus, column, factor }, move) => {
      // The barrier leaves a trace on an unused offer, which is no reason to move a device.
      const changeMw = this.optimum.outputs[move];
      if (Math.abs(changeMw) < LEAST_MOVE_MW) return;
      values[column] += changeMw / factor;
      otherMw[bus] += changeMw;
    });
    point[period] = { ...point[period], mw: witness.unitMw, otherMw };
  }
}
