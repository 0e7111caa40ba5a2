import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { BlockLdl } from '../../../../src/model/network/ac/block-ldl.ts';
import { busPattern } from '../../../../src/model/network/ac/bus-pattern.ts';
import { bus, gridOf, line, smallCase } from './cases.ts';

const BUSES = 6;
const endpoint = fc.integer({ min: 0, max: BUSES - 1 });
const links = fc.array(
  fc.tuple(endpoint, endpoint).filter(([from, to]) => from !== to),
  { maxLength: 12 },
);

it('the 4×4 block factors solve a symmetric indefinite system, and count its negative eigenvalues', () => {
  fc.assert(
    fc.property(links, fc.integer({ min: 1, max: 1e6 }), (ends, seed) => {
      let state = seed;
      const next = () => {
        state = (state * 48271) % 2147483647;
        return state / 1073741823.5 - 1;
      };
      const buses = Array.from({ length: BUSES }, (_, index) => bus(`${index}`));
      const branches = ends.map(([from, to]) => line(`${from}`, `${to}`));
      const factors = new BlockLdl(busPattern(gridOf(smallCase(buses, branches, []))));
      const dense = Matrix.zeros(4 * BUSES, 4 * BUSES);
      const addBlock = (at: number, rowBus: number, columnBus: number) => {
        for (let row = 0; row < 4; row++) {
          for (let column = rowBus === columnBus ? row : 0; column < 4; column++) {
            // Zeros on the diagonal call for 2×2 pivots.
            const value = rowBus === columnBus && row === column && row > 1 ? 0 : next();
            const [i, j] = [4 * rowBus + row, 4 * columnBus + column];
            factors.values[at + 4 * row + column] += value;
            if (rowBus === columnBus) factors.values[at + 4 * column + row] = value;
            dense.set(i, j, dense.get(i, j) + value).set(j, i, dense.get(i, j));
          }
        }
      };
      for (let index = 0; index < BUSES; index++) addBlock(16 * index, index, index);
      ends.forEach(([from, to], branch) => {
        const columnBus = factors.columnBus(branch);
        addBlock(factors.branchBlock(branch), from + to - columnBus, columnBus);
      });

      const { realEigenvalues } = new EigenvalueDecomposition(dense, { assumeSymmetric: true });
      expect(factors.factorise()).toBe(realEigenvalues.filter((value) => value < 0).length);
      const expected = Array.from({ length: 4 * BUSES }, next);
      const vector = Float64Array.from(dense.mmul(Matrix.columnVector(expected)).getColumn(0));
      factors.solve(vector);
      for (const [index, value] of expected.entries()) expect(vector[index]).toBeCloseTo(value, 5);
    }),
    { seed: 1, numRuns: 60 },
  );
});
