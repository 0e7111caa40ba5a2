import { buildGrid } from '../model/grid.ts';
import { AcChecker } from './ac-checker.ts';
import { DcModel } from '../model/network/dc/dc-model.ts';
import { LpacModel } from '../model/network/lpac/lpac-model.ts';
import type { StateChecker } from '../model/network/state-check.ts';
import { LinearChecker } from './linear-checker.ts';
import type { Subject } from './executors/executor.ts';

export function createChecker({ source, options }: Subject): StateChecker {
  const grid = buildGrid(source, options);
  if (options.network === 'ac') return new AcChecker(grid);
  return new LinearChecker(grid, options.network === 'dc' ? new DcModel(grid) : new LpacModel(grid));
}
