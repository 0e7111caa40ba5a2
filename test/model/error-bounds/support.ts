import fc from 'fast-check';
import { expect, it } from 'vitest';

/** An error and the bound on it. */
export interface Measured {
  error: number;
  bound: number;
}

/** `HEATLINE_RUNS=30` makes each property draw 30 times as many inputs, and print the worst that it met. */
const FACTOR = Number(process.env.HEATLINE_RUNS ?? 1);

/** Tests that no error passes its bound by more than `slack`, and that each spoilt variant of the measure is caught. */
export function itHolds<Input>(
  name: string,
  { inputs, runs, slack }: { inputs: fc.Arbitrary<Input>; runs: number; slack: number },
  measure: (input: Input) => Measured[],
  spoilt: Record<string, (input: Input) => Measured[]>,
) {
  const settings = { seed: 738, numRuns: runs * FACTOR };
  const holds = ({ error, bound }: Measured) => error <= bound + slack;
  it(name, () => {
    const worst = { count: 0, error: -Infinity, excess: -Infinity, share: 0 };
    const property = fc.property(inputs, (input) => {
      const measured = measure(input);
      for (const { error, bound } of measured) {
        worst.count++;
        worst.error = Math.max(worst.error, error);
        worst.excess = Math.max(worst.excess, error - bound);
        if (bound > 100 * slack) worst.share = Math.max(worst.share, error / bound);
      }
      expect(measured.filter((one) => !holds(one))).toEqual([]);
    });
    fc.assert(property, settings);
    expect(worst.count).toBeGreaterThan(runs / 2);
    if (FACTOR > 1) console.log(name, settings.numRuns, worst);
  });
  for (const [how, variant] of Object.entries(spoilt))
    it(`${name}: fails ${how}`, () => {
      const property = fc.property(inputs, (input) => variant(input).every(holds));
      const { failed, errorInstance } = fc.check(property, { ...settings, endOnFailure: true });
      expect({ failed, error: String(errorInstance) }).toEqual({
        failed: true,
        error: expect.stringMatching(/returning false/),
      });
    });
}

/** The same measure, with its bounds scaled. */
export function tightened<Input>(measure: (input: Input) => Measured[], factor: number) {
  const variant = (input: Input) => measure(input).map(({ error, bound }) => ({ error, bound: factor * bound }));
  return { [`with ${factor} of the bound`]: variant };
}
