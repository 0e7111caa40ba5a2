// The types that `heatline` and `heatline/core` both export.
export type { Progress, Solution } from './benders/api.ts';
export type { Case } from './model/case.ts';
export type { Certificate, OperatingPoint } from './model/certificate.ts';
export type { Schedule, Violation } from './model/schedule.ts';
