import UPlot from 'uplot';
import type { Case } from '../../../model/case.ts';
import { clock, decimal } from '../../wording/quantities.ts';
import { element, figure } from './dom.ts';

export interface Curve {
  readonly label: string;
  readonly color: string;
  readonly values: readonly (number | null)[];
  readonly dash?: number[];
  readonly width?: number;
  /** Each value holds until the next point. */
  readonly stepped?: boolean;
  /** A filled band on top of the stacked curves before it. */
  readonly stacked?: boolean;
}

export interface Axis {
  readonly label: string;
  readonly values: readonly number[];
  /** The spacings that its ticks may have. */
  readonly ticks: number[];
  /** The legend's name for a point, and its text. */
  readonly pointName: string;
  readonly describe: (value: number) => string;
}

export interface ChartSpec {
  readonly id: string;
  readonly title: string;
  readonly x: Axis;
  readonly yLabel: string;
  readonly digits: number;
  readonly curves: readonly Curve[];
  readonly fromZero?: boolean;
}

export const DASHED = [7, 4];
export const DOTTED = [2, 3];
const HEIGHT_PX = 250;
const FONT = '12px system-ui, sans-serif';
const DIGIT_WIDTH_PX = 7.5;
const AXIS_STYLE: UPlot.Axis = {
  stroke: '#4b5866',
  font: FONT,
  labelFont: FONT,
  labelSize: 18,
  grid: { stroke: '#e9edf1', width: 1 },
  ticks: { show: false },
};

export function timeAxis(minutes: readonly number[]): Axis {
  return {
    label: 'Time (h)',
    values: minutes.map((minute) => minute / 60),
    ticks: [0.05, 0.1, 0.25, 0.5, 1, 2, 3, 4, 6, 12, 24, 48, 168, 720, 2400],
    pointName: 'Time',
    describe: (hours: number): string => clock(hours * 60, true),
  };
}

/** A chart of one value for each period, held from its start to its end. */
export function periodChart(caseData: Case, spec: Omit<ChartSpec, 'x'>): HTMLElement {
  const edges = Array.from({ length: caseData.periods + 1 }, (_, period) => period * caseData.periodMinutes);
  const held = (curve: Curve): Curve => ({
    ...curve,
    stepped: true,
    values: [...curve.values, curve.values.at(-1) ?? null],
  });
  return chart({ ...spec, x: timeAxis(edges), curves: spec.curves.map(held) });
}

/** Each curve with the heights to draw. Bands come first and tallest first, so that the next paints over each. */
function drawingOrder(curves: readonly Curve[]): [Curve, (number | null)[]][] {
  const bands: [Curve, number[]][] = [];
  for (const curve of curves.filter(({ stacked }) => stacked))
    bands.unshift([curve, curve.values.map((value, at) => Math.max(0, value ?? 0) + (bands[0]?.[1][at] ?? 0))]);
  const finite = (value: number | null): number | null => (Number.isFinite(value) ? value : null);
  const lines = curves.filter(({ stacked }) => !stacked);
  return [...bands, ...lines.map((curve): [Curve, (number | null)[]] => [curve, curve.values.map(finite)])];
}

function seriesOf(curve: Curve, digits: number): UPlot.Series {
  return {
    label: curve.label,
    stroke: curve.color,
    fill: curve.stacked ? curve.color : undefined,
    width: curve.stacked ? 0 : (curve.width ?? 2),
    pxAlign: curve.stepped ? 1 : 0,
    dash: curve.dash?.map((length) => length * devicePixelRatio),
    paths: curve.stepped ? UPlot.paths.stepped?.({ align: 1 }) : undefined,
    points: { show: curve.values.filter((value) => value !== null).length === 1, size: 7, fill: curve.color },
    value: (_plot, _height, _series, at) => (at === null ? '' : decimal(curve.values[at], digits)),
  };
}

