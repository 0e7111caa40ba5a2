export { auditedRun, solvedRun } from './runs.ts';
export { writeReport, writeStudyReport } from './write-report.ts';
