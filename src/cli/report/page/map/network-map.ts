import type { Case } from '../../../../model/case.ts';
import { LOADING, OVER_LIMIT, shade } from '../colors.ts';
import { button, controls, element, labelled, note, replaceContent, svgElement } from '../dom.ts';
import { graticule, type Label, labelElements } from './annotations.ts';
import { distanceTo, type Geometry, geometryOf, middleOf, type Point, reachOf } from './geometry.ts';
import { type View, Viewport } from './viewport.ts';

/** What the map shows of one branch: its loading, its hours at the limit, its saving, or any other figure. */
export interface BranchMark {
  /** From 0 to 1 along the `LOADING` scale. It sets the colour and the width. */
  readonly share: number;
  /** Past the scale's end, in a colour of its own. */
  readonly over?: boolean;
  /** The figure in words, for the tooltip. */
  readonly text: string;
}

/** Names show once a bus has a square, or a branch a length, of this many pixels for each character of its name. */
const NAME_ROOM_PX = 22;
/** So many of the branches with the highest marks are named however little room they have. */
const ALWAYS_NAMED = 6;
const CLICK_REACH_PX = 12;
/** A line that is found takes up about this share of the picture, and leaves about this many buses in it. */
const FOUND_SHARE = 0.3;
const FOUND_AMONG_BUSES = 12;

const pathThrough = (route: readonly Point[]): string => `M${route.map(({ x, y }) => `${x} ${y}`).join('L')}`;

/** The network, on a map where its buses have coordinates. It needs only the case, and marks to paint. */
export class NetworkMap {
  /** The picture, under its search box and buttons. */
  readonly view: HTMLElement;
  /** Called when a branch is clicked, or found by its name. */
  onChoose: (branch: number) => void = (branch) => this.highlight(branch);
  private readonly geometry: Geometry;
  private readonly svg: SVGSVGElement;
  private readonly paths: SVGPathElement[];
  private readonly backdrop = svgElement('g', { class: 'graticule' });
  private readonly halo = svgElement('path', { class: 'halo' });
  private readonly names = svgElement('g');
  private readonly viewport: Viewport;
  private highestFirst: number[] = [];
  private highlighted: number[] = [];

  constructor(private readonly caseData: Case) {
    this.geometry = geometryOf(caseData);
    const { branches, dcLines, projection } = this.geometry;
    this.paths = branches.map((route) =>
      svgElement('path', { d: pathThrough(route), class: 'branch' }, svgElement('title')),
    );
    const label = 'The network. The arrow keys move it.';
    this.svg = svgElement('svg', { id: 'diagram', class: 'diagram', tabindex: 0, role: 'img', 'aria-label': label });
    const links = svgElement('path', { class: 'dc-lines', d: dcLines.map(pathThrough).join('') });
    const dots = [this.dots('buses', false), this.dots('generators', true)];
    replaceContent(this.svg, [this.backdrop, this.halo, links, ...this.paths, ...dots, this.names]);
    this.viewport = new Viewport(
      this.svg,
      this.geometry,
      (view) => this.annotate(view),
      (point, view) => this.pick(point, view),
    );
    const zoom = (text: string, factor: number): HTMLElement => button(text, () => this.viewport.zoomBy(factor));
    const key = `Squares are buses with units${dcLines.length > 0 ? ', and dashes are DC lines' : ''}.`;
    this.view = element(
      'div',
      {},
      controls(
        this.searchBox(),
        element('span', {}, zoom('Zoom in', 2), ' ', zoom('Zoom out', 0.5), ' ', zoom('All', 0)),
      ),
      this.svg,
      note(projection ? key : `${key} With no coordinates, positions follow the connections.`),
    );
  }

  /** One mark for each branch of the case. */
  paint(marks: readonly BranchMark[]): void {
    for (const [branch, { share, over, text }] of marks.entries()) {
      const path = this.paths[branch];
      path.style.stroke = over ? OVER_LIMIT : shade(LOADING, share).fill;
      path.style.strokeWidth = `calc(2.5px * var(--mark) + ${(4 * Math.min(1, share) ** 3).toFixed(2)}px)`;
      path.firstElementChild?.replaceChildren(`${this.caseData.branches[branch].id}: ${text}`);
    }
    this.highestFirst = [...marks.keys()].sort((a, b) => marks[b].share - marks[a].share);
    this.viewport.show();
  }

