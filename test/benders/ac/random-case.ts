import type { Branch, Case } from '../../../src/model/case.ts';
import { bus, fiveBus, line, smallCase, unit } from '../../model/network/ac/cases.ts';

/** A meshed grid, perhaps with a spur, from a seed. Some are secure and some are not. */
export function randomCase(seed: number): Case {
  let state = Math.imul(seed + 1, 2654435761) >>> 0;
  const between = (low: number, high: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return low + ((high - low) * state) / 2 ** 32;
  };
  const below = (count: number) => Math.floor(between(0, count));
  const chance = (share: number) => between(0, 1) < share;
  const periods = 1 + below(4);
  const ring = 3 + below(5);
  const shape = Array.from({ length: periods }, () => between(0.5, 1));
  const series = (peak: number) => shape.map((share) => share * peak);
  const buses = Array.from({ length: ring + below(2) }, (_, index) => {
    const loadMw = chance(0.7) ? between(10, 130) : 0;
    return bus(`B${index}`, {
      minVoltagePu: 0.95,
      maxVoltagePu: 1.05,
      emergencyMinVoltagePu: 0.9,
      loadMw: series(loadMw),
      loadMvar: series(loadMw * between(0, 0.4)),
      shuntMvar: chance(0.2) ? between(-10, 30) : 0,
    });
  });
  const anyBus = () => `B${below(buses.length)}`;
  const ends = buses.map((_, index) => (index < ring ? [index, (index + 1) % ring] : [index, below(ring)]));
  for (let chord = below(3); chord > 0; chord--) ends.push([0, 1 + below(ring - 1)]);
  const branches = ends.map(([from, to], index): Branch => {
    const xPu = between(0.02, 0.12);
    const kind = chance(0.7)
      ? { bPu: xPu * between(0, 2), conductor: 'aldrey-400', station: 'warm', initialTemperatureC: 50 }
      : { tap: between(0.97, 1.03), phaseShiftDeg: chance(0.3) ? between(-3, 3) : 0, ratingMva: between(100, 400) };
    return line(`B${from}`, `B${to}`, { id: `L${index}`, rPu: xPu * between(0, 0.3), xPu, ...kind });
  });
  const units = Array.from({ length: 3 + below(4) }, (_, index) => {
    const maxMw = between(100, 400);
    const minMw = maxMw * between(0, 0.25);
    const linear = between(10, 50);
    const perHour = [minMw, maxMw / 2, 1.2 * maxMw].map((mw) => 200 + linear * mw);
    const on = chance(0.6);
    return unit(`G${index}`, anyBus(), {
      minMw,
      maxMw,
      minMvar: -maxMw * between(0.1, 0.5),
      maxMvar: maxMw * between(0.2, 0.7),
      cost: chance(0.3)
        ? { mw: [minMw, maxMw / 2, maxMw], perHour }
        : { quadratic: chance(0.5) ? between(0, 0.03) : 0, linear, fixed: between(0, 600) },
      reserveUpCost: chance(0.8) ? between(1, 8) : 0,
      reserveDownCost: chance(0.8) ? between(1, 8) : 0,
      reactiveCost: seed % 3 === 0 ? between(0, 2) : 0,
      startupCosts: [{ afterHours: 1, cost: between(0, 1500) }],
      minUpHours: 1 + below(3),
      initialHours: on ? 5 : -5,
      initialMw: on ? minMw : 0,
      ...(chance(0.5) && { rampUpMwPerHour: maxMw * between(0.3, 0.8), rampDownMwPerHour: maxMw * between(0.3, 0.8) }),
      ...(seed % 5 === 0 && { reserves: ['spin'] }),
    });
  });
  const contingencies = [
    ...units.filter(() => chance(0.4)).map(({ id }) => ({ id, units: [id] })),
    ...branches.filter((_, index) => index !== ring && chance(0.5)).map(({ id }) => ({ id, branches: [id] })),
  ];
  const devices: Partial<Case> = {
    renewables: [{ id: 'wind', bus: anyBus(), maxMw: shape.map(() => between(0, 400)), cost: chance(0.3) ? -5 : 0 }],
    storage: [{ id: 'store', bus: anyBus(), maxMwh: 100, initialMwh: 50, maxChargeMw: 40, maxDischargeMw: 40 }],
    flexibleLoads: [{ id: 'smelter', bus: anyBus(), maxMw: 40, value: between(5, 60) }],
    dcLines: [{ id: 'link', from: 'B0', to: 'B2', minMw: 0, maxMw: 50, lossFraction: 0.02 }],
  };
  const { conductors, stations, staticWeather } = fiveBus();
  const fromNoon = (values: number | readonly number[]) =>
    typeof values === 'number' ? values : values.slice(12, 13 + periods);
  return smallCase(buses, branches, units, {
    periods,
    conductors,
    staticWeather,
    stations: stations?.map((station) => ({
      ...station,
      airTemperatureC: fromNoon(station.airTemperatureC),
      windSpeedMPerS: fromNoon(station.windSpeedMPerS),
      irradianceWPerM2: fromNoon(station.irradianceWPerM2),
    })),
    contingencies,
    ...(seed % 4 === 0 && devices),
    ...(seed % 5 === 0 && { reserves: [{ id: 'spin', mw: 60 }] }),
  });
}
