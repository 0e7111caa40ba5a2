// The types that `heatline` and `heatline/core` both export.
export type { Progress } from '../benders/api.ts';
export type { MasterCut as Cut } from '../benders/cuts/master-cut.ts';
export type { CutStrategy, Pass } from '../benders/cuts/strategy.ts';
export type { Case } from '../model/case.ts';
export type { Certificate, OperatingPoint } from '../model/certificate.ts';
export type { Schedule, Violation } from '../model/schedule.ts';
export type { Solution } from '../results/solution.ts';
