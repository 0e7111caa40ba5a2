// Makes a network of one period into a day in which units are free to commit.
import type { Case, Unit } from '../../model/case.ts';
import type { CaseHorizon } from './horizon.ts';
import { counted, type Notes, rounded } from './notes.ts';

/** Minimum up and down times, by a unit's size. */
const MINIMUM_TIMES: readonly { readonly belowMw: number; readonly hours: number }[] = [
  { belowMw: 50, hours: 1 },
  { belowMw: 150, hours: 2 },
  { belowMw: 300, hours: 4 },
  { belowMw: Infinity, hours: 8 },
];
const INITIAL_HOURS = 24;
/** Free reserve would be held in any amount. A price this small fixes it and hardly moves the cost. */
const RESERVE_SHARE_OF_ENERGY_COST = 0.02;

/** A list of one value stands for every period now. */
function broadcast(elements: readonly object[] | undefined): void {
  for (const element of (elements ?? []) as Record<string, unknown>[])
    for (const [key, value] of Object.entries(element))
      if (Array.isArray(value) && value.length === 1 && (typeof value[0] === 'number' || key === 'inService'))
        element[key] = value[0];
}

export function stretchPeriods(caseData: Case, { periods, periodMinutes }: CaseHorizon, notes: Notes): void {
  for (const list of [
    caseData.buses,
    caseData.branches,
    caseData.units,
    caseData.dcLines,
    caseData.renewables,
    caseData.storage,
    caseData.flexibleLoads,
    caseData.reserves,
    [caseData],
  ])
    broadcast(list);
  Object.assign(caseData, { periods, periodMinutes });
  notes.assume(
    `Horizon: the network's one period becomes ${counted(periods, 'period')} of ${periodMinutes} minutes (--hours).`,
  );
}

/** Per MWh, over the unit's range. */
function incrementalCost({ cost, minMw, maxMw }: Unit): number {
  if ('linear' in cost) return cost.linear + cost.quadratic * (minMw + maxMw);
  const last = cost.mw.length - 1;
  return last === 0 ? 0 : (cost.perHour[last] - cost.perHour[0]) / (cost.mw[last] - cost.mw[0]);
}

export function priceReserves(units: readonly Unit[], notes: Notes): void {
  const capacityMw = units.reduce((sum, { maxMw }) => sum + maxMw, 0);
  const fleetCost = units.reduce((sum, unit) => sum + Math.abs(incrementalCost(unit)) * unit.maxMw, 0) / capacityMw;
  const unpriced = units.filter((unit) => unit.reserveUpCost === undefined || unit.reserveDownCost === undefined);
  for (const unit of unpriced) {
    const price = rounded(RESERVE_SHARE_OF_ENERGY_COST * Math.max(incrementalCost(unit), fleetCost / 4), 6);
    unit.reserveUpCost ??= price;
    unit.reserveDownCost ??= price;
  }
  if (unpriced.length > 0)
    notes.assume(
      `Units: reserve on ${unpriced.length} costs 2% of the unit's energy cost, or of a quarter of the fleet's mean if that is more (--units).`,
    );
}

/** `given` holds what the user's table has already set. */
export function freeUnits(caseData: Case, given: ReadonlyMap<Unit, Partial<Unit>>, notes: Notes): void {
  const generators = caseData.units.filter(({ maxMw }) => maxMw > 0);
  for (const unit of caseData.units) {
    if (unit.commitment?.[0] === true && unit.maxMw <= 0) unit.mustRun ??= true;
    delete unit.commitment;
  }
  const counts = { times: 0, states: 0 };
  for (const unit of generators) {
    const own = given.get(unit) ?? {};
    if (!own.mustRun) delete unit.mustRun;
    const hours = MINIMUM_TIMES.find(({ belowMw }) => unit.maxMw < belowMw)?.hours ?? 1;
    const untimed = (['minUpHours', 'minDownHours'] as const).filter((key) => own[key] === undefined && unit[key] <= 1);
    for (const key of untimed) unit[key] = hours;
    if (untimed.length > 0) counts.times++;
    if (own.initialHours === undefined && unit.initialHours > 0) {
      unit.initialHours = Math.max(INITIAL_HOURS, unit.minUpHours);
      counts.states++;
    }
  }
  const free = generators.filter(({ mustRun }) => !mustRun);
  const unlimited = free.filter((unit) => unit.rampUpMwPerHour === undefined && unit.rampDownMwPerHour === undefined);
  notes.assume(
    `Units: ${free.length} are free to commit${unlimited.length > 0 ? `, and ${unlimited.length} of them have no ramp limit (--units)` : ''}.`,
  );
  if (counts.times > 0)
    notes.assume(
      `Units: ${counts.times} stay up and down for at least 1 h below 50 MW, 2 h below 150 MW, 4 h below 300 MW and else 8 h (--units).`,
    );
  if (counts.states > 0) notes.assume(`Units: ${counts.states} start the horizon on, and may stop at once (--units).`);
  if (generators.length > 0) priceReserves(generators, notes);
}

/** An outage outranks whatever would hold the unit on. */
export function holdOff(unit: Unit, isOut: readonly boolean[]): void {
  unit.commitment = isOut.map((out, period) => (out ? false : (unit.commitment?.[period] ?? (unit.mustRun || null))));
  delete unit.mustRun;
}
