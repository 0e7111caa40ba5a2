import { clamp } from '../engine/numerics.ts';
import type { Grid, State } from '../model/grid.ts';
import { Centres, isSame } from '../model/network/ac/centres.ts';
import {
  type AcWitness,
  cutMarginMw,
  fillSupply,
  isWhole,
  leastSlackProblem,
  pricesOf,
  witnessOf,
} from '../model/network/ac/least-slack.ts';
import { NetworkFlows } from '../model/network/ac/network-flows.ts';
import { type FlowProblem, OptimalFlow } from '../model/network/ac/optimal-flow.ts';
import { PeriodCaps } from '../model/network/ac/period-caps.ts';
import { ReserveRepair, withDearerSlack } from '../model/network/ac/repair.ts';
import { emptySupply, type Operation, StateFlow, type Supply } from '../model/network/ac/state-flow.ts';
import { anchoredCut, valueMovedTo } from '../model/network/cut-value.ts';
import type {
  CheckSettings,
  DualCut,
  MasterPoint,
  PeriodVerdict,
  PeriodViolation,
  StateChecker,
  StateOutcome,
  StateTask,
} from '../model/network/state-check.ts';
import { asksFor, NOT_CONVERGED, sortVerdicts } from '../model/network/state-check.ts';
import { AC_SLACK_MW } from '../model/tolerances.ts';

/** A cut from another period stands in for this period's own if it shows at least this share of its violation. */
const BORROWED_SHARE = 0.5;
const VOLTAGE_TOLERANCE_PU = 1e-5;
const SHIFT_RETRIES = 2;
const SHIFT_SPARE_PU = 0.002;
const RANGE_TOLERANCE_MW = 1e-6;

/** How a state last ran in one period. */
interface Memory {
  readonly witness: AcWitness;
  /** The base-case MW and the devices' injections that it was found for. */
  readonly baseMw: Float64Array;
  readonly otherMw: Float64Array | null;
  readonly balanced: boolean;
  /** How often in a row it has not balanced with whole commitments. */
  readonly failures: number;
}

/** One call of `check`. */
interface Run {
  readonly state: State;
  readonly point: MasterPoint;
  readonly settings: CheckSettings;
  /** Whether it checks every period. */
  readonly whole: boolean;
  /** By period. */
  readonly memories: (Memory | undefined)[];
  /** By period, for those that are not secure. */
  readonly faults: Map<number, PeriodVerdict>;
  readonly cuts: DualCut[];
  readonly lenders: { cut: DualCut; violation: PeriodViolation }[];
}

function isWithin(values: Float64Array, low: Float64Array, high: Float64Array): boolean {
  for (let index = 0; index < values.length; index++) {
    if (values[index] < low[index] - RANGE_TOLERANCE_MW || values[index] > high[index] + RANGE_TOLERANCE_MW)
      return false;
  }
  return true;
}

function stillHolds({ witness, otherMw, balanced }: Memory, supply: Supply): boolean {
  return (
    balanced &&
    isWithin(witness.unitMw, supply.lowMw, supply.highMw) &&
    isWithin(witness.unitMvar, supply.lowMvar, supply.highMvar) &&
    isSame(otherMw, supply.otherMw)
  );
}

/**
 * Checks states under the exact equations. For each period it tries the point that it remembers, then a power flow near
 * it, and only then looks for the least slack. The equations are not convex, so its cuts are local: they steer the
 * master, and prove nothing.
 */
export class AcChecker implements StateChecker<(Memory | undefined)[]> {
  private readonly memories = new Map<number, (Memory | undefined)[]>();
  private readonly caps: PeriodCaps;
  private readonly supply: Supply;
  private readonly recalled: NetworkFlows;
  private readonly flow: StateFlow;
  private readonly optimum: OptimalFlow;
  private readonly repair: ReserveRepair;
  private readonly centres: Centres;
  private readonly startMw: Float64Array;

  constructor(private readonly grid: Grid) {
    this.caps = new PeriodCaps(grid);
    this.supply = emptySupply(grid);
    this.recalled = new NetworkFlows(grid, 'exact');
    this.flow = new StateFlow(grid, 'exact');
    this.optimum = new OptimalFlow(grid);
    this.repair = new ReserveRepair(grid);
    this.centres = new Centres(grid);
    this.startMw = new Float64Array(grid.units.count);
  }

