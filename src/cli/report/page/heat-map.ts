import type { Case } from '../../../model/case.ts';
import { timeSpan } from '../../wording/quantities.ts';
import type { Shade } from './colors.ts';
import { element, scroller, showInParts } from './dom.ts';

export interface Cell extends Shade {
  readonly text: string;
  /** Its value in full, for the tooltip and for screen readers. */
  readonly detail: string;
}

export interface HeatMapSpec {
  readonly id: string;
  readonly title: string;
  readonly rowTitle: string;
  readonly rowNames: readonly string[];
  readonly cell: (row: number, period: number) => Cell;
  /** With it, a click on a cell or on a row's name chooses it. */
  readonly onChoose?: (row: number, period: number | null) => void;
}

const FIRST_ROWS = 12;
/** With more periods than this a cell has no room for its number. */
const MOST_NUMBERED_PERIODS = 36;
const MOST_HOUR_LABELS = 24;

function headRow(caseData: Case, rowTitle: string): HTMLElement {
  const periodsPerHour = Math.max(1, Math.round(60 / caseData.periodMinutes));
  const span = periodsPerHour * Math.ceil(caseData.periods / periodsPerHour / MOST_HOUR_LABELS);
  const row = element('tr', {}, element('th', { class: 'name' }, `${rowTitle} / hour`));
  for (let period = 0; period < caseData.periods; period += span) {
    const hour = Number(((period * caseData.periodMinutes) / 60).toFixed(2));
    row.append(
      element(
        'th',
        {
          class: (period / span) % 3 === 0 ? 'hour' : 'hour minor',
          colspan: Math.min(span, caseData.periods - period),
          scope: 'col',
        },
        String(hour),
      ),
    );
  }
  return row;
}

function bodyRow(caseData: Case, { rowNames, cell, onChoose }: HeatMapSpec, at: number): HTMLElement {
  const name = rowNames[at];
  const label = onChoose ? element('button', { type: 'button' }, name) : name;
  const row = element('tr', {}, element('th', { scope: 'row', class: 'name', title: name }, label));
  for (let period = 0; period < caseData.periods; period++) {
    const { text, detail, fill, dark } = cell(at, period);
    const title = `${name}, ${timeSpan(period, caseData.periodMinutes)}: ${detail}`;
    const made = element('td', { title, class: dark ? 'dark' : '' }, caseData.periods <= MOST_NUMBERED_PERIODS && text);
    made.style.background = fill;
    row.append(made);
  }
  row.addEventListener('click', ({ target }) =>
    onChoose?.(at, target instanceof HTMLTableCellElement && target.cellIndex > 0 ? target.cellIndex - 1 : null),
  );
  return row;
}

/** A table of rows by periods in colour, and the button that shows more of its rows. */
export function heatMap(caseData: Case, spec: HeatMapSpec): HTMLElement {
  const body = element('tbody');
  const more = showInParts(body, spec.rowNames.length, FIRST_ROWS, (at) => bodyRow(caseData, spec, at));
  const kind = spec.onChoose ? 'heat-map choosable' : 'heat-map';
  const table = element(
    'table',
    { id: spec.id, class: kind },
    element('thead', {}, headRow(caseData, spec.rowTitle)),
    body,
  );
  table.style.setProperty('--periods', String(Math.min(caseData.periods, MOST_NUMBERED_PERIODS)));
  return element('div', {}, scroller(spec.title, table), more);
}
