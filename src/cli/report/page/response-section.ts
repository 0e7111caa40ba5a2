import type { Case } from '../../../model/case.ts';
import { overheats } from '../../../model/schedule-figures.ts';
import { overheadLines } from '../../../model/thermal/overhead-line.ts';
import { minutesPhrase } from '../../wording/exposure.ts';
import { celsius, clock, decimal } from '../../wording/quantities.ts';
import { stateName, statePhrase } from '../../wording/verdict.ts';
import type { HeldLine, PackedOnsets } from '../report-data.ts';
import { type Curve, chart, DASHED, DOTTED, timeAxis } from './charts.ts';
import { BLUE, GREY, HEAT, INK, OVER_LIMIT, scaleLegend, shade, VERMILION } from './colors.ts';
import {
  type Child,
  type Choice,
  chooser,
  columns,
  controls,
  element,
  figure,
  labelled,
  note,
  replaceContent,
  section,
  setChoices,
} from './dom.ts';
import type { Flows } from './flows.ts';
import { type Cell, heatMap } from './heat-map.ts';
import { OnsetHistory } from './onset-history.ts';

/** The chart runs from this long before the onset until this long after the response. */
const [BEFORE_MINUTES, AFTER_MINUTES] = [20, 40];

/** One line in one outage, ready to be shown at any onset. */
interface Shown {
  readonly held: HeldLine;
  readonly history: OnsetHistory;
  readonly peaksC: number[];
  /** Where the report holds them. */
  readonly lastingMva: number[] | undefined;
}

function onsetCharts(caseData: Case, { held, history, peaksC, lastingMva }: Shown, onset: number): Child[] {
  const { tickMinutes, stageTicks, ticks, baseC, line } = history;
  const first = Math.max(0, onset - Math.ceil(BEFORE_MINUTES / tickMinutes));
  const span = stageTicks + Math.ceil(AFTER_MINUTES / tickMinutes);
  const unansweredC = history.after(onset, span);
  const answeredC = history.after(onset, lastingMva ? span : stageTicks, lastingMva);
  const shown = Array.from({ length: onset - first + unansweredC.length }, (_, at) => first + at);
  const hours = (tick: number): number => (tick * tickMinutes) / 60;
  const axis = (at: readonly number[]): ReturnType<typeof timeAxis> =>
    timeAxis(
      at.map((tick) => tick * tickMinutes),
      caseData.periodMinutes,
    );
  const limit = (at: readonly number[]): Curve => {
    return { label: 'limit', color: INK, dash: DASHED, width: 1.5, values: at.map(() => line.emergencyLimitC) };
  };
  const end = Math.min(ticks, onset + stageTicks);
  const temperatures = { yLabel: 'Temperature (°C)', digits: 1 };
  const unanswered = shown.map((tick) => (tick < end ? null : unansweredC[tick - onset]));
  const onsets = [...peaksC.keys()];
  return [
    chart({
      ...temperatures,
      id: 'onset-temperature',
      title: `The rise, and the response ${minutesPhrase(held.responseMinutes)} later`,
      x: {
        ...axis(shown),
        periodHours: undefined,
        label: 'Minutes after the outage',
        values: shown.map((tick) => (tick - onset) * tickMinutes),
        ticks: [5, 10, 15, 30, 60, 120, 240],
        describe: (minutes: number): string => clock(onset * tickMinutes + minutes),
      },
      mark: { from: 0, to: (end - onset) * tickMinutes, point: end - first },
      curves: [
        { label: 'no outage', color: GREY, values: shown.map((tick) => baseC[tick]) },
        limit(shown),
        { label: 'no response', color: VERMILION, dash: DOTTED, values: unanswered },
        { label: 'outage', color: BLUE, values: shown.map((tick) => answeredC[tick - onset] ?? null) },
      ],
    }),
    chart({
      ...temperatures,
      id: 'onset-peaks',
      title: 'Highest before the response, by onset',
      x: { ...axis(onsets), label: 'Onset (h)', pointName: 'Onset' },
      mark: { from: hours(onset), to: hours(end), point: onset },
      curves: [
        { label: 'at the onset', color: GREY, values: baseC.slice(0, ticks) },
        limit(onsets),
        { label: 'highest', color: BLUE, values: peaksC },
      ],
    }),
  ];
}

function onsetSentence(
  caseData: Case,
  flows: Flows,
  { held, history, peaksC, lastingMva }: Shown,
  onset: number,
): string {
  const { tickMinutes, stageTicks, ticks, baseC, line } = history;
  const periodAt = (tick: number): number => Math.floor((Math.min(tick, ticks - 1) * caseData.periods) / ticks);
  const mva = (byPeriod: readonly number[], tick: number): string => `${decimal(byPeriod[periodAt(tick)], 1)} MVA`;
  const peak = { temperatureC: peaksC[onset], limitC: line.emergencyLimitC };
  return (
    `Outage ${flows.contingencyOf(held.state)} at ${clock(onset * tickMinutes)} takes ${caseData.branches[held.branch].id} ` +
    `from ${mva(flows.mva(held.branch, 0), onset)} to ${mva(held.mva, onset)}, and from ${celsius(baseC[onset])} to at most ` +
    `${celsius(peak.temperatureC)}, ${overheats(peak) ? 'over' : 'within'} its limit of ${celsius(peak.limitC)}.` +
    (lastingMva ? ` After redispatch it carries ${mva(lastingMva, onset + stageTicks)}.` : '')
  );
}

