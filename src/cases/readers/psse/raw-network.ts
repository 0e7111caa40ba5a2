import type { Branch, Bus } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { emergencyRating, type NetworkImport } from '../network-import.ts';
import { nonZero } from '../notes.ts';
import type { RawRecord } from './records.ts';

const BUS_ORIGINS: Record<string, string> = {
  baseKv: 'BASKV',
  minVoltagePu: 'NVLO',
  maxVoltagePu: 'NVHI',
  emergencyMinVoltagePu: 'EVLO',
  shuntMw: 'GL',
  shuntMvar: 'BL',
  voltagePu: 'VM',
  angleDeg: 'VA',
};

const [LOAD_BUS, SWING_BUS, ISOLATED_BUS] = [1, 3, 4];
/** PSS/E's default threshold for a line of zero impedance. */
const JUMPER_REACTANCE_PU = 0.0001;
/** PSS/E's defaults. */
const USUAL_LIMITS_PU = [0.9, 1.1];
/** A ceiling above this, such as 9.999, stands for one that nobody set. */
const MAX_VOLTAGE_PU = 3;
const PRINTABLE_LABEL = /^\P{Cc}{1,60}$/u;

export interface RawBus {
  bus: Bus;
  /** 0 where the file gives none. */
  baseKv: number;
  holdsVoltage: boolean;
}

type Sums = Pick<Bus, 'shuntMw' | 'shuntMvar' | 'minShuntMvar' | 'maxShuntMvar'> & {
  loadMw?: number;
  loadMvar?: number;
};

/** The buses and branches of a RAW file, to which its later sections add. */
export class RawNetwork {
  readonly buses: Bus[] = [];
  readonly branches: Branch[] = [];
  /** An isolated bus maps to undefined. */
  readonly #byNumber = new Map<number, RawBus | undefined>();
  readonly #idCounts = new Map<string, number>();

  constructor(
    readonly result: NetworkImport,
    readonly baseMva: number,
  ) {}

  addBus(record: RawRecord): void {
    const [number, type] = [record.number('I'), record.code('IDE', [1, 2, 3, 4], LOAD_BUS)];
    if (!Number.isInteger(number) || number < 1)
      throw record.error('I', `must be a whole number above 0, but is ${number}`);
    if (this.#byNumber.has(number)) throw record.error('I', `duplicate bus ${number}`);
    const id = String(number);
    if (type === ISOLATED_BUS) {
      this.#byNumber.set(number, undefined);
      this.result.leaveOut('buses', id);
      return;
    }
    const baseKv = record.number('BASKV', 0);
    const values: Bus = {
      id,
      baseKv: this.result.baseKv(baseKv, id),
      ...this.#voltageLimits(record, id),
      area: String(record.number('AREA', 1)),
      shuntMw: nonZero(record.number('GL', 0)),
      shuntMvar: nonZero(record.number('BL', 0)),
      slack: type === SWING_BUS || undefined,
      voltagePu: nonZero(record.number('VM', 1)),
      angleDeg: nonZero(record.number('VA', 0) % 360),
    };
    const bus = this.result.element(values, (key) => record.offset(BUS_ORIGINS[key]));
    this.buses.push(bus);
    this.#byNumber.set(number, { bus, baseKv, holdsVoltage: type !== LOAD_BUS });
  }

  #voltageLimits(
    record: RawRecord,
    id: string,
  ): Pick<Bus, `${'min' | 'max' | 'emergencyMin' | 'emergencyMax'}VoltagePu`> {
    const pair = (low: string, high: string): [number, number] => {
      const [least, most] = [record.number(low, USUAL_LIMITS_PU[0]), record.number(high, USUAL_LIMITS_PU[1])];
      if (most !== 0 && most <= MAX_VOLTAGE_PU) return [least, most];
      this.result.warnings.add(`Placeholders for voltage limits were read as ${USUAL_LIMITS_PU.join(' to ')} p.u.`, id);
      return [least > 0 ? least : USUAL_LIMITS_PU[0], USUAL_LIMITS_PU[1]];
    };
    const [[minVoltagePu, maxVoltagePu], [floorPu, ceilingPu]] = [pair('NVLO', 'NVHI'), pair('EVLO', 'EVHI')];
    return {
      minVoltagePu,
      maxVoltagePu,
      emergencyMinVoltagePu: floorPu < minVoltagePu ? floorPu : undefined,
      emergencyMaxVoltagePu: ceilingPu > maxVoltagePu && record.text('EVHI') !== '' ? ceilingPu : undefined,
    };
  }

  /** Files repeat ids, and PSS/E keeps lines, transformers and each kind of DC line apart. A repeat becomes `ID#2`. */
  uniqueId(kind: 'branch' | 'unit' | 'DC line', id: string): string {
    const key = `${kind} ${id}`;
    const count = (this.#idCounts.get(key) ?? 0) + 1;
    this.#idCounts.set(key, count);
    if (count === 1) return id;
    const numbered = this.uniqueId(kind, `${id}#${count}`);
    this.result.warnings.add(`Each ${kind} that repeats an id was kept, and numbered`, quote(numbered));
    return numbered;
  }

  /** Undefined for an isolated bus. A minus sign only marks the metered end. */
  busAt(record: RawRecord, name: string): RawBus | undefined {
    const number = Math.abs(record.number(name));
    if (!this.#byNumber.has(number)) throw record.error(name, `unknown bus ${number}`);
    return this.#byNumber.get(number);
  }

  addAt({ bus }: RawBus, amounts: Sums): void {
    const sums = bus as Sums;
    for (const [key, amount] of Object.entries(amounts) as [keyof Sums, number][]) {
      if (amount !== 0) sums[key] = (sums[key] ?? 0) + amount;
    }
  }

  addAdmittance(bus: RawBus, conductancePu: number, susceptancePu: number): void {
    this.addAt(bus, { shuntMw: conductancePu * this.baseMva, shuntMvar: susceptancePu * this.baseMva });
  }

  /** `rated` is the line that holds the ratings. */
  addBranch(branch: Branch, rated: RawRecord, origin: (key: string) => number): void {
    const { result } = this;
    const isJumper = Math.abs(branch.xPu) < 1e-8;
    if (isJumper)
      result.assumptions.add(`Branches with no reactance were given ${JUMPER_REACTANCE_PU} p.u.`, branch.id);
    const ratingMva = nonZero(rated.number('RATE1', 0));
    const emergencyRatingMva = emergencyRating(ratingMva, nonZero(rated.number('RATE2', 0)), branch.id, result);
    if (emergencyRatingMva) result.assumptions.add('In contingencies a branch may carry its second rating (rate B)');
    const complete = { ...branch, xPu: isJumper ? JUMPER_REACTANCE_PU : branch.xPu, ratingMva, emergencyRatingMva };
    const ratingOrigins: Record<string, string> = { ratingMva: 'RATE1', emergencyRatingMva: 'RATE2' };
    this.branches.push(
      result.element(complete, (key) => (key in ratingOrigins ? rated.offset(ratingOrigins[key]) : origin(key))),
    );
  }
}

/** As `101-102-1`: the buses, then the circuit or machine. */
export function idOf(record: RawRecord, busNames: readonly string[], labelName: string): string {
  const label = record.text(labelName, '1');
  if (!PRINTABLE_LABEL.test(label))
    throw record.error(labelName, `must be a short printable id, but is ${quote(label)}`);
  return [...busNames.map((name) => Math.abs(record.number(name))), label].join('-');
}
