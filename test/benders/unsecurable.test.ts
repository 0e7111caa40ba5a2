import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { audit, compare, loadCase, solve } from '../../src/api/index.ts';
import { findUnsecurable } from '../../src/api/solve.ts';
import { bundledCase } from '../../src/cases/bundled.ts';
import { scheduleSummary } from '../../src/cli/terminal/schedule-summary.ts';
import { seriesAt } from '../../src/model/case.ts';
import { randomCase } from '../oracle/random-case.ts';
import { hasSharedData, sharedPath } from '../support/shared-data.ts';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';

const reactive = { minMvar: -100, maxMvar: 100 };
const solved = (source, options = {}) => solve(source, { workers: 0, ...options });

/** Without `south`, 80 MVA must carry 100 MW in the second hour. Without `north`, 20 MW come from the dear unit's reserve. */
const weakNorth = () =>
  smallCase({
    periods: 2,
    buses: [bus('A'), bus('B', { loadMw: [50, 110] })],
    branches: [branch('north', 'A', 'B', { ratingMva: 80 }), branch('south', 'A', 'B', { ratingMva: 105 })],
    units: [unit('G', 'A', 10, reactive), unit('dear', 'B', 50, { ...reactive, maxMw: 10, reserveUpCost: 2 })],
    contingencies: ['north', 'south'].map((id) => ({ id, branches: [id] })),
  });

describe.each(['dc', 'lpac', 'ac'])('an outage that no schedule survives, under %s', (network) => {
  test('is set aside in that hour alone, and the rest is secured at the least cost', async () => {
    const { schedule, certificate } = await solved(weakNorth(), { network, unsecurable: 'skip', gap: 1e-4 });
    const [outage, ...others] = schedule.unsecurable;
    expect(others).toEqual([]);
    expect(outage).toMatchObject({ contingency: 'south', periods: [1], proven: network !== 'ac' });
    expect(outage.limits).toContain('the limit of branch north');
    expect(Math.abs(outage.shedMw[0] - 20)).toBeLessThan(0.2);
    expect(outage.remedy).toMatch(/^Add 20\.\d MVA on branch north; or 20\.\d MW of supply.* at bus B/);
    // 160 MWh at 10, and 5 MW of reserve at 2 for the loss of north.
    expect(Math.abs(schedule.cost - 1610)).toBeLessThan(0.6);
    expect(schedule.buses[0].price[0]).toBeCloseTo(10, 1);
    expect(schedule.statement).toMatch(/^Secure, but for 1 unsecurable outage set aside/);
    expect([...certificate].map(({ contingency, period }) => `${contingency} ${period}`)).not.toContain('south 1');
    for (const given of [{ certificate }, {}]) {
      const report = audit(weakNorth(), JSON.parse(JSON.stringify(schedule)), given);
      expect(report).toMatchObject({ verdict: 'secure', unsecurable: [{ contingency: 'south', periods: [1] }] });
      expect(report.statement).toContain('1 unsecurable outage');
    }
  });

  test('makes the same schedule insecure by default, for the audit too', async () => {
    const { schedule, certificate } = await solved(weakNorth(), { network, gap: 1e-4 });
    expect(schedule).toMatchObject({ status: 'insecure', violations: [{ contingency: 'south', period: 1, id: 'B' }] });
    expect(Math.abs(schedule.cost - 1610)).toBeLessThan(0.6);
    expect(audit(weakNorth(), schedule, { certificate }).states).toEqual([
      { contingency: 'south', verdict: 'not-shown-secure' },
    ]);
    expect(scheduleSummary(weakNorth(), schedule).join(' ')).toMatch(
      /NOT SECURE.*--unsecurable skip.*MVA on branch north/,
    );
  });

  test('is left to the price of unserved load, where the case has one', async () => {
    const source = smallCase({
      buses: [bus('a'), bus('b', { loadMw: 100 })],
      branches: [branch('l', 'a', 'b')],
      units: [unit('g', 'a', 10, reactive)],
      unservedLoadCost: 500,
      contingencies: [{ id: 'l', branches: ['l'] }],
    });
    const { schedule } = await solved(source, { network });
    expect(schedule).toMatchObject({ status: 'insecure', unsecurable: [] });
    expect(schedule.cost).toBeCloseTo(50_000, 0);
  });
});

test('threads find and skip the same', async () => {
  const options = { network: 'dc', unsecurable: 'skip' };
  expect((await solve(weakNorth(), { ...options, workers: 2 })).schedule).toEqual(
    (await solved(weakNorth(), options)).schedule,
  );
});

