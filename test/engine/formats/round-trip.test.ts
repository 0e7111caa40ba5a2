import fc from 'fast-check';
import loadHighs from 'highs';
import { describe, expect, it } from 'vitest';
import { writeLp } from '../../../src/engine/formats/lp-writer.ts';
import { writeMps } from '../../../src/engine/formats/mps-writer.ts';
import { readProblem } from '../../../src/engine/formats/read-problem.ts';
import { anyNumber, arbitraryFile, awkwardName, plainName, smallNumber } from './arbitrary-file.ts';

const highs = await loadHighs();
const runs = { seed: 738, numRuns: 150 };

function highsOptimum(source) {
  return highs.withModel((model) => {
    model.options.set({ output_flag: false, mip_rel_gap: 0 });
    if (source.format) model.readModel(source);
    else model.passModel(source);
    const { modelStatus } = model.run();
    return modelStatus === highs.constants.modelStatus.optimal ? model.getObjectiveValue() : null;
  });
}

function highsData({ problem, maximize }) {
  const sign = maximize ? -1 : 1;
  const size = { numCols: problem.columnCount, numRows: problem.rowCount };
  return {
    ...size,
    sense: sign,
    offset: sign * problem.offset,
    colCost: problem.cost.map((cost) => sign * cost),
    colLower: problem.columnLower,
    colUpper: problem.columnUpper,
    rowLower: problem.rowLower,
    rowUpper: problem.rowUpper,
    integrality: Int32Array.from(problem.integer),
    matrix: {
      format: 'csr',
      ...size,
      starts: problem.rowStart,
      indices: problem.entryColumn,
      values: problem.entryValue,
    },
  };
}

// MPS states a row with two bounds by their difference, which is exact only for short numbers.
describe.each([
  ['mps', writeMps, smallNumber],
  ['lp', writeLp, anyNumber],
])('a written %s file', (format, write, rowBound) => {
  it('reads back the same', () => {
    fc.assert(
      fc.property(arbitraryFile(anyNumber, plainName, rowBound), (file) => {
        expect(readProblem(write(file))).toEqual(file);
      }),
      runs,
    );
  });

  it('keeps the model where names have to change', () => {
    fc.assert(
      fc.property(arbitraryFile(smallNumber, awkwardName), (file) => {
        expect(readProblem(write(file)).problem).toEqual(file.problem);
      }),
      runs,
    );
  });

  it('has the same optimum in HiGHS as the model itself', () => {
    let optima = 0;
    fc.assert(
      fc.property(arbitraryFile(smallNumber, fc.oneof(plainName, awkwardName)), (drawn) => {
        const file = { ...drawn, problem: { ...drawn.problem, quadratic: undefined } };
        fc.pre(file.problem.columnCount > 0);
        const expected = highsOptimum(highsData(file));
        const found = highsOptimum({ format, data: write(file) });
        if (expected === null) return void expect(found).toBeNull();
        optima++;
        expect(found).toBeCloseTo(expected, 6);
      }),
      runs,
    );
    expect(optima).toBeGreaterThan(10);
  });

  it('gives HiGHS the squares at their true size', () => {
    // 1 + 12x − 3x² + 2y − y² peaks at x = 2, y = 1.
    const file = readProblem('Maximize\n 1 + 12 x + 2 y + [ -6 x^2 - 2 y * y ] / 2\nSubject To\n x + y <= 9\nEnd');
    expect(highsOptimum({ format, data: write(file) })).toBeCloseTo(14, 5);
  });

  it('is read when HiGHS wrote it', () => {
    const data =
      'Maximize\n 3 a + 2 b - c + 4\nst\n r: a + b + c <= 4.5\n s: a - c >= -2\nBounds\n a <= 2.5\n c free\nGeneral\n b\nEnd';
    const written = highs.withModel({ format: 'lp', data }, (model) => model.exportModel(format));
    const text = typeof written === 'string' ? written : new TextDecoder().decode(written);
    expect(readProblem(text).problem).toEqual(readProblem(data).problem);
  });
});

it('refuses to write a row with crossed bounds as MPS', () => {
  expect(() => writeMps(readProblem('min\n x\nst\n crossed: 2 <= x <= 1\nend'))).toThrow(
    /"crossed".*lower bound is above/,
  );
});
