// In PSS/E each winding has an ideal ratio between its bus and the impedance. A case has one ratio, at the from end.
import type { Branch, Bus } from '../../../model/case.ts';
import { UNKNOWN_BASE_KV } from '../case-draft.ts';
import { type Notes, nonZero } from '../notes.ts';
import type { Layouts } from './layouts.ts';
import { idOf, type RawBus, type RawNetwork } from './raw-network.ts';
import type { RawLines, RawRecord } from './records.ts';

const WATTS_PER_MW = 1e6;
/** A winding this far from its bus's voltage was written under the wrong code. */
const WIDEST_RATIO = 10;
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
  warnings: Notes;
  impedances: RawRecord;
  windings: RawRecord[];
  /** Undefined for a winding that is out of service. */
  buses: (RawBus | undefined)[];
}

/** Some programs write 0 for a code, a ratio or a base that takes its default. */
function orDefault({ warnings, id }: Transformer, given: number, fallback: number): number {
  if (given === 0) warnings.add('Transformer codes, ratios and MVA bases of 0 were read as their defaults', id);
  return given || fallback;
}

function codeOf(transformer: Transformer, name: string, allowed: readonly number[]): number {
  const { head } = transformer;
  return orDefault(transformer, head.number(name, 1) && head.code(name, allowed, 1), 1);
}

/** A winding's nominal voltage, in p.u. of its bus's. */
function nominalPu(winding: RawRecord, { baseKv }: RawBus): number {
  const nominalKv = winding.number('NOMV', 0);
  if (nominalKv === 0) return 1;
  if (nominalKv < 0) throw winding.error('NOMV', `must be above 0, but is ${nominalKv}`);
  if (baseKv === 0) throw winding.error('NOMV', 'a voltage in kV needs a base voltage at its bus');
  return nominalKv / baseKv;
}

/** CW: 1 is p.u. of the bus's voltage, 2 is kV, 3 is p.u. of the winding's nominal voltage. */
function ratioPu(transformer: Transformer, winding: RawRecord, bus: RawBus): number {
  const code = codeOf(transformer, 'CW', [1, 2, 3]);
  if (code === 2 && bus.baseKv === 0) throw winding.error('WINDV', 'a voltage in kV needs a base voltage at its bus');
  const nominal = code === 2 ? bus.baseKv : 1;
  const given = orDefault(transformer, winding.number('WINDV', nominal), nominal);
  const ratio = (given / nominal) * (code === 3 ? nominalPu(winding, bus) : 1);
  if (ratio >= 1 / WIDEST_RATIO && ratio <= WIDEST_RATIO) return ratio;
  throw winding.error('WINDV', `under CW ${code}, ${given} is ${Number(ratio.toPrecision(3))} times its bus's voltage`);
}

function pairMva(transformer: Transformer, pair: string, systemMva: number): number {
  const { impedances } = transformer;
  const mva = orDefault(transformer, impedances.number(`SBASE${pair}`, systemMva), systemMva);
  if (mva <= 0) throw impedances.error(`SBASE${pair}`, `must be above 0, but is ${mva}`);
  return mva;
}

/** CZ: 1 is p.u. on the system's MVA, 2 is p.u. on the pair's, 3 is load loss in W and |Z| on the pair's. */
function pairImpedance(transformer: Transformer, pair: string, systemMva: number): Impedance {
  const { impedances } = transformer;
  const code = codeOf(transformer, 'CZ', [1, 2, 3]);
  const [first, second] = [impedances.number(`R${pair}`, 0), impedances.number(`X${pair}`)];
  if (code === 1) return { rPu: first, xPu: second };
  const mva = pairMva(transformer, pair, systemMva);
  const r = code === 2 ? first : first / WATTS_PER_MW / mva;
  if (code === 3 && r < 0) throw impedances.error(`R${pair}`, `a load loss cannot be negative, but is ${first} W`);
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
  if (codeOf(transformer, 'CM', [1, 2]) === 1) {
    network.addAdmittance(buses[0], first, second);
    return;
  }
  const mva = pairMva(transformer, '1-2', network.baseMva);
  const g = first / WATTS_PER_MW / mva;
  if (g < 0) throw head.error('MAG1', `a no-load loss cannot be negative, but is ${first} W`);
  if (g > 1) throw head.error('MAG1', `a transformer of ${mva} MVA cannot lose ${first} W at no load`);
  if (Math.abs(second) > 1)
    throw head.error('MAG2', `an exciting current of ${second} p.u. is above the rated current`);
  if (Math.abs(second) < g)
    transformer.warnings.add('Exciting currents below what the no-load loss implies were raised to it', id);
  const toSystemBase = mva / network.baseMva / nominalPu(windings[0], buses[0]) ** 2;
  network.addAdmittance(buses[0], g * toSystemBase, -Math.sqrt(Math.max(0, second ** 2 - g ** 2)) * toSystemBase);
}

function addWinding(
  { head, impedances }: Transformer,
  winding: RawRecord,
  branch: Omit<Branch, 'bPu'>,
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
  const { id, windings } = transformer;
  const [fromRatio, toRatio] = [ratioPu(transformer, windings[0], from), ratioPu(transformer, windings[1], to)];
  const { rPu, xPu } = pairImpedance(transformer, '1-2', network.baseMva);
  // Moving the second ratio across the impedance scales it by that ratio's square.
  const impedance = { rPu: rPu * toRatio ** 2, xPu: xPu * toRatio ** 2 };
  const tap = fromRatio / toRatio;
  // Nothing else would tell this one from a line.
  const dynamicRating = tap === 1 && from.baseKv === to.baseKv ? false : undefined;
  addWinding(
    transformer,
    windings[0],
    { id, from: from.bus.id, to: to.bus.id, ...impedance, tap, dynamicRating },
    network,
  );
}

function addThreeWindings(transformer: Transformer, network: RawNetwork): void {
  const { id, impedances, windings, buses } = transformer;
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
      { ...ends, rPu: limb('rPu'), xPu: limb('xPu'), tap: ratioPu(transformer, windings[k], bus) },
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
    warnings: network.result.warnings,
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
    network.result.leftOut.branches.add(transformer.id);
  }
  if (connected.length < 2) return;
  transformer.id = network.uniqueId('branch', transformer.id);
  addMagnetising(transformer, network);
  if (busNames.length === 2) addTwoWindings(transformer, connected[0], connected[1], network);
  else addThreeWindings(transformer, network);
}
