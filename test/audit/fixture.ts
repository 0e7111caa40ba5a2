// A three-bus case with everything that the audit checks, and a secure schedule and certificate under each network.
import { Matrix, solve } from 'ml-matrix';
import { type Branch, type Case, type Contingency, seriesAt } from '../../src/model/case.ts';
import type { ModelOptions, Network } from '../../src/model/options.ts';
import type { Decisions } from '../../src/model/schedule.ts';

export const CONDUCTOR = {
  id: 'drake',
  diameterMm: 28.14,
  resistance20cOhmPerKm: 0.07143,
  resistanceCoefficientPerK: 0.00393,
  heatCapacityJPerMK: 1310,
  emissivity: 0.8,
  absorptivity: 0.8,
  maxTemperatureC: 100,
};

export function threeBus(): Case {
  const bus = { baseKv: 115, minVoltagePu: 0.95, maxVoltagePu: 1.06, emergencyMinVoltagePu: 0.9 };
  const line = { rPu: 0.01, xPu: 0.08, bPu: 0.02, conductor: 'drake', station: 'field', initialTemperatureC: 50 };
  const unit = { minMvar: -150, maxMvar: 150, minUpHours: 1, minDownHours: 1, initialHours: 5 };
  return {
    format: 'heatline-case/1',
    name: 'three-bus',
    baseMva: 100,
    periods: 4,
    periodMinutes: 30,
    buses: [
      { id: 'a', ...bus },
      { id: 'b', ...bus, loadMw: 40, loadMvar: 10, shuntMvar: 15, shuntMw: 2 },
      { id: 'c', ...bus, loadMw: [150, 170, 190, 160], loadMvar: 30 },
    ],
    branches: [
      { id: 'ab', from: 'a', to: 'b', ...line },
      { id: 'ac', from: 'a', to: 'c', ...line },
      { id: 'bc', from: 'b', to: 'c', rPu: 0.004, xPu: 0.06, bPu: 0.01, tap: 0.98, phaseShiftDeg: 2, ratingMva: 250 },
    ],
    units: [
      {
        id: 'G1',
        bus: 'a',
        ...unit,
        minMw: 20,
        maxMw: 400,
        initialMw: 120,
        cost: { quadratic: 0.01, linear: 10, fixed: 100 },
      },
      {
        id: 'G2',
        bus: 'b',
        ...unit,
        minMw: 10,
        maxMw: 80,
        initialMw: 0,
        initialHours: -2,
        cost: { mw: [10, 30, 80], perHour: [300, 700, 2200] },
        startupCosts: [
          { afterHours: 1, cost: 50 },
          { afterHours: 2.5, cost: 90 },
          { afterHours: 3, cost: 500 },
        ],
        shutdownCost: 7,
        reserveUpCost: 2,
        reserveDownCost: 1,
        reserves: ['spin'],
      },
    ],
    renewables: [{ id: 'wind', bus: 'c', maxMw: 30, cost: 1 }],
    storage: [
      {
        id: 'cell',
        bus: 'c',
        maxMwh: 20,
        initialMwh: 5,
        maxChargeMw: 10,
        maxDischargeMw: 10,
        chargeEfficiency: 0.8,
        dischargeCost: 3,
      },
    ],
    flexibleLoads: [{ id: 'pump', bus: 'b', maxMw: 6, value: 40 }],
    dcLines: [{ id: 'link', from: 'a', to: 'c', minMw: 0, maxMw: 20, lossMw: 0.5, lossFraction: 0.05 }],
    reserves: [{ id: 'spin', mw: [0, 10, 10, 0] }],
    conductors: [{ ...CONDUCTOR }],
    stations: [
      {
        id: 'field',
        stepMinutes: 60,
        airTemperatureC: [20, 25, 30],
        windSpeedMPerS: [3, 2, 1.5],
        windAngleDeg: 90,
        irradianceWPerM2: [0, 0, 600],
      },
    ],
    staticWeather: { airTemperatureC: 25, windSpeedMPerS: 2, windAngleDeg: 90, irradianceWPerM2: 500 },
    contingencies: [
      { id: 'lose ac', branches: ['ac'] },
      { id: 'lose G2', units: ['G2'] },
    ],
  };
}

type Complex = [number, number];
const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const polar = (size: number, angle: number): Complex => [size * Math.cos(angle), size * Math.sin(angle)];

/** The power into each end, in p.u. Exact flows come from phasors, and the others from the design's formulas. */
export function endFlows(network: Network, branch: Branch, volts: number[], angles: number[]): Complex[] {
  const a = 1 / (branch.tap ?? 1);
  const theta = angles[0] - angles[1] - ((branch.phaseShiftDeg ?? 0) * Math.PI) / 180;
  const [g, b] = [branch.rPu, -branch.xPu].map((part) => part / (branch.rPu ** 2 + branch.xPu ** 2));
  return [0, 1].map((end): Complex => {
    const angle = end ? -theta : theta;
    if (network === 'dc') return [(a * angle) / branch.xPu, 0];
    if (network === 'lpac') {
      const own = (end ? 1 : a * a) * (1 + 2 * (volts[end] - 1));
      const cross = a * (Math.cos(theta) + volts[0] - 1 + volts[1] - 1);
      return [g * own - g * cross - b * a * angle, -(b + branch.bPu / 2) * own + b * cross - g * a * angle];
    }
    const phasors = [polar(a * volts[0], theta), polar(volts[1], 0)];
    const [near, far] = end ? phasors.reverse() : phasors;
    const series = times([g, b], [near[0] - far[0], near[1] - far[1]]);
    const charging = times([0, branch.bPu / 2], near);
    return times(near, [series[0] + charging[0], -series[1] - charging[1]]);
  });
}

