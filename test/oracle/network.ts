// One state's network in one period, with every angle and voltage as a column.
import { type Branch, type Case, type Contingency, seriesAt } from '../../src/model/case.ts';
import type { Injection } from './devices.ts';
import { constant, type Mip, minus, plus, type Sum, times } from './mip.ts';
import { outageOf } from './outage.ts';
import type { UnitPeriod } from './units.ts';

const RADIANS = Math.PI / 180;
const COSINE_TOLERANCE_MVAR = 2e-4;

export interface End {
  mw: Sum;
  mvar: Sum;
}

function relaxedCosine(mip: Mip, theta: Sum, mvarPerUnit: number): Sum {
  const sagMvar = mip.column(0, 0.5 * mvarPerUnit);
  mip.between(-Math.PI / 3, theta, Math.PI / 3);
  mip.separators.push(() => {
    const at = mip.value(theta);
    if (mvarPerUnit * (1 - Math.cos(at)) <= mip.value(sagMvar) + COSINE_TOLERANCE_MVAR) return;
    mip.atMost(times(mvarPerUnit, constant(1 - Math.cos(at) - at * Math.sin(at)), times(Math.sin(at), theta)), sagMvar);
  });
  return minus(constant(1), times(1 / mvarPerUnit, sagMvar));
}

function lpacEnds(mip: Mip, baseMva: number, branch: Branch, theta: Sum, phi: Sum[]) {
  const a = 1 / (branch.tap ?? 1);
  const [g, b] = [branch.rPu, -branch.xPu].map((part) => (baseMva * part) / (branch.rPu ** 2 + branch.xPu ** 2));
  const cosine = relaxedCosine(mip, theta, Math.abs(b));
  const cross = times(a, cosine, ...phi);
  const ends = [0, 1].map((end): End => {
    const own = times(end ? 1 : a * a, constant(1), times(2, phi[end]));
    const angle = times(end ? -a : a, theta);
    return {
      mw: plus(times(g, own), times(-g, cross), times(-b, angle)),
      mvar: plus(times(-(b + (baseMva * branch.bPu) / 2), own), times(b, cross), times(-g, angle)),
    };
  });
  return { ends, cosine };
}

export function addNetwork(
  mip: Mip,
  grid: Case,
  lpac: boolean,
  outage: Contingency | null,
  period: number,
  units: UnitPeriod[],
  injections: Injection[],
) {
  const hours = grid.periodMinutes / 60;
  const { dead, survives } = outageOf(grid, outage, period);
  const buses = grid.buses.map((bus, index) => {
    if (dead.includes(bus.id)) return { angle: [], phi: constant(-1), mw: [], mvar: [] };
    const given = injections.filter((each) => each.bus === bus.id && (!each.owner || survives(...each.owner)));
    const floorPu = (outage && bus.emergencyMinVoltagePu) || bus.minVoltagePu;
    const phi = lpac ? mip.column(floorPu - 1, bus.maxVoltagePu - 1) : [];
    const square = plus(constant(1), times(2, phi));
    return {
      angle: index === 0 ? [] : mip.column(-100, 100),
      phi,
      mw: minus(
        plus(...given.map(({ mw }) => mw)),
        constant(seriesAt(bus.loadMw, period)),
        times(bus.shuntMw ?? 0, square),
      ),
      mvar: minus(times(bus.shuntMvar ?? 0, square), constant(seriesAt(bus.loadMvar, period))),
    };
  });
  const busOf = (id: string) => buses[grid.buses.findIndex((bus) => bus.id === id)];

  const outputs = grid.units.map((unit, index): End => {
    if (!survives('units', unit.id)) return { mw: [], mvar: [] };
    const plan = units[index];
    const move = outage && outage.redispatch !== false ? mip.column(-Infinity) : [];
    mip.atMost(move, plan.up);
    mip.atMost(times(-1, move), plan.down);
    const output = { mw: plus(plan.mw, move), mvar: lpac ? mip.column(-Infinity) : [] };
    busOf(unit.bus).mw.push(...output.mw);
    busOf(unit.bus).mvar.push(...output.mvar);
    if (!lpac) return output;
    mip.atMost(output.mvar, times(unit.maxMvar ?? 0, plan.on));
    mip.atMost(times(unit.minMvar ?? 0, plan.on), output.mvar);
    if (outage) return output;
    const size = mip.column();
    mip.atMost(output.mvar, size);
    mip.atMost(times(-1, output.mvar), size);
    mip.pay(hours * (unit.reactiveCost ?? 0), size);
    mip.pay(hours, mip.square(unit.reactiveQuadraticCost ?? 0, output.mvar, 1e-5));
    return output;
  });

  const branches = grid.branches.map((branch) => {
    if (!survives('branches', branch.id)) return null;
    const sides = [busOf(branch.from), busOf(branch.to)];
    const across = minus(sides[0].angle, sides[1].angle);
    if (!outage)
      mip.between((branch.minAngleDeg ?? -Infinity) * RADIANS, across, (branch.maxAngleDeg ?? Infinity) * RADIANS);
    const theta = minus(across, constant((branch.phaseShiftDeg ?? 0) * RADIANS));
    const mwPerRadian = grid.baseMva / ((branch.tap ?? 1) * branch.xPu);
    const flow = lpac
      ? lpacEnds(
          mip,
          grid.baseMva,
          branch,
          theta,
          sides.map(({ phi }) => phi),
        )
      : { ends: [1, -1].map((sign): End => ({ mw: times(sign * mwPerRadian, theta), mvar: [] })), cosine: [] };
    flow.ends.forEach(({ mw, mvar }, end) => {
      sides[end].mw.push(...times(-1, mw));
      sides[end].mvar.push(...times(-1, mvar));
    });
    return flow;
  });
  for (const { mw, mvar } of buses) for (const sum of lpac ? [mw, mvar] : [mw]) mip.equal(sum, []);

  const point = () => ({
    contingency: outage?.id ?? null,
    period,
    unitMw: outputs.map(({ mw }) => mip.value(mw)),
    unitMvar: outputs.map(({ mvar }) => mip.value(mvar)),
    voltagePu: buses.map(({ phi }) => 1 + mip.value(phi)),
    angleDeg: buses.map(({ angle }) => mip.value(angle) / RADIANS),
    cosine: branches.map((flow) => mip.value(flow?.cosine ?? [])),
  });
  return { branches, point };
}