test('what a store or a renewable plant could cover is not unsecurable', async () => {
  const stored = {
    ...weakNorth(),
    storage: [{ id: 's', bus: 'B', maxMwh: 50, initialMwh: 50, maxChargeMw: 30, maxDischargeMw: 30 }],
  };
  const windy = { ...weakNorth(), renewables: [{ id: 'w', bus: 'B', maxMw: [0, 15], cost: 90 }] };
  expect((await solved(stored, { network: 'dc' })).schedule).toMatchObject({ status: 'optimal', unsecurable: [] });
  expect((await solved(windy, { network: 'dc' })).schedule.unsecurable[0].shedMw[0]).toBeCloseTo(5, 3);
});

test('a base case that cannot hold is insecure under skip too', async () => {
  const source = weakNorth();
  source.buses[1].loadMw = [50, 190];
  const { schedule } = await solved(source, { network: 'dc', unsecurable: 'skip' });
  expect(schedule).toMatchObject({ status: 'insecure', violations: [{ contingency: null, period: 1 }] });
});

describe('a part that is cut off with its units', () => {
  /** Losing `near` leaves 35 MW for both units, which takes both. Losing `far` leaves 14 MW, too little for both. */
  const pocket = (contingencies, farLoadMw = 14) =>
    smallCase({
      buses: [bus('grid', { loadMw: 100 }), bus('middle', { loadMw: 21 }), bus('end', { loadMw: farLoadMw })],
      branches: [branch('near', 'grid', 'middle'), branch('far', 'middle', 'end')],
      units: [unit('big', 'grid', 10), ...['one', 'two'].map((id) => unit(id, 'end', 30, { minMw: 12, maxMw: 33 }))],
      contingencies: contingencies.map((id) => ({ id, branches: [id] })),
    });

  test('is unsecurable where its load is under every minimum output', async () => {
    const { schedule } = await solved(pocket(['far'], 5), { unsecurable: 'skip' });
    expect(schedule).toMatchObject({
      status: 'optimal',
      unsecurable: [{ contingency: 'far', remedy: 'Add 5.1 MW of supply at bus end.' }],
    });
    expect(schedule.unsecurable[0].shedMw[0]).toBeCloseTo(5, 3);
  });

  test('is in conflict where two outages need different units, and the lighter one is given up', async () => {
    for (const id of ['near', 'far']) expect((await solved(pocket([id]))).schedule.status).toBe('optimal');
    const { schedule, certificate } = await solved(pocket(['near', 'far']), { unsecurable: 'skip' });
    expect(schedule).toMatchObject({
      status: 'insecure',
      unsecurable: [],
      conflicts: [{ contingencies: ['near', 'far'], periods: [0] }],
    });
    expect(schedule.conflicts[0].setAside.shedMw[0]).toBeCloseTo(2, 3);
    expect(schedule.gap).toBeLessThan(0.005);
    expect(audit(pocket(['near', 'far']), schedule, { certificate }).statement).toContain('1 conflicting outage');
  });
});

test('outages with no redispatch that need different dispatches are named as a conflict', async () => {
  // Without `west 1` the western unit may give 30 MW at most, and likewise the eastern one. The load is 100.
  const source = smallCase({
    buses: [bus('west'), bus('load', { loadMw: 100 }), bus('east')],
    branches: ['west', 'east'].flatMap((side) => [
      branch(`${side} 1`, side, 'load'),
      branch(`${side} 2`, side, 'load', { xPu: 0.4, ratingMva: 30 }),
    ]),
    units: [unit('W', 'west', 10), unit('E', 'east', 20)],
    contingencies: ['west 1', 'east 1'].map((id) => ({ id, branches: [id], redispatch: false })),
  });
  const { schedule } = await solved(source, { unsecurable: 'skip' });
  expect(schedule).toMatchObject({
    status: 'insecure',
    unsecurable: [],
    conflicts: [{ contingencies: ['west 1', 'east 1'] }],
  });
  expect(schedule.violations.map(({ contingency }) => contingency)).not.toContain(null);
});