function markerFill({ color, dash }: Curve): string {
  return dash ? `repeating-linear-gradient(to right, ${color} 0 ${dash[0]}px, #fff 0 ${dash[0] + dash[1]}px)` : color;
}

function tickTexts(_plot: UPlot, ticks: number[], _axis: number, _space: number, step: number): string[] {
  const digits = (String(Number(step.toFixed(8))).split('.')[1] ?? '').length;
  return ticks.map((tick) => decimal(tick, digits));
}

function optionsOf(spec: ChartSpec, curves: readonly Curve[], width: number): UPlot.Options {
  const widest = (texts: string[] | null): number => Math.max(2, ...(texts ?? []).map((text) => text.length));
  const fromZero: UPlot.Scale = { range: (_plot, low, high) => [Math.min(0, low ?? 0), high > 0 ? high * 1.06 : 1] };
  return {
    width,
    height: HEIGHT_PX,
    padding: [10, 14, 0, 0],
    scales: { x: { time: false }, y: spec.fromZero ? fromZero : {} },
    cursor: { y: false, drag: { x: true, y: false } },
    legend: { markers: { width: 0, fill: (_plot, at) => markerFill(curves[at - 1]) } },
    axes: [
      { ...AXIS_STYLE, label: spec.x.label, incrs: spec.x.ticks, values: tickTexts, size: 24, space: 44 },
      {
        ...AXIS_STYLE,
        label: spec.yLabel,
        values: tickTexts,
        size: (_plot, texts) => 14 + DIGIT_WIDTH_PX * widest(texts),
      },
    ],
    series: [
      { label: spec.x.pointName, value: (_plot, value) => (value === null ? '' : spec.x.describe(value)) },
      ...curves.map((curve) => ({ ...seriesOf(curve, spec.digits), class: curve.stacked ? 'band' : undefined })),
    ],
  };
}

/** The arrow keys, Home and End move the cursor, and the legend shows the values there. */
function moveCursorByKeys(host: HTMLElement, plot: UPlot, xs: readonly number[]): void {
  const stride = Math.max(1, Math.round(xs.length / 100));
  let at = -stride;
  host.addEventListener('keydown', (event) => {
    const next = { ArrowLeft: at - stride, ArrowRight: at + stride, Home: 0, End: xs.length - 1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    at = Math.min(xs.length - 1, Math.max(0, next));
    plot.setCursor({ left: Math.max(0, plot.valToPos(xs[at], 'x')), top: 1 });
  });
  host.addEventListener('blur', () => plot.setCursor({ left: -10, top: -10 }));
}

/** A titled chart. It is drawn once it is in the page, follows the page's width, and is freed when it leaves. */
export function chart(spec: ChartSpec): HTMLElement {
  const label = `${spec.title}. The arrow keys read its values.`;
  const host = element('div', { id: spec.id, class: 'chart', tabindex: 0, role: 'group', 'aria-label': label });
  const drawn = drawingOrder(spec.curves);
  let plot: UPlot | undefined;
  const follow = (): void => {
    const width = host.clientWidth;
    if (!host.isConnected) {
      observer.disconnect();
      plot?.destroy();
    } else if (!plot) {
      const curves = drawn.map(([curve]) => curve);
      plot = new UPlot(
        optionsOf(spec, curves, width),
        [[...spec.x.values], ...drawn.map(([, heights]) => heights)],
        host,
      );
      moveCursorByKeys(host, plot, spec.x.values);
    } else if (width > 0 && width !== plot.width) plot.setSize({ width, height: HEIGHT_PX });
    // Printing lays the page out anew without running this, and scales the picture by this ratio.
    host.style.setProperty('--ratio', String(width / HEIGHT_PX));
  };
  // Drawing inside the observer would resize what it watches, which browsers report as an error.
  const observer = new ResizeObserver(() => requestAnimationFrame(follow));
  queueMicrotask(() => {
    follow();
    if (host.isConnected) observer.observe(host);
  });
  return figure(spec.title, host);
}
