// In PSS/E each winding has an ideal ratio between its bus and the impedance. A case has one ratio, at the from end.
import type { Bus } from '../../../model/case.ts';
import { UNKNOWN_BASE_KV } from '../case-draft.ts';
import { nonZero } from '../notes.ts';
import type { Layouts } from './layouts.ts';
import { idOf, type RawBus, type RawNetwork } from './raw-network.ts';
import type { RawLines, RawRecord } from './records.ts';

const WATTS_PER_MW = 1e6;
const BUS_NAMES = ['I', 'J', 'K'];
/** The status that takes out only the first, second or third winding. */
const ONE_WINDING_OUT = [4, 2, 3];
/** A star point is no real bus, so its voltage limits must never bind. */
const STAR_POINT = { baseKv: UNKNOWN_BASE_KV, minVoltagePu: 0.5, maxVoltagePu: 1.5 } satisfies Partial<Bus>;

interface Impedance {
  rPu: number;
  xPu: number;
}

interface Transformer {
  id: string;
  head: RawRecord;
  impedances: RawRecord;
  windings: RawRecord[];
  /** Undefined for a winding that is out of service. */
  buses: (RawBus | undefined)[];
}

/** A winding's nominal voltage, in p.u. of its bus's. */
function nominalPu(winding: RawRecord, { baseKv }: RawBus): number {
  const nominalKv = winding.number('NOMV', 0);
  if (nominalKv === 0) return 1;
  if (baseKv === 0) throw winding.error('NOMV', 'a voltage in kV needs a base voltage at its bus');
  return nominalKv / baseKv;
}

/** CW: 1 is p.u. of the bus's voltage, 2 is kV, 3 is p.u. of the winding's nominal voltage. */
function ratioPu(head: RawRecord, winding: RawRecord, bus: RawBus): number {
  const code = head.code('CW', [1, 2, 3], 1);
  if (code === 2 && bus.baseKv === 0) throw winding.error('WINDV', 'a voltage in kV needs a base voltage at its bus');
  const given = winding.number('WINDV', code === 2 ? bus.baseKv : 1);
  if (given <= 0) throw winding.error('WINDV', `must be above 0, but is ${given}`);
  if (code === 2) return given / bus.baseKv;
  return code === 3 ? given * nominalPu(winding, bus) : given;
}

function pairMva({ impedances }: Transformer, pair: string, systemMva: number): number {
  const mva = impedances.number(`SBASE${pair}`, systemMva);
  if (mva <= 0) throw impedances.error(`SBASE${pair}`, `must be above 0, but is ${mva}`);
  return mva;
}

/** CZ: 1 is p.u. on the system's MVA, 2 is p.u. on the pair's, 3 is load loss in W and |Z| on the pair's. */
function pairImpedance(transformer: Transformer, pair: string, systemMva: number): Impedance {
  const { head, impedances } = transformer;
  const code = head.code('CZ', [1, 2, 3], 1);
  const [first, second] = [impedances.number(`R${pair}`, 0), impedances.number(`X${pair}`)];
  if (code === 1) return { rPu: first, xPu: second };
  const mva = pairMva(transformer, pair, systemMva);
  const r = code === 2 ? first : first / WATTS_PER_MW / mva;
  if (code === 3 && Math.abs(second) < r)
    throw impedances.error(`X${pair}`, 'is less than the resistance that the load loss implies');
  const x = code === 2 ? second : Math.sign(second) * Math.sqrt(second ** 2 - r ** 2);
  return { rPu: (r * systemMva) / mva, xPu: (x * systemMva) / mva };
}

/** CM: 1 is an admittance on the system's base, 2 is no-load loss in W and exciting current on the first pair's. */
function addMagnetising(transformer: Transformer, network: RawNetwork): void {
  const { head, windings, buses, id } = transformer;
  const [first, second] = [head.number('MAG1', 0), head.number('MAG2', 0)];
  if (!buses[0] || (first === 0 && second === 0)) return;
  network.result.assumptions.add("Magnetising admittances were moved to the first winding's bus", id);
  if (head.code('CM', [1, 2], 1) === 1) {
    network.addAdmittance(buses[0], first, second);
    return;
  }
  const mva = pairMva(transformer, '1-2', network.baseMva);
  const g = first / WATTS_PER_MW / mva;
  const toSystemBase = mva / network.baseMva / nominalPu(windings[0], buses[0]) ** 2;
  network.addAdmittance(buses[0], g * toSystemBase, -Math.sqrt(Math.max(0, second ** 2 - g ** 2)) * toSystemBase);
}

