import type { AuditResult } from '../../audit/check/audit.ts';
import { type AuditTables, auditTables } from '../../audit/check/tables.ts';
import type { Case } from '../../model/case.ts';
import { FLOW_LEVELS, type PackedFlows } from './report-data.ts';

type FlowsByState = Map<number, Float32Array>;

/** A series also takes the room of this many levels, for its state and its peak. */
const SERIES_OVERHEAD = 4;

function base64({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString('base64');
}

function rowOf(table: AuditTables[keyof AuditTables], branch: number): number[] {
  return Array.from({ length: table.shape[1] }, (_, period) => table.get(branch, period));
}

/** Each branch keeps the base case and its worst states of each period. The most loaded keep all, while there is room. */
function chooseSeries(caseData: Case, audit: AuditResult, mostLevels: number): FlowsByState[] {
  const { worstTemperatureState, worstMvaState, worstLoading } = auditTables(caseData, audit);
  const worstStates = caseData.branches.map(
    (_, branch) => new Set([0, ...rowOf(worstTemperatureState, branch), ...rowOf(worstMvaState, branch)]),
  );
  const loading = caseData.branches.map((_, branch) => Math.max(...rowOf(worstLoading, branch)));
  let room = mostLevels / (caseData.periods + SERIES_OVERHEAD) - worstStates.reduce((sum, { size }) => sum + size, 0);
  const chosen = new Array<FlowsByState>(caseData.branches.length);
  for (const branch of [...loading.keys()].sort((a, b) => loading[b] - loading[a])) {
    const all = audit.stateMva(branch);
    room -= Math.max(0, all.size - worstStates[branch].size);
    chosen[branch] = room >= 0 ? all : new Map([...all].filter(([state]) => worstStates[branch].has(state)));
  }
  return chosen;
}

/** Writes the flows as shares of their peak, and returns that. */
function quantise(flowsMva: Float32Array, levels: Uint16Array, first: number): number {
  let peakMva = 0;
  for (let period = 0; period < flowsMva.length; period++) peakMva = Math.max(peakMva, flowsMva[period]);
  const scale = peakMva > 0 ? FLOW_LEVELS / peakMva : 0;
  for (let period = 0; period < flowsMva.length; period++) levels[first + period] = flowsMva[period] * scale + 0.5;
  return peakMva;
}

/** The audit's tables, with about `mostLevels` of its flows at two bytes each. */
export function packFlows(caseData: Case, audit: AuditResult, mostLevels: number): PackedFlows {
  const chosen = chooseSeries(caseData, audit, mostLevels);
  const count = chosen.reduce((sum, { size }) => sum + size, 0);
  const firstSeries = new Int32Array(chosen.length + 1);
  const seriesState = new Int32Array(count);
  const seriesPeakMva = new Float32Array(count);
  const levels = new Uint16Array(count * caseData.periods);
  let series = 0;
  for (const [branch, byState] of chosen.entries()) {
    byState.forEach((flowsMva, state) => {
      seriesState[series] = state;
      seriesPeakMva[series] = quantise(flowsMva, levels, series * caseData.periods);
      series++;
    });
    firstSeries[branch + 1] = series;
  }
  return {
    worstTemperatureC: base64(new Float32Array(audit.worstTemperatureC)),
    worstLoading: base64(new Float32Array(audit.worstLoading)),
    baseLoading: base64(new Float32Array(audit.baseLoading)),
    worstTemperatureState: base64(audit.worstTemperatureState),
    worstMvaState: base64(audit.worstMvaState),
    firstSeries: base64(firstSeries),
    seriesState: base64(seriesState),
    seriesPeakMva: base64(seriesPeakMva),
    levels: base64(levels),
  };
}
