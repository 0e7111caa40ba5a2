import type { Case } from '../../../model/case.ts';
import { svgElement } from './dom.ts';
import { layOut } from './layout.ts';

const WIDTH = 1000;
const MARGIN = 60;
const TALLEST = 680;
/** Names show once each bus has a square of this many pixels for each character of a name. */
const NAME_ROOM_PX = 28;
const CHARACTER_PX = 7.5;
const MOST_NAMED_BRANCHES = 25;
const MOST_ZOOM = 64;
const PAN_KEYS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

interface Point {
  readonly x: number;
  readonly y: number;
}

/** Fits the layout into the picture's width, and gives the height that this takes. */
function placeBuses(caseData: Case, links: readonly [number, number][]): { points: Point[]; height: number } {
  const { x, y } = layOut(caseData.buses.length, links);
  const extent = (values: Float64Array): [number, number] => [
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  ];
  const [[left, right], [top, bottom]] = [extent(x), extent(y)];
  const scale = Math.min(
    (WIDTH - 2 * MARGIN) / (right - left || 1),
    (TALLEST - 2 * MARGIN) / (bottom - top || 1),
    WIDTH / 3.5,
  );
  const points = caseData.buses.map((_, bus) => ({
    x: WIDTH / 2 + (x[bus] - (left + right) / 2) * scale,
    y: MARGIN + (y[bus] - top) * scale,
  }));
  return { points, height: (bottom - top) * scale + 2 * MARGIN };
}

/** Parallel branches bow to alternate sides. Gives each branch's path and its middle. */
function routeBranches(points: readonly Point[], links: readonly [number, number][]): (Point & { path: string })[] {
  const seen = new Map<number, number>();
  return links.map((ends) => {
    const [first, second] = [Math.min(...ends), Math.max(...ends)];
    const before = seen.get(first * points.length + second) ?? 0;
    seen.set(first * points.length + second, before + 1);
    const bow = 0.16 * Math.ceil(before / 2) * (-1) ** before;
    const [a, b] = [points[first], points[second]];
    const along = (share: number): Point => ({
      x: (a.x + b.x) / 2 + share * (b.y - a.y),
      y: (a.y + b.y) / 2 - share * (b.x - a.x),
    });
    const control = along(2 * bow);
    return { ...along(bow), path: `M${a.x} ${a.y}Q${control.x} ${control.y} ${b.x} ${b.y}` };
  });
}

/** The network as a picture that can be zoomed, and moved by dragging or by the arrow keys. */
export class Diagram {
  readonly svg: SVGSVGElement;
  /** In the case's order, each with a title for its tooltip. */
  readonly branches: SVGPathElement[];
  private readonly busNames: SVGGElement;
  private readonly points: readonly Point[];
  private readonly nameLength: number;
  private readonly height: number;
  private centre: Point;
  private zoom = 1;
  private namedAtUnitsPerPixel = 0;

  constructor(private readonly caseData: Case) {
    const indexes = new Map(caseData.buses.map(({ id }, bus) => [id, bus]));
    const links = caseData.branches.map(({ from, to }): [number, number] => [
      indexes.get(from) ?? 0,
      indexes.get(to) ?? 0,
    ]);
    const { points, height } = placeBuses(caseData, links);
    const routes = routeBranches(points, links);
    const generating = new Set(caseData.units.map(({ bus }) => bus));
    const dots = (kind: string, withUnits: boolean): SVGElement => {
      const chosen = points.filter((_, bus) => generating.has(caseData.buses[bus].id) === withUnits);
      return svgElement('path', { class: kind, d: chosen.map(({ x, y }) => `M${x} ${y}h0.001`).join('') });
    };
    this.points = points;
    this.nameLength = caseData.buses.reduce((sum, { id }) => sum + Math.min(id.length, 8), 0) / caseData.buses.length;
    this.height = height;
    this.centre = { x: WIDTH / 2, y: height / 2 };
    this.branches = routes.map(({ path }) => svgElement('path', { d: path, class: 'branch' }, svgElement('title')));
    this.busNames = svgElement('g', { class: 'bus-names' });
    const label = 'Network diagram. The arrow keys move it.';
    this.svg = svgElement('svg', { id: 'diagram', class: 'diagram', tabindex: 0, role: 'img', 'aria-label': label });
    for (const path of this.branches) this.svg.append(path);
    this.svg.append(dots('buses', false), dots('generators', true), this.busNames);
    if (routes.length <= MOST_NAMED_BRANCHES)
      this.svg.append(
        svgElement(
          'g',
          { class: 'branch-names' },
          ...routes.map(({ x, y }, at) => svgElement('text', { x, y, dy: '0.35em' }, caseData.branches[at].id)),
        ),
      );
    this.listen();
    this.redraw();
  }

