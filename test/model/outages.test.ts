import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { audit } from '../../src/api/audit.ts';
import { solve } from '../../src/api/core.ts';
import { cutOffLoad, statesOf } from '../../src/audit/check/states.ts';
import { loadCase } from '../../src/cases/load-case.ts';
import { auditSummary } from '../../src/cli/terminal/audit-summary.ts';
import { scheduleSummary } from '../../src/cli/terminal/schedule-summary.ts';
import { modelOptionsOf } from '../../src/model/check-options.ts';
import { withContingencies } from '../../src/model/contingencies.ts';
import { buildGrid } from '../../src/model/grid.ts';
import { powerFlow } from '../../src/model/network/ac/power-flow.ts';
import { hasSharedData, sharedPath } from '../support/shared-data.ts';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';
import { bundledJson, twoBusCase } from '../support/two-bus.ts';

const NETWORKS = ['dc', 'lpac', 'ac'];
const MVAR = { minMvar: -100, maxMvar: 100 };
const solved = async (source, options = {}) => (await solve(source, { gap: 1e-6, ...options })).schedule;

describe('a part that an outage cuts off', () => {
  // The village's unit can carry its 20 MW in the first hour, and not its 40 MW in the second.
  const village = (rest = {}) =>
    smallCase({
      periods: 2,
      buses: [bus('town', { loadMw: 100 }), bus('village', { loadMw: [20, 40] })],
      branches: [branch('feeder', 'town', 'village')],
      units: [
        unit('big', 'town', 10, { ...MVAR, reserveDownCost: 1 }),
        unit('small', 'village', 50, { ...MVAR, maxMw: 30, reserveUpCost: 2 }),
      ],
      contingencies: [{ id: 'feeder', branches: ['feeder'] }],
      ...rest,
    });

  it.each(NETWORKS)('under %s balances while its units suffice, and then goes dead', async (network) => {
    const { schedule, certificate } = await solve(village(), { network, contingencies: 'branches', gap: 1e-6 });
    expect(schedule.cost).toBeCloseTo(10 * 260 + 1 * (20 + 40) + 2 * 20, -0.5);
    expect(schedule.options.islands).toBe('trip');
    expect(schedule.cutOff).toEqual([{ contingency: 'feeder', buses: ['village'], mw: [0, 40] }]);
    expect([...certificate].map(({ voltagePu }) => voltagePu[1] === 0)).toEqual([false, false, false, true]);
    for (const given of [{ certificate }, {}])
      expect(audit(village(), schedule, given)).toMatchObject({ verdict: 'secure', cutOff: schedule.cutOff });
    expect(audit(village(), schedule, { islands: 'balance' }).verdict).toBe('violated');
  });

  it("must balance in a case's own list, unless the contingency or the option says otherwise", async () => {
    const tripping = village({ contingencies: [{ id: 'feeder', branches: ['feeder'], islands: 'trip' }] });
    const status = async (source, islands?) => (await solved(source, { network: 'dc', islands })).status;
    expect([await status(village()), await status(village(), 'trip')]).toEqual(['insecure', 'optimal']);
    expect([await status(tripping), await status(tripping, 'balance')]).toEqual(['optimal', 'insecure']);
    await expect(status(tripping, 'drop')).rejects.toThrow('must be one of balance, trip');
  });

  it('is named beside every verdict of secure', async () => {
    const schedule = await solved(village(), { network: 'dc', islands: 'trip' });
    for (const lines of [scheduleSummary(village(), schedule), auditSummary(village(), audit(village(), schedule))])
      expect(lines.join(' ')).toMatch(/Secure.*feeder cuts off up to 40.00 MW.*feeder +40.00 +01:00-02:00 +village/);
  });

  it.each(NETWORKS)('under %s goes dead with only shunts and charging, by outage or by plan', async (network) => {
    const spur = (planned = {}) =>
      smallCase({
        buses: [bus('a', { loadMw: 100 }), bus('b', { shuntMvar: 10 }), bus('c')],
        branches: [branch('l', 'a', 'b', planned), branch('m', 'b', 'c', { bPu: 0.02 })],
        units: [unit('g', 'a', 10, MVAR)],
        contingencies: [{ id: 'l', branches: ['l'] }],
      });
    for (const source of [spur(), spur({ inService: false })]) {
      const schedule = await solved(source, { network });
      expect(schedule).toMatchObject({ cost: expect.closeTo(1000, 0), violations: [], cutOff: [] });
      expect(audit(source, schedule).verdict).toBe('secure');
    }
  });

  it('is not an island that a DC line feeds, until its last such line is lost', async () => {
    const fed = (ids) =>
      smallCase({
        buses: [bus('main', { loadMw: 100 }), bus('isle', { loadMw: 30 })],
        branches: [],
        units: [unit('g', 'main', 10), unit('h', 'main', 20)],
        dcLines: ids.map((id) => ({ id, from: 'main', to: 'isle', minMw: 0, maxMw: 50 })),
      });
    const one = await solved(fed(['cable']), { contingencies: 'n-1' });
    expect(one).toMatchObject({ status: 'optimal', cutOff: [{ contingency: 'cable', buses: ['isle'], mw: [30] }] });
    expect(await solved(fed(['one', 'two']), { contingencies: 'n-1' })).toMatchObject({
      status: 'insecure',
      cutOff: [],
    });
  });

  it.skipIf(!hasSharedData)('is what the reference has on real networks, for the audit and the solver', () => {
    const reference = JSON.parse(readFileSync(sharedPath('reference', 'unsecurable.json'), 'utf8'));
    for (const [name, { cutOffMw }] of Object.entries(reference)) {
      const path = ['networks', 'pglib-opf'].map((folder) => sharedPath('data', folder, `${name}.m`)).find(existsSync);
      const source = withContingencies(loadCase(path).case, 'n-1');
      const states = [...statesOf(source).values()];
      const found = cutOffLoad(source, states).map(({ contingency, mw }) => [contingency, +mw[0].toFixed(2)]);
      expect(Object.fromEntries(found)).toEqual(cutOffMw);
      const grid = buildGrid(source, modelOptionsOf(source, { network: 'dc' }));
      const dead = ({ outageAt }) => outageAt(0).deadBuses.join();
      expect(grid.states.map(dead)).toEqual(states.map(dead));
    }
  });
});