function addWinding(
  { head, impedances }: Transformer,
  winding: RawRecord,
  branch: Impedance & { id: string; from: string; to: string; tap: number },
  network: RawNetwork,
): void {
  const { warnings } = network.result;
  if (winding.number('COD', 0) > 0)
    warnings.add('Tap and phase-shift controls are not modelled, so they stay as set', branch.id);
  if (winding.number('TAB', 0) !== 0) warnings.add('Impedance correction tables are not applied', branch.id);
  const offsets: Record<string, number> = {
    rPu: impedances.offset('R1-2'),
    xPu: impedances.offset('X1-2'),
    tap: winding.offset('WINDV'),
    phaseShiftDeg: winding.offset('ANG'),
  };
  const phaseShiftDeg = nonZero(winding.number('ANG', 0));
  network.addBranch({ ...branch, bPu: 0, phaseShiftDeg }, winding, (key) => offsets[key] ?? head.offset('I'));
}

function addTwoWindings(transformer: Transformer, from: RawBus, to: RawBus, network: RawNetwork): void {
  const { id, head, windings } = transformer;
  const [fromRatio, toRatio] = [ratioPu(head, windings[0], from), ratioPu(head, windings[1], to)];
  const { rPu, xPu } = pairImpedance(transformer, '1-2', network.baseMva);
  // Moving the second ratio across the impedance scales it by that ratio's square.
  const impedance = { rPu: rPu * toRatio ** 2, xPu: xPu * toRatio ** 2 };
  addWinding(
    transformer,
    windings[0],
    { id, from: from.bus.id, to: to.bus.id, ...impedance, tap: fromRatio / toRatio },
    network,
  );
}

function addThreeWindings(transformer: Transformer, network: RawNetwork): void {
  const { id, head, impedances, windings, buses } = transformer;
  const start = {
    voltagePu: nonZero(impedances.number('VMSTAR', 1)),
    angleDeg: nonZero(impedances.number('ANSTAR', 0) % 360),
  };
  network.buses.push(network.result.element<Bus>({ id, ...STAR_POINT, ...start }, () => impedances.offset('VMSTAR')));
  network.result.assumptions.add('Three-winding transformers are three branches to a bus at their star point', id);
  const pairs = ['1-2', '2-3', '3-1'].map((pair) => pairImpedance(transformer, pair, network.baseMva));
  buses.forEach((bus, k) => {
    if (!bus) return;
    const limb = (key: keyof Impedance): number =>
      (pairs[k][key] + pairs[(k + 2) % 3][key] - pairs[(k + 1) % 3][key]) / 2;
    const ends = { id: `${id}-w${k + 1}`, from: bus.bus.id, to: id };
    addWinding(
      transformer,
      windings[k],
      { ...ends, rPu: limb('rPu'), xPu: limb('xPu'), tap: ratioPu(head, windings[k], bus) },
      network,
    );
  });
}

/** Reads the rest of the record that `head` begins. */
export function addTransformer(head: RawRecord, lines: RawLines, layouts: Layouts, network: RawNetwork): void {
  const busNames = BUS_NAMES.slice(0, head.number('K', 0) === 0 ? 2 : 3);
  const status = head.code('STAT', busNames.length === 2 ? [0, 1] : [0, 1, 2, 3, 4], 1);
  const transformer: Transformer = {
    id: idOf(head, busNames, 'CKT'),
    head,
    impedances: lines.next(layouts.impedances),
    windings: busNames.map(() => lines.next(layouts.winding)),
    buses: busNames.map((name, k) => {
      const bus = network.busAt(head, name);
      return status === 0 || status === ONE_WINDING_OUT[k] ? undefined : bus;
    }),
  };
  const connected = transformer.buses.filter((bus) => bus !== undefined);
  if (connected.length < busNames.length) {
    network.result.assumptions.add('Transformers and windings out of service were left out', transformer.id);
  }
  if (connected.length < 2) return;
  addMagnetising(transformer, network);
  if (busNames.length === 2) addTwoWindings(transformer, connected[0], connected[1], network);
  else addThreeWindings(transformer, network);
}
