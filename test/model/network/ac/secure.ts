import { expect } from 'vitest';
import { audit } from '../../../../src/api/audit.ts';
import { solve } from '../../../../src/api/solve.ts';
import { certificateLines } from '../../../../src/cases/certificate-file.ts';

/** A schedule, and its certificate as a file keeps it. The audit accepts both. */
export async function solveSecurely(source, options) {
  const { schedule, certificate } = await solve(source, { workers: 0, gap: 1e-4, ...options });
  expect(schedule.status).toMatch(options.network === 'ac' ? /optimal|feasible/ : 'optimal');
  const points = [...certificateLines(certificate)].map((text) => JSON.parse(text));
  expect(audit(source, schedule, { certificate: points }).verdict).toBe('secure');
  return { schedule, points };
}
