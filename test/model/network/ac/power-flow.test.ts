import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { powerFlow } from '../../../../src/model/network/ac/power-flow.ts';
import { heatline, scratchFolder } from '../../../support/cli.ts';
import { hasSharedData, sharedPath } from '../../../support/shared-data.ts';
import { bus, fiveBus, line, publicCase, smallCase, unit } from './cases.ts';

const largestDifference = (ours: number[], theirs: number[]) => {
  expect(ours).toHaveLength(theirs.length);
  return Math.max(...ours.map((value, index) => Math.abs(value - theirs[index])));
};

const twoBus = (loadMw: number) => smallCase([bus('a'), bus('b', { loadMw })], [line('a', 'b')], [unit('G', 'a')]);

describe.skipIf(!hasSharedData)("against MATPOWER's Newton power flow", () => {
  it.each(['case9', 'case14', 'case30', 'case118', 'case300', 'case1354pegase', 'case_RTS_GMLC'])('%s', (name) => {
    const expected = JSON.parse(readFileSync(sharedPath('reference', 'powerflow', `${name}.json`), 'utf8'));
    const { status, buses, branches } = powerFlow(publicCase(name));
    expect(status).toBe('converged');
    expect(buses.map(({ id }) => id)).toEqual(expected.bus_id.map(String));
    for (const [key, theirs, tolerance] of [
      ['voltagePu', expected.vm_pu, 1e-6],
      ['angleDeg', expected.va_deg, 1e-5],
    ] as const) {
      const ours = buses.map((each) => each[key]);
      expect(largestDifference(ours, theirs)).toBeLessThan(tolerance);
    }
    const flows = { fromMw: 'pf_mw', fromMvar: 'qf_mvar', toMw: 'pt_mw', toMvar: 'qt_mvar' } as const;
    for (const key of Object.keys(flows) as (keyof typeof flows)[]) {
      const ours = branches.map((each) => each[key]);
      expect(largestDifference(ours, expected[flows[key]])).toBeLessThan(1e-3);
    }
  });

  it('with reactive limits, each unit holds its voltage or stands at the limit on the right side of it', () => {
    const source = publicCase('case118');
    const flow = powerFlow(source, { reactiveLimits: true });
    const atLimit = source.units.filter(({ bus: at, minMvar = 0, maxMvar = 0, voltageSetpointPu = 0 }, index) => {
      const { mvar } = flow.units[index];
      const abovePu = (flow.buses.find(({ id }) => id === at)?.voltagePu ?? 0) - voltageSetpointPu;
      expect(mvar).toBeGreaterThan(minMvar - 1e-5);
      expect(mvar).toBeLessThan(maxMvar + 1e-5);
      if (Math.abs(abovePu) < 1e-9) return false;
      expect(mvar).toBeCloseTo(abovePu < 0 ? maxMvar : minMvar, 5);
      return true;
    });
    expect(atLimit.length).toBeGreaterThan(0);
  });
});

describe('small grids', () => {
  it('matches the closed form of a lossless line: V = cos δ and sin 2δ = 2·P·x', () => {
    const { buses, units } = powerFlow(twoBus(300));
    const angle = Math.asin(2 * 3 * 0.1) / 2;
    expect(buses[1].voltagePu).toBeCloseTo(Math.cos(angle), 9);
    expect(buses[1].angleDeg).toBeCloseTo((-angle * 180) / Math.PI, 7);
    expect(units[0].mw).toBeCloseTo(300, 6);
    expect(units[0].mvar).toBeCloseTo(1000 * Math.sin(angle) ** 2, 6);
  });

  it('converges just below the nose of that curve, at 500 MW, and reports divergence past it', () => {
    expect(powerFlow(twoBus(499)).status).toBe('converged');
    expect(powerFlow(twoBus(501))).toMatchObject({ status: 'diverged', buses: [], branches: [] });
  });

  it('gives an unloaded transformer its ratio and shift', () => {
    const transformer = line('a', 'b', { tap: 1.05, phaseShiftDeg: 30 });
    const { buses } = powerFlow(smallCase([bus('a'), bus('b')], [transformer], [unit('G', 'a')]));
    expect(buses[1].voltagePu).toBeCloseTo(1 / 1.05, 8);
    expect(buses[1].angleDeg).toBeCloseTo(-30, 6);
  });

  it('runs every unit where the case states no operating point, and only the running ones where it does', () => {
    const source = fiveBus();
    for (let period = 0; period < 24; period++) expect(powerFlow(source, { period }).status).toBe('converged');
    source.buses[0].slack = true;
    const { units } = powerFlow(source, { period: 3 });
    expect(units.slice(1).map(({ mw }) => mw)).toEqual([100, 0, 0]);
  });

  it('carries the power of a DC line that has a fixed schedule', () => {
    const dcLines = [{ id: 'link', from: 'a', to: 'b', minMw: 50, maxMw: 50, lossMw: 1, lossFraction: 0.02 }];
    const { branches, units } = powerFlow({ ...twoBus(100), dcLines });
    expect(branches[0].fromMw).toBeCloseTo(52, 6);
    expect(units[0].mw).toBeCloseTo(102, 6);
  });

  it('balances each island by itself, and names the load that has no unit', () => {
    const flow = powerFlow(
      smallCase(
        [bus('a'), bus('b', { loadMw: 80 }), bus('c', { loadMw: 30 }), bus('d', { loadMw: 5 }), bus('e')],
        [line('a', 'b'), line('d', 'e', { bPu: 0.1 })],
        [unit('G', 'a', { maxMw: 300 }), unit('H', 'b', { maxMw: 100 }), unit('I', 'c')],
      ),
    );
    expect(flow.units.map(({ mw }) => Math.round(mw * 1e4) / 1e4)).toEqual([60, 20, 30]);
    expect(flow).toMatchObject({ status: 'unsupplied', unsuppliedBuses: ['d'] });
    expect(flow.buses.slice(3).map(({ voltagePu }) => voltagePu)).toEqual([0, 0]);
  });
});

describe('heatline powerflow', () => {
  it("prints JSON for the asked period's loads", () => {
    const { code, stdout } = heatline('powerflow', 'five-bus', '--period', '3', '--json');
    const flow = JSON.parse(stdout);
    expect(code).toBe(0);
    expect(Object.keys(flow.buses[0])).toEqual(['id', 'voltagePu', 'angleDeg']);
    expect(4 * flow.units[0].mw - flow.lossMw).toBeCloseTo(153.72 + 164.7 + 159.21, 5);
  });

  it('exits with 3 where it diverges, and with 2 for a period that the case lacks', () => {
    const file = join(scratchFolder(), 'heavy.json');
    writeFileSync(file, JSON.stringify(twoBus(600)));
    expect(heatline('powerflow', file)).toMatchObject({ code: 3, stdout: expect.stringContaining('diverged') });
    expect(heatline('powerflow', file, '--period', '1')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('0 to 0'),
    });
  });
});
