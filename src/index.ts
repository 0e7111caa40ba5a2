// `heatline`: the library for Node.

export { type Audit, type AuditOptions, audit } from './audit.ts';
export type { Comparison } from './benders/compare.ts';
export { loadCase } from './cases/load-case.ts';
export { errorBounds, type FlowRange, type ThermalStep } from './model/error-bounds.ts';
export { InputError } from './model/input-error.ts';
export { type CompareOptions, compare } from './node-compare.ts';
export { type SolveOptions, solve } from './node-solve.ts';
export type * from './public-types.ts';
