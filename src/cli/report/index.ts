export { auditedRun, solvedRun } from './runs.ts';
export { writeReport } from './write-report.ts';