  highlight(branch: number): void {
    this.highlighted = [branch];
    this.halo.setAttribute('d', pathThrough(this.geometry.branches[branch]));
    this.viewport.show();
  }

  /** Moves to a branch, and chooses it. */
  find(branch: number): void {
    const { width, buses, branches } = this.geometry;
    const zoom = Math.min(
      (FOUND_SHARE * width) / reachOf(branches[branch]),
      Math.sqrt(buses.length / FOUND_AMONG_BUSES),
    );
    if (zoom > 1) this.viewport.show(middleOf(branches[branch]), zoom);
    else this.viewport.zoomBy(0);
    this.onChoose(branch);
  }

  private dots(kind: string, withUnits: boolean): SVGElement {
    const { units, buses } = this.caseData;
    const generating = new Set(units.map(({ bus }) => bus));
    const chosen = this.geometry.buses.filter((_, bus) => generating.has(buses[bus].id) === withUnits);
    return svgElement('path', { class: kind, d: chosen.map(({ x, y }) => `M${x} ${y}h0.001`).join('') });
  }

  private searchBox(): HTMLElement {
    const ids = this.caseData.branches.map(({ id }) => id);
    const input = element('input', { id: 'find-line', type: 'search', list: 'line-names', autocomplete: 'off' });
    const list = element('datalist', { id: 'line-names' });
    const miss = element('span', { id: 'no-line', class: 'alarm', role: 'status' });
    replaceContent(
      list,
      ids.map((value) => element('option', { value })),
    );
    input.addEventListener('input', () => {
      const wanted = input.value.trim().toLowerCase();
      const partial = ids.flatMap((id, branch) => (id.toLowerCase().includes(wanted) ? branch : []));
      const found =
        partial.find((branch) => ids[branch] === input.value) ??
        partial.find((branch) => ids[branch].toLowerCase() === wanted || partial.length === 1);
      miss.textContent = partial.length === 0 ? ' No such line' : '';
      if (found !== undefined) this.find(found);
    });
    return element('span', {}, labelled('Find a line', input), list, miss);
  }

  private pick(point: Point, { unitsPerPixel }: View): void {
    const distances = this.geometry.branches.map((route) => distanceTo(route, point));
    const nearest = distances.reduce((best, distance, branch) => (distance < distances[best] ? branch : best), 0);
    if (distances[nearest] <= CLICK_REACH_PX * unitsPerPixel) this.onChoose(nearest);
  }

  /** Text and marks keep their size on the screen at any zoom, and shrink or hide where the buses crowd. */
  private annotate(view: View): void {
    const { width, buses, branches, projection } = this.geometry;
    const pixelsPerBus = width / view.unitsPerPixel / Math.sqrt(buses.length);
    this.svg.style.setProperty('--pixel', String(view.unitsPerPixel));
    this.svg.style.setProperty('--mark', String(Math.min(1, Math.max(0.3, pixelsPerBus / 130))));
    const hasRoom = (pixels: number, text: string): boolean => pixels >= NAME_ROOM_PX * (1 + Math.min(text.length, 8));
    const branchLabels = [...this.highlighted, ...this.highestFirst].flatMap((branch, rank): Label[] => {
      const text = this.caseData.branches[branch].id;
      const pixels = reachOf(branches[branch]) / view.unitsPerPixel;
      if (rank > ALWAYS_NAMED && !hasRoom(Math.min(pixelsPerBus, pixels), text)) return [];
      return [{ ...middleOf(branches[branch]), text, kind: 'branch-name', above: !hasRoom(2 * pixels, text) }];
    });
    const busLabels = this.caseData.buses.flatMap(({ id: text }, bus): Label[] =>
      hasRoom(pixelsPerBus, text) ? [{ ...buses[bus], text, kind: 'bus-name', above: true }] : [],
    );
    replaceContent(this.names, labelElements([...branchLabels, ...busLabels], view));
    if (projection) replaceContent(this.backdrop, graticule(projection, view));
  }
}
