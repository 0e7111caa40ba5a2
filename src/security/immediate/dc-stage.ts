import type { Grid, State } from '../../model/grid.ts';
import { anchoredCut } from '../../model/network/cut-value.ts';
import { NO_REDISPATCH } from '../../model/network/dc/dc-block.ts';
import { HeldFlows } from '../../model/network/dc/held-flows.ts';
import type {
  CheckSettings,
  DualCut,
  MasterPoint,
  PeriodPrices,
  StateOutcome,
  StateTask,
} from '../../model/network/state-check.ts';
import type { StageTangent } from '../../model/thermal/stage-profile.ts';
import { DC_FLOW_MVA, DC_SLACK_MW } from '../../model/tolerances.ts';
import { basePrices, Preloads } from './preloads.ts';

const CUTS_PER_PERIOD = 3;

/** A limit that is broken in one period, and the prices that show it. */
interface Fault {
  readonly excessMw: number;
  readonly prices: () => PeriodPrices[];
}

/**
 * The immediate stage under the DC equations. It has no recourse, so its flows and the base case's are linear in the
 * point, and each broken limit is a cut as it stands.
 */
export class DcStage {
  private readonly held: HeldFlows;
  /** By period, then branch. */
  private readonly flowsMw: Float64Array[];
  private point: MasterPoint = [];
  private preloads: Preloads;

  constructor(private readonly grid: Grid) {
    this.held = new HeldFlows(grid, grid.states.length);
    this.flowsMw = Array.from({ length: grid.periods }, () => new Float64Array(grid.branches.count));
    this.preloads = this.preloadsAt([]);
  }

  private preloadsAt(point: MasterPoint): Preloads {
    return new Preloads(point, (period, branch) => Math.abs(this.held.base(period).flowsMw[branch]));
  }

  /** A stage crosses periods, and all of them cost little more than one, so it checks them all. */
  check(point: MasterPoint, task: StateTask, settings: CheckSettings): StateOutcome {
    const { grid } = this;
    const state = grid.states[task.state];
    if (point !== this.point) this.preloads = this.preloadsAt(point);
    this.point = point;
    this.held.moveTo(point);
    const { setAside = [] } = task;
    const faults = point.map((_, period) => (setAside.includes(period) ? [] : this.imbalances(state, period)));
    for (const branch of this.loadedBranches(state, setAside)) this.checkBranch(state, branch, faults);
    const worst = faults.map((found) => found.sort((a, b) => b.excessMw - a.excessMw).slice(0, CUTS_PER_PERIOD));
    const violations = worst.flatMap(([fault], period) => (fault ? { period, slackMw: fault.excessMw } : []));
    const cutOf = ({ prices, excessMw }: Fault): DualCut =>
      anchoredCut(grid, { state: state.index, bounds: 'slack', prices: prices(), shareable: false }, point, excessMw);
    const witnessed = settings.witnesses && (violations.length === 0 || settings.slack === 'unserved');
    return {
      state: state.index,
      violations,
      undecided: [],
      cuts: worst.flat().map(cutOf),
      witnesses: witnessed ? point.map((_, period) => (setAside.includes(period) ? undefined : NO_REDISPATCH)) : null,
      simplexIterations: 0,
    };
  }

  private imbalances(state: State, period: number): Fault[] {
    return this.held.unbalanced(state, period).flatMap(({ buses, surplusMw }) => {
      const busMw = buses.map((inside) => -Math.sign(surplusMw) * inside);
      const excessMw = Math.abs(surplusMw);
      return excessMw > DC_SLACK_MW ? { excessMw, prices: () => [{ period, busMw, busMvar: null, limits: [] }] } : [];
    });
  }

  /** Works out the flows, and lists the branches that pass an inner cap. A period that is set aside counts as idle. */
  private loadedBranches(state: State, setAside: readonly number[]): Set<number> {
    const loaded = new Set<number>();
    for (let period = 0; period < this.flowsMw.length; period++) {
      const flowsMw = this.flowsMw[period];
      const innerMva = state.limits.innerMva[period];
      if (setAside.includes(period)) flowsMw.fill(0);
      else this.held.solve(state, period, flowsMw);
      for (let branch = 0; branch < flowsMw.length; branch++)
        if (Math.abs(flowsMw[branch]) > innerMva[branch] && flowsMw[branch] !== 0) loaded.add(branch);
    }
    return loaded;
  }

  private checkBranch(state: State, branch: number, faults: Fault[][]): void {
    const { point, flowsMw } = this;
    const { powerMva, outerMva, stage } = state.limits.ratings[branch];
    const flowsMva = new Float64Array(point.length);
    for (let period = 0; period < point.length; period++) {
      const mva = Math.abs(flowsMw[period][branch]) - (point[period].overloadMva?.[branch] ?? 0);
      const excessMw = mva - Math.min(powerMva[period], stage ? Number.POSITIVE_INFINITY : outerMva[period]);
      flowsMva[period] = Math.max(0, mva);
      if (excessMw > DC_FLOW_MVA && mva > 0)
        faults[period].push({ excessMw, prices: () => [this.stagePrices(state, period, branch, 1)] });
    }
    if (!stage) return;
    const { baseMva, preload, caps } = this.preloads.of(stage, branch);
    for (let period = 0, lastOver = Number.NEGATIVE_INFINITY; period < point.length; period++) {
      if (flowsMva[period] > caps.mva[period]) lastOver = period;
      const window = period - lastOver <= stage.reach ? stage.hottestWindow(period, preload, flowsMva) : null;
      const tangent = window === null ? null : stage.tangentAt(window, baseMva, flowsMva);
      if (window === null || !tangent) continue;
      const excessMw = weighted(tangent.base, baseMva) + weighted(tangent.stage, flowsMva) - tangent.limitMva;
      if (excessMw > DC_FLOW_MVA)
        faults[period].push({ excessMw, prices: () => this.heatPrices(state, branch, window, tangent) });
    }
  }

  private heatPrices(state: State, branch: number, heatStep: number, { base, stage }: StageTangent): PeriodPrices[] {
    return [
      ...[...base].map(([period, perMva]) => basePrices(this.held, period, { branch, perMva, heatStep })),
      ...[...stage].map(([period, perMva]) => this.stagePrices(state, period, branch, perMva, heatStep)),
    ];
  }

  private stagePrices(state: State, period: number, branch: number, perMva: number, heatStep?: number): PeriodPrices {
    const perMw = -Math.sign(this.flowsMw[period][branch]) * perMva;
    const busMw = this.held.factors(state, period, branch).map((factor) => perMw * factor);
    return { period, busMw, busMvar: null, limits: [{ branch, perMva, heatStep }] };
  }
}

function weighted(weights: ReadonlyMap<number, number>, flowsMva: Float64Array): number {
  return [...weights].reduce((sum, [period, weight]) => sum + weight * flowsMva[period], 0);
}
