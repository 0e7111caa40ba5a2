import { InputError, quote } from '../../model/input-error.ts';

/** Keys and indices from the root of a JSON document. */
export type Path = readonly (string | number)[];

/** A wrong value, before we know which file, line and column it came from. */
export class Fault extends Error {
  constructor(
    readonly path: Path,
    cause: string,
  ) {
    super(cause);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function valueAt(root: unknown, path: Path): unknown {
  let value = root;
  for (const step of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return undefined;
    value = (value as Record<string | number, unknown>)[step];
  }
  return value;
}

export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (Array.isArray(value)) return 'a list';
  if (isRecord(value)) return 'an object';
  return typeof value === 'function' ? 'a function' : String(value);
}

/** As in `units[2] ("G3").cost.linear`. */
export function describePath(root: unknown, path: Path): string {
  let text = '';
  path.forEach((step, depth) => {
    if (typeof step === 'string') {
      text += (depth > 0 ? '.' : '') + (/^[A-Za-z_$][\w$]{0,59}$/.test(step) ? step : quote(step));
      return;
    }
    const id = valueAt(root, [...path.slice(0, depth + 1), 'id']);
    text += typeof id === 'string' ? `[${step}] (${quote(id)})` : `[${step}]`;
  });
  return text;
}

/** Runs `read`, and turns any Fault that it throws into an InputError that begins with the document's name. */
export function withPaths<T>(name: string, data: unknown, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new InputError([name, describePath(data, error.path), error.message].filter(Boolean).join(': '));
  }
}
