/** It maps a value to its share of the axis. */
export interface Axis {
  readonly ticks: readonly number[];
  readonly share: (value: number) => number;
}

export function linearAxis(most: number): Axis {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, most / 6)));
  const step = power * ([1, 2, 5].find((factor) => 6 * factor * power >= most) ?? 10);
  const steps = Math.max(1, Math.ceil(most / step));
  return { ticks: Array.from({ length: steps + 1 }, (_, at) => at * step), share: (value) => value / (steps * step) };
}

export function text(x: number, y: number, anchor: string, words: string | number): string {
  const escaped = String(words).replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}">${escaped}</text>`;
}

export function line(points: readonly number[][], colour: string, width = 1.6): string {
  const path = points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ');
  return `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="${width}"/>`;
}
