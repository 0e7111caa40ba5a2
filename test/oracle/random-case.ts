// Seeded small cases in which every rule of the model binds now and then.
import type { Branch, Bus, Case, Contingency, Station, Unit } from '../../src/model/case.ts';
import type { ModelOptions, Rating } from '../../src/model/options.ts';
import { addRandomOutages } from './random-outages.ts';

/** From this seed on, cases also have spurs, planned outages and outages of devices. */
const FIRST_WITH_OUTAGES = 1000;

export class Dice {
  constructor(private state: number) {
    this.state = Math.imul(state + 1, 0x9e3779b1);
  }

  /** From 0 up to 1: a counter, mixed by two rounds of shifts and products. */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  }

  number(lowest: number, highest: number): number {
    return Number((lowest + (highest - lowest) * this.next()).toPrecision(4));
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.next() * items.length)];
  }

  /** These keys, or none. */
  maybe<Keys>(probability: number, keys: Keys): Keys | undefined {
    return this.chance(probability) ? keys : undefined;
  }

  list(length: number, lowest: number, highest: number): number[] {
    return Array.from({ length }, () => this.number(lowest, highest));
  }
}

function randomCost(dice: Dice, minMw: number, maxMw: number): Unit['cost'] {
  const [linear, fixed] = [dice.number(10, 50), dice.number(0, 500)];
  if (dice.chance(0.5)) return { quadratic: dice.chance(0.8) ? dice.number(0.005, 0.15) : 0, linear, fixed };
  const mw = [
    minMw,
    minMw + (maxMw - minMw) * dice.number(0.2, 0.45),
    minMw + (maxMw - minMw) * dice.number(0.5, 0.7),
    maxMw,
  ];
  const perHour = [fixed + linear * minMw];
  for (let piece = 1, slope = linear; piece < mw.length; piece++, slope += dice.number(0.5, 12))
    perHour.push(perHour[piece - 1] + slope * (mw[piece] - mw[piece - 1]));
  const points = dice.pick([2, 3, 4, 4]);
  return { mw: mw.slice(0, points), perHour: perHour.slice(0, points) };
}

function randomUnit(dice: Dice, id: string, bus: string, sizeMw: number, periods: number, hours: number): Unit {
  const maxMw = dice.number(0.7 * sizeMw, 1.4 * sizeMw);
  const minMw = dice.chance(0.15) ? 0 : dice.number(0.03 * maxMw, 0.25 * maxMw);
  const duration = () => hours * dice.pick([0.5, 1, 1, 1.5, 2, 3]);
  const on = dice.chance(0.65);
  const tiers = [duration()];
  while (tiers.length < 3 && dice.chance(0.6)) tiers.push(tiers[tiers.length - 1] + duration());
  const initialHours = hours * dice.pick([0.5, 1, 1.5, 2, 3, 4, 10, 10]);
  const minDownHours = duration();
  const free = on || initialHours >= minDownHours;
  return {
    id,
    bus,
    minMw,
    maxMw,
    minMvar: -dice.number(0.2 * maxMw, 0.6 * maxMw),
    maxMvar: dice.number(0.3 * maxMw, 0.8 * maxMw),
    cost: randomCost(dice, minMw, maxMw),
    minUpHours: duration(),
    minDownHours,
    initialHours: on ? initialHours : -initialHours,
    initialMw: on ? dice.number(minMw + 1, 0.55 * maxMw) : 0,
    ...dice.maybe(0.85, { reserveUpCost: dice.number(0.5, 8), reserveDownCost: dice.number(0, 5) }),
    ...dice.maybe(0.5, { reactiveCost: dice.number(0.1, 3) }),
    ...dice.maybe(0.15, { reactiveQuadraticCost: dice.number(0.001, 0.03) }),
    ...dice.maybe(0.8, {
      startupCosts: tiers.map((afterHours) => ({ afterHours, cost: dice.number(0, 500 * hours) })),
    }),
    ...dice.maybe(0.4, { shutdownCost: dice.number(0, 150 * hours) }),
    ...dice.maybe(0.5, { rampUpMwPerHour: dice.number(0.1, 0.6) * (maxMw / hours) }),
    ...dice.maybe(0.5, { rampDownMwPerHour: dice.number(0.1, 0.6) * (maxMw / hours) }),
    ...dice.maybe(0.4, { startupLimitMw: dice.number(minMw + 1, 0.7 * maxMw) }),
    ...dice.maybe(0.4, { shutdownLimitMw: dice.number(minMw + 1, 0.7 * maxMw) }),
    ...(dice.maybe(free ? 0.05 : 0, { mustRun: true }) ??
      dice.maybe(0.06, {
        commitment: Array.from({ length: periods }, (_, period) => (period === periods - 1 ? dice.chance(0.5) : null)),
      })),
  };
}

