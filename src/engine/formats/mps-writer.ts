import { ModelError, quote } from '../model-error.ts';
import type { Problem } from '../problem.ts';
import type { NamedProblem } from './named-problem.ts';
import { NameClaims, writableNames, writableTitle } from './writable-names.ts';

interface RowForm {
  readonly type: 'N' | 'L' | 'G' | 'E';
  readonly side: number;
  readonly range?: number;
}

/** Free MPS, lined up with the fixed form's columns wherever names and numbers are short enough. */
export function writeMps(named: NamedProblem): string {
  const { problem } = named;
  const columns = writableNames(named.columnNames, mendName);
  const rows = writableNames(named.rowNames, mendName);
  // Some readers take a set's name for a row or column that has the same one.
  const claims = new NameClaims([...rows, ...columns]);
  const [objective, rhsSet, rangeSet, boundSet] = ['obj', 'rhs', 'rng', 'bnd'].map((name) => claims.claim(name));
  const sign = named.maximize ? -1 : 1;
  const forms = rows.map((name, row) => rowForm(name, problem.rowLower[row], problem.rowUpper[row]));

  const sides = forms.flatMap(({ side }, row) => (side === 0 ? [] : record('', rhsSet, rows[row], side)));
  if (problem.offset !== 0) sides.push(record('', rhsSet, objective, -sign * problem.offset));
  const ranges = forms.flatMap(({ range }, row) => (range ? record('', rangeSet, rows[row], range) : []));
  const bounds = columns.flatMap((name, column) =>
    boundsOf(problem, column).map(([type, value]) => record(type, boundSet, name, value)),
  );
  const squares = columns.flatMap((name, column) => {
    const value = problem.quadratic?.[column];
    return value ? record('', name, name, 2 * sign * value) : [];
  });

  return [
    `NAME          ${writableTitle(named.name)}`.trimEnd(),
    optionalSection('OBJSENSE', named.maximize ? ['    MAX'] : []),
    ['ROWS', record('N', objective), ...forms.map(({ type }, row) => record(type, rows[row]))],
    ['COLUMNS', ...columnRecords(problem, columns, rows, objective, sign)],
    ['RHS', ...sides],
    optionalSection('RANGES', ranges),
    optionalSection('BOUNDS', bounds),
    optionalSection('QUADOBJ', squares),
    'ENDATA\n',
  ]
    .flat()
    .join('\n');
}

/** No blanks, and nothing that a reader takes for a comment, a marker or a section. */
function mendName(name: string): string {
  const plain = name.replace(/[\p{Cc}\s]/gu, '_');
  return /^(?:$|[$*']|(?:name|objsense|qsection|qcmatrix|csection)$)/i.test(plain) ? `_${plain}` : plain;
}

function record(type: string, first: string, second = '', value?: number): string {
  return ` ${type.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${value ?? ''}`.trimEnd();
}

function optionalSection(header: string, records: string[]): string[] {
  return records.length > 0 ? [header, ...records] : [];
}

function rowForm(name: string, lower: number, upper: number): RowForm {
  if (lower > upper) throw new ModelError(`MPS cannot hold ${quote(name)}: its lower bound is above its upper bound`);
  if (lower === upper) return { type: 'E', side: lower };
  if (lower === -Infinity) return upper === Infinity ? { type: 'N', side: 0 } : { type: 'L', side: upper };
  if (upper === Infinity) return { type: 'G', side: lower };
  // The other bound comes back by an addition, so state the smaller one: the rounding then falls on the larger.
  const range = upper - lower;
  return Math.abs(lower) <= Math.abs(upper) ? { type: 'G', side: lower, range } : { type: 'L', side: upper, range };
}

/** Explicit wherever readers' defaults differ: an integer column's upper bound, the lower one beside a negative upper. */
function boundsOf(problem: Problem, column: number): [type: string, value?: number][] {
  const lower = problem.columnLower[column];
  const upper = problem.columnUpper[column];
  if (lower === upper) return [['FX', lower]];
  if (lower === -Infinity && upper === Infinity) return [['FR']];
  const bounds: [string, number?][] = [];
  if (lower === -Infinity) bounds.push(['MI']);
  else if (lower !== 0 || upper < 0) bounds.push(['LO', lower]);
  if (upper !== Infinity) bounds.push(['UP', upper]);
  else if (problem.integer[column]) bounds.push(['PL']);
  return bounds;
}

function columnRecords(problem: Problem, columns: string[], rows: string[], objective: string, sign: number): string[] {
  const entries: string[][] = columns.map(() => []);
  for (let row = 0; row < problem.rowCount; row++) {
    for (let entry = problem.rowStart[row]; entry < problem.rowStart[row + 1]; entry++) {
      const column = problem.entryColumn[entry];
      entries[column].push(record('', columns[column], rows[row], problem.entryValue[entry]));
    }
  }
  const marker = (kind: string): string => `    MARKER    'MARKER'                 '${kind}'`;
  return entries.flatMap((records, column) => {
    const cost = problem.cost[column];
    if (cost !== 0 || records.length === 0) records.unshift(record('', columns[column], objective, sign * cost));
    if (problem.integer[column] && !problem.integer[column - 1]) records.unshift(marker('INTORG'));
    if (problem.integer[column] && !problem.integer[column + 1]) records.push(marker('INTEND'));
    return records;
  });
}
