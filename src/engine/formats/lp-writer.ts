import type { Problem } from '../problem.ts';
import { UPPER_HALF_SUFFIX } from './lp-reader.ts';
import type { NamedProblem } from './named-problem.ts';
import { NameClaims, writableNames, writableTitle } from './writable-names.ts';

/** Readers limit a line to 255 or 510 characters. */
const LINE_WIDTH = 100;

const KEYWORD =
  /^(?:(?:min|max)(?:imi[sz]e|imum)?|st\.?|s\.t\.|subject|such|bounds?|free|gen(?:erals?)?|integers?|bin(?:ary|aries)?|semis?|sos|pwlobj|end|lazy|user)$/i;

/** The CPLEX LP format, in the part of it that other solvers read too. */
export function writeLp(named: NamedProblem): string {
  const { problem } = named;
  const columns = writableNames(named.columnNames, mendName);
  const rows = writableNames(named.rowNames, mendName);
  const title = writableTitle(named.name);
  const integers = columns.filter((_, column) => problem.integer[column]);
  return [
    title ? `\\ Problem name: ${title}` : [],
    named.maximize ? 'Maximize' : 'Minimize',
    wrap([`${new NameClaims(rows).claim('obj')}:`, ...objectiveTerms(named, columns)]),
    'Subject To',
    rows.flatMap((name, row) => rowLines(problem, row, name, columns)),
    'Bounds',
    columns.flatMap((name, column) => boundLine(name, problem.columnLower[column], problem.columnUpper[column])),
    integers.length > 0 ? ['General', wrap(integers)] : [],
    'End\n',
  ]
    .flat()
    .join('\n');
}

/** Only characters that every reader takes, and nothing that starts like a number or is a keyword. */
function mendName(name: string): string {
  const plain = name
    .replaceAll('[', '(')
    .replaceAll(']', ')')
    .replace(/[^\w!#$%&(),.?@{}]/g, '_');
  return /^(?:$|[\d.,]|inf|nan)/i.test(plain) || KEYWORD.test(plain) ? `_${plain}` : plain;
}

function term(value: number, name: string): string {
  return `${value < 0 ? '-' : '+'} ${Math.abs(value)} ${name}`.trimEnd();
}

/** Every column is listed, since a reader numbers them as they first appear. */
function objectiveTerms({ problem, maximize }: NamedProblem, columns: string[]): string[] {
  const sign = maximize ? -1 : 1;
  const squares = columns.flatMap((name, column) => {
    const value = problem.quadratic?.[column];
    return value ? term(2 * sign * value, `${name}^2`) : [];
  });
  return [
    columns.map((name, column) => term(sign * problem.cost[column], name)),
    squares.length > 0 ? ['+ [', ...squares, '] / 2'] : [],
    problem.offset === 0 ? [] : term(sign * problem.offset, ''),
  ].flat();
}

function rowLines(problem: Problem, row: number, name: string, columns: string[]): string[] {
  const terms: string[] = [];
  for (let entry = problem.rowStart[row]; entry < problem.rowStart[row + 1]; entry++) {
    terms.push(term(problem.entryValue[entry], columns[problem.entryColumn[entry]]));
  }
  if (terms.length === 0) terms.push(term(0, columns[0] ?? ''));
  const line = (label: string, side: string): string => wrap([`${label}:`, ...terms, side]);
  const lower = problem.rowLower[row];
  const upper = problem.rowUpper[row];
  if (lower === upper) return [line(name, `= ${lower}`)];
  if (upper === Infinity) return [line(name, `>= ${Math.max(lower, -1e30)}`)];
  if (lower === -Infinity) return [line(name, `<= ${upper}`)];
  return [line(name, `>= ${lower}`), line(name + UPPER_HALF_SUFFIX, `<= ${upper}`)];
}

function boundLine(name: string, lower: number, upper: number): string[] {
  if (lower === upper) return [` ${name} = ${lower}`];
  if (upper !== Infinity) return [` ${lower === -Infinity ? '-inf' : lower} <= ${name} <= ${upper}`];
  if (lower === -Infinity) return [` ${name} free`];
  return lower === 0 ? [] : [` ${name} >= ${lower}`];
}

function wrap(pieces: string[]): string {
  const lines = [''];
  for (const piece of pieces) {
    const last = lines.length - 1;
    if (lines[last] !== '' && lines[last].length + piece.length >= LINE_WIDTH) lines.push(`   ${piece}`);
    else lines[last] += ` ${piece}`;
  }
  return lines.join('\n');
}