function randomBranch(dice: Dice, id: string, from: string, to: string, periods: number): Branch {
  const xPu = dice.number(0.03, 0.15);
  const ratingMva = dice.number(45, 150);
  const stated = {
    ratingMva: dice.chance(0.2) ? dice.list(periods, 0.8 * ratingMva, ratingMva) : ratingMva,
    ...dice.maybe(0.3, { emergencyRatingMva: 1.2 * ratingMva }),
  };
  const overhead = {
    conductor: dice.pick(['thin', 'thick', 'thick']),
    ...dice.maybe(0.95, { station: dice.pick(['hill', 'valley']) }),
    ...dice.maybe(0.1, { bundle: 2 }),
    ...dice.maybe(0.3, { elevationM: dice.number(0, 2000) }),
    ...dice.maybe(0.7, { initialTemperatureC: dice.number(20, 60) }),
    ...dice.maybe(0.2, { maxTemperatureC: dice.number(65, 90) }),
    ...dice.maybe(0.25, { emergencyMaxTemperatureC: dice.number(100, 120) }),
    ...dice.maybe(0.1, { dynamicRating: false }),
    ...dice.maybe(0.2, stated),
  };
  return {
    id,
    ...(dice.chance(0.5) ? { from, to } : { from: to, to: from }),
    rPu: dice.chance(0.1) ? 0 : xPu * dice.number(0.05, 0.3),
    xPu,
    bPu: dice.number(0, 0.06),
    ...dice.maybe(0.2, { tap: dice.number(0.96, 1.04) }),
    ...dice.maybe(0.1, { phaseShiftDeg: dice.number(-3, 3) }),
    ...dice.maybe(0.1, { minAngleDeg: -dice.number(2, 8), maxAngleDeg: dice.number(2, 8) }),
    ...dice.maybe(0.1, { terminalLimitMva: dice.number(50, 130) }),
    ...(dice.chance(0.75)
      ? overhead
      : dice.maybe(0.8, { ...stated, ...dice.maybe(0.15, { overloadCost: dice.number(5, 300) }) })),
  };
}

function randomStation(dice: Dice, id: string, horizonMinutes: number): Station {
  const stepMinutes = dice.pick([10, 15, 30, 60].filter((minutes) => horizonMinutes % minutes === 0));
  const readings = horizonMinutes / stepMinutes + 1;
  return {
    id,
    stepMinutes,
    airTemperatureC: dice.list(readings, 15, 35),
    windSpeedMPerS: dice.list(readings, -0.3, 4).map((speed) => Math.max(0, speed)),
    windAngleDeg: dice.chance(0.5) ? 60 : dice.list(readings, 10, 90),
    irradianceWPerM2: dice.list(readings, -900, 900).map((sun) => Math.max(0, sun)),
  };
}

function randomContingencies(dice: Dice, buses: Bus[], branches: Branch[], units: Unit[]): Contingency[] {
  return Array.from({ length: dice.pick([0, 2, 3, 3, 4, 5]) }, (_, index) => {
    const [unit, branch] = [dice.pick(units).id, dice.pick(branches).id];
    const island = dice.pick(buses.filter(({ id }) => units.some(({ bus }) => bus === id))).id;
    const outage = dice.pick<Omit<Contingency, 'id'>>([
      { units: [unit] },
      { units: [unit] },
      { branches: [branch] },
      { branches: [branch] },
      { branches: [branch] },
      { branches: [branch], redispatch: false },
      { units: [unit], branches: [branch] },
      { branches: [...new Set([branch, dice.pick(branches).id])] },
      { branches: branches.filter(({ from, to }) => from === island || to === island).map(({ id }) => id) },
    ]);
    return { id: `C${index}`, ...outage };
  });
}

function addRandomDevices(dice: Dice, grid: Case) {
  const bus = () => dice.pick(grid.buses).id;
  const { periods } = grid;
  if (dice.chance(0.4))
    grid.renewables = [
      {
        id: 'wind',
        bus: bus(),
        maxMw: dice.list(periods, 5, 60),
        ...dice.maybe(0.5, { minMw: 2, cost: dice.number(0, 25) }),
      },
    ];
  if (dice.chance(0.3)) grid.flexibleLoads = [{ id: 'pump', bus: bus(), maxMw: 20, value: dice.list(periods, 10, 70) }];
  if (dice.chance(0.25))
    grid.dcLines = [
      {
        id: 'link',
        from: 'B0',
        to: 'B2',
        minMw: dice.pick([0, -15]),
        maxMw: 30,
        ...dice.maybe(0.5, { lossMw: 0.4, lossFraction: 0.03 }),
      },
    ];
  if (dice.chance(0.35))
    grid.storage = [
      {
        ...{ id: 'cell', bus: bus(), maxMwh: 40, maxChargeMw: 25, maxDischargeMw: 20 },
        ...dice.maybe(0.7, { initialMwh: 15, minMwh: 2, finalMinMwh: dice.number(2, 15) }),
        ...dice.maybe(0.7, { chargeEfficiency: 0.92, dischargeEfficiency: 0.9, lossFraction: 0.01 }),
        ...dice.maybe(0.3, { minChargeMw: 6, minDischargeMw: 8 }),
        ...dice.maybe(0.4, { chargeCost: 0.5, dischargeCost: 1.5 }),
        ...dice.maybe(0.3, { simultaneous: true }),
      },
    ];
  if (dice.chance(0.4)) {
    grid.reserves = [
      {
        id: 'spin',
        mw: dice.list(periods, 10, 70),
        ...dice.maybe(0.4, { shortfallCost: dice.number(1, 30) }),
        ...dice.maybe(0.4, { limitsShutdown: false }),
      },
    ];
    for (const unit of grid.units.slice(1)) unit.reserves = ['spin'];
  }
  if (dice.chance(0.2)) grid.unservedLoadCost = dice.number(50, 1000);
}

