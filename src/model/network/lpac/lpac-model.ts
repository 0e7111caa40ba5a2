import type { Grid, State } from '../../grid.ts';
import { LPAC_FLOW_MVA, LPAC_SLACK_MW } from '../../tolerances.ts';
import { type BlockHost, busSlackWeights, type NetworkModel, type PeriodBlock } from '../network-model.ts';
import type { PeriodPoint, Witness } from '../state-check.ts';
import { branchEnds } from './branch-ends.ts';
import { LpacBlock, type LpacSetting } from './lpac-block.ts';

/** The linearised AC network. */
export class LpacModel implements NetworkModel {
  readonly slackToleranceMw = LPAC_SLACK_MW;
  readonly flowToleranceMva = LPAC_FLOW_MVA;
  readonly keepsWarm = true;
  private readonly setting: LpacSetting;

  constructor(grid: Grid) {
    const ends = Array.from(grid.branches.from, (_, branch) => branchEnds(grid, branch));
    this.setting = { grid, ends, slackWeights: busSlackWeights(grid) };
  }

  screen(): Witness | null {
    return null;
  }

  remember(): void {}

  block(host: BlockHost, state: State, period: number, point: PeriodPoint): PeriodBlock {
    const block = new LpacBlock(host, this.setting, state);
    block.moveTo(period, point);
    return block;
  }
}
