// Loads, shunts, generators and lines.
import type { Bus, Unit } from '../../../model/case.ts';
import { NO_COST, RUNNING_UNIT } from '../network-import.ts';
import { nonZero } from '../notes.ts';
import { idOf, type RawNetwork } from './raw-network.ts';
import type { RawRecord } from './records.ts';

/** PSS/E's default for a generator's limits. */
const NO_LIMIT = 9999;
/** The mode of a switched shunt that does not switch. */
const LOCKED = 0;

const UNIT_ORIGINS: Record<string, string> = {
  id: 'ID',
  minMw: 'PB',
  maxMw: 'PT',
  minMvar: 'QB',
  maxMvar: 'QT',
  initialMw: 'PG',
  initialMvar: 'QG',
  voltageSetpointPu: 'VS',
};

const LINE_ORIGINS: Record<string, string> = { id: 'CKT', to: 'J', rPu: 'R', xPu: 'X', bPu: 'B' };

export function addLoad(record: RawRecord, network: RawNetwork): void {
  const { assumptions } = network.result;
  const bus = network.busAt(record, 'I');
  const id = idOf(record, ['I'], 'ID');
  if (!bus || !record.inService) {
    assumptions.add('Loads out of service were left out', id);
    return;
  }
  const [pl, ql, ip, iq, yp, yq] = ['PL', 'QL', 'IP', 'IQ', 'YP', 'YQ'].map((name) => record.number(name, 0));
  const dependsOnVoltage = Boolean(ip || iq || yp || yq);
  // Shifted values land in these parts, and then the line stops among them or a power stands for the owner.
  const stopsEarly = record.text('YQ') === '' && !record.hasDecimalPoint;
  const hasNoOwner = record.number('OWNER', 1) === 0;
  if (dependsOnVoltage ? stopsEarly || hasNoOwner : record.isOverlong && hasNoOwner) throw record.shifted('PL');
  if (dependsOnVoltage) assumptions.add('Loads of constant current or admittance draw what they would at 1 p.u.', id);
  // YQ is an admittance, so it is negative for an inductive load.
  network.addAt(bus, { loadMw: pl + ip + yp, loadMvar: ql + iq - yq });
  const [generatedMw, generatedMvar] = [record.number('DGENP', 0), record.number('DGENQ', 0)];
  if (record.number('DGENF', 0) === 0 || !(generatedMw || generatedMvar)) return;
  assumptions.add('Distributed generation was taken off its load', id);
  network.addAt(bus, { loadMw: -generatedMw, loadMvar: -generatedMvar });
}

export function addFixedShunt(record: RawRecord, network: RawNetwork): void {
  const bus = network.busAt(record, 'I');
  if (bus && record.inService)
    network.addAt(bus, { shuntMw: record.number('GL', 0), shuntMvar: record.number('BL', 0) });
  else network.result.assumptions.add('Shunts out of service were left out', idOf(record, ['I'], 'ID'));
}

/** Of each block in service, with all of its steps on. The first empty block ends the list. */
function shuntBlocksMvar(record: RawRecord): number[] {
  const blocksMvar: number[] = [];
  for (let k = 1; ; k++) {
    const steps = record.number(`N${k}`, 0);
    if (steps < 0 || !Number.isInteger(steps)) throw record.error(`N${k}`, `must be a count of steps, but is ${steps}`);
    const mvar = steps * record.number(`B${k}`, 0);
    if (mvar === 0) return blocksMvar;
    if (record.number(`S${k}`, 1) !== 0) blocksMvar.push(mvar);
  }
}

export function addSwitchedShunt(record: RawRecord, network: RawNetwork): void {
  const bus = network.busAt(record, 'I');
  const id = idOf(record, ['I'], 'ID');
  if (!bus || !record.inService) {
    network.result.assumptions.add('Shunts out of service were left out', id);
    return;
  }
  const solvedMvar = record.number('BINIT', 0);
  network.addAt(bus, { shuntMvar: solvedMvar });
  const blocksMvar = record.number('MODSW', 1) === LOCKED ? [] : shuntBlocksMvar(record);
  if (blocksMvar.length === 0) return;
  network.result.assumptions.add('Switched shunts may take any value between their least and most Mvar', id);
  const total = (side: (...values: number[]) => number): number =>
    side(
      solvedMvar,
      blocksMvar.reduce((sum, mvar) => sum + side(0, mvar), 0),
    ) - solvedMvar;
  const range = { minShuntMvar: total(Math.min), maxShuntMvar: total(Math.max) };
  if (range.minShuntMvar === range.maxShuntMvar) return;
  bus.bus.minShuntMvar ??= 0;
  bus.bus.maxShuntMvar ??= 0;
  network.addAt(bus, range);
}

