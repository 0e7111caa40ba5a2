import { describe, expect, it } from 'vitest';
import { audit } from '../../src/api/audit.ts';
import { NETWORKS } from '../../src/model/options.ts';
import { type Run, secureRun } from './fixture.ts';

const searched = ({ grid, decisions, options }: Run) => audit(grid, decisions, { network: options.network });
const given = ({ grid, decisions, certificate, options }: Run) =>
  audit(grid, decisions, { certificate, network: options.network });

/** With no redispatch, nothing can unload line ab once ac is out, and it peaks as the certificate has it. */
function withPeakAt(run: Run, overLimitK: number): Run {
  Object.assign(run.grid.contingencies[0], { redispatch: false });
  const peakC = given(run).peakTemperatureC ?? Number.NaN;
  Object.assign(run.grid.branches[0], { maxTemperatureC: peakC - overLimitK });
  return run;
}

describe.each(NETWORKS)('with no certificate, under %s', (network) => {
  it('finds the redispatch of a secure schedule', () => {
    expect(searched(secureRun(network))).toMatchObject({ verdict: 'secure', violations: [], states: [] });
  });

  it('proves that too little reserve is a violation', () => {
    const run = secureRun(network);
    run.decisions.units[0].reserveUpMw[2] = 40;
    const { verdict, states, violations } = searched(run);
    expect({ verdict, states }).toEqual({
      verdict: 'violated',
      states: [{ contingency: 'lose G2', verdict: 'violated' }],
    });
    expect(violations[0]).toMatchObject({ kind: 'balance', contingency: 'lose G2', period: 2 });
  });

  it('proves that an island with no unit is a violation', () => {
    const run = secureRun(network);
    run.grid.contingencies.push({ id: 'island', branches: ['ac', 'bc'] });
    expect(searched(run).states).toEqual([{ contingency: 'island', verdict: 'violated' }]);
  });

  it('takes a schedule that was rounded to two decimals', () => {
    const run = secureRun(network);
    run.decisions = JSON.parse(
      JSON.stringify(run.decisions, (_, value) => (typeof value === 'number' ? Number(value.toFixed(2)) : value)),
    );
    expect(searched(run).verdict).toBe('secure');
  });
});

describe('the verdict', () => {
  it("rests on the true temperature, where the solver's safe model would turn the state down", () => {
    expect(searched(withPeakAt(secureRun('dc'), 0.1)).verdict).toBe('secure');
    const { verdict, violations } = searched(withPeakAt(secureRun('dc'), 0.3));
    expect(verdict).toBe('violated');
    expect(violations).toMatchObject([
      { kind: 'temperature', contingency: 'lose ac', id: 'ab', excess: expect.closeTo(0.3, 2) },
    ]);
  });

  it('is proven for a line that no redispatch can cool, but under ac only not shown', () => {
    for (const network of NETWORKS) {
      const run = secureRun(network);
      Object.assign(run.grid.branches[0], { emergencyMaxTemperatureC: 52, maxTemperatureC: 52 });
      const { states, violations } = searched(run);
      expect(states).toContainEqual({
        contingency: 'lose ac',
        verdict: network === 'ac' ? 'not-shown-secure' : 'violated',
      });
      expect(violations[0]).toMatchObject({ kind: 'temperature', id: 'ab' });
    }
  });

  it('is never secure where the power flow has no solution', () => {
    const run = secureRun('ac');
    run.grid.branches[0].xPu = 2;
    expect(searched(run).states).toContainEqual({ contingency: 'lose ac', verdict: 'not-shown-secure' });
  });

  it('holds a schedule to the Mvar that it states, and finds them where it states none', () => {
    const run = secureRun('ac');
    run.decisions.units[0].mvar[1] -= 30;
    expect(searched(run).states).toEqual([{ contingency: null, verdict: 'not-shown-secure' }]);
    run.decisions.units[0].mvar.fill(0);
    expect(searched(run).verdict).toBe('secure');
  });

  it('does not let a DC schedule pass under ac, since it covers no losses', () => {
    const { grid, decisions } = secureRun('dc');
    expect(audit(grid, decisions)).toMatchObject({ verdict: 'secure', options: { network: 'dc' } });
    expect(audit(grid, decisions, { network: 'ac' }).verdict).not.toBe('secure');
  });

  it('tells a broken rule or limit from a certificate that proves nothing', () => {
    const [costly, moved, hot] = [secureRun('ac'), secureRun('ac'), secureRun('ac')];
    costly.decisions.cost = 1;
    moved.certificate[5].angleDeg[1] += 1;
    Object.assign(hot.grid.branches[0], { emergencyMaxTemperatureC: 55, maxTemperatureC: 55 });
    expect([costly, moved, hot].map((run) => given(run).verdict)).toEqual(['violated', 'not-shown-secure', 'violated']);
  });

  it('holds a line with a static rating to its temperature too', () => {
    const run = withPeakAt(secureRun('dc'), 5);
    Object.assign(run.grid.branches[0], { dynamicRating: false, ratingMva: 500 });
    expect(given(run).violations).toMatchObject([{ kind: 'temperature', id: 'ab' }]);
  });

  it('comes with tables by branch and period', () => {
    const { tables, peakTemperatureC } = given(secureRun('dc'));
    expect(tables.worstTemperatureC.shape).toEqual([3, 4]);
    expect(Math.max(...[0, 1, 2, 3].map((period) => tables.worstTemperatureC.get(0, period)))).toBe(peakTemperatureC);
  });
});
