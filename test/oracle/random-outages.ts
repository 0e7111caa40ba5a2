// Adds what real grids have to a random case: spurs, planned outages, deratings, and outages of devices.
import type { Case } from '../../src/model/case.ts';

export function addRandomOutages(dice, grid: Case) {
  const { periods } = grid;
  const mesh = grid.buses.map(({ id }) => id);
  const inService = () => Array.from({ length: periods }, () => dice.chance(0.6));
  const spurs = ['S0', 'S1'];
  for (const [index, id] of spurs.entries()) {
    const loadMw = dice.list(periods, -8, 25).map((mw) => Math.max(0, mw));
    const loaded = dice.chance(0.6);
    grid.buses.push({
      ...{ id, baseKv: 69, minVoltagePu: 0.9, maxVoltagePu: 1.08 },
      ...(loaded && { loadMw, loadMvar: loadMw.map((mw) => mw / 8) }),
      ...dice.maybe(0.3, { shuntMvar: 4, shuntMw: dice.pick([0, 0.5]) }),
    });
    const from = index > 0 && dice.chance(0.5) ? 'S0' : dice.pick(mesh);
    const feeder = { from, to: id, rPu: 0.01, xPu: 0.06, bPu: 0.02 };
    grid.branches.push({ id: `to ${id}`, ...feeder, ...dice.maybe(loaded ? 0 : 0.2, { inService: inService() }) });
    if (dice.chance(0.25)) grid.branches.push({ id: `beside ${id}`, ...feeder, phaseShiftDeg: 1, ratingMva: 40 });
    if (dice.chance(0.5))
      grid.units.push({
        ...{ id: `G${id}`, bus: id, minMw: dice.pick([0, 3]), maxMw: dice.number(8, 30), minMvar: -15, maxMvar: 15 },
        cost: { quadratic: 0, linear: dice.number(5, 40), fixed: 10 },
        ...{ minUpHours: 0, minDownHours: 0, initialHours: 1, initialMw: 5, reserveUpCost: 2, reserveDownCost: 1 },
      });
  }
  const anywhere = () => dice.pick([dice.pick(mesh), dice.pick(spurs)]);
  grid.renewables = [{ id: 'sun', bus: anywhere(), maxMw: dice.list(periods, 5, 40) }, ...(grid.renewables ?? [])];
  for (const device of [...(grid.storage ?? []), ...(grid.flexibleLoads ?? [])]) device.bus = anywhere();
  if (dice.chance(0.5))
    grid.dcLines = [
      {
        ...{ id: 'link', from: 'B0', to: dice.pick(['B1', 'B2', 'S1']), minMw: dice.pick([0, -25]), maxMw: 25 },
        ...dice.maybe(0.6, { lossMw: 0.3, lossFraction: 0.04 }),
        ...dice.maybe(0.3, { inService: inService() }),
      },
    ];
  if (dice.chance(0.5)) {
    const twinned = dice.pick(grid.branches.slice(0, mesh.length - 1));
    grid.branches.push({ ...twinned, id: 'in repair', inService: inService() });
  }
  if (dice.chance(0.4)) dice.pick(grid.branches).monitored = false;
  const derated = dice.pick(grid.units);
  if (dice.chance(0.5)) derated.availableMw = dice.list(periods, 0.3 * derated.maxMw, 1.1 * derated.maxMw);

  const feeders = (id: string) => grid.branches.filter(({ to }) => to === id).map((branch) => branch.id);
  const outages = [
    ...spurs.map((id) => ({ branches: feeders(id), islands: dice.pick(['trip', 'trip', 'trip', 'balance']) })),
    ...['renewables', 'storage', 'dcLines'].flatMap((key) => (grid[key] ?? []).map(({ id }) => ({ [key]: [id] }))),
  ];
  grid.contingencies = [
    ...(grid.contingencies ?? []).slice(0, 2).map((outage) => ({ ...outage, islands: 'trip' as const })),
    ...outages.map((outage, index) => ({ id: `D${index}`, ...outage, ...dice.maybe(0.05, { redispatch: false }) })),
  ];
}
