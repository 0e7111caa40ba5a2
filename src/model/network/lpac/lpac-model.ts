import type { Grid, State } from '../../grid.ts';
import { LPAC_FLOW_MVA, LPAC_SLACK_MW } from '../../tolerances.ts';
import {
  type BlockHost,
  busSlackWeights,
  type FlowTest,
  type NetworkModel,
  type PeriodBlock,
} from '../network-model.ts';
import type { MasterPoint, PeriodPoint, Witness } from '../state-check.ts';
import { branchEnds } from './branch-ends.ts';
import { BusBalances } from './bus-balances.ts';
import { LpacBlock, type LpacSetting } from './lpac-block.ts';
import { LpacScreen, type Recipes } from './lpac-screen.ts';

/** The linearised AC network. */
export class LpacModel implements NetworkModel {
  readonly slackToleranceMw = LPAC_SLACK_MW;
  readonly flowToleranceMva = LPAC_FLOW_MVA;
  readonly keepsWarm = true;
  readonly hints: Map<number, Recipes>;
  private readonly setting: LpacSetting;

  constructor(grid: Grid) {
    const ends = Array.from(grid.branches.from, (_, branch) => branchEnds(grid, branch));
    const screener = new LpacScreen(grid);
    this.hints = screener.recipes;
    const sagScale = Float64Array.from(ends, ([from]) => Math.hypot(from.mw.sag, from.mvar.sag));
    this.setting = {
      grid,
      ends,
      sagScale,
      slackWeights: busSlackWeights(grid),
      screener,
      balances: new BusBalances(),
    };
  }

  screen(state: State, period: number, point: MasterPoint, test: FlowTest): Witness | null {
    return this.setting.screener.screen(state, period, point[period], test);
  }

  remember(state: State, period: number, point: PeriodPoint, witness: Witness): void {
    this.setting.screener.remember(state, period, point, witness);
  }

  block(host: BlockHost, state: State, period: number): PeriodBlock {
    return new LpacBlock(host, this.setting, state, period);
  }
}
