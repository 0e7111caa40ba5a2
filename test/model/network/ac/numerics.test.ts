import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { solve } from '../../../../src/api/solve.ts';
import { powerFlow } from '../../../../src/model/network/ac/power-flow.ts';
import { heatline, scratchFolder } from '../../../support/cli.ts';
import { hasSharedData, sharedPath } from '../../../support/shared-data.ts';
import { bus, fixture, line, read, smallCase, unit } from './cases.ts';
import { solveSecurely } from './secure.ts';

const NETWORKS = ['dc', 'lpac', 'ac'];
const voltages = (source) => powerFlow(source).buses.map(({ voltagePu }) => voltagePu);
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

const secureCost = async (source, network) => (await solveSecurely(source, { network })).schedule.cost;

const dear = { cost: { quadratic: 0, linear: 30, fixed: 0 } };

/** A line from a to b, then two transformers to c, where the load and a dear unit are. */
const behindTransformers = (firstDeg, secondDeg) =>
  smallCase(
    [bus('a', { slack: true }), bus('b'), bus('c', { loadMw: 150, loadMvar: 30 })],
    [
      line('a', 'b', { rPu: 0.01 }),
      line('b', 'c', { id: 'first', phaseShiftDeg: firstDeg, ratingMva: 100 }),
      line('c', 'b', { id: 'second', phaseShiftDeg: -secondDeg, ratingMva: 100 }),
    ],
    [unit('G', 'a'), unit('H', 'c', { ...dear, reserveUpCost: 1, voltageSetpointPu: 1 })],
    { contingencies: [{ id: 'first', branches: ['first'] }] },
  );

describe('phase shifts', () => {
  it('150°', async () => {
    const source = fixture('shift-150.m');
    expect(voltages(source)).toEqual(near([1.02, 0.98126, 0.9718], 5));
    expect(await secureCost(source, 'ac')).toBeCloseTo(2414.13, 2);
    expect(await secureCost(source, 'lpac')).toBeCloseTo(2414.13, 0);
    expect(await secureCost(source, 'dc')).toBeCloseTo(2400, 4);
  });

  it.each(NETWORKS)('a shift that all paths share changes no cost under %s', async (network) => {
    const plain = await secureCost(behindTransformers(0, 0), network);
    for (const shiftDeg of [-180, -120, 30, 90, 150, 330])
      expect((await secureCost(behindTransformers(shiftDeg, shiftDeg), network)) / plain).toBeCloseTo(1, 3);
  });

  it('it changes no flow either, nor do whole turns between the paths', async () => {
    const flows = (source) => powerFlow(source).branches.flatMap(({ fromMw, fromMvar }) => [fromMw, fromMvar]);
    const plain = near(flows(behindTransformers(0, 0)), 5);
    for (let shiftDeg = 0; shiftDeg <= 360; shiftDeg += 15) {
      expect(flows(behindTransformers(shiftDeg, shiftDeg))).toEqual(plain);
      expect(flows(behindTransformers(shiftDeg, shiftDeg - 360))).toEqual(plain);
    }
    const costs = [
      await secureCost(behindTransformers(330, -30), 'ac'),
      await secureCost(behindTransformers(0, 0), 'ac'),
    ];
    expect(costs[0] / costs[1]).toBeCloseTo(1, 3);
  });

  it('a shift in a ring of equal lines and held voltages spreads evenly', () => {
    const ids = ['a', 'b', 'c', 'd', 'e', 'f'];
    const ring = ids.map((id, at) => line(id, ids[(at + 1) % 6], { phaseShiftDeg: at === 2 ? 150 : 0 }));
    const { branches } = powerFlow(
      smallCase(
        ids.map((id) => bus(id)),
        ring,
        ids.map((id) => unit(id, id)),
      ),
    );
    expect(branches.map(({ fromMw }) => fromMw)).toEqual(
      near(
        ids.map(() => -1000 * Math.sin((25 * Math.PI) / 180)),
        5,
      ),
    );
  });
});

