import { certificateLines } from '../../cases/certificate-file.ts';
import { writeFileWhole } from '../../cases/files/write-file.ts';
import type { Case } from '../../model/case.ts';
import type { Solution } from '../../results/solution.ts';
import { solvedRun, writeReport } from '../report/index.ts';
import { printWarning } from '../terminal/text.ts';
import { checkFolder, checkOutputs, type Output } from './check-outputs.ts';
import { scheduleFiles, writeScheduleFolder } from './schedule-folder.ts';

/** The flags of `solve` that name a file to write. */
export interface OutputPaths {
  readonly out?: string;
  readonly certificate?: string;
  readonly report?: string;
  readonly writeMaster?: string;
  readonly trace?: string;
}

export function checkSolveOutputs(paths: OutputPaths, inputs: readonly string[]): void {
  if (paths.out !== undefined) checkFolder(paths.out);
  const inFolder = paths.out === undefined ? [] : scheduleFiles(paths.out);
  const outputs: Output[] = [
    ...inFolder.map((path): Output => ['--out', path]),
    ['--certificate', paths.certificate],
    ['--report', paths.report],
    ['--write-master', paths.writeMaster],
    ['--trace', paths.trace],
  ];
  checkOutputs(outputs, inputs, paths.out);
}

/** `caseData` has the contingencies that the solve used. */
export function writeSolveOutputs(paths: OutputPaths, caseData: Case, solution: Solution): void {
  if (paths.out) writeScheduleFolder(paths.out, caseData, solution);
  if (paths.certificate) {
    if (solution.certificate) writeFileWhole(paths.certificate, certificateLines(solution.certificate));
    else printWarning(`${paths.certificate} was not written: only a secure schedule has a certificate`);
  }
  if (paths.writeMaster) writeFileWhole(paths.writeMaster, solution.masterMps());
  if (paths.report) writeReport(paths.report, { command: 'solve', caseData, runs: [solvedRun(caseData, solution)] });
}
