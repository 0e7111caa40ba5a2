import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readMps } from '../../../src/engine/formats/mps-reader.ts';
import { isFeasible } from '../../../src/engine/mip/sparse.ts';
import { hasSharedData, referenceRows, sharedPath } from '../../support/shared-data.ts';
import { solveMip } from './solve-mip.ts';

// The quick ones. The benchmark checks the whole set.
const NAMES = 'egout flugpl gesa2_o gt2 lseu mitre mod010 p0282 p2756 rgn set1ch vpm1'.split(' ');

describe.skipIf(!hasSharedData)('MIPLIB 3', () => {
  it.each(NAMES)('proves the optimum of %s, and keeps it through every cut and reduction', (name) => {
    const file = `miplib3/${name}.mps.gz`;
    const optimum = Number(referenceRows('mps.csv').find((reference) => reference.file === file)?.objective);
    const { problem } = readMps(gunzipSync(readFileSync(sharedPath('data', file))).toString());
    const { status, objective, bound, values } = solveMip(problem);
    expect(status).toBe('optimal');
    expect(Math.abs(objective / optimum - 1)).toBeLessThan(1e-4);
    expect(bound).toBeLessThanOrEqual(optimum + 1e-7 * Math.abs(optimum));
    expect(isFeasible(problem, values as Float64Array, 1)).toBe(true);
    // With every column lazy, no reduction may choose between equally good solutions.
    const lazyColumns = new Uint8Array(problem.columnCount).fill(1);
    const checked = solveMip(problem, { lazyColumns, debugSolution: values as Float64Array, nodeLimit: 0 });
    expect(checked.bound).toBeLessThanOrEqual(optimum + 1e-7 * Math.abs(optimum));
  });
});
