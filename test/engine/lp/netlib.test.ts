import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readMps } from '../../../src/engine/formats/mps-reader.ts';
import { solveLp } from '../../../src/engine/solve-lp.ts';
import { hasSharedData, referenceRows, sharedPath } from '../../support/shared-data.ts';
import { resultFaults } from './random-lp.ts';

const references = referenceRows('mps.csv').filter(({ file }) => file.startsWith('netlib'));

describe.skipIf(!hasSharedData)('Netlib', () => {
  it('has its reference values', () => {
    expect(references.length).toBeGreaterThan(80);
  });

  it.each(references)('proves $file $status', { timeout: 240_000 }, ({ file, status, objective }) => {
    const { problem } = readMps(gunzipSync(readFileSync(sharedPath('data', file))).toString());
    const result = solveLp(problem);
    expect(result.status).toBe(status);
    expect(resultFaults(problem, result)).toEqual([]);
    if (status === 'optimal') expect(Math.abs(result.objective / Number(objective) - 1)).toBeLessThan(1e-6);
  });
});
