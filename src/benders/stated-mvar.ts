import { TOLERANCE } from '../model/audit/findings.ts';
import type { MatchedDecisions } from '../model/audit/match.ts';
import { type Bus, type Case, seriesAt, type Unit } from '../model/case.ts';
import type { OperatingPoint } from '../model/certificate.ts';
import type { ModelOptions } from '../model/options.ts';
import type { UnitSchedule } from '../model/schedule.ts';
import { type FoundCertificate, findCertificate } from './find-certificate.ts';

/** The stated Mvar met `lpac`'s cosines only to a tolerance, so each bus may use this much of the audit's. */
const LEEWAY_MVAR = TOLERANCE.power / 2;

function leewayAt({ id }: Bus): Unit {
  return {
    ...{ id: `\n${id}`, bus: id, minMw: 0, maxMw: 0, minMvar: -LEEWAY_MVAR, maxMvar: LEEWAY_MVAR },
    ...{ cost: { quadratic: 0, linear: 0, fixed: 0 }, minUpHours: 0, minDownHours: 0, initialHours: 1, initialMw: 0 },
  };
}

/** Searches the base case alone. The subproblems would choose their own Mvar, so the schedule's become part of the load. */
export function findBaseAtStatedMvar(grid: Case, decisions: MatchedDecisions, options: ModelOptions): FoundCertificate {
  const each = (valueAt: (period: number) => number): number[] =>
    Array.from({ length: grid.periods }, (_, period) => valueAt(period));
  const loads = new Map(grid.buses.map(({ id, loadMvar }) => [id, each((period) => seriesAt(loadMvar, period))]));
  grid.units.forEach(({ bus }, unit) => {
    const mvar = loads.get(bus) ?? [];
    for (let period = 0; period < grid.periods; period++) mvar[period] -= decisions.units[unit].mvar[period];
  });
  const leeways = options.network === 'lpac' ? grid.buses.map(leewayAt) : [];
  const [on, none] = [each(() => 1), each(() => 0)];
  const idle = ({ id }: Unit): UnitSchedule => ({
    id,
    on,
    mw: none,
    reserveUpMw: none,
    reserveDownMw: none,
    mvar: none,
  });
  const fixed = grid.units.map((unit) => ({
    ...unit,
    minMvar: 0,
    maxMvar: 0,
    reactiveCost: 0,
    reactiveQuadraticCost: 0,
  }));
  const found = findCertificate(
    {
      ...grid,
      contingencies: [],
      buses: grid.buses.map((bus) => ({ ...bus, loadMvar: loads.get(bus.id) })),
      units: [...fixed, ...leeways],
    },
    { ...decisions, units: [...decisions.units, ...leeways.map(idle)] },
    options,
  );
  const certificate = Array.from(
    found.certificate,
    (point): OperatingPoint => ({
      ...point,
      unitMw: Array.from(point.unitMw).slice(0, fixed.length),
      unitMvar: decisions.units.map(({ mvar }) => mvar[point.period]),
    }),
  );
  return { ...found, certificate };
}
