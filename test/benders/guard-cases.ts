// A spread of solves on every network. fixtures/guard.json holds what release e3804d6 made of each.
import { generateCase } from '../../bench/generator/generate-case.ts';
import { bundledCase } from '../../src/cases/bundled.ts';
import { fiveBusEvening } from '../support/five-bus-evening.ts';

const meshed = (seed) => generateCase({ seed, buses: 16, periods: 4, contingencies: 12, congestion: 0.8 });

export const GUARD_CASES = Object.fromEntries([
  ...['dc', 'lpac', 'ac'].flatMap((network) => [
    [`five-bus-100c, ${network}`, [bundledCase('five-bus-100c'), { network }]],
    ...['static', 'heat-balance'].map((rating) => [
      `an evening, ${network}, ${rating}`,
      [fiveBusEvening(), { network, rating }],
    ]),
    [`too heavy an evening, ${network}`, [fiveBusEvening(1.6), { network, gap: 0.05 }]],
    [`16 buses, ${network}`, [meshed(1), { network, gap: 0.01 }]],
  ]),
  ...['static', 'ambient', 'ampacity'].map((rating) => [
    `five-bus-100c, dc, ${rating}`,
    [bundledCase('five-bus-100c'), { network: 'dc', rating }],
  ]),
  ['five-bus, dc', [bundledCase('five-bus'), { network: 'dc', gap: 1e-4 }]],
  ['16 buses, dc, to a tight gap', [meshed(2), { network: 'dc', gap: 1e-4 }]],
  ['16 buses, dc, no screening', [meshed(3), { network: 'dc', screening: false }]],
  ['an evening, piecewise', [fiveBusEvening(), { network: 'dc', contingencies: 'none', radiation: 'piecewise' }]],
]);
