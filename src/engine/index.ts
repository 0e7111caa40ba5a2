export { Model } from './api/model.ts';
export type { Candidate, Constraint, ModelDefinition, Solution, SolveOptions, Terms, Variable } from './api/types.ts';
export { ModelError } from './model-error.ts';
export type { Basis } from './simplex/types.ts';
