// Categories use Okabe and Ito's palette, and scales darken steadily, so both read under any colour blindness and in grey.
import type { Rating } from '../../../model/options.ts';
import { element } from './dom.ts';

export const BLUE = '#0072b2';
export const ORANGE = '#e69f00';
export const GREEN = '#009e73';
export const VERMILION = '#d55e00';
export const SKY = '#56b4e9';
const PURPLE = '#cc79a7';
const YELLOW = '#f0e442';
export const INK = '#1c2530';
export const GREY = '#a9b1ba';
export const CATEGORIES = [BLUE, ORANGE, GREEN, SKY, VERMILION, PURPLE, YELLOW] as const;
/** For when those run out. They are darker, and from Paul Tol's muted scheme. */
export const MORE_CATEGORIES = ['#332288', '#999933', '#882255', '#117733', '#aa4499'] as const;
export const RENEWABLES = '#b5dfc0';
export const STORAGE = '#d9c9a3';
export const RATING_COLORS: Record<Rating, string> = {
  static: '#7d8894',
  ambient: GREEN,
  ampacity: VERMILION,
  'heat-balance': BLUE,
};
/** Past the dark end of the heat scale. */
export const OVER_LIMIT = '#3b0f70';

type Rgb = readonly [number, number, number];
export type Scale = readonly Rgb[];

export const HEAT: Scale = [
  [255, 250, 232],
  [254, 227, 160],
  [252, 174, 92],
  [232, 104, 48],
  [176, 36, 30],
];
export const OUTPUT: Scale = [
  [208, 228, 244],
  [110, 172, 216],
  [8, 81, 146],
];
/** Starts at a grey that shows as a thin line on white. */
export const LOADING: Scale = [
  [200, 208, 216],
  [226, 206, 140],
  [248, 170, 70],
  [232, 104, 48],
  [176, 36, 30],
];

export interface Shade {
  readonly fill: string;
  /** Whether text on it is white, and not black. The better of the two always has a contrast over 4.5. */
  readonly dark: boolean;
}

/** White and black have the same contrast with this. */
const EVEN_LUMINANCE = Math.sqrt(1.05 * 0.05) - 0.05;

/** Relative luminance, as in WCAG 2. */
function luminance(rgb: Rgb): number {
  const [red, green, blue] = rgb.map((level) =>
    level <= 10 ? level / 3294.6 : ((level / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** `share` runs from 0 to 1. */
export function shade(scale: Scale, share: number): Shade {
  const position = Math.min(1, Math.max(0, share || 0)) * (scale.length - 1);
  const below = Math.min(Math.floor(position), scale.length - 2);
  const [red, green, blue] = scale[below].map((low, at) =>
    Math.round(low + (position - below) * (scale[below + 1][at] - low)),
  );
  return { fill: `rgb(${red},${green},${blue})`, dark: luminance([red, green, blue]) < EVEN_LUMINANCE };
}

function swatch(background: string, kind: string): HTMLElement {
  const made = element('i', { class: kind });
  made.style.background = background;
  return made;
}

/** A scale between the words for its ends, then colours that stand apart from it. */
export function scaleLegend(scale: Scale, low: string, high: string, apart: Record<string, string>): HTMLElement {
  const ramp = swatch(`linear-gradient(to right, ${scale.map((rgb) => `rgb(${rgb.join()})`).join()})`, 'ramp');
  const others = Object.entries(apart).map(([text, fill]) => element('span', {}, swatch(fill, 'swatch'), text));
  return element('p', { class: 'legend' }, element('span', {}, low, ramp, high), ...others);
}
