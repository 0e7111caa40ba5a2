import { expect, test } from 'vitest';
import { InputError, solve } from '../../src/api/index.ts';
import { refuseIfTooLarge } from '../../src/api/memory.ts';
import { bus, smallCase, unit } from '../support/small-case.ts';

const fleet = (units, periods) =>
  smallCase({
    periods,
    buses: [bus('A', { loadMw: 100 })],
    branches: [],
    units: Array.from({ length: units }, (_, index) => unit(`G${index}`, 'A', 10)),
  });

test('a case too large for any machine is refused with its size and its need', async () => {
  const failure = await solve(fleet(6000, 8000)).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(/6000 units.*8000 periods.* need at least [\d.]+ GB/);
});

test('a small heap is named as the cause, and a case that fits passes', () => {
  const subject = { source: fleet(500, 48), options: { network: 'dc' } };
  expect(() => refuseIfTooLarge(subject, { totalBytes: 2 ** 34, heapBytes: 2 ** 26 })).toThrow(/max-old-space-size/);
  expect(() => refuseIfTooLarge(subject, { totalBytes: 2 ** 34, heapBytes: 2 ** 32 })).not.toThrow();
});
