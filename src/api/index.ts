// `heatline`: the library for Node.

export { loadCase } from '../cases/load-case.ts';
export { errorBounds, type FlowRange, type ThermalStep } from '../model/error-bounds.ts';
export type { Calibration } from '../model/forecast/calibration.ts';
export { InputError } from '../model/input-error.ts';
export type { Comparison } from '../studies/compare.ts';
export type { Study } from '../studies/rolling/study.ts';
export { type Audit, type AuditOptions, audit } from './audit.ts';
export { type CalibrateOptions, calibrate } from './calibrate.ts';
export { type CompareOptions, compare } from './compare.ts';
export type * from './public-types.ts';
export { type SolveOptions, solve } from './solve.ts';
export { type StudyOptions, study } from './study.ts';
