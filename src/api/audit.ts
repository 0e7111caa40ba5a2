import { type AuditOptions, type AuditReport, certify } from '../audit/certify.ts';
import { type AuditTables, auditTables } from '../audit/check/tables.ts';
import { parseSchedule } from '../cases/schedule-file.ts';
import { parseCase } from '../cases/schema.ts';
import type { Case } from '../model/case.ts';

export type { AuditOptions };

export interface Audit extends AuditReport {
  /** ndarrays, indexed (branch, period). */
  tables: AuditTables;
}

/**
 * Checks a schedule, ours or the parsed JSON of anyone's, against the true conductor temperatures. Throws an
 * `InputError` where the schedule is malformed, or is for another case.
 */
export function audit(source: Case, schedule: unknown, options: AuditOptions = {}): Audit {
  const checked = parseCase(source);
  const { report, grid, audit: result } = certify(checked, parseSchedule(schedule, checked), options);
  return { ...report, tables: auditTables(grid, result) };
}
