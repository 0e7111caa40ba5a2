import type { Case } from '../model/case.ts';
import { InputError } from '../model/input-error.ts';
import { checkCase } from './schema/check-case.ts';
import { describePath, Fault } from './schema/fault.ts';

/** Checks parsed JSON, and returns a copy that is safe to solve. Throws an InputError that names the place and cause. */
export function parseCase(data: unknown, fileName = 'case'): Case {
  try {
    return checkCase(data);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new InputError([fileName, describePath(data, error.path), error.message].filter(Boolean).join(': '));
  }
}
