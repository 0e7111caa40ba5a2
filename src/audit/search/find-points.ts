// Poses the audit's searches to the solver's subproblems, which know neither stated Mvar nor the audit's tolerances.

import { type Bus, type Case, seriesAt, type Unit } from '../../model/case.ts';
import type { OperatingPoint } from '../../model/certificate.ts';
import type { MatchedDecisions } from '../../model/match-decisions.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { ModelOptions } from '../../model/options.ts';
import type { UnitSchedule } from '../../model/schedule.ts';
import { TOLERANCE } from '../check/findings.ts';
import { statesOf } from '../check/states.ts';
import { type FoundCertificate, findCertificate } from './find-certificate.ts';

/** In MW and in Mvar. */
const LEEWAY = TOLERANCE.power / 2;
/** No id from a case has a control character. */
const MARK = '\n';

function eachPeriod({ periods }: Case, valueAt: (period: number) => number): number[] {
  return Array.from({ length: periods }, (_, period) => valueAt(period));
}

function withPoints(found: FoundCertificate, change: (point: OperatingPoint) => OperatingPoint): FoundCertificate {
  const certificate = {
    *[Symbol.iterator](): Iterator<OperatingPoint> {
      for (const point of found.certificate) yield change(point);
    },
  };
  return { ...found, certificate };
}

function leewayAt({ id }: Bus): Unit {
  return {
    ...{ id: MARK + id, bus: id, minMw: -LEEWAY, maxMw: LEEWAY, minMvar: -LEEWAY, maxMvar: LEEWAY },
    ...{ cost: { quadratic: 0, linear: 0, fixed: 0 }, minUpHours: 0, minDownHours: 0, initialHours: 1, initialMw: 0 },
  };
}

/**
 * An `lpac` schedule met its cosines only to a tolerance, and another set of tangents can leave it a little short. So
 * each bus gets a unit that may use half of the audit's tolerance, and that is left out of the points.
 * A bus that goes dead gets none, which could keep it alive.
 */
export function findWithLeeway(grid: Case, decisions: MatchedDecisions, options: ModelOptions): FoundCertificate {
  if (!TRAITS[options.network].relaxedCosine) return findCertificate(grid, decisions, options);
  const dead = [...statesOf(grid).values()].flatMap(({ outageAt }) =>
    Array.from({ length: grid.periods }, (_, period) => outageAt(period).deadBuses).flat(),
  );
  const everDead = new Set(dead);
  const leeways = grid.buses.filter((_, bus) => !everDead.has(bus)).map(leewayAt);
  const [on, none, reserve] = [1, 0, LEEWAY].map((value) => eachPeriod(grid, () => value));
  const plan = ({ id }: Unit): UnitSchedule => ({
    id,
    on,
    mw: none,
    reserveUpMw: reserve,
    reserveDownMw: reserve,
    mvar: none,
  });
  const found = findCertificate(
    { ...grid, units: [...grid.units, ...leeways] },
    { ...decisions, units: [...decisions.units, ...leeways.map(plan)] },
    options,
  );
  const real = (values: ArrayLike<number>): number[] => Array.from(values).slice(0, grid.units.length);
  return withPoints(found, (point) => ({ ...point, unitMw: real(point.unitMw), unitMvar: real(point.unitMvar) }));
}

/** Units do not move in the base case, so for its leeway in MW it is posed as an outage of nothing, with no reserves. */
function findBase(grid: Case, decisions: MatchedDecisions, options: ModelOptions): FoundCertificate {
  const plain = findWithLeeway({ ...grid, contingencies: [] }, decisions, options);
  if (!TRAITS[options.network].relaxedCosine || plain.failures.length === 0) return plain;
  const none = eachPeriod(grid, () => 0);
  const { certificate, failures } = findWithLeeway(
    {
      ...grid,
      contingencies: [{ id: MARK }],
      buses: grid.buses.map(({ emergencyMinVoltagePu, emergencyMaxVoltagePu, ...bus }) => bus),
      branches: grid.branches.map(({ emergencyRatingMva, emergencyMaxTemperatureC, ...branch }) => branch),
    },
    { ...decisions, units: decisions.units.map((unit) => ({ ...unit, reserveUpMw: none, reserveDownMw: none })) },
    { ...options, emergencyVoltagePu: undefined, responseMinutes: undefined },
  );
  if (failures.some(({ contingency }) => contingency === MARK)) return plain;
  const points = [...certificate].filter(({ contingency }) => contingency === MARK);
  return { certificate: points.map((point) => ({ ...point, contingency: null })), failures: [], faults: [] };
}

/** Searches the base case alone. The subproblems would choose their own Mvar, so the schedule's become part of the load. */
export function findBaseAtStatedMvar(grid: Case, decisions: MatchedDecisions, options: ModelOptions): FoundCertificate {
  const loads = new Map(
    grid.buses.map(({ id, loadMvar }) => [id, eachPeriod(grid, (period) => seriesAt(loadMvar, period))]),
  );
  grid.units.forEach(({ bus }, unit) => {
    const mvar = loads.get(bus) ?? [];
    for (let period = 0; period < grid.periods; period++) mvar[period] -= decisions.units[unit].mvar[period];
  });
  const buses = grid.buses.map((bus) => ({ ...bus, loadMvar: loads.get(bus.id) }));
  const units = grid.units.map((unit) => ({
    ...unit,
    minMvar: 0,
    maxMvar: 0,
    reactiveCost: 0,
    reactiveQuadraticCost: 0,
  }));
  const found = findBase({ ...grid, buses, units }, decisions, options);
  return withPoints(found, (point) => ({ ...point, unitMvar: decisions.units.map(({ mvar }) => mvar[point.period]) }));
}
