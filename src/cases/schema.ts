import type { Case } from '../model/case.ts';
import { checkCase } from './schema/check-case.ts';
import { withPaths } from './schema/fault.ts';

/** Checks parsed JSON, and returns a copy that is safe to solve. Throws an InputError that names the place and cause. */
export function parseCase(data: unknown, fileName = 'case'): Case {
  return withPaths(fileName, data, () => checkCase(data));
}