export function randomCase(seed: number): { grid: Case; options: ModelOptions } {
  const dice = new Dice(seed);
  const [periods, periodMinutes] = [dice.pick([2, 4, 4, 6]), dice.pick([15, 30, 60, 60])];
  const busCount = dice.pick([3, 4, 5]);
  const totalMw = dice.number(130, 300);
  const shape = dice.list(periods, 0.55, 1);
  const buses = Array.from({ length: busCount }, (_, index): Bus => {
    const peakMw = (dice.number(0.5, 1.5) * totalMw) / (busCount - 1);
    const loadMw = shape.map((share) => Number((peakMw * share).toFixed(2)));
    const powerRatio = dice.number(0, 0.35);
    return {
      ...{
        id: `B${index}`,
        baseKv: dice.pick([60, 69, 90]),
        minVoltagePu: dice.pick([0.94, 0.97]),
        maxVoltagePu: 1.06,
      },
      ...dice.maybe(0.5, { emergencyMinVoltagePu: 0.9 }),
      ...dice.maybe(index === 0 ? 0.2 : 0.9, {
        loadMw,
        loadMvar: loadMw.map((mw) => Number((mw * powerRatio).toFixed(2))),
      }),
      ...dice.maybe(0.15, { shuntMvar: dice.number(-8, 15) }),
      ...dice.maybe(0.1, { shuntMw: dice.number(0.5, 3) }),
    };
  });
  const pairs = buses.map((_, index) => [index, (index + 1) % busCount]);
  if (dice.chance(0.1)) pairs.pop();
  while (pairs.length < busCount + 2 && dice.chance(0.6))
    pairs.push(
      dice.pick([
        [0, 2],
        [0, 1],
        [1, busCount - 1],
      ]),
    );
  const branches = pairs.map(([from, to], index) => randomBranch(dice, `L${index}`, `B${from}`, `B${to}`, periods));
  const units = Array.from({ length: dice.pick([3, 4, 5, 5]) }, (_, index) =>
    randomUnit(
      dice,
      `G${index}`,
      `B${index % busCount}`,
      totalMw * (index === 0 ? 1.1 : 0.7),
      periods,
      periodMinutes / 60,
    ),
  );
  const metal = { resistanceCoefficientPerK: 0.004, emissivity: dice.number(0.3, 0.9), absorptivity: 0.7 };
  const grid: Case = {
    ...{
      format: 'heatline-case/1',
      name: `random ${seed}`,
      baseMva: 100,
      periods,
      periodMinutes,
      buses,
      branches,
      units,
    },
    conductors: [
      {
        id: 'thin',
        diameterMm: 16,
        resistance20cOhmPerKm: 0.21,
        heatCapacityJPerMK: 450,
        maxTemperatureC: 75,
        ...metal,
      },
      {
        id: 'thick',
        diameterMm: 22,
        resistance20cOhmPerKm: 0.12,
        heatCapacityJPerMK: 1100,
        maxTemperatureC: 80,
        ...metal,
      },
    ],
    stations: ['hill', 'valley'].map((id) => randomStation(dice, id, periods * periodMinutes)),
    staticWeather: { airTemperatureC: 35, windSpeedMPerS: 0.6, windAngleDeg: 90, irradianceWPerM2: 900 },
    contingencies: randomContingencies(dice, buses, branches, units),
  };
  if (dice.chance(0.4)) addRandomDevices(dice, grid);
  const options: ModelOptions = {
    network: seed % 3 === 2 ? 'lpac' : seed % 10 === 0 && seed < 1000 ? 'ac' : 'dc',
    rating: dice.pick<Rating>(['static', 'ambient', 'ampacity', 'heat-balance', 'heat-balance', 'heat-balance']),
    thermalStepMinutes: dice.pick([5, 15]),
    ampacityMarginK: dice.pick([0, 5]),
    contingencies: 'case',
    radiation: 'linear',
  };
  if (seed >= FIRST_WITH_OUTAGES) addRandomOutages(dice, grid);
  return { grid, options };
}