/** In a solved file, a unit that ran out of Mvar stands at its limit, with its bus on that side of the set-point. */
function hasLeftSetpoint(record: RawRecord, { voltagePu = 1, angleDeg }: Bus): boolean {
  const excessPu = voltagePu - record.number('VS', 1);
  const limitMvar = excessPu < 0 ? record.number('QT', NO_LIMIT) : record.number('QB', -NO_LIMIT);
  const isFlat = voltagePu === 1 && angleDeg === undefined;
  return !isFlat && Math.abs(excessPu) > 1e-4 && Math.abs(record.number('QG', 0) - limitMvar) < 0.01;
}

export function readGenerator(record: RawRecord, network: RawNetwork): Unit | undefined {
  const { result } = network;
  const at = network.busAt(record, 'I');
  const id = idOf(record, ['I'], 'ID');
  if (!at || !record.inService) {
    result.leaveOut('units', id);
    return undefined;
  }
  const [minMw, maxMw] = [record.number('PB', -NO_LIMIT), record.number('PT', NO_LIMIT)];
  if (minMw <= -NO_LIMIT) result.assumptions.add('Units with no minimum output were given 0 MW', id);
  if (maxMw >= NO_LIMIT)
    result.assumptions.add(`Units whose maximum is a placeholder of ${NO_LIMIT} MW or more keep it`, id);
  const regulatesElsewhere = ![0, record.number('I')].includes(record.number('IREG', 0));
  if (regulatesElsewhere) {
    result.warnings.add(
      "Remote voltage control is not modelled, so in a power flow these units hold their own bus's voltage",
      id,
    );
  }
  const isLimited = at.holdsVoltage && !regulatesElsewhere && hasLeftSetpoint(record, at.bus);
  if (isLimited) result.assumptions.add("Units solved at a Mvar limit take the file's voltage as their set-point", id);
  const setpointPu = regulatesElsewhere || isLimited ? at.bus.voltagePu : record.number('VS', 1);
  const unit: Unit = {
    id: network.uniqueId('unit', id),
    bus: at.bus.id,
    minMw: minMw <= -NO_LIMIT ? 0 : minMw,
    maxMw,
    minMvar: record.number('QB', -NO_LIMIT),
    maxMvar: record.number('QT', NO_LIMIT),
    cost: NO_COST,
    ...RUNNING_UNIT,
    initialMw: record.number('PG', 0),
    initialMvar: nonZero(record.number('QG', 0)),
    voltageSetpointPu: at.holdsVoltage ? nonZero(setpointPu) : undefined,
  };
  return result.element(unit, (key) => record.offset(UNIT_ORIGINS[key]));
}

/** A line, or a switching device, which has only a reactance. */
export function addLine(record: RawRecord, network: RawNetwork, isSwitch: boolean): void {
  const { assumptions } = network.result;
  const [from, to] = [network.busAt(record, 'I'), network.busAt(record, 'J')];
  const id = idOf(record, ['I', 'J'], 'CKT');
  // A switch with status 2 is stuck closed.
  const isClosed = isSwitch ? record.code('STAT', [0, 1, 2], 1) !== 0 : record.inService;
  if (!from || !to || !isClosed) {
    network.result.leaveOut('branches', id);
    return;
  }
  const [gi, bi, gj, bj] = ['GI', 'BI', 'GJ', 'BJ'].map((name) => record.number(name, 0));
  if (gi || bi || gj || bj) assumptions.add('Line shunts were moved to their buses, and stay when the line is out', id);
  network.addAdmittance(from, gi, bi);
  network.addAdmittance(to, gj, bj);
  const branch = {
    id: network.uniqueId('branch', id),
    from: from.bus.id,
    to: to.bus.id,
    rPu: record.number('R', 0),
    xPu: record.number('X', isSwitch ? 0 : undefined),
    bPu: record.number('B', 0),
    dynamicRating: isSwitch ? false : undefined,
  };
  network.addBranch(branch, record, (key) => record.offset(LINE_ORIGINS[key]));
}
