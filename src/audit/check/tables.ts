// The audit's tables as ndarrays. ndarray compiles code at run time, so nothing in the browser bundle imports this.

import ndarray, { type NdArray } from 'ndarray';
import type { Case } from '../../model/case.ts';
import type { AuditResult } from './audit.ts';

type TableName = {
  [Key in keyof AuditResult]: AuditResult[Key] extends Float64Array | Int32Array ? Key : never;
}[keyof AuditResult];

/** Views that are indexed (branch, period). */
export type AuditTables = Record<TableName, NdArray<Float64Array | Int32Array>>;

export function auditTables(grid: Case, audit: AuditResult): AuditTables {
  const view = (name: TableName): AuditTables[TableName] => ndarray(audit[name], [grid.branches.length, grid.periods]);
  return {
    baseMw: view('baseMw'),
    baseLoading: view('baseLoading'),
    baseTemperatureC: view('baseTemperatureC'),
    worstLoading: view('worstLoading'),
    worstMva: view('worstMva'),
    worstMvaState: view('worstMvaState'),
    worstTemperatureC: view('worstTemperatureC'),
    worstTemperatureState: view('worstTemperatureState'),
  };
}
