import { describe, expect, it } from 'vitest';
import { auditSchedule } from '../../src/audit/check/audit.ts';
import { scheduleCost } from '../../src/audit/check/cost.ts';
import { KeptFlows } from '../../src/audit/check/kept-flows.ts';
import { auditTables } from '../../src/audit/check/tables.ts';
import type { Case } from '../../src/model/case.ts';
import { ampacityA } from '../../src/model/thermal/ieee738.ts';
import { overheadLines } from '../../src/model/thermal/overhead-line.ts';
import { bruteForceC } from '../model/thermal/support.ts';
import { Dice } from '../oracle/random-case.ts';
import { CONDUCTOR, endFlows, type Run, secureRun, threeBus } from './fixture.ts';

const audit = ({ grid, decisions, certificate, options }: Run) => auditSchedule(grid, decisions, certificate, options);

describe('the cost', () => {
  it('is the hand calculation, part by part', () => {
    const { grid, decisions } = secureRun('dc');
    Object.assign(grid, { unservedLoadCost: 1000 });
    Object.assign(grid.units[0], { reactiveCost: 2, reactiveQuadraticCost: 0.1 });
    Object.assign(grid.branches[2], { overloadCost: 30 });
    Object.assign(grid.reserves[0], { mw: [0, 14, 10, 0], shortfallCost: 5 });
    Object.assign(decisions.units[0], { mw: [100, 200, 100, 100], mvar: [-10, 20, 0, 0] });
    decisions.unserved.push({ id: 'c', mw: [0, 3, 0, 0] });
    decisions.overloads.push({ id: 'bc', mva: [2, 0, 0, 0] });
    const costParts = {
      running: (3 * 1200 + 2500 + 500 + 1300) / 2,
      reserves: (2 * 8 + 6) / 2,
      reactive: (2 * 30 + 0.1 * 500) / 2,
      startups: 90,
      shutdowns: 7,
      other: (80 + 3 * 8 - 40 * 20) / 2,
      penalties: (3000 + 60 + 5 * 4) / 2,
    };
    expect(scheduleCost(grid, decisions)).toEqual({ cost: 5305, costParts });
  });

  it.each([
    [-0.25, 50],
    [-1.99, 50],
    [-2, 90],
    [-2.5, 500],
  ])('takes the start-up tier after an initial %d hours', (initialHours, startups) => {
    const { grid, decisions } = secureRun('dc');
    grid.units[1].initialHours = initialHours;
    expect(scheduleCost(grid, decisions).costParts.startups).toBe(startups);
  });
});

describe('flows and limits', () => {
  it('under ac, a conductor limits the current and a rating the power', () => {
    const run = secureRun('ac');
    run.options.rating = 'static';
    const { grid, certificate } = run;
    const { voltagePu, angleDeg } = certificate[6];
    const angles = angleDeg.map((angle) => (angle * Math.PI) / 180);
    const mva = endFlows('ac', grid.branches[0], voltagePu, angles).map(([p, q]) => 100 * Math.hypot(p, q));
    const currentMva = Math.max(mva[0] / voltagePu[0], mva[1] / voltagePu[1]);
    const limitMva =
      (ampacityA({ conductor: CONDUCTOR, elevationM: 0 }, grid.staticWeather, 100) * Math.sqrt(3) * 115) / 1000;
    const tables = auditTables(grid, audit(run));
    expect(tables.worstMva.get(0, 2)).toBeCloseTo(currentMva, 6);
    expect(tables.worstMvaState.get(0, 2)).toBe(1);
    expect(tables.worstLoading.get(0, 2)).toBeCloseTo(currentMva / limitMva, 6);
    grid.branches[0].ratingMva = 300;
    expect(audit(run).worstLoading[2]).toBeCloseTo(Math.max(...mva) / 300, 6);
  });

  it("lets a conductor's stated rating bind under the static rating alone", () => {
    const run = secureRun('dc');
    run.grid.branches[0].ratingMva = 10;
    expect(audit(run).secure).toBe(true);
    run.options.rating = 'static';
    expect(audit(run).secure).toBe(false);
  });

  it('reports what a relaxed cosine absorbs', () => {
    const run = secureRun('lpac');
    const [point] = run.certificate;
    const across = [
      point.angleDeg[0] - point.angleDeg[1],
      point.angleDeg[0] - point.angleDeg[2],
      point.angleDeg[1] - point.angleDeg[2] - 2,
    ];
    point.cosine = across.map((angle, branch) => Math.cos((angle * Math.PI) / 180) - (branch === 0 ? 0.01 : 0));
    expect(audit(run).relaxationMvar).toBeCloseTo(2 * 0.01 * 100 * (0.08 / 0.0065), 6);
  });

  it('leaves the cooling from an assumed start out of the hottest lines and the peak', () => {
    const run = secureRun('dc');
    for (const branch of run.grid.branches) delete branch.initialTemperatureC;
    const { peakTemperatureC, hottestLines } = audit(run);
    expect(peakTemperatureC).toBe(hottestLines[0].temperatureC);
    expect(hottestLines[0]).toMatchObject({ id: 'ab', contingency: 'lose ac' });
    expect(hottestLines[0].temperatureC).toBeLessThan(60);
  });

  it('reads the certificate once, and in any order', () => {
    const run = secureRun('ac');
    const shuffled = run.certificate.toSorted((a, b) => b.period - a.period).values();
    const result = auditSchedule(run.grid, run.decisions, shuffled, run.options);
    expect(result.secure).toBe(true);
    expect(result.worstTemperatureC).toEqual(audit(run).worstTemperatureC);
  });
});