/** G1 takes up the balance. The unknowns are its MW and Mvar, and the angles and voltages of the other two buses. */
function operatingPoint(grid: Case, network: Network, period: number, g2Mw: number, outage?: Contingency) {
  const devicesMw = [-10, -5, 20 + 9 + [-10, 0, 8, 0][period]];
  const unpack = (x: number[]) => ({
    volts: network === 'dc' ? [1, 1, 1] : [1.05, x[4], x[5]],
    angles: [0, x[1], x[2]],
  });
  const mismatch = (x: number[]): number[] => {
    const { volts, angles } = unpack(x);
    const square = volts.map((volt) => (network === 'ac' ? volt ** 2 : 2 * volt - 1));
    const mw = grid.buses.map(
      (bus, i) => [x[0], g2Mw, 0][i] + devicesMw[i] - seriesAt(bus.loadMw, period) - (bus.shuntMw ?? 0) * square[i],
    );
    const mvar = grid.buses.map(
      (bus, i) => [x[3], 0, 0][i] - seriesAt(bus.loadMvar, period) + (bus.shuntMvar ?? 0) * square[i],
    );
    for (const branch of grid.branches.filter(({ id }) => !outage?.branches?.includes(id))) {
      const ends = [branch.from, branch.to].map((id) => 'abc'.indexOf(id));
      endFlows(
        network,
        branch,
        ends.map((i) => volts[i]),
        ends.map((i) => angles[i]),
      ).forEach(([p, q], end) => {
        mw[ends[end]] -= 100 * p;
        mvar[ends[end]] -= 100 * q;
      });
    }
    return network === 'dc' ? [...mw, x[3], x[4] - 1, x[5] - 1] : [...mw, ...mvar];
  };
  let x = [0, 0, 0, 0, 1, 1];
  for (let iteration = 0; iteration < 6; iteration++) {
    const at = mismatch(x);
    const columns = x.map((value, j) => mismatch(x.with(j, value + 1e-6)).map((moved, i) => (moved - at[i]) / 1e-6));
    const step = solve(new Matrix(columns).transpose(), Matrix.columnVector(at)).to1DArray();
    x = x.map((value, j) => value - step[j]);
  }
  const { volts, angles } = unpack(x);
  return {
    contingency: outage?.id ?? null,
    period,
    unitMw: [x[0], g2Mw],
    unitMvar: [x[3], 0],
    voltagePu: volts,
    angleDeg: angles.map((angle) => (angle * 180) / Math.PI),
    cosine: undefined as number[] | undefined,
  };
}

export function secureRun(network: Network) {
  const grid = threeBus();
  const g2Mw = [0, 20, 50, 0];
  const certificate = [undefined, ...(grid.contingencies ?? [])].flatMap((outage) =>
    g2Mw.map((mw, period) => operatingPoint(grid, network, period, outage?.units ? 0 : mw, outage)),
  );
  const base = certificate.slice(0, 4);
  const each = (value: number) => [value, value, value, value];
  const decisions = {
    cost: null as number | null,
    units: [
      {
        id: 'G1',
        on: each(1),
        mw: base.map((p) => p.unitMw[0]),
        reserveUpMw: each(70),
        reserveDownMw: each(5),
        mvar: base.map((p) => p.unitMvar[0]),
      },
      {
        id: 'G2',
        on: [0, 1, 1, 0],
        mw: g2Mw,
        reserveUpMw: [0, 4, 4, 0],
        reserveDownMw: [0, 0, 6, 0],
        mvar: each(0),
        spinningMw: { spin: [0, 10, 10, 0] },
      },
    ] as Decisions['units'],
    renewables: [{ id: 'wind', mw: each(20), curtailedMw: each(10) }],
    storage: [{ id: 'cell', chargeMw: [10, 0, 0, 0], dischargeMw: [0, 0, 8, 0], levelMwh: [9, 9, 5, 5] }],
    flexibleLoads: [{ id: 'pump', mw: each(5) }],
    dcLines: [{ id: 'link', mw: each(10) }],
    unserved: [] as Required<Decisions>['unserved'],
    overloads: [] as Required<Decisions>['overloads'],
  };
  const options: { -readonly [Key in keyof ModelOptions]: ModelOptions[Key] } = {
    network,
    rating: 'heat-balance',
    thermalStepMinutes: 5,
    ampacityMarginK: 0,
    contingencies: 'case',
    radiation: 'linear',
  };
  return { grid: grid as Required<Case>, decisions, certificate, options };
}

export type Run = ReturnType<typeof secureRun>;
