// The sections of a study's report.

import type { Case } from '../../../model/case.ts';
import type { Study } from '../../../studies/rolling/study.ts';
import type { StudiedLine } from '../../../studies/rolling/summary.ts';
import type { SavingRange } from '../../../studies/saving.ts';
import { NO_SAVING } from '../../../studies/saving.ts';
import { decimal } from '../../wording/quantities.ts';
import type { StudyPart } from '../../wording/study.ts';
import {
  amount,
  partLength,
  partsTable,
  studiedLinesTable,
  studyNotes,
  studyParts,
  studyTable,
  trialTables,
} from '../../wording/study.ts';
import { type Axis, type Curve, chart, DOTTED, periodChart } from './charts.ts';
import { BLUE, GREY, LOADING, RATING_COLORS, scaleLegend } from './colors.ts';
import {
  type Choice,
  chooser,
  columns,
  controls,
  element,
  labelled,
  note,
  replaceContent,
  section,
  tableFigure,
} from './dom.ts';
import { NetworkMap } from './map/network-map.ts';

const WHOLE_TICKS = [1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 5000];

/** One curve for each mode that has values. */
function modeCurves({ ratings }: Study, valuesOf: (mode: number) => readonly (number | null)[] | null): Curve[] {
  return ratings.flatMap(({ rating }, mode) => {
    const values = valuesOf(mode);
    return values?.some((value) => value !== null) ? { label: rating, color: RATING_COLORS[rating], values } : [];
  });
}

/** A chart of one value for each day or month, held over its place on the axis. */
function partsChart(
  study: Study,
  id: string,
  title: string,
  yLabel: string,
  figureOf: (part: StudyPart, mode: number) => number | null,
): HTMLElement | null {
  const by = partLength(study);
  const parts = studyParts(study, by);
  const nameOf = (at: number): string => parts[Math.round(at)]?.label ?? '';
  const x: Axis = {
    label: by === 'day' ? 'Day' : 'Month',
    values: [...parts.keys(), parts.length].map((at) => at - 0.5),
    held: true,
    ticks: WHOLE_TICKS,
    tickText: (at: number): string => nameOf(at).slice(by === 'day' ? -5 : -2),
    pointName: by === 'day' ? 'Day' : 'Month',
    describe: (edge: number): string => nameOf(edge + 0.5),
  };
  const curves = modeCurves(study, (mode) => [...parts, ...parts.slice(-1)].map((part) => figureOf(part, mode)));
  const stepped = curves.map((curve) => ({ ...curve, stepped: true }));
  return curves.length > 0
    ? chart({ id, title: `${title} by ${by}`, x, yLabel, digits: 0, fromZero: true, curves: stepped })
    : null;
}

export function resultSection(caseData: Case, study: Study): HTMLElement {
  return section('result', 'Result', tableFigure('modes', studyTable(study)), ...studyNotes(caseData, study).map(note));
}

export function whenSection(study: Study): HTMLElement {
  const hourly = modeCurves(study, (mode) => study.ratings[mode].savingByHour);
  const byHour = {
    id: 'saving-by-hour',
    title: 'Saving by hour of the day, over all days',
    yLabel: 'Saving',
    digits: 0,
    fromZero: true,
    curves: hourly,
  };
  const weather = study.options.actualWeather ? 'actual' : 'planned';
  return section(
    'when',
    'When',
    columns(
      partsChart(study, 'saving-by-part', 'Saving', 'Saving', ({ savings }, mode) => savings[mode]?.amount ?? null),
      hourly.length > 0 && periodChart({ periods: 24, periodMinutes: 60 }, byHour),
    ),
    columns(
      partsChart(study, 'curtailment', 'Curtailment', 'Curtailed (MWh)', (part, mode) => part.curtailedMwh[mode]),
      partsChart(
        study,
        'over-limit',
        `Minutes over the limit, in the ${weather} weather,`,
        'Minutes',
        (part, mode) => part.minutesOverLimit[mode],
      ),
    ),
    tableFigure('months', partsTable(study, 'month'), 13),
    tableFigure('days', partsTable(study, 'day'), 7),
  );
}