test('a large case gives up one of two outages in conflict, and proves the cost of the rest', async () => {
  // The same conflict, in one hour of a day, beside enough idle lines and outages to make the case large.
  const idle = Array.from({ length: 100 }, (_, index) => branch(`idle ${index}`, 'load', 'spur'));
  const loadMw = Array.from({ length: 24 }, (_, hour) => (hour === 7 ? 100 : 50));
  const source = smallCase({
    periods: 24,
    buses: [bus('west'), bus('load', { loadMw }), bus('east'), bus('spur')],
    branches: ['west', 'east']
      .flatMap((side) => [
        branch(`${side} 1`, side, 'load'),
        branch(`${side} 2`, side, 'load', { xPu: 0.4, ratingMva: 30 }),
      ])
      .concat(idle),
    units: [unit('W', 'west', 10), unit('E', 'east', 20)],
    contingencies: ['west 1', 'east 1', ...idle.map(({ id }) => id)].map((id) => ({
      id,
      branches: [id],
      redispatch: false,
    })),
  });
  const { schedule, certificate } = await solved(source, { unsecurable: 'skip', gap: 1e-4 });
  expect(schedule).toMatchObject({
    status: 'insecure',
    unsecurable: [],
    conflicts: [{ contingencies: ['west 1', 'east 1'], periods: [7] }],
  });
  // Other hours: 30 MW at 10 and 20 MW at 20. In that hour the unit whose outage is kept gives 30 MW at most.
  const hourCost = schedule.conflicts[0].setAside.contingency === 'west 1' ? 100 * 10 : 30 * 10 + 70 * 20;
  expect(schedule.cost).toBeCloseTo(23 * 700 + hourCost, 0);
  expect(schedule.gap).toBeLessThan(1e-4);
  expect(audit(source, schedule, { certificate }).statement).toContain('1 conflicting outage');
});

test.each(['dc', 'ac'])('under %s, load shed while units are off is blamed on what keeps them off', async (network) => {
  // A unit that runs in the second hour must run in the third, where its minimum is too much.
  const source = smallCase({
    periods: 3,
    buses: [bus('A', { loadMw: [50, 120, 20] })],
    branches: [],
    units: [
      unit('small', 'A', 10, { ...reactive, maxMw: 100 }),
      unit('slow', 'A', 10, { minMw: 110, minUpHours: 3, initialHours: -9 }),
    ],
  });
  const { schedule } = await solved(source, { network });
  expect(schedule.violations[0]).toMatchObject({
    period: 1,
    limits: [expect.stringMatching(/minimum outputs and times.* 200 MW/)],
  });
});

