// The report's page. It is built in the browser from the data that the file holds.

import type { Case } from '../../../model/case.ts';
import { TRAITS } from '../../../model/network/traits.ts';
import { studyHeadline, studyScope } from '../../wording/study.ts';
import { cutOffTable, faultsTable, left, obstaclesTable, unsecurableTable } from '../../wording/tables.ts';
import { caseSize, ownViolations, unmodelledCaveat } from '../../wording/verdict.ts';
import { forecastSentences } from '../../wording/weather.ts';
import type { StudyData } from '../report-data.ts';
import { DATA_ELEMENT_ID, type ReportData, type RunData } from '../report-data.ts';
import { Chosen } from './chosen.ts';
import { comparisonSection } from './comparison-section.ts';
import { convergenceSection } from './convergence-section.ts';
import { type Choice, chooser, element, labelled, note, replaceContent, section, tableFigure } from './dom.ts';
import { Flows } from './flows.ts';
import { linesSection } from './lines-section.ts';
import { NetworkMap } from './map/network-map.ts';
import { networkSection } from './network-section.ts';
import { pricesSection } from './prices-section.ts';
import { responseSection } from './response-section.ts';
import { scheduleSection } from './schedule-section.ts';
import { investmentSection, resultSection, whenSection, whereSection } from './study-sections.ts';
import { type UnitColors, unitColors } from './unit-colors.ts';
import { verdictSection } from './verdict-section.ts';

const TITLES: Record<ReportData['command'], string> = {
  solve: 'Schedule',
  compare: 'Comparison of rating modes',
  audit: 'Audit of a schedule',
};

function faultsSection(caseData: Case, { schedule }: RunData): HTMLElement | null {
  const tables = [
    tableFigure('violations', faultsTable(ownViolations(schedule), caseData.periodMinutes), 12),
    tableFigure('obstacles', obstaclesTable(schedule, caseData.periodMinutes), 12),
    tableFigure('unsecurable', unsecurableTable(schedule.unsecurable, caseData.periodMinutes), 12),
  ];
  return tables.some(Boolean) ? section('faults', 'Faults', ...tables) : null;
}

function cutOffSection(caseData: Case, { schedule }: RunData): HTMLElement | null {
  const outages = tableFigure('cut-off-outages', cutOffTable(schedule.cutOff, caseData.periodMinutes), 12);
  return outages && section('cut-off', 'Cut off', outages);
}

function sourceSection({ source, assumptions = [] }: Case): HTMLElement | null {
  const table = { title: 'Assumed on import', columns: [left('')], rows: assumptions.map((text) => [text]) };
  return source || assumptions.length > 0
    ? section('source', 'Source', note(source ?? null), tableFigure('assumptions', table, 20))
    : null;
}

/** What the runs of one report share. */
interface Shared {
  readonly caseData: Case;
  readonly map: NetworkMap;
  readonly colors: UnitColors;
  readonly chosen: Chosen;
}

function runSections({ caseData, map, colors, chosen }: Shared, run: RunData, flows: Flows | null): HTMLElement[] {
  chosen.forgetWatchers();
  return [
    faultsSection(caseData, run),
    cutOffSection(caseData, run),
    scheduleSection(caseData, run.schedule, colors),
    flows && linesSection(caseData, run, flows, chosen),
    flows && run.onsets && responseSection(caseData, run.onsets, flows),
    flows && networkSection(caseData, run, flows, map, chosen),
    pricesSection(caseData, run.schedule, chosen),
    convergenceSection(run),
    sourceSection(caseData),
  ].flatMap((made) => made ?? []);
}

function header(title: string, { name }: Case, scope: string): HTMLElement {
  return element(
    'header',
    {},
    element('p', { class: 'product' }, `Heatline · ${title}`),
    element('h1', {}, name),
    note(scope),
  );
}

function buildStudyPage({ version, caseData, study }: StudyData): void {
  const modes = study.ratings.map(({ rating }) => rating);
  document.body.append(
    header(
      'Study',
      caseData,
      `${caseSize(caseData)}. ${studyScope(study)}, under ${TRAITS[study.options.network].equations}.`,
    ),
    element(
      'main',
      {},
      element('p', { id: 'headline' }, element('b', {}, studyHeadline(study) + unmodelledCaveat(caseData))),
      ...forecastSentences(caseData, modes).map(note),
      resultSection(caseData, study),
      whenSection(study),
      whereSection(caseData, study),
      investmentSection(study),
      sourceSection(caseData),
    ),
    element('footer', {}, `Made by Heatline ${version}. Charts by uPlot.`),
  );
}

function buildPage({ version, command, caseData, comparison, runs }: ReportData): void {
  const flows = runs.map((run) => (caseData.branches.length > 0 && run.flows ? new Flows(caseData, run.flows) : null));
  const colors = unitColors(runs.map(({ schedule }) => schedule));
  const shared = { caseData, map: new NetworkMap(caseData), colors, chosen: new Chosen() };
  const nav = element('nav', { 'aria-label': 'Sections' });
  const links = element('span', { class: 'links' });
  const badge = element('span', { id: 'run-verdict', role: 'status' });
  const details = element('div');
  const showRun = (at: number): void => {
    const { safe, verdict, headline, exposure } = runs[at];
    const sections = runSections(shared, runs[at], flows[at]);
    const intro = comparison && element('p', { id: 'run-headline', class: safe ? '' : 'warning' }, headline);
    replaceContent(badge, [element('b', { class: safe ? '' : 'alarm' }, verdict)]);
    replaceContent(details, [intro, comparison && note(exposure), ...sections]);
    replaceContent(
      links,
      sections.map(({ id, ariaLabel }) => element('a', { href: `#${id}` }, ariaLabel)),
    );
  };

  const best = runs.findIndex(({ options }) => options.rating === comparison?.best);
  const first = best >= 0 ? best : runs.length - 1;
  const modes = chooser(
    'rating',
    runs.map(({ options }, at): Choice => [at, options.rating]),
    showRun,
  );
  modes.value = String(first);
  replaceContent(nav, [links, comparison && labelled('Details for', modes), comparison && badge]);
  // What takes the focus, or is linked to, scrolls to below the bar, however many lines that has.
  new ResizeObserver(() => document.documentElement.style.setProperty('--bar', `${nav.offsetHeight}px`)).observe(nav);
  document.body.append(
    header(TITLES[command], caseData, caseSize(caseData)),
    element(
      'main',
      {},
      verdictSection(caseData, runs[first], comparison),
      comparison && comparisonSection(caseData, comparison, runs, flows),
      nav,
      details,
    ),
    element(
      'footer',
      {},
      `Made by Heatline ${version}. Times count from the start of the horizon${caseData.start ? `, ${caseData.start}` : ''}. Charts by uPlot.`,
    ),
  );
  showRun(first);
}

const data: ReportData | StudyData = JSON.parse(document.getElementById(DATA_ELEMENT_ID)?.textContent ?? '');
if ('study' in data) buildStudyPage(data);
else buildPage(data);