describe('temperatures over many states', () => {
  /** One line with unrelated flows in every state and period, which is the hardest case for passing states over. */
  function manyStates(seed: number, periodMinutes: number, mostMw: number) {
    const dice = new Dice(seed);
    const periods = 6;
    const weather = { airTemperatureC: dice.list(periods + 1, 10, 35), windSpeedMPerS: dice.list(periods + 1, 0, 3) };
    const { buses, branches, conductors } = threeBus();
    const grid: Case = {
      ...{
        format: 'heatline-case/1',
        name: 'line',
        baseMva: 100,
        periods,
        periodMinutes,
        buses,
        conductors,
        units: [],
      },
      branches: [{ ...branches[0], emergencyMaxTemperatureC: 110 }],
      stations: [{ id: 'field', stepMinutes: periodMinutes, windAngleDeg: 60, irradianceWPerM2: 500, ...weather }],
      contingencies: Array.from({ length: 39 }, (_, index) => ({ id: `C${index}` })),
    };
    const flowsMw = Array.from({ length: 40 }, () => dice.list(periods, 0, mostMw));
    const certificate = flowsMw.flatMap((flows, state) =>
      flows.map((mw, period) => ({
        ...{
          contingency: state === 0 ? null : `C${state - 1}`,
          period,
          unitMw: [],
          unitMvar: [],
          voltagePu: [1, 1, 1],
        },
        angleDeg: [((mw / 100) * 0.08 * 180) / Math.PI, 0, 0],
      })),
    );
    const line = overheadLines(grid)[0].spans[0];
    const traces = flowsMw.map((flows) =>
      bruteForceC(
        line,
        flows.map((mw) => mw * line.ampsPerMva),
        periodMinutes,
        10,
      ),
    );
    const steps = periodMinutes * 6;
    const peaks = traces.map((trace) =>
      flowsMw[0].map((_, period) => Math.max(...trace.slice(period * steps, (period + 1) * steps + 1))),
    );
    return {
      grid,
      certificate,
      flowsMw,
      traces,
      peaks,
      result: auditSchedule(grid, { units: [] }, certificate, secureRun('dc').options),
    };
  }

  it.each([
    [1, 5, 200],
    [2, 15, 200],
    [3, 15, 320],
    [4, 60, 280],
  ])('equal brute force in every state: seed %d, periods of %d minutes, up to %d MW', (seed, periodMinutes, mostMw) => {
    const { grid, flowsMw, traces, peaks, result } = manyStates(seed, periodMinutes, mostMw);
    for (let period = 0; period < grid.periods; period++) {
      const worstC = Math.max(...peaks.map((state) => state[period]));
      expect(result.worstTemperatureC[period]).toBeCloseTo(worstC, 1);
      expect(peaks[result.worstTemperatureState[period]][period]).toBeCloseTo(worstC, 1);
      expect(result.baseTemperatureC[period]).toBeCloseTo(peaks[0][period], 1);
      expect(result.stateMva(0).get(7)?.[period]).toBeCloseTo(flowsMw[7][period], 3);
    }
    const minutes = traces.map(
      (trace, state) => trace.filter((value) => value > (state === 0 ? 100.2 : 110.2)).length / 6,
    );
    const overheated = result.violations.filter(({ kind }) => kind === 'temperature');
    expect(overheated.length).toBe(minutes.filter((value) => value > 0).length);
    expect(overheated.length > 0).toBe(mostMw > 250);
    expect(Math.abs(result.minutesOverLimit - Math.max(...minutes))).toBeLessThan(1.5);
  });

  it('keeps the base case and the worst states of a large case', () => {
    const records = { worstState: new Int32Array(2), lastRecordState: new Int32Array(1) };
    const kept = new KeptFlows(1e7, 1, 2, [records]);
    for (const state of [0, 1, 2, 3]) {
      if (state < 3) records.worstState[0] = records.lastRecordState[0] = state;
      kept.add(state, Float64Array.of(state, 1));
    }
    expect([...kept.of(0)]).toEqual([
      [0, Float32Array.of(0, 1)],
      [2, Float32Array.of(2, 1)],
    ]);
  });
});
