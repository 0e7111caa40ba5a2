// Loads, shunts, generators and lines.
import type { Unit } from '../../../model/case.ts';
import { NO_COST, RUNNING_UNIT } from '../network-import.ts';
import { nonZero } from '../notes.ts';
import { idOf, type RawNetwork } from './raw-network.ts';
import type { RawRecord } from './records.ts';

/** PSS/E's default for a generator's limits. */
const NO_LIMIT = 9999;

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
  if (ip || iq || yp || yq)
    assumptions.add('Loads of constant current or admittance draw what they would at 1 p.u.', id);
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

export function addSwitchedShunt(record: RawRecord, network: RawNetwork): void {
  const bus = network.busAt(record, 'I');
  const id = idOf(record, ['I'], 'ID');
  if (!bus || !record.inService) {
    network.result.assumptions.add('Shunts out of service were left out', id);
    return;
  }
  if (record.number('MODSW', 1) !== 0) network.result.warnings.add('Switched shunts stay at their initial step', id);
  network.addAt(bus, { shuntMvar: record.number('BINIT', 0) });
}

export function readGenerator(record: RawRecord, network: RawNetwork): Unit | undefined {
  const { result } = network;
  const at = network.busAt(record, 'I');
  const id = idOf(record, ['I'], 'ID');
  if (!at || !record.inService) {
    result.assumptions.add('Units out of service were left out', id);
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
  const setpointPu = regulatesElsewhere ? at.bus.voltagePu : record.number('VS', 1);
  const unit: Unit = {
    id,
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
    assumptions.add('Branches out of service were left out', id);
    return;
  }
  const [gi, bi, gj, bj] = ['GI', 'BI', 'GJ', 'BJ'].map((name) => record.number(name, 0));
  if (gi || bi || gj || bj) assumptions.add('Line shunts were moved to their buses, and stay when the line is out', id);
  network.addAdmittance(from, gi, bi);
  network.addAdmittance(to, gj, bj);
  const branch = {
    id,
    from: from.bus.id,
    to: to.bus.id,
    rPu: record.number('R', 0),
    xPu: record.number('X', isSwitch ? 0 : undefined),
    bPu: record.number('B', 0),
    dynamicRating: isSwitch ? false : undefined,
  };
  network.addBranch(branch, record, (key) => record.offset(LINE_ORIGINS[key]));
}
