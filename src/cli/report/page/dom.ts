// Everything in the page is made here, from text nodes and attributes, so that no name is ever read as markup.
import { decimal } from '../../wording/quantities.ts';
import type { TextTable } from '../../wording/tables.ts';

export type Child = Node | string | null | false | undefined;
type Attributes = Readonly<Record<string, string | number>>;

function fill<Made extends Element>(made: Made, attributes: Attributes, children: readonly Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  for (const child of children) if (child) made.append(child);
  return made;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svgElement<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function replaceContent(parent: Element, children: readonly Child[]): void {
  parent.replaceChildren();
  fill(parent, {}, children);
}

/** Scrolls the page so that `anchor` stays where it is on the screen, whatever `change` does above it. */
export function keepInPlace(anchor: Element, change: () => void): void {
  const { top } = anchor.getBoundingClientRect();
  change();
  requestAnimationFrame(() => scrollBy(0, anchor.getBoundingClientRect().top - top));
}

export function section(id: string, title: string, ...children: Child[]): HTMLElement {
  return element('section', { id, 'aria-label': title }, element('h2', {}, title), ...children);
}

export function figure(title: string, ...children: Child[]): HTMLElement {
  return element('figure', {}, element('figcaption', {}, title), ...children);
}

export function note(text: string | null): HTMLElement | null {
  return text ? element('p', { class: 'note' }, text) : null;
}

/** Side by side where there is room. */
export function columns(...children: Child[]): HTMLElement {
  return element('div', { class: 'columns' }, ...children);
}

export function controls(...children: Child[]): HTMLElement {
  return element('div', { class: 'controls' }, ...children);
}

export function labelled(label: string, control: HTMLElement): HTMLElement {
  return element('label', {}, element('span', {}, label), control);
}

export function button(label: string, onClick: () => void): HTMLButtonElement {
  const made = element('button', { type: 'button' }, label);
  made.addEventListener('click', onClick);
  return made;
}

/** A choice's number and its text. */
export type Choice = readonly [value: number, text: string];

export function setChoices(select: HTMLSelectElement, choices: readonly Choice[], chosen: number): void {
  replaceContent(
    select,
    choices.map(([value, text]) => element('option', { value }, text)),
  );
  select.value = String(chosen);
}

export function chooser(id: string, choices: readonly Choice[], onChoose: (value: number) => void): HTMLSelectElement {
  const select = element('select', { id });
  setChoices(select, choices, choices[0]?.[0]);
  select.addEventListener('change', () => onChoose(Number(select.value)));
  return select;
}

/** Puts the first rows in `body`, and returns a button that adds more, hidden once none is left. */
export function showInParts(
  body: HTMLElement,
  count: number,
  first: number,
  row: (at: number) => HTMLElement,
): HTMLElement {
  const more = button('', () => showUpTo(4 * body.childElementCount));
  const showUpTo = (end: number): void => {
    for (let at = body.childElementCount; at < Math.min(end, count); at++) body.append(row(at));
    more.hidden = end >= count;
    more.textContent = `Show more (${decimal(body.childElementCount, 0)} of ${decimal(count, 0)} shown)`;
  };
  showUpTo(first);
  more.className = 'more';
  return more;
}

/** A wide table scrolls by itself, by keyboard too, and leaves the page's width alone. */
export function scroller(label: string, content: HTMLElement): HTMLElement {
  return element('div', { class: 'scroller', tabindex: 0, role: 'group', 'aria-label': label }, content);
}

const ALARM = /^(UNSAFE|NOT SECURE|TOO HOT)$/;

export function tableFigure(
  id: string,
  { title, note: remark, columns: heads, rows }: TextTable,
  firstRows = 6,
): HTMLElement | null {
  if (rows.length === 0) return null;
  const cell = (text: string, at: number): HTMLElement =>
    element(
      'td',
      { class: heads[at].align ?? 'left' },
      ALARM.test(text) ? element('b', { class: 'alarm' }, text) : text,
    );
  const head = element(
    'tr',
    {},
    ...heads.map((column) => element('th', { class: column.align ?? 'left' }, column.title)),
  );
  const body = element('tbody');
  const more = showInParts(body, rows.length, firstRows, (at) => element('tr', {}, ...rows[at].map(cell)));
  return figure(
    title,
    note(remark ?? null),
    scroller(title, element('table', { id, class: 'list' }, element('thead', {}, head), body)),
    more,
  );
}
