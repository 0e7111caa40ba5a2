// Runs a zod schema, and puts its first complaint in a user's words.
import * as z from 'zod/mini';
import { describeValue, Fault, isRecord, type Path, valueAt } from './fault.ts';
import { didYouMean } from './suggest.ts';

export const MAX_LIST_LENGTH = 250_000;

type Issue = z.core.$ZodIssue;
type Schema = z.core.$ZodType;

const TYPE_NAMES: Record<string, string> = {
  number: 'a finite number',
  int: 'a whole number',
  string: 'text in quotes',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
};

/** The schemas that an optional value or a union stands for. */
function alternatives(schema: Schema): Schema[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if (def.type === 'optional' || def.type === 'nullable') return alternatives(def.innerType);
  return def.type === 'union' ? def.options.flatMap(alternatives) : [schema];
}

/** The keys that an object at this path may have. */
function keysAt(schema: Schema, path: Path): string[] {
  return alternatives(schema).flatMap((option) => {
    const { def } = (option as z.core.$ZodTypes)._zod;
    if (path.length === 0) return def.type === 'object' ? Object.keys(def.shape) : [];
    if (def.type === 'array') return keysAt(def.element, path.slice(1));
    return def.type === 'object' && Object.hasOwn(def.shape, path[0]) ? keysAt(def.shape[path[0]], path.slice(1)) : [];
  });
}

function explainBound(issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall, value: unknown): string {
  if (typeof value !== 'number') {
    if (issue.code === 'too_small') return 'must not be empty';
    return `is longer than the limit of ${issue.maximum} characters`;
  }
  if (issue.code === 'too_big') return `must be at most ${issue.maximum}, but is ${value}`;
  return `must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}, but is ${value}`;
}

function explain(issue: Issue, value: unknown): string {
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}, but is ${describeValue(value)}`;
    case 'too_big':
    case 'too_small':
      return explainBound(issue, value);
    case 'invalid_format':
      return 'must not hold control characters';
    case 'invalid_value':
      return `must be ${issue.values.map((allowed) => JSON.stringify(allowed)).join(' or ')}, but is ${describeValue(value)}`;
    default:
      return issue.message;
  }
}

const isWrongKind = (issue: Issue): issue is z.core.$ZodIssueInvalidType =>
  issue.code === 'invalid_type' && issue.path.length === 0;

function firstFault(schema: Schema, data: unknown, issues: Issue[], base: Path): Fault {
  // A misspelt key also shows as a missing one: report the cause.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...base, ...(issue.path as Path)];
  const value = valueAt(data, path);
  if (issue.code === 'unrecognized_keys') {
    const known = keysAt(schema, path);
    const unused = known.filter((key) => !(isRecord(value) && key in value));
    const [key] = issue.keys;
    if (known.includes(key)) return new Fault([...path, key], 'this key does not go with the others here');
    const hint = didYouMean(key, unused) || didYouMean(key, known) || `. The keys are ${known.join(', ')}`;
    return new Fault([...path, key], `unknown key${hint}`);
  }
  if (value === undefined && path.length > 0) return new Fault(path, 'is required, but is missing');
  if (issue.code !== 'invalid_union') return new Fault(path, explain(issue, value));

  const sameKind = issue.errors.filter((option) => !option.some(isWrongKind));
  if (sameKind.length > 0) {
    const closest = sameKind.reduce((best, option) => (option.length < best.length ? option : best));
    return firstFault(schema, data, closest, path);
  }
  const expected = issue.errors.flatMap((option) =>
    option.filter(isWrongKind).map((kind) => TYPE_NAMES[kind.expected]),
  );
  return new Fault(path, `must be ${[...new Set(expected)].join(' or ')}, but is ${describeValue(value)}`);
}

function parse<T>(schema: z.core.$ZodType<T>, value: unknown, path: Path): T {
  const result = z.safeParse(schema, value);
  if (result.success) return result.data;
  const fault = firstFault(schema, value, result.error.issues, []);
  throw new Fault([...path, ...fault.path], fault.message);
}

/** Zod gathers every fault, and a long list can have millions. Taking lists an entry at a time stops at the first. */
function checkLists(schema: Schema, value: unknown, path: (string | number)[]): void {
  if (typeof value !== 'object') return;
  for (const option of alternatives(schema)) {
    const { def } = (option as z.core.$ZodTypes)._zod;
    if (def.type === 'object' && isRecord(value)) {
      for (const key in def.shape)
        if (typeof value[key] === 'object') checkLists(def.shape[key], value[key], [...path, key]);
    }
    if (def.type !== 'array' || !Array.isArray(value)) continue;
    if (value.length > MAX_LIST_LENGTH) throw new Fault(path, `is longer than the limit of ${MAX_LIST_LENGTH} entries`);
    const entryPath = [...path, 0];
    for (let index = 0; index < value.length; index++) {
      entryPath[path.length] = index;
      checkLists(def.element, value[index], entryPath);
      parse(def.element, value[index], entryPath);
    }
  }
}

/** A checked copy of the data. Throws a Fault. */
export function checkShape<T>(schema: z.ZodMiniType<T>, data: unknown): T {
  checkLists(schema, data, []);
  return parse(schema, data, []);
}