describe('outages of devices', () => {
  const linked = smallCase({
    buses: [bus('west'), bus('east', { loadMw: 500 })],
    branches: ['a', 'b'].map((id) => branch(id, 'west', 'east', { ratingMva: 150 })),
    units: [unit('g', 'west', 10, { maxMw: 900 }), unit('h', 'west', 12, { maxMw: 900 })],
    dcLines: [{ id: 'link', from: 'west', to: 'east', minMw: 0, maxMw: 400 }],
  });

  it('n-1 finds that a grid cannot lose its DC link', async () => {
    const { status, violations } = await solved(linked, { contingencies: 'n-1' });
    expect(status).toBe('insecure');
    expect(violations[0]).toMatchObject({ contingency: 'link', id: 'east', excess: expect.closeTo(200, 1) });
  });

  it('n-1 gives elements that share an id outages of their own', () => {
    const { contingencies } = withContingencies(
      twoBusCase({ renewables: [{ id: 'north' }, { id: 'renewable north' }], storage: [{ id: 'dear' }] }),
      'n-1',
    );
    const devices = ['renewable north', 'renewable renewable north', 'store dear'];
    expect(contingencies.map(({ id }) => id)).toEqual(['cheap', 'dear', 'north', 'south', ...devices]);
  });

  it('an n-1 schedule that records no rule for islands is held to units and branches, and the audit says so', async () => {
    const contingencies = withContingencies(linked, 'n-1', 'balance').contingencies.filter(({ dcLines }) => !dcLines);
    const { schedule, certificate } = await solve({ ...linked, contingencies }, {});
    const stored = { ...schedule, options: { network: 'dc', contingencies: 'n-1' } };
    const statement = expect.stringContaining('leaves out DC lines');
    expect(audit(linked, stored, { certificate })).toMatchObject({ verdict: 'secure', statement });
    expect(audit(linked, stored, { contingencies: 'n-1' }).states).toEqual([
      { contingency: 'link', verdict: 'violated' },
    ]);
  });

  it.each(NETWORKS)('under %s reserve covers each device by itself, and not its bus', async (network) => {
    const source = smallCase({
      buses: [bus('a', { loadMw: 100 }), bus('b')],
      branches: [branch('l', 'a', 'b')],
      units: [unit('g', 'a', 10, { ...MVAR, reserveUpCost: 1 })],
      renewables: [{ id: 'wind', bus: 'b', maxMw: 30 }],
      storage: [{ id: 'cell', bus: 'b', maxMwh: 50, initialMwh: 50, maxChargeMw: 20, maxDischargeMw: 20 }],
      contingencies: [
        { id: 'wind', renewables: ['wind'] },
        { id: 'cell', storage: ['cell'] },
      ],
    });
    const schedule = await solved(source, { network });
    expect(schedule.cost).toBeCloseTo(10 * 50 + 1 * 30, -0.5);
    schedule.units[0].reserveUpMw = [25];
    expect(audit(source, schedule).states).toEqual([{ contingency: 'wind', verdict: 'violated' }]);
  });
});

