// MATPOWER's bus, branch and dcline tables.
import type { Branch, Bus, DcLine } from '../../../model/case.ts';
import { dropSoleArea, emergencyRating, type NetworkImport } from '../network-import.ts';
import { nonZero } from '../notes.ts';
import { type BRANCH_COLUMNS, type BUS_COLUMNS, BUS_TYPES, type DC_LINE_COLUMNS } from './columns.ts';
import type { Row } from './table.ts';

type BusColumn = (typeof BUS_COLUMNS)[number];
type BranchColumn = (typeof BRANCH_COLUMNS)[number];
type DcLineColumn = (typeof DC_LINE_COLUMNS)[number];

const BUS_ORIGINS: Record<string, BusColumn> = {
  baseKv: 'BASE_KV',
  minVoltagePu: 'VMIN',
  maxVoltagePu: 'VMAX',
  loadMw: 'PD',
  loadMvar: 'QD',
  shuntMw: 'GS',
  shuntMvar: 'BS',
  voltagePu: 'VM',
  angleDeg: 'VA',
};

const BRANCH_ORIGINS: Record<string, BranchColumn> = {
  to: 'T_BUS',
  rPu: 'BR_R',
  xPu: 'BR_X',
  bPu: 'BR_B',
  tap: 'TAP',
  phaseShiftDeg: 'SHIFT',
  minAngleDeg: 'ANGMIN',
  maxAngleDeg: 'ANGMAX',
  ratingMva: 'RATE_A',
  emergencyRatingMva: 'RATE_C',
};

const DC_LINE_ORIGINS: Record<string, DcLineColumn> = {
  to: 'T_BUS',
  minMw: 'PMIN',
  maxMw: 'PMAX',
  lossMw: 'LOSS0',
  lossFraction: 'LOSS1',
};

/** Files write huge ratings for "no limit" too. */
const UNLIMITED_MVA = 1e8;

/** The buses in service, and the type of every bus by its number. */
export class Buses {
  readonly list: Bus[] = [];
  readonly #types = new Map<number, number>();

  constructor(rows: Row<BusColumn>[], result: NetworkImport) {
    for (const row of rows) {
      const [number, type] = [row.get('BUS_I'), row.get('BUS_TYPE')];
      if (!Number.isInteger(number) || number < 0) throw row.error('BUS_I', `must be a whole number, but is ${number}`);
      if (this.#types.has(number)) throw row.error('BUS_I', `duplicate bus ${number}`);
      if (![1, 2, 3, 4].includes(type)) throw row.error('BUS_TYPE', `must be 1, 2, 3 or 4, but is ${type}`);
      this.#types.set(number, type);
      const id = String(number);
      if (type === BUS_TYPES.NONE) {
        result.leaveOut('buses', id);
        continue;
      }
      const bus: Bus = {
        id,
        baseKv: result.baseKv(row.get('BASE_KV'), id),
        minVoltagePu: row.get('VMIN'),
        maxVoltagePu: row.get('VMAX'),
        area: String(row.limit('BUS_AREA')),
        loadMw: nonZero(row.get('PD')),
        loadMvar: nonZero(row.get('QD')),
        shuntMw: nonZero(row.get('GS')),
        shuntMvar: nonZero(row.get('BS')),
        slack: type === BUS_TYPES.REF || undefined,
        voltagePu: nonZero(row.get('VM')),
        angleDeg: nonZero(row.get('VA') % 360),
      };
      this.list.push(result.element(bus, (key) => row.offset(BUS_ORIGINS[key])));
    }
    dropSoleArea(this.list);
  }

  typeAt<Column extends string>(row: Row<Column>, column: Column): number {
    const type = this.#types.get(row.get(column));
    if (type === undefined) throw row.error(column, `unknown bus ${row.get(column)}`);
    return type;
  }

  connects(row: Row<BranchColumn> | Row<DcLineColumn>): boolean {
    const ends = row as Row<'F_BUS' | 'T_BUS'>;
    return this.typeAt(ends, 'F_BUS') !== BUS_TYPES.NONE && this.typeAt(ends, 'T_BUS') !== BUS_TYPES.NONE;
  }
}

/** Two zeros mean no limit, and so does a full turn on either side. */
function angleLimits(row: Row<BranchColumn>): Pick<Branch, 'minAngleDeg' | 'maxAngleDeg'> {
  const [least, most] = [row.limit('ANGMIN'), row.limit('ANGMAX')];
  if (row.length < 13 || (least === 0 && most === 0)) return {};
  return { minAngleDeg: least > -360 ? least : undefined, maxAngleDeg: most < 360 ? most : undefined };
}

function ratings(
  row: Row<BranchColumn>,
  id: string,
  result: NetworkImport,
): Pick<Branch, 'ratingMva' | 'emergencyRatingMva'> {
  const rating = (column: BranchColumn): number | undefined =>
    row.limit(column) >= UNLIMITED_MVA ? undefined : nonZero(row.limit(column));
  const ratingMva = rating('RATE_A');
  const emergencyRatingMva = emergencyRating(ratingMva, rating('RATE_C') ?? rating('RATE_B'), id, result);
  if (emergencyRatingMva) {
    result.assumptions.add('In contingencies a branch may carry its rateC, or its rateB where it has no rateC');
  }
  return { ratingMva, emergencyRatingMva };
}

export function readBranches(rows: Row<BranchColumn>[], buses: Buses, result: NetworkImport): Branch[] {
  return rows.flatMap((row) => {
    const id = `L${row.number}`;
    if (!buses.connects(row) || row.get('BR_STATUS') <= 0) {
      result.leaveOut('branches', id);
      return [];
    }
    const branch: Branch = {
      id,
      from: String(row.get('F_BUS')),
      to: String(row.get('T_BUS')),
      rPu: row.get('BR_R'),
      xPu: row.get('BR_X'),
      bPu: row.get('BR_B'),
      tap: nonZero(row.get('TAP')),
      phaseShiftDeg: nonZero(row.get('SHIFT')),
      ...angleLimits(row),
      ...ratings(row, id, result),
    };
    return result.element(branch, (key) => row.offset(BRANCH_ORIGINS[key]));
  });
}

export function readDcLines(
  rows: Row<DcLineColumn>[],
  buses: Buses,
  finite: (limitMw: number, id: string) => number,
  result: NetworkImport,
): DcLine[] {
  return rows.flatMap((row) => {
    const id = `DC${row.number}`;
    if (!buses.connects(row) || row.get('BR_STATUS') <= 0) {
      result.leaveOut('dcLines', id);
      return [];
    }
    result.assumptions.add('DC lines are dispatched, as MATPOWER does only after toggle_dcline', id);
    if ((['QMINF', 'QMAXF', 'QMINT', 'QMAXT'] as const).some((column) => row.limit(column) !== 0)) {
      result.warnings.add('The reactive power and voltage control of DC line terminals are not modelled', id);
    }
    if (row.get('PF') !== 0) result.warnings.add('The set flow of DC lines is not kept, so a power flow has none', id);
    const line: DcLine = {
      id,
      from: String(row.get('F_BUS')),
      to: String(row.get('T_BUS')),
      minMw: finite(row.limit('PMIN'), id),
      maxMw: finite(row.limit('PMAX'), id),
      lossMw: nonZero(row.get('LOSS0')),
      lossFraction: nonZero(row.get('LOSS1')),
    };
    return result.element(line, (key) => row.offset(DC_LINE_ORIGINS[key]));
  });
}