  zoomBy(factor: number): void {
    this.zoom = Math.min(MOST_ZOOM, Math.max(1, this.zoom * factor));
    this.moveBy(0, 0);
  }

  private moveBy(dx: number, dy: number): void {
    const within = (value: number, size: number): number =>
      Math.min(size - size / this.zoom / 2, Math.max(size / this.zoom / 2, value));
    this.centre = { x: within(this.centre.x + dx, WIDTH), y: within(this.centre.y + dy, this.height) };
    this.redraw();
  }

  private unitsPerPixel(): number {
    return 1 / (this.svg.getScreenCTM()?.a || 1);
  }

  private listen(): void {
    this.svg.addEventListener('pointermove', ({ buttons, movementX, movementY }) => {
      if (buttons === 1) this.moveBy(-movementX * this.unitsPerPixel(), -movementY * this.unitsPerPixel());
    });
    this.svg.addEventListener('keydown', (event) => {
      const [right, down] = PAN_KEYS[event.key] ?? [];
      if (right === undefined || this.zoom === 1) return;
      event.preventDefault();
      this.moveBy((right * WIDTH) / this.zoom / 8, (down * WIDTH) / this.zoom / 8);
    });
    new ResizeObserver(() => this.redraw()).observe(this.svg);
  }

  private redraw(): void {
    const [width, height] = [WIDTH / this.zoom, this.height / this.zoom];
    const { style } = this.svg;
    this.svg.setAttribute('viewBox', `${this.centre.x - width / 2} ${this.centre.y - height / 2} ${width} ${height}`);
    // Text and marks keep their size on the screen at any zoom, and shrink or hide where the buses crowd.
    const unitsPerPixel = this.unitsPerPixel();
    const pixelsPerBus = WIDTH / unitsPerPixel / Math.sqrt(this.caseData.buses.length);
    style.setProperty('--pixel', String(unitsPerPixel));
    style.setProperty('--mark', String(Math.min(1, Math.max(0.25, pixelsPerBus / 130))));
    style.touchAction = this.zoom > 1 ? 'none' : 'auto';
    if (unitsPerPixel !== this.namedAtUnitsPerPixel)
      this.nameBuses(pixelsPerBus >= NAME_ROOM_PX * this.nameLength, unitsPerPixel);
  }

  /** Leaves out each name that would run into an earlier one. */
  private nameBuses(hasRoom: boolean, unitsPerPixel: number): void {
    this.namedAtUnitsPerPixel = unitsPerPixel;
    this.busNames.replaceChildren();
    if (!hasRoom) return;
    const taken = new Set<string>();
    for (const [bus, point] of this.points.entries()) {
      const { id } = this.caseData.buses[bus];
      const [column, row] = [point.x / unitsPerPixel / CHARACTER_PX, point.y / unitsPerPixel / CHARACTER_PX].map(
        Math.round,
      );
      const cells = Array.from(
        { length: 2 * id.length + 2 },
        (_, at) => `${column + (at >> 1) - (id.length >> 1)} ${row + (at & 1)}`,
      );
      if (cells.some((cell) => taken.has(cell))) continue;
      for (const cell of cells) taken.add(cell);
      this.busNames.append(svgElement('text', { ...point, dy: '-0.8em' }, id));
    }
  }
}