/** The lists and the slider over their charts, and a way to show a line at its hottest onset of a period, or of all. */
function onsetExplorer(
  caseData: Case,
  { lines }: PackedOnsets,
  flows: Flows,
): [HTMLElement, (held: HeldLine, period: number | null) => void] {
  const overhead = overheadLines(caseData);
  const states = [...new Set(lines.map(({ state }) => state))];
  const outageList = chooser(
    'onset-outage',
    states.map((state): Choice => [state, stateName(flows.contingencyOf(state))]),
    (state) => show(lines.find((held) => held.state === state) ?? lines[0], null),
  );
  const lineList = chooser('onset-line', [], (at) => show(lines[at], null));
  const slider = element('input', { id: 'onset', type: 'range', min: 0 });
  const time = element('output', { for: 'onset' });
  const summary = element('p', { id: 'onset-summary' });
  const charts = element('div');
  let shown: Shown;
  const draw = (): void => {
    const onset = Number(slider.value);
    time.textContent = clock(onset * shown.history.tickMinutes);
    slider.setAttribute('aria-valuetext', time.textContent);
    summary.textContent = onsetSentence(caseData, flows, shown, onset);
    replaceContent(charts, [columns(...onsetCharts(caseData, shown, onset))]);
  };
  const show = (held: HeldLine, period: number | null): void => {
    const { branch, state } = held;
    const line = overhead[branch];
    if (!line) return;
    const history = new OnsetHistory(caseData, line, held, flows.mva(branch, 0));
    const peaksC = history.peaksC();
    const isKept = flows.statesOf(branch).some((kept) => kept.state === state);
    shown = { held, history, peaksC, lastingMva: isKept ? flows.mva(branch, state) : undefined };
    const ofOutage = lines.flatMap((other, at): Choice[] =>
      other.state === state ? [[at, caseData.branches[other.branch].id]] : [],
    );
    outageList.value = String(state);
    setChoices(lineList, ofOutage, lines.indexOf(held));
    const onsets = [...peaksC.keys()].filter(
      (tick) => period === null || Math.floor((tick * caseData.periods) / history.ticks) === period,
    );
    slider.max = String(history.ticks - 1);
    slider.value = String(onsets.reduce((hottest, tick) => (peaksC[tick] > peaksC[hottest] ? tick : hottest)));
    draw();
  };
  slider.addEventListener('input', draw);
  show(lines[0], null);
  const lists = controls(labelled('Outage', outageList), labelled('Line', lineList), labelled('Onset', slider), time);
  return [element('div', { id: 'onset-explorer' }, lists, summary, charts), show];
}

function timeInHandMap(
  caseData: Case,
  { lines, inHand, mostMinutes }: PackedOnsets,
  flows: Flows,
  show: (held: HeldLine, period: number | null) => void,
): HTMLElement {
  const listed = new Set(inHand.map(({ branch }) => branch));
  const others = [...caseData.branches.keys()].filter((branch) => {
    const { conductor, monitored } = caseData.branches[branch];
    return conductor !== undefined && monitored !== false && !listed.has(branch);
  });
  const branches = [...listed, ...others];
  const responses = new Map(lines.map(({ state, responseMinutes }) => [state, responseMinutes]));
  const cell = (row: number, period: number): Cell => {
    const minutes = inHand[row]?.minutes[period] ?? null;
    if (minutes === null) return { text: '', detail: `over ${minutesPhrase(mostMinutes)}`, ...shade(HEAT, 0) };
    const state = inHand[row].states[period];
    const neededMinutes = responses.get(state) ?? lines[0].responseMinutes;
    const colour =
      minutes < neededMinutes
        ? { fill: OVER_LIMIT, dark: true }
        : shade(HEAT, (mostMinutes - minutes) / (mostMinutes - neededMinutes));
    const detail = `${minutesPhrase(minutes)} ${statePhrase(flows.contingencyOf(state))}`;
    return { text: String(Math.floor(minutes)), detail, ...colour };
  };
  const onChoose = (row: number, period: number | null): void => {
    const ofLine = lines.filter(({ branch }) => branch === branches[row]);
    const held = ofLine.find(({ state }) => state === inHand[row]?.states[period ?? -1]) ?? ofLine[0];
    if (held) show(held, period);
  };
  const title = 'Minutes that operators would have';
  const rowNames = branches.map((branch) => caseData.branches[branch].id);
  return figure(
    title,
    note(
      `From the worst outage and onset of each period until the line passes its limit. An empty cell is over ${minutesPhrase(mostMinutes)}.`,
    ),
    scaleLegend(HEAT, minutesPhrase(mostMinutes), 'the response time', { 'too few': OVER_LIMIT }),
    heatMap(caseData, { id: 'minutes-in-hand', title, rowTitle: 'line', rowNames, cell, onChoose, digits: 3 }),
  );
}

export function responseSection(caseData: Case, onsets: PackedOnsets, flows: Flows): HTMLElement {
  const [explorer, show] = onsetExplorer(caseData, onsets, flows);
  const isPartial = new Set(onsets.lines.map(({ state }) => state)).size < (caseData.contingencies?.length ?? 0);
  return section(
    'response',
    'Response',
    note(
      `Until operators respond, units keep their output and the loads take up any difference.${isPartial ? ' The report holds only the worst outages.' : ''}`,
    ),
    explorer,
    timeInHandMap(caseData, onsets, flows, show),
  );
}
