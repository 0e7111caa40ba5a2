import { buildGrid, type Grid } from '../model/grid.ts';
import { DcModel } from '../model/network/dc/dc-model.ts';
import { LpacModel } from '../model/network/lpac/lpac-model.ts';
import type { StateChecker } from '../model/network/state-check.ts';
import type { Network } from '../model/options.ts';
import { AcChecker } from './ac-checker.ts';
import type { Subject } from './executors/executor.ts';
import { stagedChecker } from './immediate/staged-checker.ts';
import { LinearChecker } from './linear-checker.ts';

/** The one place where a network's name picks its code. */
const CHECKERS: Record<Network, (grid: Grid) => StateChecker> = {
  dc: (grid) => new LinearChecker(grid, new DcModel(grid)),
  lpac: (grid) => new LinearChecker(grid, new LpacModel(grid)),
  ac: (grid) => new AcChecker(grid),
};

export function createChecker({ source, options }: Subject): StateChecker {
  return stagedChecker(buildGrid(source, options), CHECKERS[options.network]);
}