test('units with no ramp limit are not said to be held back by one', async () => {
  // As above, but the running unit has 100 MW to spare behind a full line.
  const source = smallCase({
    periods: 3,
    buses: [bus('A'), bus('B', { loadMw: [50, 120, 20] })],
    branches: [branch('line', 'A', 'B', { ratingMva: 100 })],
    units: [unit('far', 'A', 10), unit('slow', 'B', 10, { minMw: 110, minUpHours: 3, initialHours: -9 })],
  });
  const [fault] = (await solved(source, { network: 'dc' })).schedule.violations;
  expect(fault.excess).toBeCloseTo(20, 3);
  expect(fault.limits.join()).toMatch(/minimum outputs and times.* 200 MW.*network's limits.* 100 MW/);
  expect(fault.limits.join()).not.toContain('ramp');
});

test('a run that is stopped while its best schedule pays penalties is not called insecure', async () => {
  const source = { ...bundledCase('five-bus'), unservedLoadCost: 20 };
  const stop = new AbortController();
  const onProgress = ({ bestCost }) => bestCost !== null && stop.abort();
  const { schedule } = await solved(source, { network: 'dc', gap: 1e-6, signal: stop.signal, onProgress });
  expect(schedule.costParts.penalties).toBeGreaterThan(0);
  expect(schedule.status).toBe('unknown');
  expect(schedule.statement).toMatch(/interrupted.*penalty prices/);
});

test('compare sets aside the same pairs in every mode, and counts what each could survive', async () => {
  // One line carries 350 MW in the wind, but not at its static rating. In the second hour nothing covers the loss of `dear`.
  const { conductors, staticWeather } = bundledCase('five-bus');
  const overhead = { conductor: conductors[0].id, station: 'windy', ratingMva: 200, initialTemperatureC: 40 };
  const source = smallCase({
    periods: 2,
    buses: [bus('A'), bus('B', { loadMw: [350, 520] })],
    branches: ['north', 'south'].map((id) => branch(id, 'A', 'B', overhead)),
    units: [unit('G', 'A', 10, { maxMw: 450 }), unit('dear', 'B', 50, { maxMw: 130 })],
    stations: [{ id: 'windy', stepMinutes: 60, ...staticWeather, windSpeedMPerS: 12 }],
    contingencies: [
      { id: 'north', branches: ['north'] },
      { id: 'dear', units: ['dear'] },
    ],
    ...{ conductors, staticWeather },
  });
  const { comparison, solutions } = await compare(source, { workers: 0, gap: 1e-5, sensorTrials: 0 });
  expect(comparison.unsecurable).toMatchObject([
    { contingency: 'north', periods: [0, 1] },
    { contingency: 'dear', periods: [1] },
  ]);
  expect(comparison.ratings.map(({ survivable }) => survivable)).toMatchObject({ 0: 0, 3: 1 });
  for (const { schedule } of Object.values(solutions)) expect(schedule.unsecurable).toEqual(comparison.unsecurable);
  expect(comparison.ratings[3].saving.amount).toBeCloseTo(50 * 40, 0);
});

describe('a remedy takes its outage off the list', () => {
  const withAdditions = (source, additions) => ({
    ...source,
    units: [...source.units, ...additions.map(({ bus: at, ...range }) => unit(`new at ${at}`, at, 0, range))],
  });
  const withUpratings = (source, upratings) => ({
    ...source,
    branches: source.branches.map((each) => {
      const mva = upratings.find((uprating) => uprating.branch === each.id)?.mva;
      return mva ? { ...each, emergencyRatingMva: each.ratingMva + mva } : each;
    }),
  });

  test.each(['dc', 'lpac', 'ac'])('in random cases under %s', async (network) => {
    const applied = { additions: 0, upratings: 0 };
    for (let seed = 0; seed < 14; seed++) {
      const { grid, options: drawn } = randomCase(seed);
      const rated = ({ id, from, to, rPu, xPu, bPu }, index) => ({
        id,
        from,
        to,
        rPu,
        xPu,
        bPu,
        ratingMva: 25 + 10 * index,
      });
      const base = { ...grid, unservedLoadCost: undefined, units: grid.units.slice(0, 2), reserves: undefined };
      const options = { ...drawn, network, contingencies: 'n-1', workers: 0 };
      const source = { ...base, branches: grid.branches.map(rated) };
      const stays = async (changed, id, rating) =>
        (await findUnsecurable(changed, { ...options, rating })).some(({ contingency }) => contingency === id);
      for (const [each, rating] of [
        [source, 'static'],
        [base, drawn.rating],
      ]) {
        for (const { contingency, additions, upratings, conflictsWith } of (
          await findUnsecurable(each, { ...options, rating })
        ).slice(0, 2)) {
          if (conflictsWith) continue;
          const where = `seed ${seed}, ${contingency}`;
          if (additions && ++applied.additions)
            expect(await stays(withAdditions(each, additions), contingency, rating), where).toBe(false);
          if (upratings && each === source && ++applied.upratings)
            expect(await stays(withUpratings(each, upratings), contingency, rating), where).toBe(false);
        }
      }
    }
    expect(applied.additions).toBeGreaterThan(20);
    expect(applied.upratings).toBeGreaterThan(4);
  });
});

describe.skipIf(!hasSharedData)('in the peak hour of the public networks', () => {
  const reference = hasSharedData ? JSON.parse(readFileSync(sharedPath('reference/unsecurable.json'), 'utf8')) : {};

  test.each(Object.keys(reference))('%s sheds what HiGHS says that it must', async (name) => {
    const path = ['pglib-opf', 'networks'].map((folder) => sharedPath('data', folder, `${name}.m`)).find(existsSync);
    const day = loadCase(path, { hours: 24 }).case;
    const loadsMw = Array.from({ length: 24 }, (_, hour) =>
      day.buses.reduce((sum, { loadMw }) => sum + seriesAt(loadMw, hour), 0),
    );
    const peak = loadsMw.indexOf(Math.max(...loadsMw));
    const hour = {
      ...day,
      periods: 1,
      buses: day.buses.map((each) => ({ ...each, loadMw: seriesAt(each.loadMw, peak), loadMvar: 0 })),
    };
    const found = await findUnsecurable(hour, { network: 'dc', rating: 'static', contingencies: 'n-1', workers: 0 });
    const shedMw = new Map(found.map(({ contingency, shedMw: [mw] }) => [contingency, mw]));
    for (const [id, mw] of Object.entries(reference[name].shedMw))
      expect(Math.abs(shedMw.get(id) - mw), id).toBeLessThan(0.1);
    for (const { contingency, limits } of found.filter((outage) => !(outage.contingency in reference[name].shedMw)))
      expect(limits, contingency).toContain("the units' minimum outputs");
  });
});
