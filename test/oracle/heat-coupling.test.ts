import { expect, test } from 'vitest';
import { bundledCase, solve } from '../../src/api/core.ts';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';
import { disagreements, GAP } from './compare.ts';
import { solveExtensive } from './extensive.ts';

const { conductors, staticWeather } = bundledCase('five-bus');
const OPTIONS = {
  network: 'dc',
  rating: 'heat-balance',
  thermalStepMinutes: 5,
  ampacityMarginK: 0,
  contingencies: 'case',
  radiation: 'linear',
};

/** Two periods of five minutes. What the lines do not bring from the unit at 10 a MWh is bought at the far end. */
function caseWith(localCosts, lineIds, contingencies) {
  return smallCase({
    periods: 2,
    periodMinutes: 5,
    buses: [bus('A'), bus('B', { loadMw: 3000 })],
    branches: lineIds.map((id) => branch(id, 'A', 'B', { conductor: conductors[0].id, initialTemperatureC: 60 })),
    units: [unit('far', 'A', 10, { maxMw: 3000, reserveDownCost: 500 })],
    renewables: [{ id: 'local', bus: 'B', maxMw: 3000, cost: localCosts }],
    ...{ conductors, staticWeather, contingencies },
  });
}

test.each([
  ['in the base case', ['line'], []],
  ['after an outage', ['line', 'twin'], [{ id: 'twin out', branches: ['twin'] }]],
])('heat couples periods %s: a line is kept cool while that is cheap, to carry more later', async (_, ...rest) => {
  const flowsMw = async (localCosts) => {
    const source = caseWith(localCosts, ...rest);
    const solution = await solve(source, { ...OPTIONS, gap: GAP.dc });
    expect(disagreements(source, OPTIONS, solveExtensive(source, OPTIONS), solution)).toEqual([]);
    return solution.schedule.units[0].mw;
  };
  const [hotFirst, coolFirst] = [await flowsMw([100, 11]), await flowsMw([11, 100])];
  expect(coolFirst[0]).toBeLessThan(0.2 * hotFirst[0]);
  expect(coolFirst[1]).toBeGreaterThan(1.2 * hotFirst[1]);
});
