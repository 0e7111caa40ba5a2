// `heatline`: the library for Node.
export { loadCase } from './cases/load-case.ts';
export { InputError } from './model/input-error.ts';
export { type SolveOptions, solve } from './node-solve.ts';
export type * from './public-types.ts';
