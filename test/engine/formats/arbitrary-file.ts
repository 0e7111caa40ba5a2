import fc from 'fast-check';
import { Draft } from '../../../src/engine/formats/draft.ts';

export const smallNumber = fc.integer({ min: -20, max: 20 }).map((value) => value / 4);
export const anyNumber = fc
  .double({ min: -1e15, max: 1e15, noNaN: true })
  .map((value) => (Math.abs(value) < 1e-300 ? 0 : value));
export const plainName = fc.stringMatching(/^[a-d][a-z0-9_]{0,11}\d$/);
export const awkwardName = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 4 }),
  fc.constantFrom(
    '',
    'a b',
    'a_b',
    'x[1]',
    'x(1)',
    'End',
    'st',
    'free',
    'inflow',
    'nan',
    '2x',
    'e1',
    'obj',
    'rhs',
    'bnd',
  ),
  fc.constantFrom("'MARKER'", '$x', '*x', 'RHS', 'NAME', 'ENDATA', 'c', 'c~upper', '__proto__', 'a:b', 'min', 'ü'),
);

/** Models of every kind of bound and row, some of them empty. */
export function arbitraryFile(number: fc.Arbitrary<number>, name: fc.Arbitrary<string>, rowBound = number) {
  const bounds = (value: fc.Arbitrary<number>) =>
    fc.tuple(value, value).chain(([a, b]) => {
      const [low, high] = a < b ? [a, b] : [b, a];
      return fc.constantFrom(
        [low, high],
        [low, low],
        [low, Infinity],
        [-Infinity, high],
        [0, Infinity],
        [-Infinity, Infinity],
      );
    });
  const column = fc.record({ name, cost: number, square: number, bounds: bounds(number), integer: fc.boolean() });
  const row = fc.record({
    name,
    bounds: bounds(rowBound),
    values: fc.array(fc.option(number, { freq: 2 }), { maxLength: 12 }),
  });
  return fc
    .record({
      maximize: fc.boolean(),
      quadratic: fc.boolean(),
      offset: number,
      columns: fc.uniqueArray(column, { maxLength: 12, selector: (item) => item.name }),
      rows: fc.uniqueArray(row, { maxLength: 5, selector: (item) => item.name }),
    })
    .map(({ maximize, quadratic, offset, columns, rows }) => {
      const draft = Object.assign(new Draft(), { name: 'a model', maximize, offset });
      for (const item of columns) {
        const at = draft.addColumn(item.name);
        draft.cost[at] = item.cost;
        if (quadratic) draft.quadratic[at] = Math.abs(item.square) * (maximize ? -1 : 1);
        [draft.columnLower[at], draft.columnUpper[at]] = item.bounds;
        draft.integer[at] = Number(item.integer);
      }
      for (const item of rows) {
        const at = draft.addRow(item.name, item.bounds[0], item.bounds[1]);
        for (const [column, value] of item.values.slice(0, columns.length).entries())
          draft.addEntry(at, column, value ?? 0);
      }
      return draft.finish();
    });
}
