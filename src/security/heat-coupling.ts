import { addScaledRange } from '../engine/linear-algebra/kernels.ts';
import { Simplex } from '../engine/simplex/simplex.ts';
import type { Grid, State } from '../model/grid.ts';
import { anchoredCut, cutValue } from '../model/network/cut-value.ts';
import type { Caps } from '../model/network/network-model.ts';
import type { DualCut, LimitPrice, MasterPoint, PeriodPrices } from '../model/network/state-check.ts';
import { type HeatTangent, lastPeriodOf } from '../model/thermal/profile.ts';
import { NumericalFailure } from './numerical-failure.ts';

const MAX_ROUNDS = 500;
/** A violation is known well enough once the periods' LPs exceed its bound by less than this share. */
const SETTLED_SHARE = 0.1;
/** After this many rounds it is enough that the bound is this many tolerances. */
const PATIENT_ROUNDS = 4;
const CLEARLY_VIOLATED = 40;
const DUAL_NOISE = 1e-9;

export interface CouplingSetting {
  readonly grid: Grid;
  readonly state: State;
  readonly point: MasterPoint;
  /** By period, then branch: how the state runs now, and 0 in a period that is left out. `solvePeriod` updates it. */
  readonly flowsMva: readonly Float64Array[];
  /** The branches with a flow past their inner cap. `solvePeriod` updates it. */
  readonly warmBranches: ReadonlySet<number>;
  readonly flowToleranceMva: number;
  /** How far a period's objective may lie above what is known of it. */
  readonly tolerance: number;
  /** Whether a period's objective may be above 0 as it runs now, and the total is wanted in full. */
  readonly exactly: boolean;
  solvePeriod(period: number, caps: Caps): { objective: number; cut(): DualCut };
}

/** The cap of one line in one period, and how far it lies under the present flow. */
interface Cap {
  readonly column: number;
  readonly cutback: number;
  readonly cutbackRow: number;
  valueMva: number;
}

interface Period {
  readonly objectiveColumn: number;
  readonly caps: Map<number, Cap>;
  /** Of its last LP, which is null where it has had none here. */
  last: { objective: number; caps: Caps } | null;
}

export interface BrokenTangent {
  readonly branch: number;
  readonly tangent: HeatTangent;
}

/** The tangents of the heat balance that a state's flows break, with each flow held to its cap where it has one. */
export function brokenHeatTangents(
  { state, point, flowsMva, warmBranches, flowToleranceMva }: CouplingSetting,
  capOf: (branch: number, period: number) => number,
): BrokenTangent[] {
  const broken: BrokenTangent[] = [];
  const flows = new Float64Array(flowsMva.length);
  for (const branch of warmBranches) {
    const { profile } = state.limits.ratings[branch];
    if (!profile) continue;
    for (let period = 0; period < flows.length; period++) {
      const flowMva = flowsMva[period][branch] - (point[period].overloadMva?.[branch] ?? 0);
      flows[period] = Math.max(0, Math.min(capOf(branch, period), flowMva));
    }
    for (const tangent of profile.brokenTangents(flows)) {
      const weighted = tangent.weights.reduce(
        (sum, weight, offset) => sum + weight * flows[tangent.firstPeriod + offset],
        0,
      );
      // Where the weather alone overheats the line no flow helps, and its outer cap already says so.
      if (tangent.limitMva > 0 && weighted > tangent.limitMva + flowToleranceMva) broken.push({ branch, tangent });
    }
  }
  return broken;
}

/**
 * The heat balance ties a state's periods together through the flows of a few hot lines alone. So it is a small
 * Benders problem of its own: an LP shares out caps on those flows, and each period's subproblem answers with a cut.
 */
export class HeatCoupling {
  private readonly lp = new Simplex();
  private readonly periods = new Map<number, Period>();
  private readonly heatRows: (BrokenTangent & { row: number })[] = [];
  private readonly cutRows: { cut: DualCut; row: number }[] = [];

  constructor(private readonly setting: CouplingSetting) {}

