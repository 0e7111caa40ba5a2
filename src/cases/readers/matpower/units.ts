// MATPOWER's gen table.
import type { Unit } from '../../../model/case.ts';
import { type NetworkImport, NO_COST, RUNNING_UNIT } from '../network-import.ts';
import { type ImportNotes, nonZero } from '../notes.ts';
import { BUS_TYPES, type GEN_COLUMNS } from './columns.ts';
import { activeCosts, type CostRow, reactiveCosts } from './costs.ts';
import type { Buses } from './network.ts';
import type { Row } from './table.ts';

type GenColumn = (typeof GEN_COLUMNS)[number];

const GEN_ORIGINS: Record<string, GenColumn> = {
  minMw: 'PMIN',
  maxMw: 'PMAX',
  minMvar: 'QMIN',
  maxMvar: 'QMAX',
  initialMw: 'PG',
  initialMvar: 'QG',
  voltageSetpointPu: 'VG',
};

const COST_ORIGINS: Record<string, 'COST' | 'STARTUP' | 'SHUTDOWN'> = {
  cost: 'COST',
  startupCosts: 'STARTUP',
  shutdownCost: 'SHUTDOWN',
};

function noteUnmodelled(row: Row<GenColumn>, unit: Unit, notes: ImportNotes): void {
  if (row.limit('PC1') !== row.limit('PC2')) {
    notes.warnings.add('Capability curves are not modelled, so Qmin and Qmax hold at every output', unit.id);
  }
  if (
    (['RAMP_AGC', 'RAMP_10', 'RAMP_30'] as const).some(
      (column) => row.limit(column) > 0 && row.limit(column) < Infinity,
    )
  ) {
    notes.warnings.add("Ramp rates are not read, as in MATPOWER's own optimal power flow", unit.id);
  }
  if (unit.minMw >= 0 || unit.maxMw !== 0) return;
  notes.assumptions.add('Dispatchable loads are units with negative output', unit.id);
  if (unit.minMvar !== 0 || unit.maxMvar !== 0) {
    notes.warnings.add(
      'The constant power factor of dispatchable loads is not modelled, so their Mvar is free within its limits',
      unit.id,
    );
  }
}

/** `costRows` has a row for each unit, then perhaps another for each unit's reactive power. It may be empty. */
export function readUnits(
  rows: Row<GenColumn>[],
  costRows: CostRow[],
  buses: Buses,
  finite: (limitMw: number, id: string) => number,
  result: NetworkImport,
): Unit[] {
  return rows.flatMap((row, index) => {
    const id = `G${row.number}`;
    const busType = buses.typeAt(row, 'GEN_BUS');
    if (busType === BUS_TYPES.NONE || row.get('GEN_STATUS') <= 0) {
      result.leaveOut('units', id);
      return [];
    }
    const [costRow, reactiveRow] = [costRows.at(index), costRows.at(rows.length + index)];
    const [minMvar, maxMvar] = [finite(row.limit('QMIN'), id), finite(row.limit('QMAX'), id)];
    const reactive = reactiveRow ? reactiveCosts(reactiveRow, minMvar, maxMvar) : {};
    if (!reactive) result.warnings.add('Reactive costs that are not a price on |Mvar| and Mvar² were left out', id);
    const unit: Unit = {
      id,
      bus: String(row.get('GEN_BUS')),
      minMw: finite(row.limit('PMIN'), id),
      maxMw: finite(row.limit('PMAX'), id),
      minMvar,
      maxMvar,
      ...(costRow ? activeCosts(costRow, id, result) : { cost: NO_COST }),
      ...reactive,
      ...RUNNING_UNIT,
      initialMw: row.get('PG'),
      initialMvar: nonZero(row.get('QG')),
      // At a load bus, a power flow takes the unit's Mvar as given.
      voltageSetpointPu: busType === BUS_TYPES.PQ ? undefined : nonZero(row.get('VG')),
    };
    noteUnmodelled(row, unit, result);
    return result.element(unit, (key) =>
      costRow && key in COST_ORIGINS ? costRow.offset(COST_ORIGINS[key]) : row.offset(GEN_ORIGINS[key]),
    );
  });
}
