// Rules that span several values of a case whose shape is right. Each throws a Fault.
import { type Branch, type Case, type Conductor, type Storage, seriesAt } from '../../model/case.ts';
import { OUTAGE_KEYS } from '../../model/contingencies.ts';
import { Fault, type Path } from './fault.ts';
import { checkLengths, checkOrder, checkRange, IdSet } from './rules.ts';
import { checkUnit } from './unit-rules.ts';
import { checkLineWeather, checkPlace, checkStart, checkStation } from './weather-rules.ts';

/** One number stands for a whole series, so a short file can ask for a huge model. */
const MAX_ELEMENT_PERIODS = 50_000_000;

const ELEMENT_KINDS = {
  buses: 'bus',
  branches: 'branch',
  units: 'unit',
  renewables: 'renewable',
  storage: 'storage',
  flexibleLoads: 'flexible load',
  dcLines: 'DC line',
  reserves: 'reserve',
  conductors: 'conductor',
  stations: 'station',
  contingencies: 'contingency',
} as const;

type ListKey = keyof typeof ELEMENT_KINDS;
type Ids = Record<ListKey, IdSet>;

const LIST_KEYS = Object.keys(ELEMENT_KINDS) as ListKey[];

function checkSize(caseData: Case): void {
  const elements = LIST_KEYS.reduce((sum, key) => sum + (caseData[key]?.length ?? 0), 0);
  if (elements * caseData.periods <= MAX_ELEMENT_PERIODS) return;
  const cause = `${caseData.periods} periods of ${elements} elements are over the limit of ${MAX_ELEMENT_PERIODS} in all`;
  throw new Fault(['periods'], cause);
}

function checkEnds({ from, to }: { from: string; to: string }, ids: Ids, path: Path): void {
  ids.buses.indexOf(from, [...path, 'from']);
  ids.buses.indexOf(to, [...path, 'to']);
  if (from === to) throw new Fault([...path, 'to'], 'both ends are at the same bus');
}

function checkOverheadLine(branch: Branch, conductor: Conductor, path: Path): void {
  const limits = { ...branch, maxTemperatureC: branch.maxTemperatureC ?? conductor.maxTemperatureC };
  checkOrder(limits, 'initialTemperatureC', 'maxTemperatureC', path);
  checkOrder(limits, 'maxTemperatureC', 'emergencyMaxTemperatureC', path);
  if (branch.emergencyInitialTemperatureC === undefined) return;
  if (branch.initialTemperatureC === undefined || branch.emergencyMaxTemperatureC === undefined)
    throw new Fault(
      [...path, 'emergencyInitialTemperatureC'],
      'needs initialTemperatureC and emergencyMaxTemperatureC',
    );
  checkOrder(limits, 'initialTemperatureC', 'emergencyInitialTemperatureC', path);
  checkOrder(limits, 'emergencyInitialTemperatureC', 'emergencyMaxTemperatureC', path);
}

function checkBranch(branch: Branch, caseData: Case, ids: Ids, path: Path): void {
  checkEnds(branch, ids, path);
  if (branch.xPu === 0 && branch.rPu === 0) {
    const cause = 'the reactance is zero, and so is the resistance';
    throw new Fault([...path, 'xPu'], `${cause}: merge the two buses, or give a small one such as 0.0001`);
  }
  checkLengths(
    branch,
    ['ratingMva', 'emergencyRatingMva', 'shortTermRatingMva', 'overloadCost', 'inService'],
    caseData.periods,
    path,
  );
  checkOrder(branch, 'minAngleDeg', 'maxAngleDeg', path);
  checkLineWeather(branch, caseData, ids.stations, path);
  if (branch.conductor === undefined) return;
  const index = ids.conductors.indexOf(branch.conductor, [...path, 'conductor']);
  checkOverheadLine(branch, (caseData.conductors ?? [])[index], path);
}