  check(point: MasterPoint, task: StateTask, settings: CheckSettings): StateOutcome {
    const state = this.grid.states[task.state];
    const memories = this.memories.get(task.state) ?? [];
    this.memories.set(task.state, memories);
    const run: Run = {
      state,
      point,
      settings,
      whole: task.periods === null,
      memories,
      faults: new Map(),
      cuts: [],
      lenders: [],
    };
    this.caps.restart(state);
    const lastPeriod = task.periods?.at(-1) ?? this.grid.periods - 1;
    for (let period = 0; period <= lastPeriod; period++) {
      this.caps.enter(period, point[period].overloadMva);
      const network = asksFor(task, period) ? this.checkPeriod(run, period) : this.recall(run, period);
      this.caps.leave(period, network, memories[period]?.witness.voltagePu ?? this.flow.voltagePu);
    }
    const { violations, undecided } = sortVerdicts(run.faults);
    const repairable = undecided.length === 0 && violations.every(({ repairCost }) => repairCost !== undefined);
    const measured = run.whole && (repairable || settings.slack === 'unserved');
    return {
      state: state.index,
      violations,
      undecided,
      cuts: run.cuts,
      witnesses:
        settings.witnesses && measured
          ? Array.from(memories, (memory, period) => (asksFor(task, period) ? memory?.witness : undefined))
          : null,
      simplexIterations: 0,
    };
  }

  memoryKind(): 'movable' {
    return 'movable';
  }

  release(state: number): (Memory | undefined)[] {
    const memories = this.memories.get(state) ?? [];
    this.memories.delete(state);
    return memories;
  }

  adopt(state: number, memories: (Memory | undefined)[]): void {
    this.memories.set(state, memories);
  }

  /** The flows of the remembered point. */
  private recall({ state, memories }: Run, period: number): NetworkFlows | null {
    const witness = memories[period]?.witness;
    if (!witness) return null;
    this.recalled.takeOut(state.outageAt(period).failedBranches);
    this.recalled.evaluate(witness.voltagePu, witness.angleRad);
    return this.recalled;
  }

  /** Returns the flows of the point that it leaves in the period's memory. */
  private checkPeriod(run: Run, period: number): NetworkFlows | null {
    const { state, point, settings, memories } = run;
    const [own, earlier] = [memories[period], memories[period - 1]];
    fillSupply(this.grid, state, period, point[period], this.supply);
    if (settings.screening) {
      if (own && stillHolds(own, this.supply)) {
        const network = this.recall(run, period);
        if (network && this.caps.admit(network, own.witness.voltagePu)) return network;
      }
      const fromCentre = (witness: AcWitness): boolean =>
        this.screen(run, period, { witness, baseMw: point[period].mw });
      if (
        (own && this.screen(run, period, own)) ||
        // A centre costs as much as the search that it may save, so it pays only where all states are checked.
        (run.whole && earlier?.balanced && fromCentre(this.centres.following(period, point, earlier.witness))) ||
        (run.whole && fromCentre(this.centres.of(period, point[period]))) ||
        (!run.whole && earlier && this.screen(run, period, earlier))
      ) {
        this.remember(run, period, witnessOf(this.flow, null), true);
        return this.flow.network;
      }
      if (!settings.witnesses && this.borrowCut(run, period)) return this.recall(run, period);
    }
    this.optimise(run, period, (own ?? earlier)?.witness ?? this.centres.of(period, point[period]));
    return this.optimum.network;
  }

  private remember({ memories, point }: Run, period: number, witness: AcWitness, balanced: boolean): void {
    const failures = balanced || !isWhole(point[period]) ? 0 : (memories[period]?.failures ?? 0) + 1;
    memories[period] = { witness, baseMw: point[period].mw, otherMw: this.supply.otherMw, balanced, failures };
  }

  /** Whether a power flow with the remembered voltages and redispatch is secure. */
  private screen(
    { state, point }: Run,
    period: number,
    { witness, baseMw }: Pick<Memory, 'witness' | 'baseMw'>,
  ): boolean {
    const { flow, startMw } = this;
    for (let unit = 0; unit < startMw.length; unit++) {
      startMw[unit] = point[period].mw[unit] + witness.unitMw[unit] - baseMw[unit];
    }
    if (!flow.solve(state, period, this.supply, { ...witness, unitMw: startMw })) return false;
    let shiftPu = this.voltageShiftPu(state);
    for (let retry = 0; retry < SHIFT_RETRIES && shiftPu !== 0 && !Number.isNaN(shiftPu); retry++) {
      for (let bus = 0; bus < flow.voltagePu.length; bus++) flow.voltagePu[bus] += shiftPu;
      if (!flow.solve(state, period, this.supply, flow)) return false;
      shiftPu = this.voltageShiftPu(state);
    }
    return (
      shiftPu === 0 &&
      flow.shortfallMw <= AC_SLACK_MW &&
      this.caps.admit(flow.network, flow.voltagePu) &&
      (state.index > 0 || this.keepsAngles(flow))
    );
  }