describe('small reactances', () => {
  it('a power flow takes a tiny one, and none beside a resistance', async () => {
    expect(voltages(fixture('tiny-reactance.m'))).toEqual(near([1.02, 1.02, 1.01183], 5));
    expect(voltages(fixture('zero-reactance.m'))).toEqual(near([1.02, 0.96397, 0.9556], 5));
    expect(await secureCost(fixture('zero-reactance.m'), 'dc')).toBeCloseTo(2400, 4);
  });

  it.skipIf(!hasSharedData)('a published feeder with a jumper balances', () => {
    const source = read(sharedPath('data', 'networks', 'case16am.m'));
    const flow = powerFlow(source);
    expect(flow).toMatchObject({ status: 'converged', collapsedBuses: [] });
    expect(flow.units[0].mw - flow.lossMw).toBeCloseTo(28.7, 5);
  });

  it.each([1e-4, 1e-6, -1e-6, 1e-8, 1e-15])('a line of %d p.u. carries its rating', async (xPu) => {
    const source = fixture('stiff-line.json');
    source.branches[0].xPu = xPu;
    for (const network of NETWORKS) expect(await secureCost(source, network)).toBeCloseTo(2000, 0);
  });

  // Jumpers in a chain, in parallel and with a tap, between unlike voltage limits. One limit binds, and one jumper fails.
  const substation = (xPu) =>
    smallCase(
      [
        bus('a'),
        bus('b', { maxVoltagePu: 1.02 }),
        bus('c', { minVoltagePu: 1.01 }),
        bus('d'),
        bus('e', { loadMw: 300, loadMvar: 60 }),
      ],
      [
        line('a', 'b', { rPu: 0.01 }),
        line('c', 'b', { xPu, ratingMva: 60 }),
        line('b', 'c', { xPu: 2 * xPu, ratingMva: 70 }),
        line('c', 'd', { xPu, rPu: xPu / 2, tap: 0.97, ratingMva: 200 }),
        line('d', 'e', { rPu: 0.01 }),
        line('a', 'e', { rPu: 0.02, xPu: 0.3 }),
      ],
      [unit('G', 'a'), unit('H', 'e', { ...dear, reserveUpCost: 1 })],
      { contingencies: ['c-b', 'c-d'].map((id) => ({ id, branches: [id] })) },
    );

  it.each(['dc', 'ac'])('the cost under %s settles as they vanish', async (network) => {
    const small = await secureCost(substation(2e-5), network);
    for (const xPu of [1e-6, 1e-7]) expect((await secureCost(substation(xPu), network)) / small).toBeCloseTo(1, 3);
    await secureCost(substation(1e-12), network);
  });

  it('a grid near resonance, with a unit that can never start, is insecure for a stated cause', async () => {
    const { schedule } = await solve(fixture('near-resonant.json'), { network: 'dc', workers: 0 });
    expect(schedule.status).toBe('insecure');
    expect(schedule.violations[0].limits).toEqual([expect.stringContaining('l3')]);
  });
});

describe('the normal solution', () => {
  it('is found from a star point that starts flat while its neighbours do not', () => {
    const starred = (angleDeg) =>
      smallCase(
        [
          bus('a', { slack: true, angleDeg }),
          bus('star'),
          bus('b', { loadMw: 80, angleDeg }),
          bus('c', { loadMw: 20, angleDeg }),
        ],
        ['a', 'b', 'c'].map((id) => line(id, 'star', { rPu: 0.002, xPu: 0.05 })),
        [unit('G', 'a')],
      );
    const normal = near(voltages(starred(0)), 7);
    for (let angleDeg = -180; angleDeg <= 180; angleDeg += 10) {
      expect(voltages(starred(angleDeg))).toEqual(normal);
      expect(powerFlow(starred(angleDeg)).buses[0].angleDeg).toBeCloseTo(angleDeg, 7);
    }
  });

  it('is found from a start at the collapsed one', () => {
    const start = { loadMw: 100, voltagePu: 0.1, angleDeg: -84 };
    const source = smallCase([bus('a'), bus('b', start)], [line('a', 'b')], [unit('G', 'a')]);
    expect(voltages(source)[1]).toBeCloseTo(Math.cos(Math.asin(0.2) / 2), 8);
  });

  it('is warned of where even it has collapsed', () => {
    // V² − V + Q·x = 0 gives 0.6 p.u.
    const file = join(scratchFolder(), 'weak.json');
    writeFileSync(
      file,
      JSON.stringify(smallCase([bus('a'), bus('b', { loadMvar: 240 })], [line('a', 'b')], [unit('G', 'a')])),
    );
    const { stdout, stderr } = heatline('powerflow', file, '--json');
    expect(JSON.parse(stdout)).toMatchObject({
      collapsedBuses: ['b'],
      buses: [{}, { voltagePu: expect.closeTo(0.6, 7) }],
    });
    expect(stderr).toContain('collapsed at bus b');
  });
});