interface Layer {
  readonly name: string;
  readonly figureOf: (line: StudiedLine) => number;
  readonly describe: (value: number) => string;
}

function layersOf({ ratings }: Study): Layer[] {
  const congestion = ratings.map(
    ({ rating }): Layer => ({
      name: `congestion under ${rating} ratings`,
      figureOf: ({ congestedHours }) => congestedHours[rating] ?? 0,
      describe: (hours) => `${decimal(hours, 0)} h`,
    }),
  );
  const saving: Layer = {
    name: `saving of ${ratings.at(-1)?.rating}`,
    figureOf: (line) => line.saving,
    describe: amount,
  };
  return ratings.length > 1 ? [saving, ...congestion] : congestion;
}

export function whereSection(caseData: Case, study: Study): HTMLElement | null {
  if (caseData.branches.length === 0) return null;
  const map = new NetworkMap(caseData);
  const layers = layersOf(study);
  const studied = new Map(study.lines.map((line) => [line.id, line]));
  const figureOf = (layer: Layer, branch: number): number => {
    const line = studied.get(caseData.branches[branch].id);
    return line ? layer.figureOf(line) : 0;
  };
  const figures = (branch: number): string =>
    layers.map((layer) => `${layer.name} ${layer.describe(figureOf(layer, branch))}`).join('; ');
  const legend = element('div');
  const found = element('p', { id: 'found-line', role: 'status' });
  const show = (at: number): void => {
    const values = caseData.branches.map((_, branch) => Math.max(0, figureOf(layers[at], branch)));
    const most = values.reduce((a, b) => Math.max(a, b), 0);
    map.paint(values.map((value, branch) => ({ share: value / (most || 1), text: figures(branch) })));
    replaceContent(legend, [scaleLegend(LOADING, 'none', layers[at].describe(most), {})]);
  };
  map.onChoose = (branch: number): void => {
    const { id, from, to } = caseData.branches[branch];
    map.highlight(branch);
    found.textContent = `${id}, from bus ${from} to bus ${to}: ${figures(branch)}.`;
  };
  show(0);
  const choices = layers.map(({ name }, at): Choice => [at, name]);
  return section(
    'where',
    'Where',
    controls(labelled('Show', chooser('layer', choices, show))),
    element('figure', {}, legend, map.view, found),
    tableFigure('lines', studiedLinesTable(study), 10),
  );
}

/** Its points are evenly spaced, since the last has many times the lines of the others. */
function equippedChart({ equipped = [] }: Study): HTMLElement {
  const points = [{ count: 0, saving: NO_SAVING }, ...equipped];
  const countAt = (at: number): string => String(points[at]?.count ?? '');
  const curve = (label: string, key: keyof SavingRange, style: Partial<Curve>): Curve => ({
    label,
    color: GREY,
    values: points.map(({ saving }) => saving?.[key] ?? null),
    ...style,
  });
  return chart({
    id: 'equipped-curve',
    title: 'Saving against the number of lines equipped',
    x: {
      label: 'Lines with sensors (not to scale)',
      values: [...points.keys()],
      ticks: [1],
      tickText: countAt,
      pointName: 'Lines',
      describe: countAt,
    },
    yLabel: 'Saving',
    digits: 0,
    fromZero: true,
    curves: [
      curve('saving', 'amount', { color: BLUE }),
      curve('at least', 'low', { dash: DOTTED }),
      curve('at most', 'high', { dash: DOTTED }),
    ],
  });
}

export function investmentSection(study: Study): HTMLElement | null {
  if (!study.equipped) return null;
  const [sensors, upratings, equipped] = trialTables(study);
  return section(
    'investment',
    'What to equip',
    columns(tableFigure('sensors', sensors), tableFigure('upratings', upratings)),
    columns(equippedChart(study), tableFigure('equipped', equipped, 10)),
  );
}
