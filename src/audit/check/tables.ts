// The audit's tables as ndarrays. ndarray compiles code at run time, so nothing in the browser bundle imports this.

import ndarray, { type NdArray } from 'ndarray';
import type { Case } from '../../model/case.ts';
import type { Certificate } from '../../model/certificate.ts';
import type { Network } from '../../model/options.ts';
import { overheadLines, startingC } from '../../model/thermal/overhead-line.ts';
import { Transient, WeatherSteps } from '../../model/thermal/transient.ts';
import type { AuditResult } from './audit.ts';
import { stateFlows } from './state-flows.ts';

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

/** Indexed (state, line, period), where the lines are those asked for. NaN with no conductor or no point. */
export interface StateTables {
  readonly currentA: NdArray<Float32Array>;
  /** The period's highest. */
  readonly temperatureC: NdArray<Float32Array>;
}

/** Every state's currents and true temperatures on a few branches, given by their indexes in the case. */
export function stateTables(
  grid: Case,
  certificate: Certificate,
  network: Network,
  branches: readonly number[],
): StateTables {
  const { periods } = grid;
  const shape = [1 + (grid.contingencies?.length ?? 0), branches.length, periods];
  const table = (): NdArray<Float32Array> =>
    ndarray(new Float32Array(shape[0] * shape[1] * shape[2]).fill(Number.NaN), shape);
  const tables = { currentA: table(), temperatureC: table() };
  const lines = overheadLines(grid);
  const chosen = branches.flatMap((branch, column) => {
    const line = lines[branch];
    if (!line) return [];
    const transients = line.spans.map(
      (span) => new Transient(span, new WeatherSteps(span.station, grid.periodMinutes)),
    );
    return { branch, column, line, transients };
  });
  for (const { state, currentA } of stateFlows(grid, certificate, network)) {
    for (const { branch, column, line, transients } of chosen) {
      for (let period = 0; period < periods; period++) {
        const amps = currentA[branch * periods + period];
        for (const transient of transients)
          transient.run(period, period === 0 ? startingC(line, state !== 0) : transient.endC, amps * amps, Infinity);
        tables.currentA.set(state, column, period, amps);
        tables.temperatureC.set(state, column, period, Math.max(...transients.map(({ peakC }) => peakC)));
      }
    }
  }
  return tables;
}
