import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { audit } from '../../../../src/api/audit.ts';
import { solve } from '../../../../src/api/solve.ts';
import { heatline, scratchFolder } from '../../../support/cli.ts';
import { bus, line, smallCase, unit } from './cases.ts';
import { solveSecurely } from './secure.ts';

const statusOf = async (source, options) => (await solve(source, { workers: 0, ...options })).schedule.status;
const verdictOf = (source, { schedule, points }, options = {}) =>
  audit(source, schedule, { certificate: points, ...options }).verdict;

/** Two lines of 0.1 p.u. from a bus held at 1 p.u. to a reactive load, and the loss of one. */
const feeder = (load, more = {}) =>
  smallCase(
    [bus('a', { minVoltagePu: 1, maxVoltagePu: 1 }), bus('b', { minVoltagePu: 0.95, maxVoltagePu: 1.05, ...load })],
    [line('a', 'b', { id: 'one' }), line('a', 'b', { id: 'two' })],
    [unit('G', 'a')],
    { contingencies: [{ id: 'one', branches: ['one'] }], ...more },
  );

// One line brings V·(1 − V)/x, and a shunt gives B·V². The linearised forms are (1 − V)/x and B·(2·V − 1).
describe.each([
  { network: 'ac', lineMvar: (pu) => 1000 * pu * (1 - pu), square: (pu) => pu * pu },
  { network: 'lpac', lineMvar: (pu) => 1000 * (1 - pu), square: (pu) => 2 * pu - 1 },
])('under $network', ({ network, lineMvar, square }) => {
  const lackMvar = 200 - lineMvar(0.95);
  const plant = (maxMvar) => ({ id: 'sun', bus: 'b', maxMw: 0, maxMvar });
  const store = (maxMvar) => ({ id: 'cell', bus: 'b', maxMwh: 0, maxChargeMw: 0, maxDischargeMw: 0, maxMvar });

  it.each([
    ['a switched shunt', (share) => feeder({ loadMvar: 200, maxShuntMvar: (share * lackMvar) / square(0.95) })],
    ['a renewable plant', (share) => feeder({ loadMvar: 200 }, { renewables: [plant(share * lackMvar)] })],
    ['a store', (share) => feeder({ loadMvar: 200 }, { storage: [store(share * lackMvar)] })],
  ])('%s holds a voltage if its range is just enough', async (_, sized) => {
    const solved = await solveSecurely(sized(1.005), { network });
    expect(audit(sized(1.005), solved.schedule).verdict).toBe('secure');
    expect(verdictOf(sized(0.995), solved)).not.toBe('secure');
    expect(await statusOf(sized(0.995), { network })).toBe('insecure');
  });

  it('a plant that is out gives no Mvar, and the store beside it still does', async () => {
    const sized = (storeMvar, out) =>
      feeder(
        { loadMvar: 200 },
        {
          renewables: [plant(200)],
          storage: [store(storeMvar)],
          contingencies: [{ id: 'x', branches: ['one'], ...out }],
        },
      );
    await solveSecurely(sized(160, { renewables: ['sun'] }), { network });
    expect(await statusOf(sized(140, { renewables: ['sun'] }), { network })).toBe('insecure');
    expect(verdictOf(sized(140, { renewables: ['sun'] }), await solveSecurely(sized(140, {}), { network }))).not.toBe(
      'secure',
    );
  });

  it('emergency voltages hold in contingencies alone, and an audit follows those of the schedule', async () => {
    const source = feeder({ loadMvar: 80 });
    expect(await statusOf(source, { network })).toBe('insecure');
    const solved = await solveSecurely(source, { network, emergencyVoltagePu: [0.9, 1.1] });
    expect(audit(source, solved.schedule).verdict).toBe('secure');
    expect(verdictOf(source, solved, { emergencyVoltagePu: [0.95, 1.05] })).toBe('violated');
    expect(await statusOf(feeder({ loadMvar: 110 }), { network, emergencyVoltagePu: [0.7, 1.1] })).toBe('insecure');
  });
});

describe('a voltage that rises', () => {
  // 90 Mvar over one line raise it to 1.083 p.u.
  it('may reach the emergency ceiling', async () => {
    const solved = await solveSecurely(feeder({ loadMvar: -90, emergencyMaxVoltagePu: 1.09 }), { network: 'ac' });
    expect(verdictOf(feeder({ loadMvar: -90 }), solved)).toBe('violated');
    expect(await statusOf(feeder({ loadMvar: -90, emergencyMaxVoltagePu: 1.08 }), { network: 'ac' })).toBe('insecure');
  });

  it('is held by a reactor of (90 − 52.5) / 1.05² Mvar', async () => {
    await solveSecurely(feeder({ loadMvar: -90, minShuntMvar: -34.3 }), { network: 'ac' });
    expect(await statusOf(feeder({ loadMvar: -90, minShuntMvar: -33.7 }), { network: 'ac' })).toBe('insecure');
  });

  it('takes its limits from the command line, which refuses them the wrong way round', () => {
    const file = join(scratchFolder(), 'feeder.json');
    writeFileSync(file, JSON.stringify(feeder({ loadMvar: -90 })));
    const { stdout } = heatline('solve', file, '--workers', '0', '--emergency-voltage', '0.9, 1.1', '--json');
    expect(JSON.parse(stdout)).toMatchObject({ status: 'feasible', options: { emergencyVoltagePu: [0.9, 1.1] } });
    expect(heatline('solve', file, '--emergency-voltage', '1.1,0.9')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('lower first'),
    });
  });
});

describe('with no redispatch under ac', () => {
  const corridor = (...contingencies) =>
    smallCase(
      [bus('a'), bus('b', { loadMw: 300, loadMvar: 40 })],
      ['one', 'two'].map((id) => line('a', 'b', { id, rPu: 0.02, ratingMva: 150 })),
      [unit('G', 'a'), unit('H', 'b', { cost: { quadratic: 0, linear: 30, fixed: 0 } })],
      { contingencies: contingencies.map((out) => ({ id: 'x', redispatch: false, ...out })) },
    );

  it.each([true, false])(
    'the base case makes room, and the load takes up the losses (screening %s)',
    async (screening) => {
      const source = corridor({ branches: ['one'] });
      const solved = await solveSecurely(source, { network: 'ac', screening });
      const [base, after] = solved.points;
      // The line is full at its sending end, and two lines lose half of 0.02·(1.5/1.1)² p.u.
      expect(base.unitMw).toEqual([expect.closeTo(150, 0), expect.closeTo(151.9, 0)]);
      expect(after.unitMw).toEqual(base.unitMw.map((mw) => expect.closeTo(mw, 4)));
      expect(audit(source, solved.schedule).verdict).toBe('secure');
    },
  );

  it('the load makes up for no unit that is lost', async () => {
    const { schedule } = await solveSecurely(corridor({ units: ['G'] }), { network: 'ac' });
    expect(schedule.units[0].mw[0]).toBeLessThan(0.1);

    // H alone holds up part of the load, which balances the equations and is no secure point.
    const solved = await solveSecurely(corridor({ branches: ['one'] }), { network: 'ac' });
    const [base] = solved.points;
    const share = base.unitMw[1] / 300;
    const after = {
      contingency: 'x',
      period: 0,
      unitMw: [0, base.unitMw[1]],
      unitMvar: [0, 40 * share],
      voltagePu: [1, 1],
      angleDeg: [0, 0],
    };
    expect(verdictOf(corridor({ units: ['G'] }), { ...solved, points: [base, after] })).not.toBe('secure');
  });
});