describe('a DC line', () => {
  const pair = (line, generator = {}) =>
    smallCase({
      buses: [bus('a', { loadMw: 4 }), bus('b')],
      branches: [branch('l', 'a', 'b')],
      units: [unit('g', 'b', 10, generator)],
      dcLines: [{ id: 'd', from: 'a', to: 'b', minMw: -200, maxMw: 200, lossFraction: 0.05, ...line }],
    });

  it('makes no energy by running backwards', async () => {
    const schedule = await solved(pair({}));
    expect(schedule.cost).toBeCloseTo(40, 4);
    const free = { units: [{ ...schedule.units[0], mw: [0] }], dcLines: [{ id: 'd', mw: [-80] }] };
    expect(audit(pair({}), free).verdict).toBe('violated');
    expect((await solved(pair({ maxMw: -100 }))).cost).toBeCloseTo(10 * (4 + 5), 4);
  });

  it('burns no more than its loss one way', async () => {
    const status = async (minMw) => (await solved(pair({}, { minMw, mustRun: true }))).status;
    expect([await status(4 + 10), await status(4 + 11)]).toEqual(['optimal', 'insecure']);
  });

  it('carries and loses nothing while out of service', async () => {
    const source = pair({ minMw: 50, lossMw: 3, inService: false });
    const schedule = await solved(source);
    expect(schedule).toMatchObject({ cost: expect.closeTo(40, 4), dcLines: [{ mw: [0] }] });
    expect(audit(source, { ...schedule, dcLines: [{ id: 'd', mw: [50] }] }).violations[0].kind).toBe('device');
  });
});

describe('planned outages, monitoring and deratings', () => {
  const changed = (key, index, keys, rest = {}) => {
    const source = twoBusCase(rest);
    Object.assign(source[key][index], keys);
    return source;
  };

  it('a branch is out in its own periods only', async () => {
    const source = changed('branches', 1, { inService: [true, false] }, { contingencies: [] });
    const { cost, branches } = await solved(source);
    expect(cost).toBeCloseTo(10 * 50 + 10 * 60 + 30 * 40, 4);
    expect(branches[1].mw).toEqual([expect.closeTo(25, 4), 0]);
  });

  it('a branch that is not monitored has no limit, and its loading is reported', async () => {
    const source = changed('branches', 1, { monitored: false });
    const schedule = await solved(source);
    expect(schedule.cost).toBeCloseTo(1500, 4);
    const { verdict, tables } = audit(source, schedule);
    expect([verdict, tables.worstLoading.get(1, 1)]).toEqual(['secure', expect.closeTo(100 / 60, 4)]);
  });

  it('a line that is not monitored may overheat', async () => {
    const source = bundledJson('five-bus-100c');
    for (const line of source.branches)
      Object.assign(line, { monitored: false, initialTemperatureC: 40, maxTemperatureC: 45 });
    const report = audit(source, await solved(source, { network: 'dc', gap: 0.01 }));
    expect(report).toMatchObject({ verdict: 'secure', minutesOverLimit: 0, hottestLines: [] });
    expect(report.peakTemperatureC).toBeGreaterThan(60);
  });

  it('a power flow leaves out a branch in its planned outage', () => {
    const source = changed('branches', 1, { inService: [true, false] });
    const southMw = (period) => powerFlow(source, { period }).branches[1].fromMw;
    expect([southMw(0), southMw(1)]).toEqual([expect.closeTo(12.5, 3), 0]);
  });

  it('a derating caps output plus reserve', async () => {
    const source = (availableMw) => changed('units', 1, { availableMw: [200, availableMw] });
    const schedule = await solved(source(40));
    expect(schedule.cost).toBeCloseTo(1540, 4);
    expect((await solved(source(39))).status).toBe('insecure');
    expect(audit(source(39), schedule).violations[0]).toMatchObject({ kind: 'unit', id: 'dear', period: 1 });
  });

  it('a derating that stops a unit which must run is refused', async () => {
    const source = changed('units', 1, { minMw: 10, availableMw: [200, 5], mustRun: true });
    await expect(solved(source)).rejects.toThrow('availableMw[1]: holds the unit off, but mustRun holds it on');
  });
});
