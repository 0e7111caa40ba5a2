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
  /** How many rows show at first, if more than a dozen should. */
  readonly firstRows?: number;
  /** Of the longest number. */
  readonly digits: number;
  readonly cell: (row: number, period: number) => Cell;
  /** With it, a click on a cell or on a row's name chooses it. */
  readonly onChoose?: (row: number, period: number | null) => void;
}

const FIRST_ROWS = 12;

function headRow({ periods, periodMinutes }: Case, rowTitle: string): HTMLElement {
  const span = Math.max(1, Math.round(60 / periodMinutes));
  const row = element('tr', {}, element('th', { class: 'name' }, `${rowTitle} / hour`));
  for (let period = 0; period < periods; period += span) {
    const hour = Number(((period * periodMinutes) / 60).toFixed(2));
    row.append(element('th', { colspan: Math.min(span, periods - period), scope: 'col' }, String(hour)));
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
    const made = element('td', { title, class: dark ? 'dark' : '' }, text);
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
  const more = showInParts(body, spec.rowNames.length, Math.max(FIRST_ROWS, spec.firstRows ?? 0), (at) =>
    bodyRow(caseData, spec, at),
  );
  const kind = spec.onChoose ? 'heat-map choosable' : 'heat-map';
  const table = element(
    'table',
    { id: spec.id, class: kind },
    element('thead', {}, headRow(caseData, spec.rowTitle)),
    body,
  );
  table.style.setProperty('--periods', String(caseData.periods));
  table.style.setProperty('--digits', String(spec.digits));
  return element('div', {}, scroller(spec.title, table), more);
}
