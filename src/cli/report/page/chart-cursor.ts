// Where a chart's cursor stands, and so which values its legend shows.
import type UPlot from 'uplot';

export interface CursorStops {
  readonly values: readonly number[];
  /** On a time axis, the length of a period. The arrow keys move by it. */
  readonly periodHours?: number;
  /** Each point stands for the time until the next, and the last only closes the one before. */
  readonly held?: boolean;
}

const ROUNDING = 1e-6;

/** The point whose values hold at `x`, where `nearest` is the one nearest to it. */
export function pointAt({ values, held }: CursorStops, nearest: number, x: number): number {
  return held ? Math.max(0, Math.min(values.length - 2, values[nearest] > x ? nearest - 1 : nearest)) : nearest;
}

/** The first point in the next period, or in the present or previous one where it goes back. */
function nextStop({ values, periodHours }: CursorStops, at: number, direction: 1 | -1): number {
  if (periodHours === undefined) return at + direction;
  const periodOf = (point: number): number => Math.floor(values[point] / periodHours + ROUNDING);
  let next = at + direction;
  while (next > 0 && next < values.length && periodOf(next) === periodOf(next - 1)) next += direction;
  return next;
}

/** The arrow keys, Home and End move the cursor. Left alone, it goes back to the point `rest`, or hides. */
export function driveCursor(host: HTMLElement, plot: UPlot, stops: CursorStops, rest: number | null): () => void {
  const { values, held } = stops;
  const last = values.length - (held ? 2 : 1);
  const place = (at: number | null): void => {
    const x = at === null ? null : held ? (values[at] + values[at + 1]) / 2 : values[at];
    plot.setCursor(x === null ? { left: -10, top: -10 } : { left: Math.max(0, plot.valToPos(x, 'x')), top: 1 });
  };
  let keyed: number | null = null;
  const settle = (): void => {
    const at = keyed ?? rest;
    const { min = 0, max = 0 } = plot.scales.x;
    place(at !== null && values[at] >= min && values[at] <= max ? at : null);
  };
  host.addEventListener('keydown', (event) => {
    const at = keyed ?? rest;
    const step = (direction: 1 | -1): number =>
      at === null ? 0 : event.shiftKey ? at + direction : nextStop(stops, at, direction);
    const next = { ArrowLeft: step(-1), ArrowRight: step(1), Home: 0, End: last }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    keyed = Math.min(last, Math.max(0, next));
    plot.batch(() => plot.setScale('x', { min: values[0], max: values[values.length - 1] }));
    settle();
  });
  host.addEventListener('blur', () => {
    keyed = null;
    settle();
  });
  plot.over.addEventListener('mouseleave', settle);
  return settle;
}
