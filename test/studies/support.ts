import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';
import { bundledJson } from '../support/two-bus.ts';

export const PER_DAY = 6;
const SHAPE = [0.5, 0.7, 1, 0.8, 1, 0.95];
const [conductor] = bundledJson('five-bus').conductors;
export const STILL = { airTemperatureC: 35, windSpeedMPerS: 0.6, windAngleDeg: 90, irradianceWPerM2: 0 };

export const station = (days, windSpeedMPerS = 2) => ({
  id: 'mast',
  stepMinutes: 240,
  ...STILL,
  airTemperatureC: Array.from({ length: days * PER_DAY + 1 }, (_, at) => 15 + (at % 5)),
  windSpeedMPerS,
});

/** Days of six periods. Cheap power comes over two lines, to a unit with long minimum times, a peaker and a store. */
export function longCase(days: number, rest = {}) {
  const periods = days * PER_DAY;
  const loadMw = Array.from(
    { length: periods },
    (_, at) => (420 - 90 * (Math.floor(at / PER_DAY) % 3)) * SHAPE[at % PER_DAY],
  );
  const line = {
    conductor: conductor.id,
    station: 'mast',
    ratingMva: 150,
    maxTemperatureC: 75,
    emergencyMaxTemperatureC: 95,
  };
  const slow = {
    minMw: 40,
    maxMw: 200,
    minUpHours: 16,
    minDownHours: 12,
    initialHours: -4,
    initialMw: 0,
    rampUpMwPerHour: 30,
  };
  return smallCase({
    name: 'Two towns',
    start: '2024-01-30T00:00-05:00',
    periods,
    periodMinutes: 240,
    buses: [bus('west', { baseKv: 138 }), bus('east', { baseKv: 138, loadMw })],
    branches: ['north', 'south'].map((id) => branch(id, 'west', 'east', line)),
    units: [
      unit('cheap', 'west', 10, { maxMw: 600 }),
      unit('slow', 'east', 20, {
        ...slow,
        reserveUpCost: 1,
        startupCosts: [
          { afterHours: 0, cost: 300 },
          { afterHours: 30, cost: 900 },
        ],
      }),
      unit('peaker', 'east', 60, { maxMw: 400, reserveUpCost: 9 }),
    ],
    storage: [
      {
        id: 'pond',
        bus: 'east',
        maxMwh: 200,
        initialMwh: 50,
        maxChargeMw: 20,
        maxDischargeMw: 20,
        simultaneous: true,
        chargeEfficiency: 0.9,
      },
    ],
    conductors: [conductor],
    stations: [station(days)],
    staticWeather: STILL,
    contingencies: [{ id: 'north out', branches: ['north'] }],
    ...rest,
  });
}

export const storedDay = (folder, rating, date) =>
  JSON.parse(readFileSync(join(folder, rating, `${date}.json`), 'utf8'));

/** Schedules end to end, as one. */
export function joined(days) {
  const lists = (key) =>
    days[0][key]?.map((first, at) => {
      const chain = (of, pick) =>
        Object.fromEntries(
          Object.entries(of).map(([name, value]) => {
            if (Array.isArray(value)) return [name, days.flatMap((day) => pick(day)[name])];
            return [name, typeof value === 'object' ? chain(value, (day) => pick(day)[name]) : value];
          }),
        );
      return chain(first, (day) => day[key][at]);
    });
  const keys = ['units', 'renewables', 'storage', 'flexibleLoads', 'dcLines'];
  const cost = days.reduce((sum, day) => sum + day.cost, 0);
  return { options: days[0].options, cost, ...Object.fromEntries(keys.map((key) => [key, lists(key)])) };
}