  /** How far all set-points should move to bring the flow's voltages within their limits. NaN where they are too far apart. */
  private voltageShiftPu(state: State): number {
    const { leastPu, mostPu } = this.flow.voltageRoomPu(state);
    if (leastPu <= VOLTAGE_TOLERANCE_PU && mostPu >= -VOLTAGE_TOLERANCE_PU) return 0;
    if (leastPu > mostPu) return Number.NaN;
    const sparePu = Math.min(SHIFT_SPARE_PU, (mostPu - leastPu) / 2);
    return leastPu > 0 ? leastPu + sparePu : mostPu - sparePu;
  }

  private keepsAngles({ angleRad, network }: StateFlow): boolean {
    const { branches } = this.grid;
    return branches.from.every((from, branch) => {
      if (!network.inService[branch]) return true;
      const acrossRad = angleRad[from] - angleRad[branches.to[branch]];
      return acrossRad >= branches.minAngleRad[branch] && acrossRad <= branches.maxAngleRad[branch];
    });
  }

  private borrowCut(run: Run, period: number): boolean {
    for (const { cut, violation } of run.lenders) {
      const { slackMw, repairCost } = violation;
      const shownMw = valueMovedTo(this.grid, cut, period, run.point);
      if (shownMw <= Math.max(BORROWED_SHARE * slackMw, 10 * AC_SLACK_MW)) continue;
      run.faults.set(period, {
        kind: 'violated',
        slackMw: shownMw,
        repairCost: repairCost && (repairCost * shownMw) / slackMw,
      });
      return true;
    }
    return false;
  }

  private optimise(run: Run, period: number, start: Operation | null): void {
    const { grid, optimum, supply } = this;
    const { state, point, settings } = run;
    const repairs = settings.slack !== 'unserved' && state.redispatch;
    const plain = leastSlackProblem(grid, state, period, supply, this.caps, settings.slack);
    const problem = repairs ? this.repair.widen(plain, state, point[period], supply) : plain;
    const converged = optimum.solve(problem, start);
    const witness = this.keepOptimum(run, period);
    const bought = this.repair.measure(optimum.unitMw, supply);
    if (optimum.slackMw + bought.mw <= AC_SLACK_MW) {
      witness.unitMw.set(witness.unitMw.map((mw, unit) => clamp(mw, supply.lowMw[unit], supply.highMw[unit])));
      return;
    }
    const balanced = optimum.slackMw <= AC_SLACK_MW;
    const slackMw = converged ? optimum.dualObjective : optimum.objective;
    const violation = { period, slackMw, repairCost: balanced ? bought.cost : undefined };
    if (converged) this.addCuts(run, violation);
    if (repairs && settings.buying && !balanced) violation.repairCost = this.repairAtAnyPrice(run, period, problem);
    const isKnown = converged || violation.repairCost !== undefined;
    run.faults.set(period, isKnown ? { kind: 'violated', ...violation } : NOT_CONVERGED);
  }

  private keepOptimum(run: Run, period: number): AcWitness {
    const balanced = this.optimum.slackMw <= AC_SLACK_MW;
    const witness = witnessOf(this.optimum, balanced ? null : this.optimum);
    this.remember(run, period, witness, balanced);
    return witness;
  }

  /** What the reserve costs that leaves no slack, where any does. */
  private repairAtAnyPrice(run: Run, period: number, widened: FlowProblem): number | undefined {
    const { optimum } = this;
    const start = run.memories[period]?.witness ?? optimum;
    for (const problem of withDearerSlack(widened)) {
      optimum.solve(problem, start);
      if (optimum.slackMw > AC_SLACK_MW) continue;
      this.keepOptimum(run, period);
      return this.repair.measure(optimum.unitMw, this.supply).cost;
    }
    // The walk goes on from the point that is remembered.
    optimum.network.evaluate(start.voltagePu, start.angleRad);
    return undefined;
  }

  private addCuts(run: Run, violation: PeriodViolation): void {
    const { grid, optimum } = this;
    const { state, point, settings } = run;
    const { period, slackMw } = violation;
    const steers = settings.slack !== 'unserved';
    const duals = { state: state.index, bounds: 'slack', prices: [pricesOf(optimum, period, 1)] } as const;
    const marginMw = steers ? cutMarginMw(grid, period, slackMw, run.memories[period]?.failures ?? 0) : 0;
    run.cuts.push(anchoredCut(grid, { ...duals, shareable: false }, point, slackMw + marginMw));
    if (!steers) return;
    // Another period may start with more headroom than this one did.
    const atOuterCapsMw = duals.prices[0].limits.reduce((sum, { branch, perMva }) => {
      const capMva = Math.min(this.caps.currentMva[branch], this.caps.powerMva[branch]);
      return sum - perMva * Math.max(0, state.limits.outerMva[period][branch] - capMva);
    }, slackMw);
    const shared = anchoredCut(grid, { ...duals, shareable: true }, point, atOuterCapsMw);
    run.cuts.push(shared);
    run.lenders.push({ cut: shared, violation });
  }
}
