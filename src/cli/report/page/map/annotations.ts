// What is written on the map for the part in view: names, parallels and meridians, and a scale.
import { decimal } from '../../../wording/quantities.ts';
import { svgElement } from '../dom.ts';
import { longitudeNear, type Point, type Projection } from './geometry.ts';
import type { View } from './viewport.ts';

export interface Label extends Point {
  readonly text: string;
  readonly kind: 'bus-name' | 'branch-name';
  /** It stands above its point, which it would otherwise hide. */
  readonly above: boolean;
}

const CHARACTER_PX = 7.5;
const ABOVE_PX = 14;
const GRATICULE_PX = 220;
const SCALE_PX = 130;
const INSET_PX = 10;

/** Leaves out each label that is out of view, or would run into an earlier one. */
export function labelElements(labels: readonly Label[], view: View): SVGElement[] {
  const cellSize = view.unitsPerPixel * CHARACTER_PX;
  const taken = new Set<string>();
  return labels.flatMap(({ x, y: anchorY, text, kind, above }) => {
    const y = anchorY - (above ? ABOVE_PX * view.unitsPerPixel : 0);
    if (x < view.left || x > view.right || y < view.top || y > view.bottom) return [];
    const [column, row] = [Math.round(x / cellSize - text.length / 2), Math.round(y / cellSize)];
    const cells = Array.from({ length: 2 * text.length + 2 }, (_, at) => `${column + (at >> 1)} ${row + (at & 1)}`);
    if (cells.some((cell) => taken.has(cell))) return [];
    for (const cell of cells) taken.add(cell);
    return svgElement('text', { x, y, dy: '0.35em', class: kind }, text);
  });
}

/** The largest of 1, 2 or 5 times a power of ten that is at most this. */
function roundBelow(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((factor) => factor * power <= value) ?? 1);
}

const digitsOf = (step: number): number => Math.max(0, -Math.floor(Math.log10(step) + 1e-9));

/** Round values between the two, about `count` or more of them, each with its name. */
function degreeTicks(low: number, high: number, count: number, signs: string): [number, string][] {
  const step = roundBelow((high - low) / count);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => {
    const degrees = (first + at) * step;
    const shown = longitudeNear(degrees, 0);
    return [degrees, `${decimal(Math.abs(shown), digitsOf(step))}°${signs[Number(shown < 0)]}`];
  });
}

export function graticule({ toPoint, toDegrees, kmPerUnit }: Projection, view: View): SVGElement[] {
  const { left, right, top, bottom, unitsPerPixel } = view;
  const [[west, north], [east, south]] = [toDegrees({ x: left, y: top }), toDegrees({ x: right, y: bottom })];
  const inset = INSET_PX * unitsPerPixel;
  const countAlong = (units: number): number => Math.max(1.5, units / unitsPerPixel / GRATICULE_PX);
  const line = (d: string, x: number, y: number, text: string, kind = ''): SVGElement =>
    svgElement('g', { class: kind }, svgElement('path', { d }), svgElement('text', { x, y }, text));
  const meridians = degreeTicks(west, east, countAlong(right - left), 'EW').map(([degrees, name]) => {
    const { x } = toPoint(degrees, 0);
    return line(`M${x} ${top}V${bottom}`, x + inset / 3, top + 1.4 * inset, name);
  });
  const parallels = degreeTicks(south, north, countAlong(bottom - top), 'NS').flatMap(([degrees, name]) => {
    const { y } = toPoint(0, degrees);
    const isClear = y > top + 3 * inset && y < bottom - 3 * inset;
    return Math.abs(degrees) > 90
      ? []
      : line(`M${left} ${y}H${right}`, left + inset / 3, y - inset / 3, isClear ? name : '');
  });
  const km = roundBelow(SCALE_PX * unitsPerPixel * kmPerUnit);
  const bar = `M${left + inset} ${bottom - inset}h${km / kmPerUnit}`;
  const scale = line(bar, left + inset, bottom - 1.5 * inset, `${decimal(km, digitsOf(km))} km`, 'scale');
  return [...meridians, ...parallels, scale];
}