const STORAGE_SERIES = [
  'minMwh',
  'maxMwh',
  'minChargeMw',
  'maxChargeMw',
  'minDischargeMw',
  'maxDischargeMw',
  'chargeEfficiency',
  'dischargeEfficiency',
  'lossFraction',
  'chargeCost',
  'dischargeCost',
  'simultaneous',
] as const;

function checkStorage(store: Storage, periods: number, path: Path): void {
  checkLengths(store, STORAGE_SERIES, periods, path);
  checkOrder(store, 'minMwh', 'maxMwh', path);
  checkRange(store, 'minMvar', 'maxMvar', path);
  checkOrder(store, 'minChargeMw', 'maxChargeMw', path);
  checkOrder(store, 'minDischargeMw', 'maxDischargeMw', path);
  checkOrder(store, 'finalMinMwh', 'finalMaxMwh', path);
  const last = { ...store, minMwh: seriesAt(store.minMwh, periods - 1), maxMwh: seriesAt(store.maxMwh, periods - 1) };
  checkOrder(last, 'finalMinMwh', 'maxMwh', path);
  checkOrder(last, 'minMwh', 'finalMaxMwh', path);
  const largestMwh = typeof store.maxMwh === 'number' ? store.maxMwh : Math.max(...store.maxMwh);
  checkOrder({ ...store, maxMwh: largestMwh }, 'initialMwh', 'maxMwh', path);
}

export function checkConsistency(caseData: Case): void {
  checkSize(caseData);
  const { periods } = caseData;
  const ids = Object.fromEntries(
    LIST_KEYS.map((key) => [key, new IdSet(ELEMENT_KINDS[key], key, caseData[key])]),
  ) as Ids;
  const each = <Key extends ListKey>(
    key: Key,
    check: (element: NonNullable<Case[Key]>[number], path: Path) => void,
  ): void =>
    caseData[key]?.forEach((element, index) => {
      if ('bus' in element) ids.buses.indexOf(element.bus, [key, index, 'bus']);
      check(element, [key, index]);
    });

  checkLengths(caseData, ['unservedLoadCost'], periods, []);
  checkStart(caseData);
  each('buses', (bus, path) => {
    checkPlace(bus, path);
    checkLengths(bus, ['loadMw', 'loadMvar'], periods, path);
    checkOrder(bus, 'minVoltagePu', 'maxVoltagePu', path);
    checkOrder(bus, 'emergencyMinVoltagePu', 'maxVoltagePu', path);
    checkOrder(bus, 'maxVoltagePu', 'emergencyMaxVoltagePu', path);
    checkRange(bus, 'minShuntMvar', 'maxShuntMvar', path);
  });
  each('branches', (branch, path) => checkBranch(branch, caseData, ids, path));
  each('units', (unit, path) => {
    checkUnit(unit, caseData, path);
    ids.reserves.checkList(unit.reserves, [...path, 'reserves']);
  });
  each('renewables', (renewable, path) => {
    checkLengths(renewable, ['minMw', 'maxMw', 'cost'], periods, path);
    checkRange(renewable, 'minMw', 'maxMw', path);
    checkRange(renewable, 'minMvar', 'maxMvar', path);
  });
  each('storage', (store, path) => checkStorage(store, periods, path));
  each('flexibleLoads', (load, path) => checkLengths(load, ['maxMw', 'value'], periods, path));
  each('dcLines', (line, path) => {
    checkEnds(line, ids, path);
    checkLengths(line, ['inService'], periods, path);
    checkOrder(line, 'minMw', 'maxMw', path);
  });
  each('reserves', (reserve, path) => checkLengths(reserve, ['mw'], periods, path));
  each('stations', (station, path) => checkStation(station, caseData, path));
  each('contingencies', (contingency, path) => {
    if (OUTAGE_KEYS.every((key) => !contingency[key]?.length))
      throw new Fault(path, 'lists no unit and no branch, DC line, renewable or store');
    for (const key of OUTAGE_KEYS) ids[key].checkList(contingency[key], [...path, key]);
  });
}
