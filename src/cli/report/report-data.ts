// What the report's file holds, and its page reads.

import type { Progress } from '../../benders/api.ts';
import type { Case } from '../../model/case.ts';
import type { ModelOptions } from '../../model/options.ts';
import type { Schedule } from '../../model/schedule.ts';
import type { Comparison } from '../../studies/compare.ts';
import type { Study } from '../../studies/rolling/study.ts';

export const DATA_ELEMENT_ID = 'report-data';
/** Flows are stored as 16-bit shares of their series' highest flow. */
export const FLOW_LEVELS = 0xffff;

export type ReportedSchedule = Omit<
  Schedule,
  'format' | 'case' | 'status' | 'statement' | 'options' | 'branches' | 'passes'
>;

/** The strings are typed arrays in base 64. State 0 is the base case, and state s is the case's contingency s − 1. */
export interface PackedFlows {
  /** Float32, branch by period, as the audit gives them. */
  readonly worstTemperatureC: string;
  readonly worstLoading: string;
  readonly baseLoading: string;
  /** Int32, branch by period. */
  readonly worstTemperatureState: string;
  readonly worstMvaState: string;
  /** A series is one branch's flows in one state. Int32: branch b has the series from entry b up to entry b + 1. */
  readonly firstSeries: string;
  /** For each series: its state as Int32, and its highest flow as Float32, or NaN where the state was not solved. */
  readonly seriesState: string;
  readonly seriesPeakMva: string;
  /** Uint16, series by period. */
  readonly levels: string;
}

/** One line's flows by period in one outage's immediate stage. */
export interface HeldLine {
  readonly state: number;
  readonly branch: number;
  readonly responseMinutes: number;
  readonly mva: readonly number[];
}

/** By period: the least time from an outage until the line passes its limit, or null, and that outage's state. */
export interface TimeInHand {
  readonly branch: number;
  readonly minutes: readonly (number | null)[];
  readonly states: readonly number[];
}

export interface PackedOnsets {
  /** The exposure's comes first, then the most loaded. */
  readonly lines: readonly HeldLine[];
  /** No longer time is sought, and a line that always has more is left out. */
  readonly mostMinutes: number;
  readonly inHand: readonly TimeInHand[];
}

/** One schedule with what is known of it. */
export interface RunData {
  readonly options: ModelOptions;
  /** Secure, with no line over its temperature limit. */
  readonly safe: boolean;
  /** A few words, and the same in full. */
  readonly verdict: string;
  readonly headline: string;
  /** What the verdict holds under, as a phrase. */
  readonly equations: string;
  readonly schedule: ReportedSchedule;
  readonly history: readonly Pick<Progress, 'lowerBound' | 'bestCost'>[];
  readonly flows: PackedFlows | null;
  /** The worst line while operators respond, as a sentence or two. It may be empty. */
  readonly exposure: string;
  readonly onsets: PackedOnsets | null;
}

export interface ReportData {
  readonly version: string;
  readonly command: 'solve' | 'compare' | 'audit';
  /** With the contingencies that were used. */
  readonly caseData: Case;
  readonly comparison: Comparison | null;
  readonly runs: readonly RunData[];
}

export interface StudyData {
  readonly version: string;
  /** One day of the case. */
  readonly caseData: Case;
  readonly study: Study;
}
