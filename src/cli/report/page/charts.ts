import UPlot from 'uplot';
import type { Case } from '../../../model/case.ts';
import { clock, decimal, timeSpan } from '../../wording/quantities.ts';
import { type CursorStops, driveCursor, pointAt } from './chart-cursor.ts';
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

export interface Axis extends CursorStops {
  readonly label: string;
  /** The spacings that its ticks may have. */
  readonly ticks: number[];
  /** Where a tick is not its number. */
  readonly tickText?: (value: number) => string;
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
  /** A stretch of the axis to shade, and the point whose values the legend shows until the reader asks for others. */
  readonly mark?: Mark;
}

export interface Mark {
  readonly from: number;
  readonly to: number;
  readonly point: number;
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

export function timeAxis(minutes: readonly number[], periodMinutes: number): Axis {
  return {
    periodHours: periodMinutes / 60,
    label: 'Time (h)',
    values: minutes.map((minute) => minute / 60),
    ticks: [0.05, 0.1, 0.25, 0.5, 1, 2, 3, 4, 6, 12, 24, 48, 168, 720, 2400],
    pointName: 'Time',
    describe: (hours: number): string => clock(hours * 60, true),
  };
}

export function periodMark({ periodMinutes }: Case, period: number, point: number): Mark {
  return { from: (period * periodMinutes) / 60, to: ((period + 1) * periodMinutes) / 60, point };
}

/** A chart of one value for each period, held from its start to its end. */
export function periodChart(
  caseData: Pick<Case, 'periods' | 'periodMinutes'>,
  spec: Omit<ChartSpec, 'x'>,
): HTMLElement {
  const edges = Array.from({ length: caseData.periods + 1 }, (_, period) => period * caseData.periodMinutes);
  const held = (curve: Curve): Curve => ({
    ...curve,
    stepped: true,
    values: [...curve.values, curve.values.at(-1) ?? null],
  });
  const { periodMinutes } = caseData;
  const describe = (hours: number): string => timeSpan(Math.round((60 * hours) / periodMinutes), periodMinutes);
  return chart({
    ...spec,
    x: { ...timeAxis(edges, periodMinutes), held: true, describe },
    curves: spec.curves.map(held),
  });
}

/** Each curve with the heights to draw. Bands come first and tallest first, so that the next paints over each. */
function drawingOrder(curves: readonly Curve[], hidden: readonly Curve[] = []): [Curve, (number | null)[]][] {
  const bands: [Curve, number[]][] = [];
  for (const curve of curves.filter(({ stacked }) => stacked)) {
    const own = (value: number | null): number => (hidden.includes(curve) ? 0 : Math.max(0, value ?? 0));
    bands.unshift([curve, curve.values.map((value, at) => own(value) + (bands[0]?.[1][at] ?? 0))]);
  }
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
  const { tickText } = spec.x;
  const widest = (texts: string[] | null): number => Math.max(2, ...(texts ?? []).map((text) => text.length));
  const fromZero: UPlot.Scale = { range: (_plot, low, high) => [Math.min(0, low ?? 0), high > 0 ? high * 1.06 : 1] };
  return {
    width,
    height: HEIGHT_PX,
    padding: [10, 14, 0, 0],
    scales: { x: { time: false }, y: spec.fromZero ? fromZero : {} },
    cursor: {
      y: false,
      drag: { x: true, y: false },
      dataIdx: (_plot, _series, nearest, x) => pointAt(spec.x, nearest, x),
      ...(spec.x.held && { points: { show: false } }),
    },
    legend: { markers: { width: 0, fill: (_plot, at) => markerFill(curves[at - 1]) } },
    axes: [
      {
        ...AXIS_STYLE,
        label: spec.x.label,
        incrs: spec.x.ticks,
        values: tickText ? (_plot, ticks) => ticks.map(tickText) : tickTexts,
        size: 24,
        space: 44,
      },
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

/** Shades the marked stretch, over the curves. It follows the zoom. */
function shadeMark(plot: UPlot, { from, to }: Mark, shading: HTMLElement): void {
  const [left, right] = [from, to].map((x) => Math.min(plot.over.clientWidth, Math.max(0, plot.valToPos(x, 'x'))));
  Object.assign(shading.style, { left: `${left}px`, width: `${right - left}px` });
  plot.over.prepend(shading);
}

function draw(spec: ChartSpec, host: HTMLElement): UPlot {
  const curves = drawingOrder(spec.curves).map(([curve]) => curve);
  const dataWithout = (hidden: readonly Curve[]): UPlot.AlignedData => [
    [...spec.x.values],
    ...drawingOrder(spec.curves, hidden).map(([, heights]) => heights),
  ];
  const shading = element('div', { class: 'marked' });
  const hooks: UPlot.Hooks.Arrays = {
    // A click in the legend hides a band, and those above it come down.
    setSeries: [
      (): void => {
        plot.setData(dataWithout(curves.filter((_, at) => !plot.series[at + 1].show)), false);
        plot.redraw();
      },
    ],
    draw: [(): void => spec.mark && shadeMark(plot, spec.mark, shading)],
    setSize: [(): void => queueMicrotask(settleCursor)],
  };
  const plot = new UPlot({ ...optionsOf(spec, curves, host.clientWidth), hooks }, dataWithout([]), host);
  const settleCursor = driveCursor(host, plot, spec.x, spec.mark?.point ?? null);
  return plot;
}

/** A titled chart. It is drawn once it is in the page, follows the page's width, and is freed when it leaves. */
export function chart(spec: ChartSpec): HTMLElement {
  const label = `${spec.title}. The arrow keys read its values.`;
  const host = element('div', { id: spec.id, class: 'chart', tabindex: 0, role: 'group', 'aria-label': label });
  let plot: UPlot | undefined;
  const follow = (): void => {
    const width = host.clientWidth;
    if (!host.isConnected) {
      observer.disconnect();
      plot?.destroy();
    } else if (!plot) plot = draw(spec, host);
    else if (width > 0 && width !== plot.width) plot.setSize({ width, height: HEIGHT_PX });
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
