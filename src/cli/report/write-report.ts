import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import manifest from '../../../package.json' with { type: 'json' };
import { writeFileWhole } from '../../cases/files/write-file.ts';
import type { Case } from '../../model/case.ts';
import type { Comparison } from '../../studies/compare.ts';
import { bestSentence } from '../wording/comparison.ts';
import { studyHeadline } from '../wording/study.ts';
import { packFlows } from './pack-flows.ts';
import { packOnsets } from './pack-onsets.ts';
import type { StudyData } from './report-data.ts';
import { DATA_ELEMENT_ID, type ReportData } from './report-data.ts';
import type { Run } from './runs.ts';

export interface Report {
  readonly command: ReportData['command'];
  /** With the contingencies that the runs used. */
  readonly caseData: Case;
  readonly comparison?: Comparison;
  readonly runs: readonly Run[];
}

/** For all runs together. It comes to about 3.3 MB of the file. */
const MOST_LEVELS = 1_250_000;

/** The page's script or style sheet, which the build bundles from page/. */
function builtFile(name: string): string {
  const root = dirname(createRequire(import.meta.url).resolve('heatline/package.json'));
  return readFileSync(join(root, 'dist', 'report', name), 'utf8');
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function reportData({ command, caseData, comparison, runs }: Report): ReportData {
  return {
    version: manifest.version,
    command,
    caseData,
    comparison: comparison ?? null,
    runs: runs.map(({ audit, ...run }) => ({
      ...run,
      flows: audit && packFlows(caseData, audit, MOST_LEVELS / runs.length),
      onsets: audit && packOnsets(caseData, audit),
    })),
  };
}

/** One file that loads nothing. Its policy lets only the bundled script run. */
function writePage(path: string, content: ReportData | StudyData, verdict: string): void {
  const script = builtFile('page.js');
  const scriptHash = createHash('sha256').update(script).digest('base64');
  // With no "<" in it, nothing in the data can end its element.
  const data = JSON.stringify(content).replaceAll('<', '\\u003c');
  writeFileWhole(path, [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; `,
    `style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">\n`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">\n',
    `<title>${escapeHtml(content.caseData.name)} - Heatline</title>\n<style>${builtFile('style.css')}</style>\n<body>\n`,
    `<noscript>${escapeHtml(verdict)} The rest of this report needs JavaScript.</noscript>\n`,
    `<script type="application/json" id="${DATA_ELEMENT_ID}">${data}</script>\n`,
    `<script>${script}</script>\n</body>\n</html>\n`,
  ]);
}

export function writeReport(path: string, report: Report): void {
  writePage(path, reportData(report), report.comparison ? bestSentence(report.comparison) : report.runs[0].headline);
}

export function writeStudyReport(path: string, report: Omit<StudyData, 'version'>): void {
  writePage(path, { version: manifest.version, ...report }, studyHeadline(report.study));
}
