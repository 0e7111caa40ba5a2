// What a network formulation gives the subproblems. The limits and the heat balance are written once, on top of it.
import type { Simplex } from '../../engine/simplex/simplex.ts';
import type { Grid, State } from '../grid.ts';
import type { RowLedger } from '../row-ledger.ts';
import type { HeatTangent } from '../thermal/profile.ts';
import type {
  CheckSettings,
  DualCut,
  LimitPrice,
  MasterPoint,
  PeriodPoint,
  PeriodPrices,
  Witness,
} from './state-check.ts';

/** A tangent leaves a subproblem after this many solves without binding. */
export const IDLE_SOLVES = 4;

/** The LP that a block writes itself into. */
export interface BlockHost {
  readonly lp: Simplex;
  readonly rows: RowLedger;
  readonly slack: CheckSettings['slack'];
  /** A new column that counts as slack, at this weight. */
  addSlack(weight: number, most?: number): number;
  /** The slack column for a limit's rows. */
  limitSlack(): number;
}

/** The network equations of one state in one period, within an LP. */
export interface PeriodBlock {
  /** Each branch's apparent power at its more loaded end, as of the last `read`. */
  readonly flowsMva: Float64Array;
  /** Takes in the LP's solution. */
  read(values: Float64Array): void;
  /** Adds those of its own rows that the solution breaks, and says how many. */
  separate(): number;
  /** Adds the tangent at the solution of: apparent power ≤ the sum of these two columns. */
  boundFlow(branch: number, allowance: number, slack: number): void;
  prices(duals: Float64Array): Pick<PeriodPrices, 'busMw' | 'busMvar'>;
  witness(): Witness;
  /** Where a block can start from an earlier one's basis: places it at a master point, and if `cold` picks a basis. */
  moveTo?(period: number, point: PeriodPoint, cold: boolean): void;
  /** Where Mvar has a cost: whether the objective counts it. */
  chargeReactive?(charged: boolean): void;
}

/** Returns whether these flows are within the limits. */
export type FlowTest = (flowsMva: Float64Array) => boolean;

/** By branch: caps that take the place of the outer ones. `keys` lists at least those that lie under the inner ones. */
export interface Caps {
  get(branch: number): number | undefined;
  keys(): Iterable<number>;
}

/** One period's subproblem with the worst overload as its slack, solved by a method that knows the network. */
export interface Redispatch {
  /** As of the last `solve`, like the three methods after it. */
  readonly flowsMva: Float64Array;
  readonly iterations: number;
  /** The least slack under these caps, or null where the method gives up. It may be called again with other caps. */
  solve(caps: Caps): number | null;
  pricedLimits(): LimitPrice[];
  witness(): Witness;
  /** It holds at the outer caps. */
  cut(): DualCut;
}

export interface NetworkModel {
  readonly slackToleranceMw: number;
  readonly flowToleranceMva: number;
  /** Whether its LPs start from those of the state's last check. Then its blocks have `moveTo`. */
  readonly keepsWarm: boolean;
  /** By state: what it keeps of earlier screenings and LPs, as plain data. */
  readonly hints?: Map<number, unknown>;
  /** Looks, without an LP, for a way to run the state that meets all of its rules and passes `test`. */
  screen(state: State, period: number, point: MasterPoint, test: FlowTest): Witness | null;
  /**
   * Null where it does not apply. What it returns is good until the next call. `held` has the reserves that are paid
   * for, where the point offers more.
   */
  redispatch?(state: State, period: number, point: MasterPoint, held: PeriodPoint): Redispatch | null;
  /** After a failed screening: the cuts that need no LP, if there are any. */
  plainCuts?(state: State, period: number, point: MasterPoint): DualCut[];
  /** For a state whose flows follow from the point alone: the cut of a tangent of the heat balance that they break. */
  heatCut?(state: State, point: MasterPoint, branch: number, tangent: HeatTangent): DualCut;
  /** Told what an LP found, as a start for later screenings. */
  remember?(state: State, period: number, point: PeriodPoint, witness: Witness): void;
  block(host: BlockHost, state: State, period: number, point: PeriodPoint): PeriodBlock;
}

/** Slack where nothing could be shed, or nothing turned down, weighs more, so that a fault is named where it lies. */
const MISPLACED_SLACK_WEIGHT = 4;

/** By bus: the weights of load not served and of power with nowhere to go. */
export type SlackWeights = Readonly<Record<'shed' | 'spill', Float64Array>>;

export function busSlackWeights({ buses, units }: Grid): SlackWeights {
  const shed = new Float64Array(buses.count).fill(MISPLACED_SLACK_WEIGHT);
  const spill = new Float64Array(buses.count).fill(MISPLACED_SLACK_WEIGHT);
  for (const loads of buses.loadMw) {
    for (let bus = 0; bus < buses.count; bus++) if (loads[bus] > 0) shed[bus] = 1;
  }
  for (const bus of units.bus) spill[bus] = 1;
  return { shed, spill };
}
