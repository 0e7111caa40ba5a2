import { expect, test } from 'vitest';
import { solve } from '../../src/api/core.ts';
import released from './fixtures/guard.json' with { type: 'json' };
import { GUARD_CASES } from './guard-cases.ts';

const TOLERANCE = 1e-5;

test.each(Object.keys(GUARD_CASES))('%s ends as in the release, within the gap', async (name) => {
  const { status, cost, lowerBound, options } = (await solve(...GUARD_CASES[name])).schedule;
  const before = released[name];
  // The release proved no bound under ac.
  expect(before.status === 'feasible' && status === 'optimal' ? 'feasible' : status).toBe(before.status);
  if (status === 'insecure') return;
  expect(cost).toBeLessThanOrEqual(before.cost * (1 + options.gap + TOLERANCE));
  expect(cost).toBeGreaterThanOrEqual((before.lowerBound ?? before.cost * (1 - options.gap)) * (1 - TOLERANCE));
  expect(lowerBound).toBeLessThanOrEqual(before.cost * (1 + TOLERANCE));
});
