import fc from 'fast-check';
import { expect, test } from 'vitest';
import { durationLimitsMva } from '../../../src/model/thermal/durations.ts';
import { ampacityA } from '../../../src/model/thermal/ieee738.ts';
import { overheadLines } from '../../../src/model/thermal/overhead-line.ts';
import { branchLimitsMva } from '../../../src/model/thermal/ratings.ts';
import { branch, bus, smallCase } from '../../support/small-case.ts';
import { between, bruteForceC, conductors, weathers } from './support.ts';

const inputs = fc
  .record({ conductor: conductors, weather: weathers, extraK: between(0, 50), preload: between(0, 1) })
  .filter(({ conductor, weather }) => ampacityA({ conductor, elevationM: 0 }, weather, conductor.maxTemperatureC) > 0)
  .map(({ conductor, weather, extraK, preload }) => {
    const line = { conductor: 'c', station: 's', emergencyMaxTemperatureC: conductor.maxTemperatureC + extraK };
    const source = smallCase({
      buses: [bus('a'), bus('b')],
      branches: [branch('line', 'a', 'b', line)],
      conductors: [conductor],
      stations: [{ id: 's', stepMinutes: 60, ...weather }],
      staticWeather: weather,
    });
    return { source, request: { rating: 'ampacity', thermalStepMinutes: 5, ampacityMarginK: 0, preload } };
  });

test('ratings by duration fall towards the steady emergency rating', () => {
  const ratings = fc.constantFrom('static', 'ambient', 'ampacity', 'heat-balance');
  const property = fc.property(inputs, ratings, ({ source, request }, rating) => {
    const limits = durationLimitsMva(source, { ...request, rating, minutes: [1, 5, 15, 60, 240, 1440] })(0, 0);
    const steadyMva = branchLimitsMva(
      source,
      { ...request, rating: rating === 'heat-balance' ? 'ampacity' : rating },
      true,
    )[0];
    expect(limits).toEqual(limits.toSorted((a, b) => b - a));
    expect(limits.at(-1)).toBeGreaterThanOrEqual(steadyMva);
    if (rating !== 'heat-balance') expect(limits.at(-1)).toBeCloseTo(steadyMva, 2);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('each takes the conductor from its preload to its emergency limit in that time', () => {
  const property = fc.property(inputs, fc.constantFrom(5, 15, 30), ({ source, request }, minutes) => {
    const [span] = overheadLines(source)[0].spans;
    const preloadA = request.preload * branchLimitsMva(source, request, false)[0] * span.ampsPerMva;
    const startC = bruteForceC(span, [preloadA], 600, 30).at(-1);
    const [mva] = durationLimitsMva(source, { ...request, minutes: [minutes] })(0, 0);
    const endC = bruteForceC({ ...span, initialC: startC }, [mva * span.ampsPerMva], minutes).at(-1);
    expect(Math.abs(endC - span.emergencyLimitC)).toBeLessThan(0.1);
  });
  fc.assert(property, { seed: 2, numRuns: 50 });
});
