import { describe, expect, it } from 'vitest';
import { loadCase, solve } from '../../src/api/index.ts';
import { packFlows } from '../../src/cli/report/pack-flows.ts';
import { Flows } from '../../src/cli/report/page/flows.ts';
import { layOut } from '../../src/cli/report/page/map/layout.ts';

describe("the report's flows", () => {
  it("keep each line's worst states in any room, and all states of the most loaded lines that fit", async () => {
    const caseData = loadCase('five-bus').case;
    const { audit } = await solve(caseData, { network: 'dc', gap: 0.05, workers: 0 });
    const statesKept = (mostLevels) => {
      const flows = new Flows(caseData, packFlows(caseData, audit, mostLevels));
      return caseData.branches.map((_, branch) => {
        const states = flows.statesOf(branch).map(({ state }) => state);
        expect(states[0]).toBe(0);
        for (let period = 0; period < caseData.periods; period++)
          expect(states).toContain(flows.worstState(branch, period));
        for (const state of states) {
          const exactMva = audit.stateMva(branch).get(state);
          const errors = flows.mva(branch, state).map((mva, period) => Math.abs(mva - exactMva[period]));
          expect(Math.max(...errors)).toBeLessThan(0.005);
        }
        return states.length;
      });
    };
    expect(statesKept(1e6)).toEqual(Array(6).fill(11));
    expect(Math.max(...statesKept(0))).toBeLessThan(11);
    const some = statesKept(50 * 28);
    expect(some).toContain(11);
    expect(some.reduce((a, b) => a + b)).toBeLessThanOrEqual(50);
  });
});

describe('the network layout', () => {
  const distance = ({ x, y }, a, b) => Math.hypot(x[a] - x[b], y[a] - y[b]);

  it('unfolds a lattice of 1,500 buses, wider than tall, the same each time', () => {
    const [columns, buses] = [50, 1500];
    const links = Array.from({ length: buses }, (_, bus) => [
      ...(bus % columns > 0 ? [[bus - 1, bus]] : []),
      ...(bus >= columns ? [[bus - columns, bus]] : []),
    ]).flat();
    const positions = layOut(buses, links);
    const lengths = links.map(([a, b]) => distance(positions, a, b));
    expect(Math.min(...lengths)).toBeGreaterThan(0.5);
    expect(Math.max(...lengths)).toBeLessThan(2);
    expect(Math.abs(positions.x[0] - positions.x[columns - 1])).toBeGreaterThan(45);
    expect(distance(positions, 0, buses - 1)).toBeGreaterThan(55);
    expect(layOut(buses, links)).toEqual(positions);
  });

  it('keeps islands and lone buses apart', () => {
    const positions = layOut(5, [
      [0, 1],
      [0, 1],
      [2, 3],
    ]);
    for (let a = 0; a < 5; a++) for (let b = 0; b < a; b++) expect(distance(positions, a, b)).toBeGreaterThan(0.8);
    expect(layOut(1, []).x[0]).toBeCloseTo(0);
  });
});