  /** Returns the least total of the periods' objectives that the heat balance allows, or a bound close under it. */
  solve(first: readonly BrokenTangent[]): number {
    let broken = first;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      for (const tangent of broken) this.addHeatRow(tangent);
      const bound = this.solveLp();
      const shortfall = this.solvePeriods(this.chooseCaps());
      broken = brokenHeatTangents(
        this.setting,
        (branch, period) => this.periods.get(period)?.caps.get(branch)?.valueMva ?? Infinity,
      );
      const proven = round >= PATIENT_ROUNDS && bound > CLEARLY_VIOLATED * this.setting.tolerance;
      const settled = !this.setting.exactly && shortfall > 0 && (proven || shortfall < SETTLED_SHARE * bound);
      if (settled || (shortfall === 0 && broken.length === 0)) return this.solveLp();
    }
    throw new NumericalFailure('its heat balance did not settle');
  }

  /**
   * The cut of the whole. With `above`, instead one for each overheated period that alone shows more than that: a sum
   * over many periods lets the master mend one at the cost of another.
   */
  cuts(above?: number): DualCut[] {
    const { lp } = this;
    const whole = this.cutOf(this.solveLp());
    if (above === undefined) return [whole];
    const { duals } = lp;
    const binding = new Set(
      this.heatRows.filter(({ row }) => duals[row] < -DUAL_NOISE).map(({ tangent }) => lastPeriodOf(tangent)),
    );
    const alone = [...binding].flatMap((last) => {
      const kept = this.heatRows.filter(({ tangent }) => lastPeriodOf(tangent) === last);
      const first = Math.min(...kept.map(({ tangent }) => tangent.firstPeriod));
      for (const heat of this.heatRows)
        lp.setRowBounds(heat.row, -Infinity, kept.includes(heat) ? heat.tangent.limitMva : Infinity);
      for (const [period, { objectiveColumn }] of this.periods)
        lp.setCost(objectiveColumn, period >= first && period <= last ? 1 : 0);
      const bound = this.solveLp();
      return bound > above ? [this.cutOf(bound)] : [];
    });
    return alone.length > 0 ? alone : [whole];
  }

  private solveLp(): number {
    const status = this.lp.solve();
    if (status !== 'optimal') throw new NumericalFailure(`the LP of its heat balance ended as ${status}`);
    return this.lp.objective;
  }

  private capOf(branch: number, period: number): Cap {
    const { lp } = this;
    const part = this.periods.get(period) ?? {
      objectiveColumn: lp.addColumn(0, Infinity, 1),
      caps: new Map<number, Cap>(),
      last: null,
    };
    this.periods.set(period, part);
    let cap = part.caps.get(branch);
    if (!cap) {
      const outerMva = this.setting.state.limits.outerMva[period][branch];
      const column = lp.addColumn(Math.min(0, outerMva), outerMva, 0);
      const cutback = lp.addColumn(0, Infinity, 0);
      cap = {
        column,
        cutback,
        cutbackRow: lp.addRow(-Infinity, Infinity, [column, cutback], [1, 1]),
        valueMva: Infinity,
      };
      part.caps.set(branch, cap);
      // Earlier cuts took this line at its outer cap, so they stay valid, and the period has to answer again.
      part.last &&= { ...part.last, caps: new Map() };
    }
    return cap;
  }

  private addHeatRow({ branch, tangent }: BrokenTangent): void {
    const weighted = tangent.weights
      .map((weight, offset) => ({ weight, period: tangent.firstPeriod + offset }))
      .filter(({ weight }) => weight > 0);
    const columns = weighted.map(({ period }) => this.capOf(branch, period).column);
    this.heatRows.push({
      branch,
      tangent,
      row: this.lp.addRow(
        -Infinity,
        tangent.limitMva,
        columns,
        weighted.map(({ weight }) => weight),
      ),
    });
  }

  /** Among the caps that meet the bound, picks those that cut the present flows least. Returns each period's share of it. */
  private chooseCaps(): Map<number, number> {
    const { lp } = this;
    const { flowsMva, point } = this.setting;
    const { values } = lp;
    const shares = new Map([...this.periods].map(([period, { objectiveColumn }]) => [period, values[objectiveColumn]]));
    const prefer = (on: boolean): void => {
      for (const [period, { objectiveColumn, caps }] of this.periods) {
        lp.setColumnBounds(objectiveColumn, 0, on ? Math.max(0, shares.get(period) ?? 0) + 1e-6 : Infinity);
        for (const [branch, { cutback, cutbackRow }] of caps) {
          lp.setCost(cutback, on ? 1 : 0);
          lp.setRowBounds(
            cutbackRow,
            on ? flowsMva[period][branch] - (point[period].overloadMva?.[branch] ?? 0) : -Infinity,
            Infinity,
          );
        }
      }
    };
    const readCaps = (): void => {
      const chosen = lp.values;
      for (const { caps } of this.periods.values()) for (const cap of caps.values()) cap.valueMva = chosen[cap.column];
    };
    readCaps();
    prefer(true);
    if (lp.solve() === 'optimal') readCaps();
    prefer(false);
    return shares;
  }

  /** Solves the periods that the caps affect, and returns by how much their objectives exceed their shares. */
  private solvePeriods(shares: Map<number, number>): number {
    const { flowsMva, point, flowToleranceMva, tolerance, exactly } = this.setting;
    let shortfall = 0;
    for (const [period, part] of [...this.periods].sort(([a], [b]) => a - b)) {
      const share = shares.get(period) ?? 0;
      const caps = new Map([...part.caps].map(([branch, { valueMva }]) => [branch, valueMva]));
      const fits = [...caps].every(
        ([branch, capMva]) =>
          flowsMva[period][branch] <= capMva + (point[period].overloadMva?.[branch] ?? 0) + flowToleranceMva,
      );
      const { last } = part;
      const unchanged =
        last && [...caps].every(([branch, capMva]) => Math.abs(capMva - (last.caps.get(branch) ?? Infinity)) < 1e-7);
      if (unchanged || (fits && (last ? last.objective <= share + tolerance : !exactly))) continue;
      const { objective, cut } = this.setting.solvePeriod(period, caps);
      part.last = { objective, caps };
      if (objective <= share + tolerance) continue;
      shortfall += objective - share;
      this.addCutRow(part, cut());
    }
    return shortfall;
  }

  /** objective ≥ the cut's value at the outer caps + Σ price·(outer cap − cap). */
  private addCutRow({ objectiveColumn, caps }: Period, cut: DualCut): void {
    const { grid, state, point } = this.setting;
    const [{ period, limits }] = cut.prices;
    const columns = [objectiveColumn];
    const values = [1];
    let lower = cutValue(grid, cut, point);
    for (const { branch, perMva } of limits) {
      const cap = caps.get(branch);
      if (!cap) continue;
      columns.push(cap.column);
      values.push(perMva);
      lower += perMva * state.limits.outerMva[period][branch];
    }
    this.cutRows.push({ cut, row: this.lp.addRow(lower, Infinity, columns, values) });
  }

  /** The periods' cuts, weighted by the LP's duals. */
  private cutOf(bound: number): DualCut {
    const { grid, state, point } = this.setting;
    const { duals } = this.lp;
    const weighted = this.cutRows
      .map(({ cut, row }) => ({ cut, weight: duals[row] }))
      .filter(({ weight }) => weight > DUAL_NOISE);
    const periods = [...new Set(weighted.map(({ cut }) => cut.prices[0].period))].sort((a, b) => a - b);
    const prices = periods.map((period): PeriodPrices => {
      const parts = weighted.filter(({ cut }) => cut.prices[0].period === period);
      const busMw = new Float64Array(grid.buses.count);
      const busMvar = parts[0].cut.prices[0].busMvar && new Float64Array(grid.buses.count);
      const perMva = new Map<number, number>();
      for (const { cut, weight } of parts) {
        const [part] = cut.prices;
        addScaledRange(busMw, 0, weight, part.busMw, 0, busMw.length);
        if (busMvar && part.busMvar) addScaledRange(busMvar, 0, weight, part.busMvar, 0, busMvar.length);
        for (const limit of part.limits)
          perMva.set(limit.branch, (perMva.get(limit.branch) ?? 0) + weight * limit.perMva);
      }
      return {
        period,
        busMw,
        busMvar,
        limits: [...perMva].flatMap(([branch, price]) => this.splitPrice(branch, period, price)),
      };
    });
    return anchoredCut(
      grid,
      { state: state.index, bounds: weighted[0]?.cut.bounds ?? 'slack', prices, shareable: false },
      point,
      bound,
    );
  }

  /** Says how much of a flow's price is that of each tangent of the heat balance, and how much the outer cap's. */
  private splitPrice(branch: number, period: number, perMva: number): LimitPrice[] {
    const { duals } = this.lp;
    const limits: LimitPrice[] = [];
    let left = perMva;
    for (const { row, tangent } of this.heatRows.filter((heat) => heat.branch === branch)) {
      const share = Math.min(left, -duals[row] * (tangent.weights[period - tangent.firstPeriod] ?? 0));
      if (share <= 0) continue;
      limits.push({ branch, perMva: share, heatStep: tangent.step });
      left -= share;
    }
    return left > DUAL_NOISE ? [...limits, { branch, perMva: left }] : limits;
  }
}
